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


def dependency_tree(derivation: ag.Derivation) -> ag.Tree:
    """The arcs of a whole sentence. A part of a derivation can only be shown as halves."""
    if not isinstance(derivation.category, Sentence):
        return halves_tree(derivation)
    words: list[object] = []
    tags: list[str] = []
    arcs: dict[int, tuple[int, str]] = {}  # each word's head and label

    def on_word(word: object) -> int:
        words.append(word)
        return len(words)

    def on_rule(node: ag.Derivation, firsts: list[int]) -> int:
        """Gives the number of the node's first word. Words are met from left to right."""
        category, after = node.category, len(words) + 1
        label = node.rule.label if isinstance(node.rule, Choice) else ""
        if isinstance(category, Arc):
            head, dependent = (
                (after, firsts[0]) if category.into.side == LEFT else (firsts[0], after)
            )
            arcs[dependent] = head, label
        elif isinstance(category, Sentence):
            arcs[firsts[1]] = 0, label
        elif isinstance(category, str):
            tags.append(category)
        return firsts[0] if firsts else after

    derivation.fold(on_word, on_rule)
    heads, labels = zip(*(arcs[word] for word in sorted(arcs)), strict=True)
    return ag.DependencyTree(words, heads, labels, tags)


def halves_tree(derivation: ag.Derivation) -> ag.Tree:
    """The rules as the parser used them."""
    return ag.Derivation(derivation.completion, derivation.children).tree()  # which has no views
