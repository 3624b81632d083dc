"""A grammar's own way to cut text into words: its REPP files, applied by PyDelphin."""

import warnings
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import abstractgrammar as ag
from formalisms.hpsg.config import Place, Settings

Chain = tuple[Path, ...]  # the files that are being read, each named by the one before


class Tokeniser:
    """Without rules, it splits on white space."""

    def __init__(self, rules: Any = None) -> None:
        self._rules = rules

    @classmethod
    def of(cls, settings: Settings) -> "Tokeniser":
        """The `preprocessor`, with its `preprocessor-modules` switched on."""
        if (source := settings.file("preprocessor")) is None:
            return cls()
        place = settings.place("preprocessor-modules")
        modules = {Path(n).stem: place.open(n) for n in settings.words("preprocessor-modules")}
        with warnings.catch_warnings(action="ignore"):  # of a library that it can do without
            return cls(_module(source, modules, settings.place("preprocessor"), ()))

    def __call__(self, text: str) -> list[str]:
        """The words in small letters, since stems and affixes match in any case."""
        if self._rules is None:
            return text.lower().split()
        return [token.form.lower() for token in self._rules.tokenize(text.strip()).tokens]


@cache
def _repp() -> Any:
    """PyDelphin's class. Importing it changes the default syntax of the library `regex`, if that is
    installed, after which NLTK cannot be imported. So the default is put back."""
    regex: Any = import_module("regex") if find_spec("regex") else SimpleNamespace()
    default = getattr(regex, "DEFAULT_VERSION", None)
    from delphin.repp import REPP

    regex.DEFAULT_VERSION = default
    return REPP


def _module(source: ag.Source, active: Mapping[str, ag.Source], named: Place, chain: Chain) -> Any:
    """A file as a `REPP`. PyDelphin gets its text, so that it is decoded like any other."""
    chain, lines, called = _extended(chain, source, named), [], {}
    for place, line in _lines(source, chain):
        lines.append(line)
        if line[0] == ">" and not (name := line[1:].rstrip()).isdigit():
            called[name] = _module(active.get(name, ag.Source("")), active, place, chain)
    try:
        rules = _repp().from_string("\n".join(lines), modules=called, active=active)
        rules.tokenize("a")  # the pattern that splits is compiled only now
    except Exception as error:  # which kind depends on the library of regular expressions
        raise named.error(f"{Path(source.name).name} cannot be read: {error}") from None
    return rules


def _lines(source: ag.Source, chain: Chain) -> Iterator[tuple[Place, str]]:
    """The file's lines, with those of each file that it includes."""
    for offset, written in source.lines():
        place, line = Place(source, offset), written.lstrip()
        if line[0] == "<":
            inner = place.open(line[1:].strip())
            yield from _lines(inner, _extended(chain, inner, place))
        elif not line.startswith("!\t"):  # it removed an invisible character, which no input has
            yield place, line


def _extended(chain: Chain, source: ag.Source, place: Place) -> Chain:
    if (path := Path(source.name).resolve()) in chain:
        raise place.error(f"{path.name} includes itself")
    return (*chain, path)
