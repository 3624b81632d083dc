"""Runs us and the peers side by side, checks that the answers agree, and prints the ratios.

python benchmarks/compare.py [WORKLOAD...]
"""

import argparse
import math
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from measuring import measure

ROOT = Path(__file__).resolve().parents[1]
# CCPC cannot be installed from a registry. These seconds were measured on one machine, so ours
# scales them by how long disco-dop takes here for the best trees of ptb.
CCPC_SECONDS, DISCO_DOP_SECONDS = 5.0, 12.1


class Workload(NamedTuple):
    grammar: str
    sentences: str
    question: str
    peer: str
    peer_task: str
    target: float
    peer_grammar: str | None = None


PTB, ALPINO = (
    ("ptb/grammar.rules", "ptb/sentences.txt"),
    ("alpino/grammar.rules", "alpino/sentences.txt"),
)
ATIS = ("atis/atis.cfg", "atis/atis_sentences.txt")
COMMANDTALK = ("commandtalk/commandtalk.cfg", "commandtalk/commandtalk_sentences.txt")
WORKLOADS = {
    "ptb-best": Workload(*PTB, "best", "disco-dop", "pcfg-best", 20),
    "ptb-ten-best": Workload(*PTB, "ten-best", "disco-dop", "pcfg-ten-best", 10),
    "ptb-inside": Workload(
        *PTB, "inside", "genlm-grammar", "genlm-inside", 150, "ptb/grammar.pcfg"
    ),
    "alpino-best": Workload(*ALPINO, "best", "disco-dop", "plcfrs-best", 30),
    "atis-count": Workload(*ATIS, "count", "nltk", "nltk-chart", 100),
    "commandtalk-count": Workload(*COMMANDTALK, "count", "genlm-grammar", "genlm-count", 20),
    "binary-200": Workload("", "", "best", "disco-dop", "pcfg-best", 10),
}


def read_sentences(path: Path) -> list[list[str]]:
    lines = [line for line in path.read_text("latin-1").splitlines() if line.strip()]
    if path.name.endswith("_sentences.txt"):
        return [line.split(":", 1)[1].split() for line in lines if not line.startswith("#")]
    return [line.split()[path.suffix == ".train" :] for line in lines]


def agree(ours: Any, theirs: Any) -> bool:
    if isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(agree, ours, theirs))
    return (
        bool(ours) == theirs
        if isinstance(theirs, bool)
        else math.isclose(ours, theirs, abs_tol=1e-7)
    )


class Bench:
    def __init__(self, shared: Path, environments: Path, repeats: int) -> None:
        self.shared, self.environments, self.repeats = shared, environments, repeats
        self.data = shared / "data"
        self.peer_runs: dict[tuple[str, Path], dict[str, Any]] = {}

    def peer_python(self, peer: str) -> Path:
        """The peer's interpreter, in an environment that is made on first use."""
        folder = self.environments / peer
        python, ready = folder / "bin" / "python", folder / "ready"
        if not ready.exists():
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
            install: list[Any] = [python, "-m", "pip", "install", "-q", "nltk", peer]
            if peer == "disco-dop":
                install = ["sh", self.shared / "peers" / "install-disco-dop.sh", folder]
            subprocess.run(install, check=True, stdout=sys.stderr)
            ready.touch()
        return python

    def ours(self, task: str, grammar: Path, sentences: list[list[str]]) -> dict[str, Any]:
        """The median of several runs, each in a fresh process."""
        runs = [
            measure(sys.executable, "ours.py", task, grammar, sentences)
            for _ in range(self.repeats)
        ]
        return runs[0] | {
            key: statistics.median(run[key] for run in runs) for key in ("load", "parse")
        }

    def theirs(self, work: Workload, grammar: Path, sentences: list[list[str]]) -> dict[str, Any]:
        grammar = self.data / work.peer_grammar if work.peer_grammar else grammar
        if (work.peer_task, grammar) not in self.peer_runs:
            run = measure(
                self.peer_python(work.peer), "peers.py", work.peer_task, grammar, sentences
            )
            self.peer_runs[work.peer_task, grammar] = run
        return self.peer_runs[work.peer_task, grammar]

    def side_by_side(self, name: str) -> str:
        work = WORKLOADS[name]
        with tempfile.TemporaryDirectory() as folder:
            if work.grammar:
                grammar, sentences = (
                    self.data / work.grammar,
                    read_sentences(self.data / work.sentences),
                )
            else:
                grammar, sentences = Path(folder, "binary.rules"), [["a"] * 200] * 5
                grammar.write_text("ROOT\tS\t0\t1\nS\tS\tS\t01\t1\nS\tA\t0\t1\n")
                grammar.with_suffix(".lex").write_text("a\tA 1\n")
            ours = self.ours(work.question, grammar, sentences)
            theirs = self.theirs(work, grammar, sentences)
        if not agree(ours["answers"], theirs["answers"]):
            sys.exit(f"{name}: our answers differ from those of {work.peer}")
        whole = (theirs["load"] + theirs["parse"]) / (ours["load"] + ours["parse"])
        return (
            f"{ours['parse']:.3g} s, {ours['mb']:.0f} MB; "
            f"{work.peer} {theirs['parse']:.3g} s, {theirs['mb']:.0f} MB; "
            f"{theirs['parse'] / ours['parse']:.0f} times (target {work.target}); "
            f"set-up {ours['load']:.2g} s against {theirs['load']:.2g} s, with it {whole:.1f} times"
        )

    def larsonian(self) -> str:
        ptb = (self.data / PTB[0], read_sentences(self.data / PTB[1]))
        ccpc = CCPC_SECONDS * self.theirs(WORKLOADS["ptb-best"], *ptb)["parse"] / DISCO_DOP_SECONDS
        sentences = read_sentences(self.data / "mcfg/larsonian1.train")
        names = ("mg/larsonian1.pl", "mcfg/larsonian1.mcfg")
        runs = [self.ours("count", self.data / name, sentences) for name in names]
        if runs[0]["answers"] != runs[1]["answers"] or not all(runs[0]["answers"]):
            sys.exit("larsonian: the two grammars give different counts")
        seconds = [run["load"] + run["parse"] for run in runs]
        parts = [
            f"{n} {s:.3g} s, {ccpc / s:.0f} times" for n, s in zip(names, seconds, strict=True)
        ]
        return "; ".join(parts) + f"; CCPC scaled to {ccpc:.2g} s (target 20)"

    def plugin(self) -> str:
        ptb = (self.data / PTB[0], read_sentences(self.data / PTB[1]))
        built_in, warm, cold = (self.ours(task, *ptb) for task in ("best", "plugin", "plugin-cold"))
        if not agree(warm["answers"], built_in["answers"]):
            sys.exit("plugin: its answers differ from the built-in grammar's")
        ratio = warm["parse"] / built_in["parse"]
        return (
            f"warm {warm['parse']:.3g} s, {ratio:.2f} of the built-in (target 1.2); "
            f"cold {cold['parse']:.3g} s"
        )

    def start_up(self) -> str:
        def seconds(*arguments: str) -> float:
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

        parse = ("-m", "abstractgrammar", "parse", "example:cooks", "what the cooks cooked")
        ours, nltk = (
            statistics.median(seconds(*command) for _ in range(9))
            for command in (parse, ("-c", "import nltk"))
        )
        return (
            f"{ours:.3g} s; import nltk {nltk:.3g} s; {ours / nltk:.2f} of it (target 1, aim 0.5)"
        )


def main() -> None:
    others: dict[str, Callable[[Bench], str]] = {
        "larsonian": Bench.larsonian,
        "plugin": Bench.plugin,
        "start-up": Bench.start_up,
    }
    names = [*WORKLOADS, *others]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--environments", type=Path, default=ROOT / ".venv-peers")
    parser.add_argument("--repeats", type=int, default=5, help="runs of ours; a peer runs once")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(names):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    if not (options.shared / "data").is_dir():
        parser.error(f"the grammars are not in {options.shared / 'data'}; use --shared")
    bench = Bench(options.shared.resolve(), options.environments.resolve(), options.repeats)
    for name in options.workloads or names:
        result = others[name](bench) if name in others else bench.side_by_side(name)
        print(f"{name}: {result}", flush=True)


if __name__ == "__main__":
    main()
