"""Writing a TAG in the `.tag` notation."""

import re
from collections import defaultdict
from collections.abc import Hashable

import abstractgrammar as ag
from formalisms.common.doubts import EMPTY_SIGNS
from formalisms.common.spelling import decimal, quote, read_back, spell_words
from formalisms.common.versions import VERSION_LINE
from formalisms.tag import notation
from formalisms.tag.grammar import NO_ADJUNCTION, TAG
from formalisms.tag.trees import ElementaryTree, Kind, Node, Site

_MARKS = {Kind.SUBSTITUTION: "!", Kind.FOOT: "*"}


def write(grammar: ag.AbstractGrammar) -> str:
    """One tree to a line."""
    if not isinstance(grammar, TAG):
        raise ag.GrammarError("it is not made of elementary trees")
    trees = grammar.trees
    spell_words(node.label for tree in trees for node in tree.nodes if node.kind is Kind.WORD)
    weights, labels = _weights(grammar), {tree.label for tree in trees}
    is_weighted = any(weight != 1 for weight in weights.values())
    lines = [VERSION_LINE, f"%start {' '.join(map(str, grammar.starts))}"]
    lines += [
        f"%unadjoined {site.label} [{decimal(weight)}]"
        for site, weight in weights.items()
        if isinstance(site, Site) and weight != 1
    ]
    for tree in trees:
        weight = f" [{decimal(weights[tree.name])}]" if is_weighted else ""
        lines.append(f"{tree.name}: {_bracketed(tree, labels)}{weight}")
    return read_back("".join(f"{line}\n" for line in lines), notation.read, grammar)


def _weights(grammar: TAG) -> dict[Hashable, float]:
    """By the name of a tree, and for no adjunction by a plain `Site`."""
    found: defaultdict[Hashable, set[float]] = defaultdict(set)
    for rule in grammar.rules:
        if isinstance(rule.category, Site) and rule.label == NO_ADJUNCTION:
            found[Site(rule.category.label)].add(rule.weight)
        else:
            found[rule.label].add(rule.weight)
    for choice, weights in found.items():
        if len(weights) > 1:
            what = f"leaving {choice.label} as it is" if isinstance(choice, Site) else choice
            raise ag.GrammarError(f"{what} has a different weight at each kind of node")
    return {choice: weights.pop() for choice, weights in found.items()}


def _bracketed(tree: ElementaryTree, labels: set[str]) -> str:
    texts: dict[int, str] = {}
    for number, node in reversed(list(enumerate(tree.nodes))):  # children before their parent
        if node.kind is Kind.INNER:
            children = " ".join(map(texts.pop, tree.children[number])) or "ε"
            texts[number] = f"({_constrained(node)} {children})"
        elif node.kind is Kind.WORD:
            word = node.label
            is_plain = word.isalnum() and not re.fullmatch(f"[εϵ]|{EMPTY_SIGNS}", word)
            texts[number] = word if is_plain and word not in labels else quote(word)
        else:
            texts[number] = node.label + _MARKS[node.kind]
    return texts[0]


def _constrained(node: Node) -> str:
    if node.site is None:
        return f"{node.label}@NA"
    return node.label if node.site == Site(node.label) else str(node.site)
