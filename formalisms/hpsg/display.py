"""Signs for people: the grammar's own label for each, its matrix, and trees of those."""

from collections import Counter
from collections.abc import Callable
from itertools import count
from typing import Any

import abstractgrammar as ag
from formalisms.hpsg.hierarchy import TOP
from formalisms.hpsg.signs import Signs
from formalisms.hpsg.structures import Graph, Signature, Structure

Matrix = tuple[str, list[tuple[str, Any]]]

_DEEPEST = 30  # features on the way to a value that is drawn


def label(signs: Signs, sign: Structure) -> str:
    """The first label whose features unify with the sign's; without one, the sign's type."""
    for template, name in signs.labels:
        graph = Graph(signs.signature)
        own, wanted = dict(graph.rows(graph.add(sign))), graph.rows(graph.add(template))
        if all(graph.unify(own[feature], value) for feature, value in wanted if feature in own):
            return name
    return sign.type


def matrix(signature: Signature, sign: Structure) -> Matrix:
    """The sign's type and features. Shared values are numbered, and empty ones are left out."""
    graph = Graph(signature)
    root = graph.add(sign)
    uses = Counter(value for node in range(root + 1) for _, value in graph.rows(node))
    tags: dict[int, str] = {}

    def drawn(node: int, depth: int) -> Matrix | str:
        if node in tags:
            return tags[node]
        name = graph.types[node]
        if uses[node] > 1:
            tags[node] = f"#{len(tags) + 1}"
            name = f"{tags[node]} {name}"
        rows = [(f, v) for f, v in graph.rows(node) if graph.types[v] != TOP or uses[v] > 1]
        if not rows or depth == _DEEPEST:
            return name + " …" * bool(rows)
        return name, [(feature, drawn(value, depth + 1)) for feature, value in rows]

    whole = drawn(root, 0)
    return (whole, []) if isinstance(whole, str) else whole


def tree(derivation: ag.Derivation, node: Callable[[ag.Derivation, Any], ag.Tree]) -> ag.Tree:
    """A derivation with its words in order, and each other node as `node` makes it."""
    positions = count()
    root: Any = derivation.fold(lambda word: ag.Leaf(word, (next(positions),)), node)
    return root  # type: ignore[no-any-return]
