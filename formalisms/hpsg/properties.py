"""The variable property mapping: which letter and which properties a variable has in an MRS.

A `.vpm` file begins with rules for the letters. Each later section opens with `PATH : NAME`, and
has rules for that property. The first rule that fits is taken. PyDelphin's `vpm` compares only by
equality, whereas `<>` and `>>` also hold of subtypes, so the rules are applied here.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.hpsg.hierarchy import Hierarchy
from formalisms.hpsg.structures import Graph

_RULE = re.compile(r"(.*?)(<>|>>|<<|==|=>|<=)(.*)")
# For a grammar that has no mapping.
_USUAL = "event <> e\nref-ind <> x\nindividual <> i\nhandle <> h"


class _Rule(NamedTuple):
    found: list[str]
    is_exact: bool
    given: list[str]


class _Section(NamedTuple):
    paths: list[str]
    names: list[str]
    rules: list[_Rule]


class PropertyMapping:
    """The rules of a file, from the grammar's side to that of the MRS."""

    def __init__(self, source: ag.Source | None, hierarchy: Hierarchy) -> None:
        self._hierarchy, self._has_file = hierarchy, source is not None
        self._sections = sections = [_Section([""], [""], [])]
        for offset, written in (source := source or ag.Source(_USUAL)).lines():
            line, (paths, names, rules) = written.partition(";")[0], sections[-1]
            if rule := _RULE.match(line):
                found, given = rule[1].lower().split(), rule[3].lower().split()
                if (len(found), len(given)) != (len(paths), len(names)):
                    cause = (
                        f"expected {len(paths)} value(s) before {rule[2]}, and {len(names)} after"
                    )
                    raise source.error(cause, offset + rule.start(2))
                if rule[2] not in ("<<", "<="):
                    rules.append(_Rule(found, "=" in rule[2], given))
            elif ":" in line:
                left, _, right = line.upper().partition(":")
                sections.append(_Section(left.split(), right.split(), []))
            elif line.strip():
                raise source.error("expected 'PATH : NAME', or a rule such as 'sg <> sg'", offset)

    def letter(self, kind: str) -> str:
        """That of a variable of this type."""
        letter = self._mapped(self._sections[0], [kind], "").get("", "u")
        return letter if letter.isalpha() else "u"

    def properties(self, graph: Graph, node: int, letter: str) -> dict[str, str]:
        """Those of a variable. Without a file, they are all its atomic values."""
        if not self._has_file:
            leaves = [(path, n) for path, n in graph.walk(node) if path and not graph.arcs[n]]
            return {".".join(path): graph.types[n].split(" & ")[0] for path, n in leaves}
        properties: dict[str, str] = {}
        for section in self._sections[1:]:
            nodes = [graph.follow(node, path.split(".")) for path in section.paths]
            values = [None if each is None else graph.type_of(each) for each in nodes]
            properties |= self._mapped(section, values, letter)
        return properties

    def _mapped(
        self, section: _Section, values: Sequence[str | None], letter: str
    ) -> dict[str, str]:
        def fits(wanted: str, value: str | None, is_exact: bool) -> bool:
            if value is None:
                return wanted in ("!", f"[{letter}]")
            if wanted in ("*", value):
                return True
            return not is_exact and self._hierarchy.subsumes(wanted, value)

        for found, is_exact, given in section.rules:
            if all(fits(*pair, is_exact) for pair in zip(found, values, strict=True)):
                copied = [*values, *[None] * len(given)]
                results = (copied[at] if each == "*" else each for at, each in enumerate(given))
                pairs = zip(section.names, results, strict=True)
                return {name: v.replace(" & ", "&") for name, v in pairs if v and v != "!"}
        return {}
