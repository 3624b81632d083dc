"""Do DELPH-IN grammars get ACE's readings and MRSs, and how fast?

    python benchmarks/hpsg.py DATA [SUITE...]

DATA is a folder with `expected.tsv` and `grammars.tar.xz`: regression suites of the LinGO Grammar
Matrix, each with the profile that ACE gave. Times are CPU times. Every difference is listed.
"""

import argparse
import resource
import statistics
import tarfile
import tempfile
import time
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from delphin import mrs, tsdb
from delphin.codecs import simplemrs

import abstractgrammar as ag


class Item(NamedTuple):
    """A sentence with ACE's number of readings."""

    number: str
    sentence: str
    readings: int


class Outcome(NamedTuple):
    """What we made of an item. `has_meanings` says whether the MRSs are ACE's."""

    item: Item
    readings: float
    has_meanings: bool
    seconds: float


def read_items(data: Path) -> dict[str, list[Item]]:
    """The items of each suite."""
    items = defaultdict(list)
    for line in (data / "expected.tsv").read_text("utf-8").rstrip("\n").split("\n")[1:]:
        suite, number, sentence, _, readings = line.split("\t")
        items[suite].append(Item(number, sentence, int(readings)))
    return items


def unpack(data: Path, suites: Collection[str], folder: Path) -> None:
    """Put each of these suites into a folder of its name."""
    with tarfile.open(data / "grammars.tar.xz") as archive:
        for member in archive:
            parts = Path(member.name).parts
            if member.isfile() and parts[0] in suites and ".." not in parts:
                (path := folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.extractfile(member).read())


def gold_meanings(profile: Path) -> dict[str, list[str]]:
    """ACE's MRSs for each item."""
    database, meanings = tsdb.Database(profile), defaultdict(list)
    item_of = dict(database.select_from("parse", ["parse-id", "i-id"]))
    for parse, meaning in database.select_from("result", ["parse-id", "mrs"]):
        meanings[item_of[parse]].append(meaning)
    return meanings


def are_same(ours: list[str | None], theirs: list[str]) -> bool:
    """Whether two bags of MRSs are equal but for the names of variables."""
    if None in ours:
        return False
    bags = [list(map(simplemrs.decode, each)) for each in (ours, theirs)]
    only_ours, _, only_theirs = mrs.compare_bags(*bags)
    return not only_ours and not only_theirs


def run_suite(folder: Path, items: list[Item]) -> tuple[float, list[Outcome]]:
    """The time to load the grammar, and what it makes of each item."""
    began = time.process_time()
    parser = ag.Parser(ag.load(folder / "ace" / "config.tdl"))
    loading, gold, outcomes = time.process_time() - began, gold_meanings(folder / "gold"), []
    for item in items:
        began = time.process_time()
        count = (forest := parser.parse(item.sentence)).count()
        seconds = time.process_time() - began
        is_same = count == item.readings and are_same(
            [each.meaning() for each in forest.derivations()], gold[item.number]
        )
        outcomes.append(Outcome(item, count, is_same, seconds))
    return loading, outcomes


def report(name: str, loading: float, outcomes: list[Outcome]) -> None:
    """Print one row."""
    right = sum(each.readings == each.item.readings for each in outcomes)
    meanings = [each.has_meanings for each in outcomes if each.item.readings]
    times = [1000 * each.seconds for each in outcomes]
    print(
        f"{name[:32]:32} readings {right}/{len(outcomes)}, MRSs {sum(meanings)}/{len(meanings)}, "
        f"load {loading:.2f} s, median {statistics.median(times):.1f} ms, "
        f"slowest {max(times):.0f} ms",
        flush=True,
    )


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    arguments.add_argument("data", type=Path)
    arguments.add_argument("suites", nargs="*", help="by default, all")
    given = arguments.parse_args()
    items = read_items(given.data)
    suites, slowest, everything = given.suites or list(items), 0.0, []
    with tempfile.TemporaryDirectory() as folder:
        unpack(given.data, suites, Path(folder))
        for suite in suites:
            loading, outcomes = run_suite(Path(folder, suite), items[suite])
            slowest, everything = max(slowest, loading), everything + outcomes
            report(suite, loading, outcomes)
            for item, readings, has_meanings, _ in outcomes:
                if not has_meanings:
                    found = "other MRSs" if readings == item.readings else f"{readings} readings"
                    print(f"    {item.number} {item.sentence}: {found}; ACE has {item.readings}")
    report("all, with the slowest load", slowest, everything)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
