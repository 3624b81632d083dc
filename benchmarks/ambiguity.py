"""The search for ambiguity, beside `bison -Wcounterexamples`, on the grammars of AmbiDexter.

python benchmarks/ambiguity.py [SECONDS]

Each tool gets SECONDS of CPU time for each grammar (by default 10), in a process of its own. The
times include starting it and reading the grammar. This needs Bison 3.7 or later and ../shared/data.
"""

import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "comparison"
PATIENCE = 10  # times the CPU time, in case the machine is busy


def timed(command: list[str], seconds: int) -> tuple[subprocess.CompletedProcess[str], float]:
    def bound() -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    english = os.environ | {"LC_ALL": "C"}
    done = subprocess.run(command, capture_output=True, text=True, env=english, preexec_fn=bound)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def ours(grammar: Path, seconds: int) -> tuple[str, float]:
    command = [sys.executable, "-m", "abstractgrammar", "ambiguity", str(grammar), "--format=json"]
    done, spent = timed([*command, f"--timeout={seconds * PATIENCE}"], seconds)
    if done.returncode < 0:
        return "unknown", spent
    return json.loads(done.stdout)["verdict"] if done.stdout else "error", spent


def bison(grammar: Path, seconds: int) -> tuple[str, float]:
    """One example with two derivations shows an ambiguity; a pair of examples shows none."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["bison", "-Wcounterexamples", "-o", f"{folder}/parser.c", str(grammar)]
        done, spent = timed(command, seconds)
    if "  Example: " in done.stderr:
        return "ambiguous", spent
    if done.returncode > 0:
        return "error", spent
    return "unknown" if done.returncode or "conflict" in done.stderr else "unambiguous", spent


def main(seconds: int) -> None:
    with (FOLDER / "ambiguity.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    print(f"{'grammar':20}{'known':13}{'ours':21}Bison")
    found = {ours: 0, bison: 0}
    for row in rows:
        line = f"{row['file']:20}{row['verdict']:13}"
        for tool in found:
            verdict, spent = tool(FOLDER / row["file"], seconds)
            found[tool] += verdict == row["verdict"] == "ambiguous"
            line += f"{verdict:12}{spent:5.2f} s  "
        print(line.rstrip(), flush=True)
    total = sum(row["verdict"] == "ambiguous" for row in rows)
    print(f"of {total} ambiguous grammars, we find {found[ours]} and Bison {found[bison]}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
