"""Which phrases of a derivation move, and where they end up."""

from typing import Any

import abstractgrammar as ag
from formalisms.minimalist.features import Features


def moved_phrases(_grammar: object, derivation: ag.Derivation) -> list[tuple[int, int]]:
    """Each phrase that moves and the move where it last lands, by their places in `walk()`."""
    found = []
    # For each finished subtree: its place, and each of its movers' licensees and place.
    below: list[tuple[int, list[tuple[Features, int]]]] = []
    nodes: list[Any] = list(derivation.walk())
    for place, node in reversed(list(enumerate(nodes))):
        parts = [below.pop() for _ in getattr(node, "children", ())]
        movers = [mover for _, waiting in parts for mover in waiting]
        rule = getattr(node, "rule", None)
        if rule is not None and all(isinstance(child, ag.Terminal) for child in node.children):
            movers = [(licensees, place) for licensees in node.category.movers]  # as a gap has
        elif rule == "merge3":
            movers.append((node.children[1].category.features[1:], parts[1][0]))
        elif rule in ("move1", "move2"):
            licensor = node.children[0].category.features[0].name
            licensees, mover = movers.pop([each[0].name for each, _ in movers].index(licensor))
            if rule == "move1":
                found.append((mover, place))
            else:
                movers.append((licensees[1:], mover))
        below.append((place, movers))
    return found
