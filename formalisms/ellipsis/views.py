"""The trees of a derivation with gaps: as it is spoken, and with each gap filled."""

from collections.abc import Hashable
from graphlib import TopologicalSorter
from itertools import count
from typing import Any, NamedTuple

import attrs
from typing_extensions import override

import abstractgrammar as ag
from formalisms.ellipsis.linking import CLOSED, GAP, Linked, Marked, plain


class _Node(NamedTuple):
    """A rule of the wrapped grammar, or a gap. A child that is a node is given by its number."""

    completion: ag.Completion
    children: list[Any]
    is_gap: bool


class _Phrase(NamedTuple):
    """The number of a node, and those of the gaps and antecedents that are open in it."""

    number: int
    gaps: list[int]
    antecedents: list[int]


class _WithoutViews(ag.DerivedGrammar):
    """Names categories as its source does, whose own views know nothing of gaps."""

    @override
    def tree_views(self) -> dict[str, Any]:
        return {}


def unwrapped(completion: ag.Completion) -> ag.Completion:
    """A completion as the wrapped grammar gave it."""
    label = completion.rule
    rule = label.rule if isinstance(label, Linked) else label
    return attrs.evolve(completion, category=plain(completion.category), rule=rule)


def is_gap(completion: ag.Completion) -> bool:
    """Whether this is the rule that reads a cue. Any other with an open gap is `Linked`."""
    category = completion.category
    return completion.rule == GAP and isinstance(category, Marked) and bool(category.open.gaps)


def _nodes(derivation: ag.Derivation) -> tuple[list[_Node], dict[int, int]]:
    """The nodes, children first; and the antecedent of each gap that has one among them."""
    nodes: list[_Node] = []
    antecedent_of: dict[int, int] = {}

    def on_rule(node: ag.Derivation, children: list[Any]) -> Any:
        number, phrases = len(nodes), [each for each in children if isinstance(each, _Phrase)]
        below = [each.number if isinstance(each, _Phrase) else each for each in children]
        nodes.append(_Node(unwrapped(node.completion), below, is_gap(node.completion)))
        gaps = [gap for phrase in phrases for gap in phrase.gaps]
        antecedents = [each for phrase in phrases for each in phrase.antecedents] + [number]
        if not isinstance(node.rule, Linked):
            return _Phrase(number, [number] * nodes[-1].is_gap, [])
        parts, links, open_gaps, open_antecedents, _ = node.rule.linking
        sizes = [(len(p.gaps), len(p.antecedents)) for p in phrases if p.gaps or p.antecedents]
        if parts != _open_parts(node) or sizes != [tuple(map(len, part)) for part in parts]:
            return _Phrase(number, [], [])  # the nodes that made the links were hidden
        for gap, link in zip(gaps, links, strict=True):
            if link is not None:
                antecedent_of[gap] = antecedents[link]
        return _Phrase(
            number, [gaps[n] for n in open_gaps], [antecedents[n] for n in open_antecedents]
        )

    derivation.fold(ag.Terminal, on_rule)
    return nodes, antecedent_of


def _open_parts(node: ag.Derivation) -> tuple[Hashable, ...]:
    categories = (child.category for child in node.children if isinstance(child, ag.Derivation))
    return tuple(c.open for c in categories if isinstance(c, Marked) and c.open != CLOSED)


def _derivation(nodes: list[_Node], filling: dict[int, int], grammar: object) -> ag.Derivation:
    """The last node's derivation, in which each key of `filling` gives way to its value."""
    below: list[list[Any]] = [[filling.get(c, c) for c in node.children] for node in nodes]
    needs = {number: [c for c in each if isinstance(c, int)] for number, each in enumerate(below)}
    built: dict[int, ag.Derivation] = {}
    for number in TopologicalSorter(needs).static_order():
        children = [built.get(child, child) for child in below[number]]
        built[number] = ag.Derivation(nodes[number].completion, children, grammar)
    return built[len(nodes) - 1]


def resolved(grammar: object, derivation: ag.Derivation) -> ag.Derivation:
    """The wrapped grammar's derivation, in which each gap is filled."""
    nodes, antecedent_of = _nodes(derivation)
    if sum(node.is_gap for node in nodes) > len(antecedent_of):
        raise ag.Error("this phrase has a gap whose antecedent is outside it; resolve the sentence")
    return _derivation(nodes, antecedent_of, grammar)


def spoken_tree(source: object, derivation: ag.Derivation) -> ag.Tree:
    """The derivation under its plain categories, with an index on each gap and its antecedent."""
    nodes, antecedent_of = _nodes(derivation)
    tree = _derivation(nodes, {}, _WithoutViews(source)).tree()
    indices = dict(zip(dict.fromkeys(antecedent_of[g] for g in sorted(antecedent_of)), count(1)))
    stack = [tree]  # parents first and from right to left, which is `nodes` backwards
    for number in reversed(range(len(nodes))):
        node = stack.pop()
        node.index = indices.get(antecedent_of.get(number, number))
        stack += [child for child in node.children if isinstance(child, ag.Tree)]
    return tree
