"""The search led by the rules: sentences made by one grammar, and parsed by the others.

A sentence whose rules the others have too is theirs as well, so only a grammar's *own* rules are
tried. Each is put into its shortest context, then under each rule that can use it, then grown at
random, and last put within itself many times, which finds a bound on nesting or repetition. The
amount of work is fixed and the choices are seeded, so every run is the same.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

import attrs

from abstractgrammar.comparison.findings import blaming
from abstractgrammar.comparison.proofs import is_context_free
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.packed import chart_of
from abstractgrammar.generation.covering import Covering, Sketch
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.parser import Parser
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.operations import has_own_algebra

_MOST_SHORTEST, _MOST_PLACED = 20_000, 2_000  # sentences from one grammar, in the first two rounds
_FEWEST_GROWN, _GROWN_PER_RULE, _MOST_GROWN = 10, 30, 1_000
_MOST_PUMPED, _PUMPED_WORDS = 100, 30
_MOST_COST = 100_000_000  # for all grown sentences together
_LONGEST_CUT, _LONGEST_TO_CUT = 4, 100  # words


@attrs.define
class Judges:
    """The parsers of the grammars, their answers so far, and their cost: items times words."""

    names: Sequence[str]
    parsers: Sequence[Parser]
    cost: int = 0
    _answers: dict[tuple[int, Sentence], bool] = attrs.Factory(dict)

    def accepts(self, grammar: int, words: Sentence) -> bool:
        """Whether one grammar has the sentence."""
        if (grammar, words) not in self._answers:
            with blaming(self.names[grammar]):
                forest = self.parsers[grammar].parse(words)
                self._answers[grammar, words] = bool(forest)
                self.cost += len(chart_of(forest)) * len(words)
        return self._answers[grammar, words]

    def disagree(self, words: Sentence) -> bool:
        """Whether some grammars have the sentence, and others do not."""
        return len({self.accepts(grammar, words) for grammar in range(len(self.parsers))}) > 1

    def only_in(self, grammar: int, words: Sentence) -> bool:
        """Whether another grammar rejects a sentence that this one accepts."""
        others = (other for other in range(len(self.parsers)) if other != grammar)
        is_shared = all(self.accepts(other, words) for other in others)
        return not is_shared and self.accepts(grammar, words)


class Source(NamedTuple):
    """A grammar that makes sentences: its number, and its own rules, the shortest first."""

    number: int
    covering: Covering
    own: list[int]

    def sentence(self, sketch: Sketch) -> Sentence | None:
        """The words, unless they are too many, or an operation of another algebra gives none."""
        try:
            return self.covering.sentence(sketch)
        except GrammarError:
            if any(map(has_own_algebra, self.covering.grammar.rules)):
                return None
            raise


def source_of(number: int, listings: Sequence[RuleGrammar | None], limits: Limits) -> Source:
    """One of the grammars, which must have a listing, or a part of one."""
    listing = listings[number]
    assert listing is not None
    covering = Covering(listing, limits)
    keys = [(rule.category, rule.children, rule.operation) for rule in listing.rules]
    shared = set(keys)
    for other in listings:
        is_comparable = other is not None and set(listing.starts) <= set(other.starts)
        rules = other.rules if other is not None and is_comparable else ()
        shared &= {(rule.category, rule.children, rule.operation) for rule in rules}
    return Source(number, covering, [r for r in covering.rules() if keys[r] not in shared])


class Probe:
    """Searches among the sentences of more than `known` words; the shorter are known to be shared.

    Attributes:
        tried: How many sentences have been made.
    """

    def __init__(self, sources: Sequence[Source], judges: Judges, known: int) -> None:
        self._sources, self._judges, self._known = sources, judges, known
        self.tried = 0

    def search(self, reach: int, effort: float) -> Iterator[Sentence]:
        """Ever shorter sentences that separate the grammars. `reach` bounds the growth."""
        rounds = self._placed(effort), self._grown(reach, effort), self._pumped(reach, effort)
        for source, sketch in chain(self._shortest(), *rounds):
            if (words := self._separating(source, sketch)) is not None:
                yield words
                yield from self._shortened(source, sketch, words)
                return

    def _separating(self, source: Source, sketch: Sketch) -> Sentence | None:
        check_time()
        if sketch.size <= self._known or (words := source.sentence(sketch)) is None:
            return None
        self.tried += 1
        return words if self._judges.only_in(source.number, words) else None

    def _shortest(self) -> list[tuple[Source, Sketch]]:
        found = [(s, s.covering.using(r)) for s in self._sources for r in s.own[:_MOST_SHORTEST]]
        return sorted(found, key=lambda each: each[1].size)

    def _placed(self, effort: float) -> Iterator[tuple[Source, Sketch]]:
        found: list[tuple[Source, Sketch]] = []
        most = _FEWEST_GROWN + int(effort * _MOST_PLACED)
        for source in self._sources:
            in_turn = zip_longest(*map(source.covering.in_each_place, source.own))
            sketches = filter(None, chain.from_iterable(in_turn))
            found += [(source, sketch) for sketch in islice(sketches, most)]
            check_time()
        yield from sorted(found, key=lambda each: each[1].size)

    def _grown(self, reach: int, effort: float) -> Iterator[tuple[Source, Sketch]]:
        generator, most = random.Random(0), self._judges.cost + effort * _MOST_COST
        sources = [source for source in self._sources if source.own]
        wanted = [_GROWN_PER_RULE * len(s.own) + len(s.covering.grammar.rules) for s in sources]
        rounds = _FEWEST_GROWN + int(effort * min(max(wanted, default=0), _MOST_GROWN))
        for turn in range(rounds):
            for source in sources:
                if self._judges.cost > most:
                    return
                rule = generator.choice(source.own)
                least = max(0, self._known - source.covering.using(rule).size)
                # Short ones come first, since they are cheap, and most differences are short.
                extra = least + generator.randint(1, 4 + reach * (turn + 1) // rounds)
                yield source, source.covering.grown(rule, generator, extra)

    def _pumped(self, reach: int, effort: float) -> Iterator[tuple[Source, Sketch]]:
        # With several components, one long sentence can cost more than all the rest.
        is_cubic = all(is_context_free(source.covering.grammar) for source in self._sources)
        length = max(reach, self._known) + (_PUMPED_WORDS if is_cubic else _PUMPED_WORDS // 5)
        for source in self._sources:
            sketches = (
                each for rule in source.own for each in source.covering.pumped(rule, length)
            )
            for sketch in islice(sketches, _FEWEST_GROWN + int(effort * _MOST_PUMPED)):
                if self._judges.cost > effort * _MOST_COST:
                    return
                yield source, sketch

    def _shortened(self, source: Source, sketch: Sketch, words: Sentence) -> Iterator[Sentence]:
        while True:
            for smaller in source.covering.smaller(sketch):
                if (found := self._separating(source, smaller)) is not None:
                    sketch, words = smaller, min(words, found, key=len)
                    yield words
                    break
            else:
                break
        while len(words) <= _LONGEST_TO_CUT:
            cuts = (cut for cut in _cuts(words) if len(cut) > self._known)
            if (
                found := next((c for c in cuts if self._judges.only_in(source.number, c)), None)
            ) is None:
                return
            yield (words := found)


def _cuts(words: Sentence) -> Iterator[Sentence]:
    for size in range(_LONGEST_CUT, 0, -1):
        for start in range(len(words) - size + 1):
            yield words[:start] + words[start + size :]
