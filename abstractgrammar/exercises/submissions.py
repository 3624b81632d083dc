"""Reading what a student hands in. It is one text: no code is run, and no other file is read."""

import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from abstractgrammar.errors import Error, GrammarWarning, ReadError
from abstractgrammar.files.foreign import foreign_refusal
from abstractgrammar.files.loading import EXAMPLE
from abstractgrammar.files.notes import take_notes, with_notes
from abstractgrammar.files.registry import choose_notations, examples, formalisms, notations
from abstractgrammar.files.source import Source
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.systems.system import SHIPPED, DeductionSystem

LIMITS = DEFAULT_LIMITS.at_most(file_size=2_000_000, chart_items=5_000_000, categories=50_000)
UNNAMED = "<text>"
_NEVER_RUN = "a submission is written in a notation, and Python is never run"


class Reading(NamedTuple):
    """A grammar, and the name of the formalism in whose notation it is written."""

    grammar: AbstractGrammar
    formalism: str


def submission_text(name: str, secrets: Iterable[Path]) -> tuple[str, str]:
    """The text and suffix of a file. No link is followed to one of the `secrets`.

    A bundled grammar or system is taken only if no file has its name, which a student may choose.
    """
    path = Path(name)
    if not os.path.lexists(name):
        if name in SHIPPED:
            return str(DeductionSystem.load(name)), ""
        example = examples().get(name.removeprefix(EXAMPLE)) if name.startswith(EXAMPLE) else None
        if example is None or not isinstance(example.grammar, Path):
            raise Error("there is no such file" + f"; {_NEVER_RUN}" * (":" in path.name))
        path = example.grammar
    elif path.is_symlink() or any(_is_linked_to(path, secret) for secret in secrets):
        raise Error("this is a symbolic link, which is not followed; hand in the file itself")
    elif not path.is_file():  # a pipe would never end
        raise Error(f"this is {'a folder' if path.is_dir() else 'no plain file'}; hand in one file")
    source = Source.from_file(path, limits=LIMITS)
    return source.text, source.suffix


def _is_linked_to(path: Path, secret: Path) -> bool:
    """Whether a linked folder, other than those of the secret's own path, leads to it."""
    own = set(path.absolute().parents) - set(secret.absolute().parents)
    return any(folder.is_symlink() for folder in own) and path.samefile(secret)


def read_grammar(
    text: str, suffix: str = "", notation: str | None = None, limits: Limits = LIMITS
) -> Reading:
    """The grammar in a text. The suffix of its file is only a hint at the notation."""
    if notation is not None:
        source = Source(text, UNNAMED, limits)
        source.notation = notation  # so that its reader warns of no other
        return _read_as(source, notation)
    likely, mistakes = list(dict.fromkeys(_likely_notations(text, suffix))), []
    for name in likely or [name for name, each in notations().items() if not each.needs]:
        try:
            with warnings.catch_warnings(record=True) as warned:
                reading = _read_as(Source(text, UNNAMED + suffix, limits), name)
        except ReadError as error:
            mistakes.append((name, error))
            continue
        if likely:  # otherwise the readers are tried only to find the mistake
            for each in warned:
                warnings.warn(each.message, stacklevel=2)
            owners = [key for key, each in notations().items() if suffix in each.extensions]
            if mistakes and owners and name not in owners:
                message = f"the file is named {suffix}, but is read in the notation {name}"
                warnings.warn(message, GrammarWarning, stacklevel=2)
            return reading
    if suffix == ".py":
        raise Error(_NEVER_RUN)
    if refusal := foreign_refusal(text, UNNAMED, suffix):
        raise refusal
    name, worst = max(mistakes, key=lambda each: (each[1].line or 0, each[1].column or 0))
    cause = worst.cause + f" (if the notation is {name})" * (not likely)
    raise ReadError(cause, worst.file, worst.line, worst.column, worst.excerpt)


def _likely_notations(text: str, suffix: str) -> Iterator[str]:
    """Those that the suffix and the content suggest, and then those of the content alone."""
    for name in dict.fromkeys([UNNAMED + suffix, UNNAMED]):
        take_notes(source := Source(text, name, LIMITS))
        try:
            yield from (each.name for each in choose_notations(source, None))
        except ReadError:
            continue


def _read_as(source: Source, name: str) -> Reading:
    """A source that is made from a text has no file beside it."""
    (notation,) = choose_notations(source, name)
    if notation.needs:
        raise source.error(f"the notation {name} takes several files, but a submission is one file")
    owner = next(key for key, formalism in formalisms().items() if notation in formalism.notations)
    notes = take_notes(source)
    return Reading(with_notes(notation.read(source, None), notes, source), owner)
