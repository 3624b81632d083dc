"""Prefix weights for rules over tuples of strings.

The parser is Angelov's ("Incremental parsing with parallel multiple context-free grammars"), and
the weights generalise Stolcke's forward probabilities ("An efficient probabilistic context-free
parsing algorithm that computes prefix probabilities").

A *phrase* is the set of a label's derivations in which the components read so far lie at given
places, whatever the others hold. A *call* asks for one more component of a phrase at one position.
Its mass is that of all that surrounds it, with the unread words left open. So the calls for a word
weigh the prefix that ends in it, no sum ever ranges over the future, and no item is ever redone.
"""

from collections import defaultdict
from typing import Any, cast

import attrs

from abstractgrammar.engine.program import GOAL
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.prefixes.binary import BinaryGrammar, BinaryRule
from abstractgrammar.prefixes.lookahead import Dot, DottedRule, Lookahead, Lookaheads
from abstractgrammar.prefixes.masses import NOTHING, ONE, Mass, Sum, add, settle

# A phrase's ways are (rule, first child, second child). A call's ways are the items that wait
# for it: (dot, the item's own call, its other child).
Phrase = Sum
Call = Sum
Item = tuple[Dot, Call, Phrase, Phrase]

_ITEM_COST = 4  # against the limit, which is meant for the kernels' smaller items


class EarleyGrammar:
    """Each label as a phrase of which nothing has been read."""

    def __init__(self, grammar: BinaryGrammar, limits: Limits) -> None:
        self.limits, self.lexicon = limits, grammar.lexicon
        self.phrases = {label: Phrase(mass) for label, mass in grammar.totals.items()}
        self.unread = set(self.phrases.values())
        self.lookaheads = Lookaheads(grammar.rules)
        for rule in grammar.rules:
            first, second, *_ = *(self.phrases[child] for child in rule.children), ONE, ONE
            self.phrases[rule.category].ways.append((DottedRule(rule), first, second))

    def start(self, *, entropy: bool) -> "EarleyChart":
        """The chart of the empty prefix."""
        return EarleyChart(self, entropy, Call(0j), [], _mass(self.phrases[GOAL]), 0)


@attrs.define(eq=False)
class EarleyChart:
    """A `PrefixChart`. Its last column is filled only once the next word is known."""

    _grammar: EarleyGrammar
    _entropy: bool
    _root: Call
    _scanned: list[tuple[Call, BinaryRule]]
    mass: Mass
    _size: int

    def read(self, word: Word) -> "EarleyChart | None":
        rules = self._grammar.lexicon.get(word, [])
        column = self._column(self._lookahead(rules))
        scanned = self._scan(column, rules)
        if not scanned:
            return None
        mass = add([_mass(call) + rule.mass for call, rule in scanned])
        return EarleyChart(self._grammar, self._entropy, self._root, scanned, mass, column.size)

    def log_inside(self) -> float:
        sentence = self._column(self._grammar.lookaheads.for_end).answers.get(self._root)
        if sentence is None:
            return NOTHING.real
        settle([sentence], entropy=self._entropy)
        return _mass(sentence).real

    def next_words(self) -> dict[Word, float]:
        rules = [rule for each in self._grammar.lexicon.values() for rule in each]
        masses = defaultdict(list)
        for call, rule in self._scan(self._column(self._lookahead(rules)), rules):
            masses[rule.children[0].word].append(_mass(call) + rule.mass)
        return {word: add(each).real for word, each in masses.items()}

    def _lookahead(self, rules: list[BinaryRule]) -> Lookahead:
        return self._grammar.lookaheads.for_labels(frozenset(rule.category for rule in rules))

    def _column(self, lookahead: Lookahead) -> "_Column":
        """The last column, with just the items that fit what comes next."""
        column = _Column(self._grammar, lookahead, self._size)
        if not self._scanned:
            column.predict(self._grammar.phrases[GOAL], 0, self._root)
        for call, rule in self._scanned:
            column.complete(call, (rule, ONE, ONE))
        column.close()
        return column

    def _scan(self, column: "_Column", rules: list[BinaryRule]) -> list[tuple[Call, BinaryRule]]:
        phrases, calls = self._grammar.phrases, column.calls
        called = [rule for rule in rules if phrases[rule.category] in calls]
        scanned = [(calls[phrases[rule.category]][0], rule) for rule in called]
        settle([call for call, _ in scanned], entropy=self._entropy)
        return scanned


def _mass(settled: Sum) -> Mass:
    return cast(Mass, settled.mass)


class _Column:
    """The calls that are made at one position, and the phrases that end there."""

    def __init__(self, grammar: EarleyGrammar, lookahead: Lookahead, size: int) -> None:
        self._grammar, self._fits, self.size = grammar, lookahead, size
        self.calls: dict[Phrase, dict[int, Call]] = {}  # by the component that they ask for
        self.answers: dict[Call, Phrase] = {}
        self._agenda: list[Item] = []

    def close(self) -> None:
        """Work through the agenda."""
        agenda, limits = self._agenda, self._grammar.limits
        while agenda:
            self.size += 1
            if not self.size % 4096:
                check_time()
            if self.size * _ITEM_COST > limits.chart_items:
                raise limits.exceeded("chart_items", "chart items")
            dot, call, first, second = agenda.pop()
            if dot.next is None:
                self.complete(call, (dot.rule, first, second))
            elif dot.side:
                self._wait(second, (dot, call, first))
            else:
                self._wait(first, (dot, call, second))

    def predict(self, phrase: Phrase, part: int, call: Call) -> None:
        """Begin a component in each way that a phrase can be built."""
        self.calls.setdefault(phrase, {})[part] = call
        fits = self._fits
        ways = fits.predictions.get((phrase, part))
        if ways is None:
            ways = [way for way in phrase.ways if fits[way[0].beginnings[part]]]
            if phrase in self._grammar.unread:
                fits.predictions[phrase, part] = ways
        self._agenda += [(rule.beginnings[part], call, a, b) for rule, a, b in ways]

    def complete(self, call: Call, way: tuple[Any, Phrase, Phrase]) -> None:
        """Record one way in which the component that `call` asks for ends here."""
        phrase = self.answers.get(call)
        if phrase is None:
            phrase = self.answers[call] = Phrase()
            self._advance(call.ways, phrase)
        elif phrase in self.calls:
            # Its next component was asked for before this way was known.
            rule, first, second = way
            for part, later in self.calls[phrase].items():
                if self._fits[rule.beginnings[part]]:
                    self._agenda.append((rule.beginnings[part], later, first, second))
        phrase.ways.append(way)

    def _wait(self, child: Phrase, waiter: tuple[Dot, Call, Phrase]) -> None:
        part = waiter[0].part
        made = self.calls.get(child)
        call = made.get(part) if made else None
        if call is None:
            self.predict(child, part, call := Call())
        elif call in self.answers:  # by the empty string
            self._advance([waiter], self.answers[call])
        call.ways.append(waiter)

    def _advance(self, waiters: list[tuple[Any, Call, Phrase]], child: Phrase) -> None:
        fits = self._fits
        self._agenda += [
            (dot.next, call, other, child) if dot.side else (dot.next, call, child, other)
            for dot, call, other in waiters
            if fits[dot.next]
        ]
