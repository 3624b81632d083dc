"""From a proof in any system to the grammar's derivation.

Every symbol in an item stands for a node of the tree. A variable stands for the same nodes
wherever it occurs in a step, and a rule of the grammar gives a node its children. So the tree
is there once the nodes are identified along the proof, in whatever order the system built it.
"""

from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from abstractgrammar.engine.program import NONE
from abstractgrammar.errors import Error
from abstractgrammar.forest.assembly import Proof
from abstractgrammar.forest.derivation import Derivation, leaf_order
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Terminal
from abstractgrammar.systems.claims import Claims
from abstractgrammar.systems.interpreter import Interpreter
from abstractgrammar.systems.patterns import Pattern, Sort, sort_of
from abstractgrammar.systems.rulebook import Rulebook

_SINGLE = (Sort.CATEGORY, Sort.WORD, Sort.SYMBOL)


class NoTreeError(Error):
    """A proof of a faulty system stands for no derivation."""


class _Nodes:
    """Numbers, of which several may turn out to be one node."""

    def __init__(self) -> None:
        self.fresh: Iterator[int] = count()
        self._same: dict[int, int] = {}

    def find(self, node: int) -> int:
        path = []
        while node in self._same:
            path.append(node)
            node = self._same[node]
        self._same.update(dict.fromkeys(path, node))
        return node

    def identify(self, first: int, second: int) -> None:
        if (first := self.find(first)) != (second := self.find(second)):
            self._same[first] = second


def derivation_of(run: Interpreter, root: Proof) -> Derivation:
    """The derivation that a proof of the chart's root stands for."""
    nodes, uses = _Nodes(), list[tuple[int, list[int]]]()
    stack: list[tuple[Proof, list[int]]] = [(root.tails[0], [])]
    while stack:
        check_time()
        proof, above = stack.pop()
        step = run.applications[proof.move]
        own = {
            name: [next(nodes.fresh) for _ in (value if sort_of(name) is Sort.SYMBOLS else [value])]
            for name, value in zip(step.rule.variables, step.values, strict=True)
            if sort_of(name) in (*_SINGLE, Sort.SYMBOLS)
        }
        for pair in zip(above, _row(step.rule.conclusion, own), strict=False):
            nodes.identify(*pair)
        if step.used != NONE and step.rule.used:
            uses.append((step.used, _row(step.rule.used, own)))
        stack += zip(proof.tails, (_row(each, own) for each in step.rule.premises), strict=True)
    try:
        tree = _built(run.claims.rulebook, [(n, list(map(nodes.find, row))) for n, row in uses])
    except NoTreeError as error:
        raise NoTreeError(f"a proof of {run.claims.system.name} is no tree: {error}") from None
    return _as_the_engine_gives(tree, run.claims)


def _as_the_engine_gives(tree: Derivation, claims: Claims) -> Derivation:
    """With the user's words in place of their classes, and no node that the grammar dissolves."""
    grammar = claims.grammar.grammar
    dissolved = claims.grammar.capabilities.dissolved
    if claims.read == claims.words and not dissolved:
        return tree
    leaves, order = leaf_order(tree)
    for leaf, word in reversed(list(zip(order, claims.words, strict=False))):
        leaves[leaf] = word
    unread = iter(leaves)

    def on_rule(node: Derivation, parts: list[list[Any]]) -> list[Any]:
        children = list(chain.from_iterable(parts))
        is_kept = node.category not in dissolved
        return [Derivation(node.completion, children, grammar)] if is_kept else children

    whole: Derivation = tree.fold(lambda _: [Terminal(next(unread))], on_rule)[0]
    return whole


def _row(pattern: Pattern, nodes: dict[str, list[int]]) -> list[int]:
    return [node for name in pattern.variables for node in nodes.get(name, ())]


def _built(book: Rulebook, uses: list[tuple[int, list[int]]]) -> Derivation:
    """The tree, from each rule's use with the nodes of its category and its children."""
    expansions = {row[0]: (book.rules[number], row[1:]) for number, row in uses}
    if len(expansions) < len(uses):
        raise NoTreeError("it uses two rules of the grammar for one node")
    order = list(expansions.keys() - {child for _, row in uses for child in row[1:]})
    if len(order) != 1:
        raise NoTreeError("the grammar's rules that it uses do not hang together")
    unread = dict(expansions)
    for node in order:
        if node not in unread:
            raise NoTreeError("it uses one constituent twice")
        rule, children = unread.pop(node)
        for symbol, child in zip(rule.children, children, strict=True):
            if not isinstance(symbol, Terminal):
                if child not in expansions:
                    raise NoTreeError(f"no rule derives its {book.name(symbol)}")
                order.append(child)
    if unread:
        raise NoTreeError("the grammar's rules that it uses do not hang together")
    built: dict[int, Derivation] = {}
    for node in reversed(order):
        rule, children = expansions[node]
        pairs = zip(rule.children, children, strict=True)
        parts = [each if isinstance(each, Terminal) else built[child] for each, child in pairs]
        built[node] = Derivation(rule.completion(), parts, book.listing)
    return book.listing.restore(built[order[0]])
