"""All that a grammar's files say, gathered by following `:include` from its top file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.hpsg import tdl
from formalisms.hpsg.config import Place, Settings, read_settings
from formalisms.hpsg.hierarchy import TOP
from formalisms.hpsg.tokeniser import Tokeniser

TYPE, ENTRY, RULE, LEXICAL_RULE, INSTANCE = "type", "lex-entry", "rule", "lex-rule", "instance"

_UNSUPPORTED = {
    "token-mapping-rule": "token mapping",
    "lexical-filtering-rule": "lexical filtering",
    "post-generation-mapping-rule": "mapping after generation",
    "generic-lex-entry": "a generic lexical entry",
}
_UNSUPPORTED_SETTINGS = ("chart-dependencies", "spanning-only-rules", "idiom-rules")


@attrs.define
class Definition:
    """A type or an instance, with its addenda.

    Attributes:
        affix: "prefix" or "suffix" if it is a rule that changes spelling, and otherwise "".
        patterns: The letters that such a rule finds, and those that it puts in their place.
    """

    name: str
    status: str
    bodies: list[tdl.Body]
    affix: str = ""
    patterns: tuple[tuple[str, str], ...] = ()

    @property
    def place(self) -> Place:
        """Where it begins."""
        return self.bodies[0].place

    @property
    def parents(self) -> list[str]:
        """The types that it is said to have."""
        return [kind for body in self.bodies for path, kind in body.types if not path]


@attrs.define
class Description:
    """A grammar as it is written. It is plain data, from which a worker can build it again."""

    settings: Settings
    types: dict[str, Definition] = attrs.Factory(dict)
    entries: dict[str, Definition] = attrs.Factory(dict)  # a word may be named like a rule
    instances: dict[str, Definition] = attrs.Factory(dict)  # all others
    letter_sets: dict[str, str] = attrs.Factory(dict)  # wild cards too
    irregular_forms: list[tuple[str, str, str]] = attrs.Factory(list)  # form, rule and stem
    roots: tuple[str, ...] = ()
    tokeniser: Tokeniser = attrs.Factory(Tokeniser)
    property_mapping: ag.Source | None = None

    def with_status(self, *statuses: str) -> list[Definition]:
        """Those instances, in the order of the files."""
        return [each for each in self.instances.values() if each.status in statuses]


def describe(source: ag.Source, start: str | None) -> Description:
    """Read a configuration, and every file that it leads to."""
    top: ag.Source | None = source
    if re.search(r"^[ \t]*:begin\s+:config\b", source.text, re.MULTILINE):
        settings = Settings(source)
    else:
        settings = read_settings(source)
        top = settings.file("grammar-top")
    if top is None:
        raise settings.place("grammar-top").error("expected the name of a file for grammar-top")
    found = Description(settings)
    _define(found, list(_definitions(top, found)))
    for name in filter(settings.words, _UNSUPPORTED_SETTINGS):
        settings.place(name).warn(f"{name} is not supported, so ACE may find fewer readings")
    found.roots = _roots(found, start)
    found.tokeniser = Tokeniser.of(settings)
    found.property_mapping = settings.file("variable-property-mapping")
    for name in settings.words("irregular-forms"):
        found.irregular_forms += _irregular(settings.place("irregular-forms").open(name), found)
    return found


def _definitions(top: ag.Source, found: Description) -> Iterator[tuple[str, str, Any, Place]]:
    """Each definition and addendum with its status. Settings and letter sets go into `found`."""
    files, statuses = [(Path(top.name).resolve(), tdl.statements(top))], [TYPE]
    while files:
        if (statement := next(files[-1][1], None)) is None:
            files.pop()
            continue
        kind, what, place = statement
        if kind == "BeginEnvironment":
            statuses.append((getattr(what, "status", None) or TYPE).lower())
            if statuses[-1] in _UNSUPPORTED:
                place.warn(f"{_UNSUPPORTED[statuses[-1]]} is not supported; this block is skipped")
        elif kind == "EndEnvironment":
            statuses.pop()
        elif statuses[-1] in _UNSUPPORTED:
            continue
        elif kind == "FileInclude":
            inner = place.open(what.value.removesuffix(".tdl") + ".tdl")
            if (path := Path(inner.name).resolve()) in (each for each, _ in files):
                raise place.error(f"{inner.name} includes itself")
            files.append((path, tdl.statements(inner)))
        elif kind == "ConfigEntry":
            found.settings.add(what.key, what.values, place)
        elif kind in ("LetterSet", "WildCard"):
            found.letter_sets[what.var] = what.characters.lower()
        else:
            yield statuses[-1], kind, what, place


def _define(found: Description, written: list[tuple[str, str, Any, Place]]) -> None:
    for status, kind, what, place in sorted(written, key=lambda each: each[1] == "TypeAddendum"):
        name, body = what.identifier.lower(), tdl.flatten(what.conjunction, place, found.settings)
        known = {TYPE: found.types, ENTRY: found.entries}.get(status, found.instances)
        if kind == "TypeAddendum":
            if name not in known:
                raise place.error(f"{name} is not defined, so ':+' cannot add to it")
            known[name].bodies.append(body)
            continue
        if name == TOP:
            raise place.error(f"{TOP} is built in, and cannot be defined")
        if name in known:
            place.warn(f"{name} is defined again, and only this definition counts")
        known[name] = Definition(name, status, [body])
        if kind == "LexicalRuleDefinition":
            known[name].affix, known[name].patterns = what.affix_type, tuple(what.patterns)


def _roots(found: Description, start: str | None) -> tuple[str, ...]:
    names = start.split() if start else found.settings.words("parsing-roots")
    place = found.settings.place("parsing-roots")
    if not names:
        raise place.error("expected the setting parsing-roots, which says what a sentence is")
    for name in names:
        if name.lower() not in found.instances:
            cause = f"the grammar has no instance {name} to use as a root"
            raise place.source.error(cause) if start else place.error(cause, name)
    return tuple(dict.fromkeys(name.lower() for name in names))


def _irregular(source: ag.Source, found: Description) -> Iterator[tuple[str, str, str]]:
    """The lines `form RULE stem` of a table, which the LKB has within quotation marks."""
    rules = {each.name for each in found.with_status(LEXICAL_RULE)}
    ending = found.settings.name("lex-rule-suffix")
    for offset, line in source.lines():
        if not (fields := line.partition(";")[0].strip().strip('"').lower().split()):
            continue
        if len(fields) != 3:
            raise source.error("expected a form, a rule and a stem, as in: geese PL goose", offset)
        form, rule, stem = fields
        if named := next((each for each in (rule + ending, rule) if each in rules), None):
            yield form, named, stem
        else:
            source.warn(f"there is no lexical rule {rule}, so {form!r} is left out", offset)
