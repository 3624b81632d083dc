"""Tree-Adjoining Grammars as rules over pairs of strings.

An auxiliary tree derives two strings, one on either side of its foot, and adjunction wraps them
round what a node derives. A tree is cut into one rule for its root and one for each other node
where something can adjoin. No step then holds more than two strings, so parsing takes O(n^6).
"""

import copy
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.tag.statements import as_trees
from formalisms.tag.trees import ElementaryTree, Kind, Node, Site
from formalisms.tag.views import Part, derivation_tree, derived_tree

NO_ADJUNCTION = "no adjunction"
_NOTHING_ON_EITHER_SIDE = ag.TupleOperation([[], []])


@attrs.frozen
class Subtree:
    """The category of what one node of an elementary tree derives."""

    tree: str
    address: str

    def __str__(self) -> str:
        return f"{self.tree}:{self.address}"


class _Anchored(Subtree):
    """One that holds a tagged word."""

    __slots__ = ()


class TAG(ag.RuleGrammar):
    """A Tree-Adjoining Grammar.

        TAG([("sleeps", "(S NP! (VP sleeps))"), ("Kim", ("NP", "Kim"), 0.5)])

    Args:
        trees: Each `(name, tree)` or `(name, tree, weight)`; or a dict of trees by name. A tree is
            in the brackets of the `.tag` notation, or is a tuple of a label and its children.
        start: The label that the root of a sentence has, or a list of several.
        unadjoined: For a label, the weight of each node at which nothing adjoins though it could.
    """

    def __init__(
        self,
        trees: Iterable[ElementaryTree | Sequence[Any]] | Mapping[str, Any],
        start: str | Iterable[str] = "S",
        unadjoined: Mapping[str, float] | None = None,
    ) -> None:
        self.trees, unadjoined = as_trees(trees, unadjoined or {}), unadjoined or {}
        starts = [start] if isinstance(start, str) else list(start)
        roots = {tree.label for tree in self.trees if not tree.is_auxiliary}
        if not starts or not roots.issuperset(starts):
            raise ag.GrammarError(f"the start must be the root of an initial tree; got {start!r}")
        self._adjoinable = {tree.label for tree in self.trees if tree.is_auxiliary}
        self._parts: dict[Hashable, Part] = {}  # by the label of their rules
        self._sites: dict[str, dict[Site, None]] = {}  # by their label
        for tree in self.trees:
            for site in filter(None, map(self._site, tree.nodes)):
                self._sites.setdefault(site.label, {})[site] = None
        rules = [rule for tree in self.trees for rule in self._rules_of(tree)]
        for label, sites in self._sites.items():
            weight = unadjoined.get(label, 1.0)
            rules += [
                ag.Rule(site, [], weight, _NOTHING_ON_EITHER_SIDE, label=NO_ADJUNCTION)
                for site in sites
                if not site.obligatory
            ]
        super().__init__(rules, starts)

    def tree_views(self) -> Mapping[str, Callable[[ag.Derivation], ag.Tree]]:
        """Which tree went where, and the phrase structure that results."""
        return {
            "derivation": partial(derivation_tree, self._parts),
            "derived": partial(derived_tree, self._parts),
        }

    def drawing_style(self, view: str) -> str | None:
        """Pictures of the derivation tree are those of the textbooks."""
        return "attachments" if view == "derivation" else None

    def supertags(self) -> Mapping[str, Sequence[ag.Rule]]:
        """The name of a tree is a tag for its first word, and its score replaces its weight."""
        rules: dict[str, list[ag.Rule]] = {}
        for rule in self.rules:
            if (part := self._parts.get(rule.label)) and (made := _anchored(rule, part)):
                rules.setdefault(part.tree.name, []).append(made)
        return rules

    # Training would fit the same weights without these two, but the result would lose its views.

    def parameter(self, completion: ag.Completion) -> tuple[Hashable, Hashable] | None:
        """The label or site, and the tree chosen for it. The rule of a `Subtree` is no choice."""
        if isinstance(completion.category, Subtree):
            return None
        return completion.category, completion.rule

    def with_weights(self, weights: Mapping[tuple[Hashable, Hashable], float]) -> "TAG":
        """A grammar like this one, in which these choices have these weights."""
        rules = [
            attrs.evolve(rule, weight=weights.get((rule.category, rule.label), rule.weight))
            for rule in self.rules
        ]
        grammar = copy.copy(self)
        ag.RuleGrammar.__init__(grammar, rules, self.starts)
        return grammar

    def _site(self, node: Node) -> Site | None:
        """A node's site, unless nothing can or must adjoin there."""
        site = node.site
        return site if site and (site.obligatory or site.label in self._adjoinable) else None

    def _rules_of(self, tree: ElementaryTree) -> Iterator[ag.Rule]:
        roots: list[Hashable] = [tree.label]
        if tree.is_auxiliary:
            # A tree that fits nowhere still gets its rule, so that `check` can report it.
            sites = [site for site in self._sites.get(tree.label, ()) if site.admits(tree)]
            roots = [*sites] or [Subtree(tree.name, "0")]
        spine = tree.path_to(Kind.FOOT)
        for top, node in enumerate(tree.nodes):
            if top and not self._site(node):
                continue
            places, children, operation = self._cut(tree, top, spine)
            label = Subtree(tree.name, tree.address(top)) if top else tree.name
            self._parts[label] = Part(tree, top, places)
            for category in [label] if top else roots:
                weight = 1.0 if top else tree.weight
                yield ag.Rule(category, children, weight, operation, label=label)

    def _cut(
        self, tree: ElementaryTree, top: int, spine: set[int]
    ) -> tuple[tuple[int, ...], list[Hashable], ag.Operation]:
        """The rule for the node `top`: the node of each child, the children, the operation."""
        places: list[int] = []
        children: list[Hashable] = []
        strings: list[list[tuple[int, int]]] = [[]]
        stack = tree.children[top][::-1]
        while stack:
            node = tree.nodes[number := stack.pop()]
            if node.kind is Kind.FOOT:
                strings.append([])
            elif node.kind is Kind.INNER and not self._site(node):
                stack += reversed(tree.children[number])
            else:
                strings[-1].append((len(children), 0))
                if number in spine:
                    strings.append([(len(children), 1)])
                places.append(number)
                children.append(_symbol(tree, number))
        if site := self._site(tree.nodes[top]):
            strings[0].insert(0, (len(children), 0))
            strings[-1].append((len(children), 1))
            places.append(top)
            children.append(site)
        is_plain = len(strings) == 1 and not site
        return tuple(places), children, ag.CONCATENATE if is_plain else ag.TupleOperation(strings)

    def __repr__(self) -> str:
        auxiliary = sum(tree.is_auxiliary for tree in self.trees)
        sizes = f"{len(self.trees) - auxiliary:,} initial and {auxiliary:,} auxiliary trees"
        return f"<TAG: {sizes}, start {', '.join(map(str, self.starts))}>"


def _anchored(rule: ag.Rule, part: Part) -> ag.Rule | None:
    """The rule as a tagged word uses it; None unless it is on the way to the tree's first word."""
    path = part.tree.path_to(Kind.WORD)
    if part.top not in path:
        return None

    def tagged(symbol: Hashable) -> Hashable:
        if isinstance(symbol, Subtree):
            return _Anchored(symbol.tree, symbol.address)
        return ag.Terminal(None) if isinstance(symbol, ag.Terminal) else symbol

    pairs = zip(rule.children, part.places, strict=True)
    children = [tagged(child) if place in path else child for child, place in pairs]
    category = tagged(rule.category) if part.top else rule.category
    return attrs.evolve(rule, category=category, children=children, weight=1.0)


def _symbol(tree: ElementaryTree, number: int) -> Hashable:
    node = tree.nodes[number]
    if node.kind is Kind.INNER:
        return Subtree(tree.name, tree.address(number))
    return ag.Terminal(node.label) if node.kind is Kind.WORD else node.label
