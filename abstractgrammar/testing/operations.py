"""Checks of operations of another algebra, on the shortest sentences of the rules that were met.

`on_values` builds sentences and `on_ranges` parses them, so the two must agree. The optional
members are held against a parse that does without them.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, islice, product
from typing import Any

import attrs

from abstractgrammar.algebra.guesses import names_of
from abstractgrammar.algebra.members import can_fail, has_all_values, stated_overlap, values_of
from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.derived.trimming import trimmed
from abstractgrammar.errors import LimitError, PluginError
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.testing.laws import BrokenLaw, brief
from abstractgrammar.testing.survey import Survey
from abstractgrammar.transform.operations import has_own_algebra
from abstractgrammar.transform.sentences import Sentence, parse_cost, swaps
from abstractgrammar.transform.values import Values, as_sentence

_LIMITS, _LONGEST = Limits(chart_items=200_000), 12
_TRIALS = 30  # of each length: sentences, their near misses, and any strings


@attrs.frozen(repr=False)
class _Watched:
    """An operation whose hints for parsing are withheld, and whose answers are checked."""

    operation: Operation

    @property
    def dimension(self) -> int:
        return self.operation.dimension

    def on_values(self, children: Sequence[Any]) -> Any:
        return self.operation.on_values(children)

    def all_values(self, children: Sequence[Any]) -> list[Any]:
        values = values_of(self.operation, children)
        if not values and can_fail(self.operation) is False:
            raise BrokenLaw("can_fail", f"{self!r} gives no value for {brief(list(children))}")
        if (
            has_all_values(self.operation)
            and values
            and (one := self.on_values(children)) not in values
        ):
            fault = f"gives {brief(one)} for {brief(list(children))}, which all_values leaves out"
            raise BrokenLaw("agreement", f"on_values of {self!r} {fault}")
        return values

    def on_ranges(self, children: Sequence[Ranges], automaton: Automaton) -> Iterable[Ranges]:
        return self.operation.on_ranges(children, automaton)

    def __repr__(self) -> str:
        return repr(self.operation)


@attrs.frozen(repr=False)
class _Evaluated(_Watched):
    """For building values, where it must be known whether lengths add up."""

    @property
    def overlap(self) -> str | None:
        return stated_overlap(self.operation, 2)


def own_operations_agree(survey: Survey) -> None:
    """Raise where the members of an operation are at odds with each other."""
    met = [Rule(c.category, children, 1, c.operation) for _, children, c in survey.rules()]
    grammar = RuleGrammar(*trimmed(met, survey.start_categories))
    if any(map(has_own_algebra, grammar.rules)) and not grammar.may_erase():
        try:
            _compare(grammar)
        except LimitError:
            check_time()
        except PluginError as error:
            while isinstance(error.__cause__, PluginError):  # once for each wrapper
                error = error.__cause__
            if isinstance(error.__cause__, BrokenLaw):
                # A new error, as the old one would become its own cause and could not be pickled.
                raise BrokenLaw(*error.__cause__.args) from None
            raise


def _wrapped(grammar: RuleGrammar, kind: type[_Watched]) -> RuleGrammar:
    rules = [
        attrs.evolve(r, operation=kind(r.operation)) if has_own_algebra(r) else r
        for r in grammar.rules
    ]
    return RuleGrammar(rules, grammar.starts)


def _compare(grammar: RuleGrammar) -> None:
    names = names_of(rule.operation for rule in grammar.rules)
    values, words = Values(_wrapped(grammar, _Evaluated), _LIMITS), list(grammar.terminals())
    hinted, plain = (Prepared(g, limits=_LIMITS) for g in (grammar, _wrapped(grammar, _Watched)))
    built: dict[Sentence, None] = {}
    spent = 0
    while values.size < _LONGEST and not values.is_exhausted:
        tops = (as_sentence(value) for symbol, value in values.grow() if symbol in grammar.starts)
        new = [each for each in tops if each is not None]
        built.update(dict.fromkeys(new))
        due = [each for each in new if len(each) <= values.size][:_TRIALS]
        near = islice(chain.from_iterable(map(swaps, due)), _TRIALS)
        for sentence in dict.fromkeys(
            [*due, *near, *islice(product(words, repeat=values.size), _TRIALS)]
        ):
            afford(_LIMITS, spent, "the check")
            text, forest = brief(" ".join(map(str, sentence))), plain.parse(sentence)
            count, spent = forest.count(), spent + parse_cost(forest)
            if (own := hinted.parse(sentence).count()) != count:
                example = f"{text} has {count} derivation(s) by on_ranges of {names}, but {own}"
                raise BrokenLaw("partners", f"{example} with overlap and partner_keys")
            if count and sentence not in built:
                fault = "but no value is that sentence; list them all with all_values"
                raise BrokenLaw("agreement", f"on_ranges of {names} accepts {text}, {fault}")
            if not count and sentence in built:
                fault = "but on_ranges rejects it; give None for children that do not fit"
                raise BrokenLaw("agreement", f"on_values of {names} gives {text}, {fault}")
