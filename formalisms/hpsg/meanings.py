"""The meaning of a derivation, in Minimal Recursion Semantics.

The chart has no semantics. So a derivation's rules are applied again to whole structures, and the
MRS is read from the top one.
"""

import re
from functools import lru_cache

from delphin import mrs
from delphin.codecs import simplemrs

import abstractgrammar as ag
from formalisms.hpsg.config import Settings
from formalisms.hpsg.hierarchy import string_of
from formalisms.hpsg.properties import PropertyMapping
from formalisms.hpsg.signs import Signs
from formalisms.hpsg.structures import Graph, Structure

_MOST_SIGNS = 200  # in the cache, which serves the readings of one sentence


class Meanings:
    """Finds the MRS of derivations."""

    def __init__(self, signs: Signs, settings: Settings, mapping: PropertyMapping) -> None:
        self._signs, self._settings, self._mapping = signs, settings, mapping
        self._cached_sign = lru_cache(_MOST_SIGNS)(self._whole_sign)

    def _whole_sign(
        self, name: object, is_entry: bool, *daughters: Structure | None
    ) -> Structure | None:
        """What an entry or a rule makes; None if it does not apply."""
        rule, signs = self._signs.whole_rules.get(str(name)), [each for each in daughters if each]
        if is_entry:
            return self._signs.whole_entries.get(str(name))
        return rule.apply(signs) if rule and len(signs) == len(rule.daughters) else None

    def __call__(self, derivation: ag.Derivation) -> str | None:
        """The MRS in SimpleMRS syntax."""
        if not (path := self._settings.features("semantics-path")):
            return None

        def on_rule(node: ag.Derivation, below: list[Structure | None]) -> Structure | None:
            is_entry = all(isinstance(child, ag.Terminal) for child in node.children)
            return self._cached_sign(node.rule, is_entry, *below)

        if (sign := derivation.fold(lambda _: None, on_rule)) is None:
            return None
        graph = Graph(self._signs.types)
        content = graph.follow(graph.add(sign), path)
        if content is None:
            return None
        return _Reading(graph, self._settings, self._mapping).text(content)


class _Reading:
    """One MRS, whose variables are numbered as they are met."""

    def __init__(self, graph: Graph, settings: Settings, mapping: PropertyMapping) -> None:
        self._graph, self._settings, self._mapping = graph, settings, mapping
        self._names: dict[int, str] = {}
        self._variables: dict[str, dict[str, str]] = {}
        self._quoted: list[str] = []

    def text(self, content: int) -> str:
        graph, settings = self._graph, self._settings

        def items(name: str) -> list[int]:
            return graph.items(graph.follow(content, settings.features(f"mrs-{name}-list")))

        hcons = []
        if settings.is_on("invent-ltop"):
            top, self._variables["h0"] = "h0", {}
            hcons.append(mrs.HCons.qeq(top, self._variable(content, "HOOK", "LTOP")))
        else:
            top = self._variable(content, "HOOK", "LTOP")
        has_index = graph.follow(content, ["HOOK", "INDEX"]) is not None
        index = self._variable(content, "HOOK", "INDEX") if has_index else None
        relations = list(map(self._relation, items("rels")))
        for node in items("hcons"):
            hcons.append(mrs.HCons.qeq(self._variable(node, "HARG"), self._variable(node, "LARG")))
        icons = [
            mrs.ICons(
                self._variable(node, *settings.features("icons-left")),
                self._name(node),
                self._variable(node, *settings.features("icons-right")),
            )
            for node in (items("icons") if settings.is_on("enable-icons") else ())
        ]
        whole = mrs.MRS(top, index, relations, hcons, icons, self._variables)
        return re.sub("\0([0-9]+)", lambda n: self._quoted[int(n[1])], simplemrs.encode(whole))

    def _relation(self, node: int) -> mrs.EP:
        graph, label = self._graph, self._variable(node, "LBL")
        skipped = ("PRED", "LBL", *self._settings.features("mrs-deleted-roles"))
        roles = {}
        for role in graph.signature.features(graph.type_of(node)):
            if role not in skipped and (value := graph.follow(node, [role])) is not None:
                if role == mrs.CONSTANT_ROLE:
                    roles[role] = string_of(graph.type_of(value)) or graph.type_of(value)
                else:
                    roles[role] = self._variable(value)
        predicate = graph.follow(node, ["PRED"])
        return mrs.EP(self._name(node if predicate is None else predicate), label, roles)

    def _name(self, node: int) -> str:
        """A type. PyDelphin would drop a string's quotes, so it gets a placeholder for those."""
        kind = self._graph.type_of(node)
        if (text := string_of(kind)) is None:
            return kind.replace(" & ", "&")
        self._quoted.append('"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"')
        return f"\0{len(self._quoted) - 1}"

    def _variable(self, start: int, *path: str) -> str:
        if (node := self._graph.follow(start, path)) is None:
            raise ag.GrammarError(
                f"the MRS cannot be read: {self._graph.type_of(start)} has no {'.'.join(path)}"
            )
        if self._graph.signature.features(kind := self._graph.type_of(node)):
            # Expanding a node gives it a new number, so that comes before it is named.
            self._graph.follow(node, [next(iter(self._graph.signature.features(kind)))])
        if (node := self._graph.find(node)) not in self._names:
            letter = self._mapping.letter(kind)
            name = self._names[node] = f"{letter}{len(self._variables)}"
            self._variables[name] = self._mapping.properties(self._graph, node, letter)
        return self._names[node]
