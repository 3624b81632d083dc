"""Grammars named as `file.py:object`. This is the only place where a user's file is run."""

import sys
import traceback
from collections.abc import Iterable
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import cast

from typing_extensions import override

from abstractgrammar.corpus.shipping import SourceFile, offer
from abstractgrammar.derived.grammar import DerivedGrammar, Replacements
from abstractgrammar.errors import Error, ReadError
from abstractgrammar.limits import Limits
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import AbstractGrammar, Category, Terminal, check_grammar
from abstractgrammar.support.ordering import plain_name


class StartingAt(DerivedGrammar):
    """A grammar with other start categories."""

    def __init__(self, source: AbstractGrammar, starts: list[Category]) -> None:
        self._starts = starts
        super().__init__(source)

    @override
    def startcategories(self) -> Iterable[Category]:
        return self._starts

    @override
    def replacements(self) -> Replacements:
        return super().replacements() | {"is_start_category": None}


def load_python_grammar(name: str, start: str | None, limits: Limits) -> AbstractGrammar:
    """The named object: a grammar, or a class or function that makes one with no arguments."""
    if name.endswith(".py"):
        raise Error(f"name the grammar inside the file too, as in {name}:grammar")
    file, _, attribute = name.rpartition(":")
    if not Path(file).is_file():
        raise ReadError("no such file", file)
    try:
        grammar = getattr(_run_file(Path(file)), attribute, None)
        if isinstance(grammar, type) or (callable(grammar) and not hasattr(grammar, "comp")):
            grammar = grammar()
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(Path(file).resolve())]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise ReadError(f"{type(error).__name__}: {error}", file, line) from error
    if grammar is None:
        raise ReadError(f"this file defines no grammar named {attribute!r}", file)
    check_grammar(grammar)
    if start is not None:
        grammar = StartingAt(grammar, _categories_named(start, grammar, limits))
    return cast(AbstractGrammar, grammar)


def _run_file(path: Path) -> object:
    path = path.resolve()
    # A name of its own keeps the file from hiding a module that happens to share its name.
    name = f"_grammar_{path.stem}_{sum(name.startswith('_grammar_') for name in sys.modules)}"
    spec = spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = module_from_spec(spec)
    sys.path.append(str(path.parent))  # so that it can import its neighbours
    known = set(sys.modules)
    spec.loader.exec_module(module)
    # `sys.modules` is in the order in which imports ended, so each comes after those it needs.
    files = {
        other: Path(getattr(loaded, "__file__", None) or "")
        for other, loaded in list(sys.modules.items())
        if other not in known
    }
    beside = {other: file for other, file in files.items() if file == path.parent / f"{other}.py"}
    beside[name] = path
    offer([SourceFile(other, str(file), file.read_bytes()) for other, file in beside.items()])
    return module


def _categories_named(name: str, grammar: AbstractGrammar, limits: Limits) -> list[Category]:
    source = Prepared(grammar, limits=limits)
    if not source.capabilities.terminals:
        return [name]  # its categories cannot be listed, so only a str can be named
    found = [
        symbol
        for symbol in source.tabling.whole("--start").tables.symbols
        if not isinstance(symbol, Terminal)
        and name in (source.capabilities.show(symbol), plain_name(symbol))
    ]
    if not found:
        raise Error(f"the start category {name} is not one that the grammar can build")
    return found
