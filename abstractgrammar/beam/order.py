"""The order in which the top-down parser builds the nodes of one derivation.

The derivation is written as a grammar with one rule for each node, and the parser's own steps are
run on that. So the grammar that it came from need not be listed.
"""

from typing import cast

import attrs

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.beam.analyses import Predictions
from abstractgrammar.beam.expansions import Expansions
from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.transform.operations import has_own_algebra, spelt_out


@attrs.define
class Node:
    """What takes the parser one step: a rule to expand, or a lexical item or a word to scan."""

    content: Derivation | Terminal
    mother: int | None
    children: list[int] = attrs.Factory(list)


def nodes_of(derivation: Derivation) -> dict[int, Node]:
    """The nodes by their place in `walk()`. The words of a lexical item are part of it."""
    nodes: dict[int, Node] = {}
    mothers: list[int | None] = [None]
    for number, content in enumerate(derivation.walk()):
        mother = mothers.pop()
        if mother is None or not _is_lexical(nodes[mother].content):
            nodes[number] = Node(content, mother)
            if mother is not None:
                nodes[mother].children.append(number)
        if isinstance(content, Derivation):
            mothers += [number] * len(content.children)
    return nodes


def top_down_order(nodes: dict[int, Node]) -> list[int]:
    """The numbers of the nodes, as the parser expands or scans them."""
    grammar = Expansions(Listing(_rules(nodes), [0], None))
    parts = grammar.parts(0)
    predictions, order = Predictions(0, parts, (0,) * len(parts)), []
    while predictions.parts:
        check_time()
        places, leftmost = predictions.leftmost()
        (expansion,) = grammar.options(leftmost[0], None)
        order.append(cast(int, expansion.rule.category))
        predictions = predictions.expanded(places, grammar.runs(expansion, leftmost))
        if grammar.copies:
            predictions, _ = predictions.thinned(0)
    return order


def _is_lexical(content: Derivation | Terminal) -> bool:
    """Whether a rule has only words as children, and says them in one piece."""
    if not isinstance(content, Derivation):
        return True
    if any(isinstance(child, Derivation) for child in content.children):
        return False
    return sum(map(bool, _operation(content, [1] * len(content.children)).components)) <= 1


def _operation(node: Derivation, sizes: list[int]) -> TupleOperation:
    operation = node.completion.operation
    if has_own_algebra(node.completion):
        raise GrammarError(
            f"the top-down parser knows the tuple algebra only, but a rule uses {operation!r}"
        )
    return spelt_out(operation, tuple(sizes))


def _rules(nodes: dict[int, Node]) -> list[Rule]:
    """A rule for each node, less the components in which no leaf stands.

    Such a component, as the empty specifier of a head that has moved, is no reason to visit a node.
    """
    rules = []
    renamed: dict[int, list[int | None]] = {}  # each component's number among those kept
    for number, node in reversed(nodes.items()):
        if not node.children:
            renamed[number] = _place_of_leaf(node.content)
            rules.append(Rule(number, (), operation=TupleOperation([[]])))
            continue
        below = [renamed.pop(child) for child in node.children]
        operation = _operation(cast(Derivation, node.content), list(map(len, below)))
        kept: list[list[tuple[int, int]]] = []
        renamed[number] = []
        for pieces in operation.components:
            heard = [(c, part) for c, old in pieces if (part := below[c][old]) is not None]
            renamed[number].append(len(kept) if heard else None)
            kept += [heard] if heard else []
        rules.append(Rule(number, tuple(node.children), operation=TupleOperation(kept)))
    return rules


def _place_of_leaf(content: Derivation | Terminal) -> list[int | None]:
    """A silent item stands in its middle component, as a head does in a phrase of three."""
    if isinstance(content, Terminal):
        return [0]
    components = _operation(content, [1] * len(content.children)).components
    spoken = next((i for i, pieces in enumerate(components) if pieces), (len(components) - 1) // 2)
    return [0 if i == spoken else None for i in range(len(components))]
