"""The statements of a `.tag` file, and elementary trees that are given as text."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

import abstractgrammar as ag
from formalisms.common.doubts import EMPTY_SIGNS, check_lengths
from formalisms.common.spelling import quote
from formalisms.common.starts import Declared, choose_starts, doubt_default_start, read_start_line
from formalisms.common.versions import check_version
from formalisms.tag.trees import ElementaryTree, Kind, Node, Site

_SKIP = r"\s+|#(?!\))[^\n]*"
_LETTER = r"[^\s:(){},%#\[\]\"]"
_NAME = f"{_LETTER}++"
_NEXT_TREE = rf"{_LETTER}{{1,200}}+\s*+:\s*+\("  # bounded, since it is tried at every leaf
_LABEL = r"[^\s()@!↓*∗\"#\[\]]++"
_MARKS = {"!": Kind.SUBSTITUTION, "↓": Kind.SUBSTITUTION, "*": Kind.FOOT, "∗": Kind.FOOT}


class Contents(NamedTuple):
    """All that a file says: the arguments of `TAG`."""

    trees: list[ElementaryTree]
    starts: Sequence[str]
    unadjoined: dict[str, float]


def read_contents(source: ag.Source, start: str | None) -> Contents:
    """Without `%start`, the start is S, or else the first initial tree's root."""
    return _Reader(source).contents(start)


def as_trees(
    given: Iterable[ElementaryTree | Sequence[Any]] | Mapping[str, Any], unadjoined: Iterable[str]
) -> tuple[ElementaryTree, ...]:
    """The trees that `TAG` is given, checked as those of a file are."""
    entries: list[Any] = list(given.items() if isinstance(given, Mapping) else given)
    if all(isinstance(entry, ElementaryTree) for entry in entries):
        return tuple(entries)
    lines, weights = [], []
    for entry in entries:
        match entry:
            case [str(name), tree, *weight] if len(weight) < 2 and re.fullmatch(_NAME, name):
                lines.append(f"{name}: {tree if isinstance(tree, str) else _bracketed(tree)}")
                weights += weight or [1.0]
            case _:
                form = "(name, tree) or (name, tree, weight), with a name of one word"
                raise ag.GrammarError(f"an elementary tree is {form}; got {entry!r}")
    lines += [f"%unadjoined {label} [1]" for label in unadjoined]
    try:
        trees = read_contents(ag.Source("\n".join(lines), "<trees>"), None).trees
    except ag.ReadError as error:
        raise ag.GrammarError(f"{error.cause}\n{error.excerpt}".rstrip()) from None
    if len(trees) != len(weights) or any(tree.weight != 1 for tree in trees):
        raise ag.GrammarError("give each tree by itself, and its weight as a number after it")
    return tuple(attrs.evolve(tree, weight=w) for tree, w in zip(trees, weights, strict=True))


def _bracketed(tree: object) -> str:
    parts, stack = [], [tree]
    while stack:
        match stack.pop():
            case [str(label), *children]:
                parts.append(f"({label}")
                stack += [Ellipsis, *reversed(children)]
            case str(leaf):
                parts.append(leaf if re.fullmatch(_LABEL + "[!↓*∗]?", leaf) else quote(leaf))
            case ag.Terminal(word):
                parts.append(quote(str(word)))
            case other if other is Ellipsis:
                parts.append(")")
            case other:
                raise ag.GrammarError(f"a node is a str, or a label and children; got {other!r}")
    return " ".join(parts)


class _Reader:
    def __init__(self, source: ag.Source) -> None:
        self.source, self.scanner = source, ag.Scanner(source, _SKIP)
        self.trees: dict[str, ElementaryTree] = {}
        # What can be checked only when all trees are known, each with its offset.
        self.selected: list[tuple[int, str, str]] = []  # a tree's name, and the label it must have
        self.leaves: list[tuple[int, Node]] = []
        self.unadjoined: dict[str, tuple[int, float]] = {}

    def contents(self, start: str | None) -> Contents:
        scanner = self.scanner
        declared: Declared = []
        weights: list[tuple[int, str, float | None]] = []
        check_version(self.source)
        while not scanner.at_end():
            if scanner.accept(r"%unadjoined\b"):
                self._unadjoined()
            elif not (scanner.accept(r"%version\b[ \t]*\d+") or read_start_line(scanner, declared)):
                weights.append(self._statement())
        trees = [
            ElementaryTree(name, self.trees[name].nodes, weight)
            for _, name, weight in self.source.settle_weights(weights)
        ]
        initial = dict.fromkeys(tree.label for tree in trees if not tree.is_auxiliary)
        if not initial:
            raise self.source.error("the file holds no initial tree, which is one without a foot")
        self._check_references(set(initial))
        starts = choose_starts(self.source, start, declared, initial, usual=["S"])
        if start is None and not declared:
            uses = (
                (tree.label, [node.label for node in tree.nodes if node.kind != Kind.WORD])
                for tree in trees
            )
            doubt_default_start(self.source, starts[0], trees[0].label, weights[0][0], uses)
        return Contents(trees, starts, {label: each[1] for label, each in self.unadjoined.items()})

    def _unadjoined(self) -> None:
        scanner = self.scanner
        label = scanner.expect(_LABEL, "a label after %unadjoined")
        if label[0] in self.unadjoined:
            scanner.fail(f"a second %unadjoined for {label[0]}", label.start())
        weight = scanner.bracketed_weight()
        if weight is None:
            scanner.fail("expected a weight in square brackets")
        self.unadjoined[label[0]] = label.start(), weight

    def _statement(self) -> tuple[int, str, float | None]:
        scanner, offset = self.scanner, self.scanner.offset
        if scanner.peek("%"):
            scanner.fail("expected %start, %unadjoined or %version")
        if scanner.peek(r"\)"):
            scanner.fail("this bracket closes nothing")
        name = scanner.expect(_NAME, "a tree's name, as in sleeps: (S NP! (VP sleeps))")[0]
        if name in self.trees:
            scanner.fail(f"a second tree named {name}", offset)
        scanner.expect(":", f"':' after the name {name}")
        self.trees[name] = ElementaryTree(name, self._nodes())
        return offset, name, scanner.bracketed_weight()

    def _nodes(self) -> tuple[Node, ...]:
        scanner = self.scanner
        nodes: list[Node] = []
        unclosed: list[tuple[int, int]] = []  # each node's number and offset
        has_foot = False
        while unclosed or not nodes:
            offset, parent = scanner.offset, unclosed[-1][0] if unclosed else None
            if scanner.accept(r"\("):
                if len(unclosed) >= self.source.limits.nesting:
                    raise self.source.limits.exceeded("nesting", f"brackets in {self.source.name}")
                unclosed.append((len(nodes), offset))
                label = scanner.expect(_LABEL, "a label after '('")[0]
                if scanner.peek(r"(?<=\S)[!↓*∗]"):
                    scanner.fail("a substitution node or foot is a leaf: write it without brackets")
                nodes.append(Node(Kind.INNER, label, parent, self._site(label)))
            elif not unclosed:
                scanner.fail("expected '(' to begin the tree")
            elif scanner.accept(r"\)"):
                unclosed.pop()
            elif scanner.at_end() or scanner.peek(rf"\[|{_NEXT_TREE}"):
                scanner.fail("this bracket is never closed", unclosed[-1][1])
            elif leaf := self._leaf(parent):
                if leaf.kind is Kind.FOOT and has_foot:
                    scanner.fail("a second foot; a tree has at most one", offset)
                if leaf.kind is Kind.FOOT and leaf.label != nodes[0].label:
                    scanner.fail(f"the foot must have the root's label, {nodes[0].label}", offset)
                has_foot |= leaf.kind is Kind.FOOT
                nodes.append(leaf)
        check_lengths(self.source, Counter(node.parent for node in nodes).values())
        return tuple(nodes)

    def _leaf(self, parent: int | None) -> Node | None:
        """A word, substitution node or foot; None for the empty string."""
        scanner = self.scanner
        if (word := scanner.quoted()) is not None:
            return Node(Kind.WORD, word, parent) if word else None
        if scanner.peek("#"):
            scanner.fail("# begins a comment; as a word, it goes in quotes")
        leaf = scanner.expect(rf"({_LABEL})([!↓*∗]?)(@NA\b)?", "a word, a node or ')'")
        if scanner.peek(r"(?<=\S)@") or (leaf[3] and not leaf[2]):
            scanner.fail("only a node in brackets takes a constraint", leaf.start())
        if leaf[0] in ("ε", "ϵ"):
            return None
        node = Node(_MARKS.get(leaf[2], Kind.WORD), leaf[1], parent)
        self.leaves.append((leaf.start(), node))
        return node

    def _site(self, label: str) -> Site | None:
        scanner = self.scanner
        if not scanner.accept("@"):
            return Site(label)
        constraint = scanner.expect(r"(?:NA|OA|SA)\b", "NA, OA or SA after '@'")[0]
        if not scanner.peek(r"\{"):
            if constraint == "SA":
                scanner.fail("expected the trees that may adjoin, as in @SA{often, never}")
            return None if constraint == "NA" else Site(label, obligatory=True)
        if constraint == "NA":
            scanner.fail("@NA lets nothing adjoin; use @SA to name the trees that may")
        names: set[str] = set()
        while scanner.expect(r"[,}]" if names else r"\{", "',' or '}'")[0] != "}":
            name = scanner.expect(_NAME, "the name of an auxiliary tree")
            self.selected.append((name.start(), name[0], label))
            names.add(name[0])
        return Site(label, constraint == "OA", tuple(sorted(names)))

    def _check_references(self, initial: set[str]) -> None:
        fail = self.scanner.fail
        for offset, name, label in self.selected:
            tree = self.trees.get(name) or fail(f"there is no tree named {name}", offset)
            if not tree.is_auxiliary or tree.label != label:
                fail(f"{name} cannot adjoin here: it has no foot {label}*", offset)
        adjoinable = {tree.label for tree in self.trees.values() if tree.is_auxiliary}
        for label, (offset, _) in self.unadjoined.items():
            if label not in adjoinable:
                fail(f"no tree has the foot {label}*", offset)
        roots, doubts = initial | adjoinable, dict[str, int]()
        for offset, leaf in self.leaves:
            if leaf.kind is Kind.SUBSTITUTION and leaf.label not in initial:
                doubts.setdefault(f"no initial tree has the root {leaf.label}", offset)
            elif leaf.kind is Kind.WORD and leaf.label in roots:
                doubt = f"{leaf.label} is read as a word; add ! or * for a node, or else quotes"
                doubts.setdefault(doubt, offset)
            elif leaf.kind is Kind.WORD and re.fullmatch(EMPTY_SIGNS, leaf.label):
                doubt = f"{leaf.label} is read as a word; write ε for no word, or else use quotes"
                doubts.setdefault(doubt, offset)
        for doubt, offset in doubts.items():
            self.source.warn(doubt, offset)
