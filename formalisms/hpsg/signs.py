"""The lexical entries, rules and roots of a grammar, whole and as the chart has them.

The chart leaves out the lists of the semantics, and the spelling, so that phrases which differ only
in those are one category. `restrictor` chooses the features.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from formalisms.hpsg.description import (
    INSTANCE,
    LEXICAL_RULE,
    RULE,
    Definition,
    Description,
)
from formalisms.hpsg.expansion import Restricted, Types
from formalisms.hpsg.hierarchy import string_of
from formalisms.hpsg.restrictor import untested_features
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
        whole_entries: The lexical entries by name, with all their features.
        whole_rules: Likewise the rules.
        stems: By the last word of their spelling: the words before it, and the entry's name.
        dropped: The features that the chart leaves out.
        signature: The types without those.
        rules: The rules without those.
        roots: Likewise the structures of which a sentence must unify with one.
        labels: Likewise each structure that names nodes, with that name.
    """

    def __init__(self, description: Description) -> None:
        self.settings = settings = description.settings
        self.types = types = Types(description.types)
        self.whole_entries = {name: types.instance(e) for name, e in description.entries.items()}
        whole = {name: types.instance(each) for name, each in description.instances.items()}
        written = description.with_status(RULE, LEXICAL_RULE)
        deleted = settings.features("deleted-daughters")
        self.whole_rules = {r.name: Rule.of(r, whole[r.name], types, deleted) for r in written}
        self.stems: dict[str, list[tuple[tuple[str, ...], str]]] = {}
        for entry in description.entries.values():
            *before, last = self._spelling(entry)
            self.stems.setdefault(last, []).append((tuple(before), entry.name))

        self.dropped = untested_features(description, types.hierarchy, self.whole_entries, whole)
        self.signature = Restricted(types, self.dropped)
        self._entries: dict[str, Structure] = {}
        restrict = self.signature.restrict
        self.roots = {name: restrict(whole[name]) for name in description.roots}
        label_path = settings.features("label-path")
        self.labels = [
            (restrict(whole[each.name]), label)
            for each in description.with_status(INSTANCE)
            if (label := self._string_at(whole[each.name], label_path)) is not None
        ]
        rules = [Rule.of(r, restrict(whole[r.name]), self.signature, deleted) for r in written]
        self.rules = self._without_unread(rules)

    def entry(self, name: str) -> Structure:
        """A lexical entry as the chart has it."""
        if name not in self._entries:
            self._entries[name] = self.signature.restrict(self.whole_entries[name])
        return self._entries[name]

    def is_empty_list(self, kind: str) -> bool:
        """Whether the type is that of `< >`."""
        return self.types.hierarchy.subsumes(self.settings.name("null-type"), kind)

    def _string_at(self, structure: Structure, path: Sequence[str]) -> str | None:
        graph = Graph(self.types)
        node = graph.follow(graph.add(structure), path)
        return None if node is None else string_of(graph.type_of(node))

    def _spelling(self, entry: Definition) -> list[str]:
        graph, path = Graph(self.types), self.settings.features("orth-path")
        nodes = graph.items(graph.follow(graph.add(self.whole_entries[entry.name]), path))
        words = [string_of(graph.type_of(node)) for node in nodes]
        if not words or None in words:
            cause = f"the entry {entry.name} needs a list of strings at {'.'.join(path)}"
            raise entry.place.error(cause)
        return [str(word).lower() for word in words]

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
