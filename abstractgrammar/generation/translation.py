"""Translation, for any grammar whose method `translation` gives each rule a second side.

A sentence is parsed, and the second sides of a derivation's rules spell out its translation. To go
the other way, the two sides of every listed rule change places.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple, cast

from abstractgrammar.derived.grammar import sources
from abstractgrammar.derived.rule_lists import OwnCategories
from abstractgrammar.engine.chart import ROOT, Chart, Node
from abstractgrammar.engine.program import NONE, Kind
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.forest.distinct import Valuation, distinct_values
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.inputs.automaton import tagged_words
from abstractgrammar.inputs.unknown_words import classed_words, is_class
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Input, Prepared, prepared
from abstractgrammar.protocol import Completion, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.builtin import LOG_VITERBI
from abstractgrammar.support.questions import describe_call
from abstractgrammar.support.wording import quoted
from abstractgrammar.transform.operations import spoken_order

Side = tuple[int | Terminal, ...]  # the numbers of children, and words


class Translation(NamedTuple):
    """One translation of a sentence.

    Attributes:
        words: The translation.
        log_weight: The natural log of the weight of its best derivation.
    """

    words: tuple[Word, ...]
    log_weight: float


def translate(
    grammar: Grammar, sentence: Input, k: int = 10, *, reverse: bool = False
) -> list[Translation]:
    """The `k` best different translations, best first; none if the sentence is rejected.

    Args:
        grammar: A synchronous grammar, or any other with the method `translation`.
        sentence: As for `parse`.
        k: The most translations to give.
        reverse: Read a target, and give its sources.
    """
    check_amount("k", k)
    source = translator(prepared(grammar), reverse=reverse)
    if tagged_words(automaton := source.automaton(sentence)) is not None:
        raise Error("tagged input cannot be translated, since a tag has no translation")
    for _, word, _ in classed_words(source.capabilities, [arc.word for arc in automaton.arcs]):
        raise Error(f"{quoted(word)} is read as a word class, which has no translation")
    chart = source.chart(automaton)
    if chart.value(LOG_VITERBI) == math.inf:
        raise Error("there is no best translation: a cycle of rules weighs more than 1")
    values = islice(distinct_values(chart, _spelling(source, chart), source.limits), k)
    found = (Translation(words, log_weight) for (words,), log_weight in values)
    return sorted(found, key=lambda each: -each.log_weight)


def translator(grammar: Prepared, *, reverse: bool) -> Prepared:
    """The grammar that reads the input. Raises if this one cannot translate."""
    if not grammar.capabilities.translation:
        raise GrammarError(
            "this grammar does not translate; that takes a synchronous grammar (.scfg), "
            "or the method translation(completion)"
        )
    if any(isinstance(each, OwnCategories) for each in sources(grammar.grammar)):
        raise GrammarError(
            "a normal form or an intersection does not translate, since its rules have other "
            "children than those that were written; use the grammar that it was made from"
        )
    return grammar.kept(_reversed) if reverse else grammar


def _side(grammar: Prepared, made: Completion, children: int) -> Side | None:
    """A rule's checked translation. A helper, such as a new start, passes on its only child's."""
    assert grammar.capabilities.translation
    side = grammar.capabilities.translation(made)
    if side is None:
        return (0,) if children == 1 and grammar.capabilities.is_helper(made.category) else None
    if isinstance(side, Iterable):
        side = tuple(side)
        if all(isinstance(p, Terminal) or p in range(children) for p in side):
            return side
    raise GrammarError(
        f"{describe_call(grammar.grammar, 'translation', made)} must give a list of Terminals and "
        f"numbers of children, from 0 to {children - 1}; got {side!r}"
    )


def _spelling(grammar: Prepared, chart: Chart) -> Valuation:
    """A node's value has a string for each child of an edge, or else just its own string."""
    kind = cache(chart.kind)

    @cache
    def side_of(finish: int, children: int) -> Side:
        made = chart.program.completions[finish]
        if (side := _side(grammar, made, children)) is not None:
            return side
        name = grammar.capabilities.show(made.category)
        raise Error(f"the input is parsed by a rule for {name} that has no translation")

    def value_of(node: Node, _move: int, finish: int, tails: Sequence[Any]) -> Hashable:
        if kind(node) == Kind.WORD:
            return ((cast(Terminal, chart.meaning(node)).word,),)
        children = tuple(chain.from_iterable(tails))
        if node == ROOT or finish == NONE:
            return children
        side = side_of(finish, len(children))
        parts = ((p.word,) if isinstance(p, Terminal) else children[p] for p in side)
        return (tuple(chain.from_iterable(parts)),)

    return value_of


class _Reversed(RuleGrammar):
    """Rules whose labels are their translations."""

    def translation(self, completion: Completion) -> Any:
        return completion.rule

    def only_concatenates(self) -> bool:
        return True


def _reversed(grammar: Prepared) -> Prepared:
    listing, rules = grammar.listing(trim=False), []
    for rule in listing.rules:
        words = (child.word for child in rule.children if isinstance(child, Terminal))
        if grammar.capabilities.word_class and any(map(is_class, words)):
            continue  # it has only borrowed the label of a known word's rule
        if not isinstance(rule.label, Completion):
            raise GrammarError("cannot translate in reverse: a rule has any number of children")
        if (side := _side(grammar, rule.label, len(rule.children))) is not None:
            rules.append(_turned(grammar, rule, side))
    return Prepared(_Reversed(rules, listing.starts), grammar.engine, grammar.limits)


def _turned(grammar: Prepared, rule: Rule, side: Side) -> Rule:
    """The rule that reads `side`, and has the given rule's children as its translation."""
    children, order = rule.children, spoken_order(rule.operation, len(rule.children))
    phrases = [n for n, child in enumerate(children) if not isinstance(child, Terminal)]
    used = [part for part in side if not isinstance(part, Terminal) and part in phrases]
    if order is None or sorted(used) != phrases:
        raise GrammarError(
            f"cannot translate in reverse: a rule for {grammar.capabilities.show(rule.category)} "
            "is not context-free, or its translation does not use each phrase just once"
        )
    read = [part if isinstance(part, Terminal) else children[part] for part in side]
    written = tuple(side.index(n) if n in phrases else children[n] for n in order)
    return Rule(rule.category, read, rule.weight, label=written)
