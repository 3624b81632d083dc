"""The lexical entries, rules and roots of a grammar, whole and as the chart has them.

The chart leaves out the lists of the semantics, and the spelling, so that phrases which differ only
in those are one category. A feature is left out only if no rule, entry or root asks anything of it.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from formalisms.hpsg.description import (
    ENTRY,
    INSTANCE,
    LEXICAL_RULE,
    RULE,
    Definition,
    Description,
)
from formalisms.hpsg.expansion import Restricted, Types
from formalisms.hpsg.hierarchy import string_of
from formalisms.hpsg.structures import Graph, Signature, Structure


class Rule(NamedTuple):
    """A rule in a graph of its own, which is copied for each use.

    Attributes:
        cut: The features that the mother loses once the rule has applied.
    """

    name: str
    is_lexical: bool
    graph: Graph
    mother: int
    daughters: tuple[int, ...]
    cut: frozenset[str]

    @classmethod
    def of(
        cls, definition: Definition, structure: Structure, signature: Signature, cut: Iterable[str]
    ) -> "Rule":
        """The rule whose daughters are the list `ARGS`."""
        graph, is_lexical = Graph(signature), definition.status == LEXICAL_RULE
        mother = graph.add(structure)
        daughters = tuple(graph.items(graph.follow(mother, ["ARGS"])))
        if not daughters or (is_lexical and len(daughters) > 1):
            needed = "one daughter" if is_lexical else "its daughters"
            raise definition.place.error(f"the rule {definition.name} must list {needed} in ARGS")
        return cls(definition.name, is_lexical, graph, mother, daughters, frozenset(cut))

    def apply(self, daughters: Sequence[Structure]) -> Structure | None:
        """The mother; None if the daughters do not fit."""
        graph = self.graph.copy()
        for node, daughter in zip(self.daughters, daughters, strict=True):
            if not graph.unify(node, graph.add(daughter)):
                return None
        return graph.freeze(self.mother, self.cut)


class Signs:
    """A grammar's instances, expanded.

    Attributes:
        whole: Every instance by name, with all its features.
        whole_rules: The rules among them.
        stems: By the last word of their spelling: the words before it, and the entry's name.
        dropped: The features that the chart leaves out.
        signature: The types without those.
        rules: The rules without those.
        roots: Likewise the structures of which a sentence must unify with one.
        labels: Likewise each structure that names nodes, with that name.
    """

    def __init__(self, description: Description) -> None:
        self._settings = settings = description.settings
        self.types = types = Types(description.types)
        self.whole = {name: types.instance(each) for name, each in description.instances.items()}
        written = description.with_status(RULE, LEXICAL_RULE)
        deleted = settings.features("deleted-daughters")
        self.whole_rules = {r.name: Rule.of(r, self.whole[r.name], types, deleted) for r in written}
        self.stems: dict[str, list[tuple[tuple[str, ...], str]]] = {}
        for entry in (entries := description.with_status(ENTRY)):
            *before, last = self._spelling(entry)
            self.stems.setdefault(last, []).append((tuple(before), entry.name))

        self.dropped = self._untested([each.name for each in entries], description.roots)
        self.signature = Restricted(types, self.dropped)
        self._restricted: dict[str, Structure] = {}
        self.roots = {name: self.restricted(name) for name in description.roots}
        label_path = settings.features("label-path")
        self.labels = [
            (self.restricted(each.name), label)
            for each in description.with_status(INSTANCE)
            if (label := self._string_at(each.name, label_path)) is not None
        ]
        rules = [Rule.of(r, self.restricted(r.name), self.signature, deleted) for r in written]
        self.rules = self._without_unread(rules)

    def restricted(self, name: str) -> Structure:
        """An instance as the chart has it."""
        if name not in self._restricted:
            self._restricted[name] = self.signature.restrict(self.whole[name])
        return self._restricted[name]

    def _string_at(self, name: str, path: Sequence[str]) -> str | None:
        graph = Graph(self.types)
        node = graph.follow(graph.add(self.whole[name]), path)
        return None if node is None else string_of(graph.type_of(node))

    def _spelling(self, entry: Definition) -> list[str]:
        graph, path = Graph(self.types), self._settings.features("orth-path")
        nodes = graph.items(graph.follow(graph.add(self.whole[entry.name]), path))
        words = [string_of(graph.type_of(node)) for node in nodes]
        if not words or None in words:
            cause = f"the entry {entry.name} needs a list of strings at {'.'.join(path)}"
            raise entry.place.error(cause)
        return [str(word).lower() for word in words]

    def _untested(self, entries: Iterable[str], roots: Iterable[str]) -> frozenset[str]:
        """The features of meaning and spelling whose lists are only ever passed on or joined."""
        settings, content = self._settings, self._settings.features("semantics-path")
        lists = [settings.features(f"mrs-{name}-list") for name in ("rels", "hcons", "icons")]
        paths = {path[0]: (*content, path[0]) for path in lists}
        paths[settings.features("orth-path")[-1]] = settings.features("orth-path")
        untested = set(paths)
        for rule in self.whole_rules.values():
            untested -= self._tested(rule.graph.copy(), rule.daughters, untested, ())
        for names, gives_lists in (entries, True), (roots, False):
            for name in names:
                root = (graph := Graph(self.types)).add(self.whole[name])
                own = [graph.follow(root, path) for path in paths.values() if gives_lists]
                untested -= self._tested(graph, [root], untested, own)
        return frozenset(untested)

    def _tested(
        self, graph: Graph, roots: Sequence[int], features: set[str], own: Collection[int | None]
    ) -> set[str]:
        """Those features that have, below the roots, a list of which something is known."""
        known = [self._settings.name(name) for name in ("cons-type", "null-type")]
        tested = set()
        for _, node in list(graph.walk(*roots)):
            if graph.arcs[node] and not features.isdisjoint(self.types.features(graph.types[node])):
                for feature, value in graph.rows(node):
                    if feature in features and value not in own:
                        inner = graph.follow(value, ["LIST"])
                        kind = graph.type_of(value if inner is None else inner)
                        if any(self.types.hierarchy.subsumes(each, kind) for each in known):
                            tested.add(feature)
        return tested

    def _without_unread(self, rules: list[Rule]) -> list[Rule]:
        """Cut from mothers what nothing looks at, such as daughters under further names."""
        kinds = {rule.graph.types[n] for rule in rules for _, n in rule.graph.walk(*rule.daughters)}
        for structure in [*self.roots.values(), *(structure for structure, _ in self.labels)]:
            kinds.update(structure.types)
        read = {feature for kind in kinds for feature in self.types.features(kind)}

        def unread(rule: Rule) -> set[str]:
            kind = rule.graph.type_of(rule.mother)  # a subtype's constraint might look at any
            is_leaf = self.types.hierarchy.is_leaf(kind)
            return self.types.features(kind).keys() - read if is_leaf else set()

        return [rule._replace(cut=rule.cut | unread(rule)) for rule in rules]
