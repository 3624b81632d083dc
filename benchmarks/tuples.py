"""Highly ambiguous grammars of tuples: their inside scores, against a hand-written loop in C.

python benchmarks/tuples.py [--repeats N] [inversion] [tag] [minimalist]

The inversion transduction grammar is also scored by inversion.c, which needs a C compiler, and
the two answers must agree.
"""

import argparse
import math
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ambiguous
from measuring import measure


def ours(path: Path, words: list[str], repeats: int) -> dict[str, Any]:
    """The median of several runs, each in a fresh process."""
    runs = [measure(sys.executable, "ours.py", "inside", path, [words]) for _ in range(repeats)]
    return runs[0] | {"parse": statistics.median(run["parse"] for run in runs)}


def in_c(program: Path, source: list[str], target: list[str]) -> tuple[float, float]:
    """The log inside score, and its CPU seconds."""
    pairs = [ambiguous.pair_weight(s, t) for s in [*source, ""] for t in [*target, ""]]
    job = [len(source), len(target), ambiguous.STRAIGHT, ambiguous.INVERTED, *pairs]
    answer = subprocess.check_output([program], input=" ".join(map(str, job)), text=True)
    score, seconds = map(float, answer.split())
    return score, seconds


def inversion(folder: Path, repeats: int) -> None:
    program, code = folder / "inversion", Path(__file__).with_name("inversion.c")
    subprocess.run([os.environ.get("CC", "cc"), "-O2", code, "-o", program, "-lm"], check=True)
    (path := folder / "inversion.mcfg").write_text(ambiguous.inversion_transduction())
    for length in 30, 48:
        source, target = ambiguous.sentence_pair(length)
        scores, times = zip(*(in_c(program, source, target) for _ in range(repeats)), strict=True)
        run, seconds = ours(path, [*source, "|", *target], repeats), statistics.median(times)
        if not math.isclose(run["answers"][0], scores[0], rel_tol=1e-10):
            sys.exit(f"inversion: our score is {run['answers'][0]}, and that of C is {scores[0]}")
        print(
            f"inversion, {length} + {length} words: {run['parse']:.3g} s, {run['mb']:.0f} MB; "
            f"C {seconds:.3g} s; {run['parse'] / seconds:.1f} times as long",
            flush=True,
        )


def on_one_word(path: Path, text: str, lengths: list[int], repeats: int) -> None:
    path.write_text(text)
    for length in lengths:
        run = ours(path, ["a"] * length, repeats)
        print(
            f"{path.stem}, {length} words: {run['parse']:.3g} s, {run['mb']:.0f} MB; "
            f"log inside score {run['answers'][0]:.10f}",
            flush=True,
        )


def tag(folder: Path, repeats: int) -> None:
    on_one_word(folder / "tag.tag", ambiguous.TAG, [30, 45], repeats)


def minimalist(folder: Path, repeats: int) -> None:
    on_one_word(folder / "minimalist.mg", ambiguous.MINIMALIST, [20, 24], repeats)


def main() -> None:
    parts = {part.__name__: part for part in (inversion, tag, minimalist)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each side")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        for part in options.parts or parts:
            parts[part](Path(folder), options.repeats)


if __name__ == "__main__":
    main()
