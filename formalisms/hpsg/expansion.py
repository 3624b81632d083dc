"""From definitions to feature structures.

A type's constraint is the unification of its parents' constraints with what its own definition
says. Each feature is introduced by one type, so a node that has the feature has at least that type.
"""

from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from typing_extensions import override

import abstractgrammar as ag
from formalisms.hpsg.description import TYPE, Definition
from formalisms.hpsg.hierarchy import TOP, Hierarchy, string_of
from formalisms.hpsg.structures import FeaturePath, Graph, Signature, Structure


class Types(Signature):
    """The types of a grammar. All are expanded at once, so that no mistake waits for a sentence."""

    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        self._definitions = definitions
        self._known = {TOP, *definitions}
        for each in definitions.values():
            _check_types(each, self._known)
        try:
            super().__init__(Hierarchy({name: d.parents for name, d in definitions.items()}))
        except CycleError as error:
            raise self._circle(error, "it is its own supertype") from None
        self._introducers = self._find_introducers()
        self._features: dict[str, dict[str, int]] = {}
        self._constraints: dict[str, Structure | None] = {}  # None while it is being expanded
        needs = {name: self._needs(each) for name, each in definitions.items()}
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            raise self._circle(error, "it would contain itself") from None
        for name in order:
            self.constraint(name)

    @override
    def features(self, kind: str) -> dict[str, int]:
        if (found := self._features.get(kind)) is None:
            subsumes = self.hierarchy.subsumes
            own = [f for f, introducer in self._introducers.items() if subsumes(introducer, kind)]
            found = self._features[kind] = {feature: place for place, feature in enumerate(own)}
        return found

    @override
    def constraint(self, kind: str) -> Structure:
        if found := self._constraints.get(kind):
            return found
        count = len(self.features(kind))
        if not count:
            return Structure((kind,), ((),))
        parents = self.hierarchy.parents(kind)
        # A greatest lower bound has no definition, so a mistake in it is shown at a parent's.
        shown = self._definitions.get(kind) or self._definitions[parents[0]]
        if kind in self._constraints:
            raise _failure(shown, "it would contain itself", kind)
        self._constraints[kind] = None
        graph = Graph(self)
        root = graph.add(Structure((*[TOP] * count, kind), (*[()] * count, (*range(-count, 0),))))
        for parent in parents:
            if not graph.unify(root, graph.add(self.constraint(parent))):
                raise _clash(graph, root, shown, kind)
        if kind in self._definitions:
            self._apply(graph, root, shown)
        found = self._constraints[kind] = _frozen(graph, root, shown, kind)
        return found

    def instance(self, definition: Definition) -> Structure:
        """The structure of a lexical entry, a rule or another instance."""
        _check_types(definition, self._known)
        self._needs(definition)
        graph = Graph(self)
        root = graph.add_type(TOP)
        self._apply(graph, root, definition)
        graph.unify(root, graph.add(self.constraint(graph.type_of(root))))
        return _frozen(graph, root, definition)

    def _apply(self, graph: Graph, root: int, definition: Definition) -> None:
        """Unify in all that a definition says."""

        def join(one: int, other: int, word: str) -> None:
            if not graph.unify(one, other):
                raise _clash(graph, root, definition, word=word)

        def value(path: FeaturePath) -> int:
            node = root
            for feature in path:
                while (below := graph.follow(node, (feature,))) is None:
                    join(node, graph.add_type(self._introducers[feature]), feature)
                node = below
            return node

        for body in definition.bodies:
            for path, kind in body.types:
                join(value(path), graph.add_type(kind), kind)
            for first, *others in body.shared:
                node = value(first)
                for path in others:
                    join(node, value(path), "")

    def _find_introducers(self) -> dict[str, str]:
        """For each feature, the most general type that has it."""
        having: dict[str, dict[str, None]] = {}
        for name, definition in self._definitions.items():
            for path in (path for body in definition.bodies for path in body.paths() if path):
                having.setdefault(path[0], {})[name] = None
        subsumes, introducers = self.hierarchy.subsumes, {}
        for feature, names in having.items():
            highest = next(iter(names))
            for name in names:
                highest = name if subsumes(name, highest) else highest
            if rival := next((name for name in names if not subsumes(highest, name)), None):
                raise self._definitions[rival].place.error(
                    f"the feature {feature} is introduced by both {highest} and {rival}; "
                    "give it to a common supertype",
                    feature,
                )
            introducers[feature] = highest
        return introducers

    def _needs(self, definition: Definition) -> list[str]:
        """The types that must be expanded first. It raises if a feature is unknown."""
        needs = []
        for body in definition.bodies:
            needs += [kind for _, kind in body.types]
            for path in body.paths():
                for feature in path:
                    if feature not in self._introducers:
                        hint = _hint(feature, self._introducers)
                        cause = f"no type introduces the feature {feature}{hint}"
                        raise body.place.error(cause, feature)
                needs += [self._introducers[feature] for feature in path[1:]]
        return list(dict.fromkeys(needs))

    def _circle(self, error: CycleError, reason: str) -> ag.ReadError:
        names = error.args[1][::-1]
        return _failure(self._definitions[names[0]], f"{reason}, by way of {' → '.join(names)}")


class Restricted(Signature):
    """The same types, in whose structures some features have no values."""

    def __init__(self, whole: Types, dropped: Collection[str]) -> None:
        super().__init__(whole.hierarchy)
        self._whole, self._dropped = whole, dropped
        self._constraints: dict[str, Structure] = {}

    @override
    def features(self, kind: str) -> dict[str, int]:
        return self._whole.features(kind)

    @override
    def constraint(self, kind: str) -> Structure:
        if kind not in self._constraints:
            self._constraints[kind] = self.restrict(self._whole.constraint(kind))
        return self._constraints[kind]

    def restrict(self, structure: Structure) -> Structure:
        """A whole structure as one of these."""
        graph = Graph(self)
        root = graph.add(structure)
        for node, (kind, arcs) in enumerate(zip(*structure, strict=True)):
            if arcs and not self.features(kind).keys().isdisjoint(self._dropped):
                graph.arcs[node] = tuple(
                    graph.add_type(TOP) - node if feature in self._dropped else arc
                    for feature, arc in zip(self.features(kind), arcs, strict=True)
                )
        return graph.freeze(root) or structure


def _check_types(definition: Definition, known: Collection[str]) -> None:
    for body in definition.bodies:
        for path, kind in body.types:
            if string_of(kind) is None and kind not in known:
                raise body.place.error(f"the type {kind} is not defined{_hint(kind, known)}", kind)
            if string_of(kind) is not None and not path and definition.status == TYPE:
                raise body.place.error(f"the string {kind} can have no subtypes", kind)


def _hint(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, sorted(known), 1)
    return f"; did you mean {close[0]}?" if close else ""


def _frozen(graph: Graph, root: int, definition: Definition, name: str = "") -> Structure:
    if (structure := graph.freeze(root)) is None:
        raise _failure(definition, "its tags make a value a part of itself", name)
    return structure


def _clash(
    graph: Graph, root: int, definition: Definition, name: str = "", word: str = ""
) -> ag.ReadError:
    path, one, other = graph.clash(root)
    where = f"at {'.'.join(path)}, " if path else ""
    return _failure(definition, f"{where}{one} and {other} have no common subtype", name, word)


def _failure(definition: Definition, reason: str, name: str = "", word: str = "") -> ag.ReadError:
    what = f"{'type' if definition.status == TYPE else 'instance'} {name or definition.name}"
    is_alone = len(definition.bodies) == 1 and any(word == k for _, k in definition.bodies[0].types)
    return definition.place.error(f"the {what} cannot be expanded: {reason}", word * is_alone)
