"""Precision and recall, summed over sentences. For dependency trees, the items are their arcs."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from abstractgrammar.errors import Error
from abstractgrammar.evaluation.brackets import Bracket, brackets, scored_positions, words_of
from abstractgrammar.files.conllu import relations
from abstractgrammar.forest.dependencies import DependencyTree
from abstractgrammar.forest.tree import Tree
from abstractgrammar.support.table import Table

FIGURES = ("gold", "found", "matched", "recall", "precision", "f1")
_BAND, _LAST_BAND = 10, 4  # lengths are grouped as 1-10, ..., 31-40 and 41+

Items = Counter[tuple[str, Hashable]]  # each a label and a place


class Tally(NamedTuple):
    """How many items the gold trees have, the parses have, and both have."""

    gold: int = 0
    found: int = 0
    matched: int = 0

    def plus(self, *others: "Tally") -> "Tally":
        """All together."""
        return Tally(*map(sum, zip(self, *others, strict=True)))

    def figures(self) -> dict[str, Any]:
        """The counts, and recall, precision and F1 in percent."""
        return self._asdict() | {
            "recall": _percent(self.matched, self.gold),
            "precision": _percent(self.matched, self.found),
            "f1": _percent(2 * self.matched, self.gold + self.found),
        }


class Scores:
    """Those of one parser. Only three numbers are kept of each sentence."""

    def __init__(self) -> None:
        self.sentences: dict[int, Tally] = {}  # those that are scored, by their number from 1
        self.unparsed: list[int] = []
        self.mismatched: list[int] = []
        self._exact = self._unlabelled = self._only_punctuation = 0
        self._distinct = self._discontinuous = Tally()
        self._has_arcs = False
        self._labels: defaultdict[str, Tally] = defaultdict(Tally)
        self._bands: defaultdict[int, list[Tally]] = defaultdict(list)

    def skip(self) -> None:
        """Leave out the next sentence, whose parse has other words than its gold tree."""
        self.mismatched.append(self._count() + 1)

    def _count(self) -> int:
        return len(self.sentences) + len(self.mismatched)

    def add(self, gold: Tree, parse: Tree | None) -> None:
        """Score the next sentence. With no parse, all its gold items are missed."""
        self._has_arcs = isinstance(gold, DependencyTree)
        wanted, found = _items(gold, parse)
        three = wanted, found, wanted & found
        tally = Tally(*(items.total() for items in three))
        self.sentences[self._count() + 1] = tally
        self.unparsed += [self._count()] * (parse is None)
        self._distinct = self._distinct.plus(Tally(*map(len, three)))
        if wanted or words_of(gold, punctuation=False) or not gold.leaves():
            self._exact += parse is not None and wanted == found
        else:
            self._only_punctuation += 1  # which EVALB does not count as an exact match
        places = [Counter(place for _, place in items.elements()) for items in (wanted, found)]
        self._unlabelled += (places[0] & places[1]).total()
        for item in wanted | found:
            own = Tally(*(items[item] for items in three))
            self._labels[item[0]] = self._labels[item[0]].plus(own)
            if isinstance(item, Bracket) and item.is_discontinuous:
                self._discontinuous = self._discontinuous.plus(own)
        band = min(max(len(gold.leaves()) - 1, 0) // _BAND, _LAST_BAND)
        self._bands[band].append(tally)

    def record(self) -> dict[str, Any]:
        """All the figures, by their keys in JSON."""
        record = Tally().plus(*self.sentences.values()).figures()
        record["exact_match"] = _percent(self._exact, len(self.sentences) - self._only_punctuation)
        if self._has_arcs:
            record |= {"uas": _percent(self._unlabelled, record["gold"]), "las": record["recall"]}
        record |= {"sentences": self._count(), "unparsed": self.unparsed}
        record["mismatched"] = self.mismatched
        if unparsed := set(self.unparsed):
            parsed = (tally for number, tally in self.sentences.items() if number not in unparsed)
            record["parsed_only"] = Tally().plus(*parsed).figures()
        record["distinct"] = self._distinct._asdict()
        if any(self._discontinuous):
            record["discontinuous"] = self._discontinuous.figures()
        labels = sorted(self._labels.items(), key=lambda each: (-each[1].gold, each[0]))
        by_label = ({"category": label} | tally.figures() for label, tally in labels)
        by_length = (
            {"length": _band_name(band), "sentences": len(own)} | Tally().plus(*own).figures()
            for band, own in sorted(self._bands.items())
        )
        return record | {
            "by_category": Table(["category", *FIGURES], by_label),
            "by_length": Table(["length", "sentences", *FIGURES], by_length),
        }


def _items(gold: Tree, parse: Tree | None) -> tuple[Items, Items]:
    if not isinstance(gold, DependencyTree):
        own = [*words_of(gold, punctuation=False)]
        # A grammar's view may spell the gold words otherwise, but keeps their positions.
        in_gold, in_parse = (parse and scored_positions(gold, parse)) or (own, own)
        return Counter(brackets(gold, in_gold)), Counter(brackets(parse, in_parse) if parse else ())
    if not isinstance(parse, DependencyTree | None):
        raise Error("the gold trees are dependency trees, but the grammar gives trees of phrases")
    return _arcs(gold), _arcs(parse) if parse else Counter()


def _arcs(tree: DependencyTree) -> Items:
    """As in the CoNLL 2018 shared task, punctuation counts and `nmod:poss` is `nmod`."""
    labels = (label.partition(":")[0] for label in relations(tree))
    return Counter(zip(labels, enumerate(tree.heads), strict=True))


def _band_name(band: int) -> str:
    return f"{band * _BAND + 1}" + ("+" if band == _LAST_BAND else f"-{(band + 1) * _BAND}")


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
