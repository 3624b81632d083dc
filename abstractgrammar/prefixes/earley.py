"""An incremental Earley chart that computes prefix weights, for rules over tuples of strings.

The parser is Angelov's ("Incremental parsing with parallel multiple context-free grammars"), and
the weights generalise Stolcke's forward probabilities ("An efficient probabilistic context-free
parsing algorithm that computes prefix probabilities").

A *phrase* is a set of derivations of one label: those in which the components read so far lie at
given positions. Its other components may be any strings. A phrase of which something has been read
is one of the fresh categories that Angelov's parser creates on completion.

A *call* is an Earley prediction: it asks for one more component of a phrase, starting at one
position. Its value is the forward weight, which sums over all contexts of the phrase that agree
with the prefix. Unread children count with their total weights. The call is *answered* when the
component is completed.

The weight of a prefix is thus a sum over the calls for its last word. The rest of the sentence is
never parsed, and no item is computed twice.
"""

from collections import defaultdict
from typing import Any, cast

import attrs

from abstractgrammar.engine.program import GOAL
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.prefixes.binary import BinaryGrammar, BinaryRule
from abstractgrammar.prefixes.lookahead import Dot, DottedRule, Lookahead, Lookaheads
from abstractgrammar.prefixes.weight_entropy import NOTHING, ONE, Sum, WeightEntropy, add, settle

# The ways of a phrase are (rule, first child, second child). The ways of a call are the items that
# wait for its answer, each as (dot, the call that the item answers, the item's other child).
Phrase = Sum
Call = Sum
Item = tuple[Dot, Call, Phrase, Phrase]

_ITEM_COST = 4  # an item here counts as this many of the kernels' items against the limit


class EarleyGrammar:
    """The grammar for `EarleyChart`: for each label, a phrase of which nothing has been read."""

    def __init__(self, grammar: BinaryGrammar, limits: Limits) -> None:
        self.limits, self.lexicon = limits, grammar.lexicon
        self.phrases = {label: Phrase(value) for label, value in grammar.totals.items()}
        self.unread = set(self.phrases.values())
        self.lookaheads = Lookaheads(grammar.rules)
        for rule in grammar.rules:
            first, second, *_ = *(self.phrases[child] for child in rule.children), ONE, ONE
            self.phrases[rule.category].ways.append((DottedRule(rule), first, second))

    def start(self, *, entropy: bool) -> "EarleyChart":
        """The chart of the empty prefix."""
        return EarleyChart(self, entropy, Call(0j), [], _value(self.phrases[GOAL]), 0)


@attrs.define(eq=False)
class EarleyChart:
    """A `PrefixChart`. Its last column is filled only once the next word is known."""

    _grammar: EarleyGrammar
    _entropy: bool
    _root: Call
    _scanned: list[tuple[Call, BinaryRule]]
    value: WeightEntropy
    _size: int

    def read(self, word: Word) -> "EarleyChart | None":
        rules = self._grammar.lexicon.get(word, [])
        column = self._column(self._lookahead(rules))
        scanned = self._scan(column, rules)
        if not scanned:
            return None
        value = add([_value(call) + rule.value for call, rule in scanned])
        return EarleyChart(self._grammar, self._entropy, self._root, scanned, value, column.size)

    def log_inside(self) -> float:
        sentence = self._column(self._grammar.lookaheads.for_end).answers.get(self._root)
        if sentence is None:
            return NOTHING.real
        settle([sentence], entropy=self._entropy)
        return _value(sentence).real

    def next_words(self) -> dict[Word, float]:
        rules = [rule for each in self._grammar.lexicon.values() for rule in each]
        values = defaultdict(list)
        for call, rule in self._scan(self._column(self._lookahead(rules)), rules):
            values[rule.children[0].word].append(_value(call) + rule.value)
        return {word: add(each).real for word, each in values.items()}

    def _lookahead(self, rules: list[BinaryRule]) -> Lookahead:
        return self._grammar.lookaheads.for_labels(frozenset(rule.category for rule in rules))

    def _column(self, lookahead: Lookahead) -> "_Column":
        """Build the last column, with only the items that the lookahead allows."""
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


def _value(settled: Sum) -> WeightEntropy:
    return cast(WeightEntropy, settled.value)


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
        """Earley's predictor: start component `part` in each rule that can build the phrase."""
        self.calls.setdefault(phrase, {})[part] = call
        fits = self._fits
        ways = fits.predictions.get((phrase, part))
        if ways is None:
            ways = [way for way in phrase.ways if fits[way[0].beginnings[part]]]
            if phrase in self._grammar.unread:
                fits.predictions[phrase, part] = ways
        self._agenda += [(rule.beginnings[part], call, a, b) for rule, a, b in ways]

    def complete(self, call: Call, way: tuple[Any, Phrase, Phrase]) -> None:
        """Earley's completer: record one way to end here the component that `call` asks for."""
        phrase = self.answers.get(call)
        if phrase is None:
            phrase = self.answers[call] = Phrase()
            self._advance(call.ways, phrase)
        elif phrase in self.calls:
            # The phrase's next component has been predicted already, so predict it for this way
            # too.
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
        elif call in self.answers:  # it was already answered, by the empty string
            self._advance([waiter], self.answers[call])
        call.ways.append(waiter)

    def _advance(self, waiters: list[tuple[Any, Call, Phrase]], child: Phrase) -> None:
        fits = self._fits
        self._agenda += [
            (dot.next, call, other, child) if dot.side else (dot.next, call, child, other)
            for dot, call, other in waiters
            if fits[dot.next]
        ]
