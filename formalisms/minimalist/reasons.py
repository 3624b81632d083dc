"""Why a Minimalist Grammar rejects a sentence, in terms of its features."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple, cast

from formalisms.minimalist.features import SELECTORS, Expression, Feature, Features, Kind

MinimalistGrammar = Any  # whose methods these functions are, so that its module imports this one

String = tuple[Hashable, ...]
Strings = tuple[String, ...]
Bag = Counter[Hashable]
# By a selected category and a licensee: each phrase's words, and those of its mover.
Group = defaultdict[tuple[str, Feature], list[tuple[Bag, String]]]


class _Phrase(NamedTuple):
    category: Expression
    strings: Strings  # the phrase's own, and then one for each mover
    words: Bag

    @property
    def own(self) -> String:
        return sum(self.strings[: len(self.strings) - len(self.category.movers)], ())

    @property
    def movers(self) -> list[tuple[Features, String]]:
        first = len(self.strings) - len(self.category.movers)
        return list(zip(self.category.movers, self.strings[first:], strict=True))


def explain_rejection(
    grammar: MinimalistGrammar,
    words: Sequence[Hashable],
    constituents: Sequence[tuple[Expression, Strings]],
) -> list[str]:
    """A clash under the Shortest Move Constraint, or else what the largest phrase still lacks."""
    phrases = [
        _Phrase(category, strings, Counter(word for string in strings for word in string))
        for category, strings in constituents
    ]
    bags = {frozenset(phrase.words.items()): phrase.words for phrase in phrases}.values()
    for joined, remark in sorted(_clashes(phrases, Counter(words)), key=lambda c: -c[0].total()):
        # A clash is to blame only if its words never came together in some other way.
        if not any(joined <= bag for bag in bags):
            return [remark]
    size = max((bag.total() for bag in bags), default=0)
    if 2 * size <= len(words):
        return []  # too little was built to tell what was meant

    def distance(phrase: _Phrase) -> tuple[bool, int, bool]:
        """How far the phrase is from being a sentence."""
        features, movers = phrase.category.features, phrase.category.movers
        is_start = any(Feature(Kind.CATEGORY, name) in features for name in grammar.starts)
        return not is_start, len(features) + sum(map(len, movers)), features[0].kind in SELECTORS

    largest = min((phrase for phrase in phrases if phrase.words.total() == size), key=distance)
    return list(_unchecked(grammar, largest))[:1]


def _clashes(phrases: list[_Phrase], sentence: Bag) -> Iterator[tuple[Bag, str]]:
    """The merges that only the Shortest Move Constraint forbids, each with its words."""
    selectors: Group = defaultdict(list)
    selected: Group = defaultdict(list)
    for phrase in phrases:
        first, *onward = phrase.category.features
        if first.kind in SELECTORS:
            for licensees, string in phrase.movers:
                selectors[first.name, licensees[0]].append((phrase.words, string))
        elif first.kind == Kind.CATEGORY:
            for licensees, string in phrase.movers:
                selected[first.name, licensees[0]].append((phrase.words, string))
                if onward and onward[0] == licensees[0]:
                    yield from _own_clash(phrase, phrases, licensees[0], string, sentence)
            if onward:
                selected[first.name, onward[0]].append((phrase.words, phrase.own))
    for (name, licensee), group in selectors.items():
        for (mine, one), (theirs, other) in product(group, selected.get((name, licensee), ())):
            if (joined := mine + theirs) <= sentence:
                yield joined, _clash(one, other, licensee)


def _own_clash(
    phrase: _Phrase, phrases: list[_Phrase], licensee: Feature, inner: String, sentence: Bag
) -> Iterator[tuple[Bag, str]]:
    """A phrase that is to move cannot be selected while it holds a mover of the same kind."""
    name = phrase.category.features[0].name
    for selector in phrases:
        first = selector.category.features[0]
        if first.kind in SELECTORS and first.name == name:
            joined = selector.words + phrase.words
            if joined <= sentence:
                yield joined, _clash(phrase.own, inner, licensee)


def _clash(one: String, other: String, licensee: Feature) -> str:
    return (
        f"{_quoted(one)} and {_quoted(other)} would both wait to check {licensee}, "
        "which the Shortest Move Constraint forbids"
    )


def _unchecked(grammar: MinimalistGrammar, phrase: _Phrase) -> Iterator[str]:
    """What keeps the phrase from being complete, the most pressing first."""
    first, *onward = phrase.category.features
    name = _quoted(phrase.own)
    waiting = {licensees[0].name: (licensees, string) for licensees, string in phrase.movers}
    if first.kind in SELECTORS:
        yield f"{first} of {name} is unchecked: it needs a phrase of category {first.name}"
    elif first.kind == Kind.LICENSOR and first.name not in waiting:
        yield f"{first} of {name} is unchecked: nothing in it has -{first.name}"
    elif first.kind == Kind.LICENSOR:
        (licensee, *later), mover = waiting.pop(first.name)
        if later and later[0].name in waiting:
            yield _clash(mover, waiting[later[0].name][1], later[0])
        for move in grammar.comp((phrase.category,)):
            strings = move.operation.on_values([phrase.strings])
            moved = _Phrase(cast(Expression, move.category), strings, phrase.words)
            result = "" if later else f", which would give {_quoted(moved.own)}"
            yield f"{licensee} of {_quoted(mover)} is unchecked: it has to move to {first}{result}"
    itself = [(tuple(onward), phrase.own)] if onward else []
    for (licensee, *_), string in [*waiting.values(), *itself]:
        if licensee.kind == Kind.LICENSEE:
            yield f"{licensee} of {_quoted(string)} is unchecked: no +{licensee.name} attracts it"


def _quoted(string: String) -> str:
    return f"'{' '.join(map(str, string))}'" if string else "a silent phrase"
