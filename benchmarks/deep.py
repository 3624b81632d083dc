"""CPU time for `compare --deep`, whose answers are checked against known ones.

python benchmarks/deep.py [--data FOLDER]

Without the data folder, only the generated and bundled grammars are compared.
"""

import argparse
import csv
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import attrs

import abstractgrammar as ag

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
DYCK = "S -> '(' S ')' S |"
# Both components of A take any length at any place, which is the worst case.
DENSE = """
S(x y) :- A(x, y).
A(x1 y1, y2 x2) :- A(x1, x2), A(y1, y2).
A(x1 y1, x2 y2) :- A(x1, x2), A(y1, y2).
A("a", "").
A("", "b").
"""


class Case(NamedTuple):
    """Two grammars, the length up to which their counts are equal, and whether they differ."""

    name: str
    first: Any
    second: Any
    counted: int | None
    differs: bool
    max_length: int = 40


def generated() -> Iterator[Case]:
    mcfg, mg, tag = (ag.load(f"example:copy-{name}") for name in ("mcfg", "mg", "tag"))
    mirrored, ambiguous = "S -> S '(' S ')' |", "S -> S S | '(' S ')' |"
    yield Case("brackets, two ways", ag.loads(DYCK), ag.loads(mirrored), 20, False, 20)
    yield Case("brackets, ambiguous", ag.loads(DYCK), ag.loads(ambiguous), None, False, 20)
    yield Case("copy: MCFG and MG", mcfg, mg, 40, False)
    yield Case("copy: MG and TAG", mg, tag, 40, False)
    longer = DENSE + "S(x y " + '"c" ' * 34 + ") :- A(x, y)."
    yield Case("dense MCFG", ag.loads(DENSE), ag.loads(longer), 34, True, 36)


def published(folder: Path) -> Iterator[Case]:
    java = ag.list_rules(ag.load(folder / "grammar130.norm.y"))
    turned = [
        attrs.evolve(r, children=r.children[::-1]) if str(r.category) == "argument_list" else r
        for r in java.rules
    ]
    yield Case("Java, one list turned round", java, ag.RuleGrammar(turned, java.starts), 40, False)
    with (folder / "pairs.tsv").open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            first, second = (ag.load(folder / row[side]) for side in ("first", "second"))
            counted = int(row["length"]) - 1 if row["length"].isdigit() else None
            yield Case(row["second"], first, second, counted, bool(row["separating"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=DATA)
    folder = parser.parse_args().data / "comparison"
    warnings.simplefilter("ignore", ag.GrammarWarning)
    ag.compare(ag.loads(DYCK), ag.loads(DYCK), deep=True)  # imports are not measured
    print(f"{'':<30}{'seconds':>8}{'counted':>9}{'checked':>9}{'differs at':>12}")
    for case in [*generated(), *(published(folder) if folder.is_dir() else ())]:
        began = time.process_time()
        found = ag.compare(case.first, case.second, deep=True, max_length=case.max_length)
        seconds, words = time.process_time() - began, found.counterexample
        lengths = f"{found.counted_length!s:>9}{found.checked_length!s:>9}"
        print(f"{case.name:<30}{seconds:8.2f}{lengths}{'' if words is None else len(words):>12}")
        if (found.counted_length, words is not None) != (case.counted, case.differs):
            raise SystemExit(f"{case.name}: the answer is wrong")
        if words is not None and bool(ag.parse(case.first, words)) == bool(
            ag.parse(case.second, words)
        ):
            raise SystemExit(f"{case.name}: the sentence does not separate the grammars")


if __name__ == "__main__":
    main()
