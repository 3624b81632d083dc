"""The installed formalisms."""

import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from abstractgrammar.errors import Error, GrammarWarning
from abstractgrammar.files.formalism import Example, Formalism, Notation
from abstractgrammar.files.source import Source

GROUP = "abstractgrammar.formalisms"


@cache
def formalisms() -> dict[str, Formalism]:
    """Each formalism by name. One that fails to load is left out, with a warning."""
    from importlib.metadata import entry_points

    found = {}
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name):
        try:
            formalism = entry.load()
            if not isinstance(formalism, Formalism):
                raise TypeError(f"expected a Formalism, got {type(formalism).__name__}")
        except Exception as error:
            if entry.module.startswith("formalisms."):
                _refuse_if_hidden()
            message = f"the formalism {entry.name} ({entry.value}) failed to load: {error!r}"
            warnings.warn(message, GrammarWarning, stacklevel=2)
        else:
            found[entry.name] = formalism
    return found


def _refuse_if_hidden() -> None:
    """Raise if Python finds a user's own `formalisms` before the package of that name."""
    from importlib.util import find_spec

    origin = getattr(find_spec("formalisms"), "origin", None)
    ours = Path(__file__).resolve().parents[2] / "formalisms"
    if origin and (file := Path(origin)).resolve().parent != ours:
        raise Error(
            f"{file.parent if file.stem == '__init__' else file} hides the package formalisms, "
            "which abstractgrammar needs to read grammars; give it another name"
        )


def notations() -> dict[str, Notation]:
    """Each notation by name."""
    return {each.name: each for formalism in formalisms().values() for each in formalism.notations}


def examples() -> dict[str, Example]:
    """Each example by name."""
    return {each.name: each for formalism in formalisms().values() for each in formalism.examples}


def unknown(kind: str, name: str, known: Iterable[str]) -> Error:
    """The error for a name that is not among those known."""
    return Error(f"there is no {kind} named {name!r}; choose from {', '.join(sorted(known))}")


def choose_notations(source: Source, name: str | None) -> list[Notation]:
    """The notation with this name, or else the one that fits the extension and content.

    If the content fits none, these are all that go by the extension.
    """
    known = notations()
    if name is not None:
        if name not in known:
            raise unknown("notation", name, known)
        return [known[name]]
    suffix = source.suffix
    usual = [notation for notation in known.values() if suffix in notation.extensions]
    if not usual and (owner := next((n for n in known.values() if suffix in n.needs), None)):
        for extension in owner.extensions:
            if main := source.beside(extension):
                raise source.error(f"this is only a part of a grammar; name {main.name} instead")
    for notation in usual:
        if notation.recognises(source) or (usual == [notation] and suffix not in _SHARED):
            return [notation]
    for notation in known.values():
        # A notation of several files can have another's extension only if they are all there.
        if notation.recognises(source) and (not usual or all(map(source.beside, notation.needs))):
            return [notation]
    if usual:
        return usual
    names = ", ".join(sorted(known))
    raise source.error(f"cannot tell the notation; name it with --notation, one of {names}")


# People use these for more notations than claim them.
_SHARED = (".bnf", ".cfg", ".gr", ".gram", ".lt", ".pl")
