"""The categories of split heads, and the dependency tree that a derivation of them stands for.

Eisner and Satta ("Efficient parsing for bilexical context-free grammars and head automaton
grammars") parse the two sides of a head apart. A head then lies at an end of its item, so a join
has three positions and not five. Here the word itself belongs to its right half. The left half
ends just before it, and may be empty.
"""

from typing import NamedTuple

import attrs

import abstractgrammar as ag
from formalisms.dependency.automata import LEFT


@attrs.frozen
class Sentence:
    """The start category, which no tag can be taken for."""

    def __str__(self) -> str:
        return "ROOT"


@attrs.frozen(cache_hash=True)
class Half:
    """One side of a head, with its automaton in `state`; None once that has stopped."""

    head: str
    side: str
    state: str | None = None

    def __str__(self) -> str:
        return f"{self.side}[{self.head}{'' if self.state is None else f',{self.state}'}]"


@attrs.frozen(cache_hash=True)
class Arc:
    """What lies between a head and a dependent: from the first of the two up to the second.

    With the dependent's outer half, it makes the half `into`.
    """

    into: Half
    dependent: str

    def __str__(self) -> str:
        head = f"{self.into.head},{self.into.state}"
        ends = f"{self.dependent}←{head}" if self.into.side == LEFT else f"{head}→{self.dependent}"
        return f"arc[{ends}]"


class Choice(NamedTuple):
    """What labels a rule with a weight: the two sides of its statement, and its arc's label."""

    distribution: str
    outcome: str
    label: str = ""


def spans_of(derivation: ag.Derivation) -> list[tuple[ag.Derivation, int, int]]:
    """Each node after its children, with the positions at which its words start and end."""
    found: list[tuple[ag.Derivation, int, int]] = []
    read = 0

    def on_word(_: object) -> int:
        nonlocal read
        read += 1
        return read - 1

    def on_rule(node: ag.Derivation, starts: list[int]) -> int:
        found.append((node, start := starts[0] if starts else read, read))
        return start

    derivation.fold(on_word, on_rule)
    return found


def dependency_tree(derivation: ag.Derivation) -> ag.Tree:
    """The arcs of a whole sentence. A part, or what hiding has left, is shown as halves."""
    is_whole = all(isinstance(child, ag.Derivation) for child in derivation.children)
    if not (isinstance(derivation.category, Sentence) and is_whole):
        return halves_tree(derivation)
    words = [node.word for node in derivation.walk() if isinstance(node, ag.Terminal)]
    # A word that no arc leads to is the root.
    heads, labels = [0] * len(words), [_label_of(derivation)] * len(words)
    tags: list[str] = []
    for node, start, end in spans_of(derivation):
        if isinstance(node.category, Arc):
            head, dependent = (end, start) if node.category.into.side == LEFT else (start, end)
            heads[dependent], labels[dependent] = head + 1, _label_of(node)
        elif isinstance(node.category, str):
            tags.append(node.category)
    return ag.DependencyTree(words, heads, labels, tags)


def _label_of(node: ag.Derivation) -> str:
    return node.rule.label if isinstance(node.rule, Choice) else ""


def halves_tree(derivation: ag.Derivation) -> ag.Tree:
    """The rules as the parser used them."""
    return ag.Derivation(derivation.completion, derivation.children).tree()  # which has no views
