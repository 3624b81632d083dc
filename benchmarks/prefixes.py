"""CPU time for all prefixes of a sentence: python benchmarks/prefixes.py [DATA_FOLDER]."""

import math
import sys
import time
from collections.abc import Callable
from pathlib import Path

import abstractgrammar as ag

# What CCPC takes only to intersect the same 18 prefixes, on one core of an AMD EPYC.
CCPC_SECONDS = 0.7
RUNS = 7


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    """The least CPU time of some runs."""
    least = math.inf
    for _ in range(runs):
        began = time.process_time()
        work()
        least = min(least, time.process_time() - began)
    return least


def show(name: str, taken: float, remark: str = "") -> None:
    print(f"  {name:<42}{1000 * taken:9.1f} ms  {remark}".rstrip())


def larsonian(folder: Path) -> None:
    _, *words = (folder / "larsonian1.train").read_text().splitlines()[0].split()
    path = folder / "larsonian1.wmcfg"
    parser = ag.Parser(ag.load(path))
    print(f"larsonian1, {len(words) + 1} prefixes (target: 5 times as fast as CCPC)")
    for name, work in {
        "from the file, with entropy": lambda: ag.surprisal(ag.load(path), words),
        "prepared, with entropy": lambda: ag.surprisal(parser, words),
        "prepared, without entropy": lambda: ag.surprisal(parser, words, entropy=False),
    }.items():
        taken = seconds(work, RUNS)
        show(name, taken, f"{CCPC_SECONDS / taken:.0f} times as fast")


def treebank(folder: Path, target: str, runs: int) -> None:
    words = (folder / "sentences.txt").read_text().splitlines()[-1].split()
    parser = ag.Parser(ag.load(folder / "grammar.rules"))
    parser.prepare()
    print(f"{folder.name}, {len(words)} words ({target})")
    show("preparing for prefixes, once", seconds(lambda: ag.IncrementalParser(parser)))
    inside = seconds(lambda: parser.parse(words).log_inside(), runs)
    show("inside score", inside)
    plain = seconds(lambda: ag.surprisal(parser, words, entropy=False), runs)
    show("all prefix probabilities", plain, f"{plain / inside:.1f} times the inside score")
    both = seconds(lambda: ag.surprisal(parser, words), runs)
    show("the same with entropy", both, f"{both / inside:.1f} times the inside score")


if __name__ == "__main__":
    data = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "data"
    larsonian(data / "mcfg")
    treebank(data / "ptb", "target: within 10 times the inside score", RUNS)
    treebank(data / "alpino", "no target", 1)
