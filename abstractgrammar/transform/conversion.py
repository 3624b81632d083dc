"""Writes a grammar in a notation: `dumps` and `save`.

Each notation's own `write` function produces the text. This module chooses the notation from a name
or an extension, tries the candidates in turn, and writes the main file together with its
companions, such as a lexicon.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

from abstractgrammar.derived.classes import ClassedGrammar
from abstractgrammar.derived.grammar import sources
from abstractgrammar.derived.rule_lists import DerivedRules
from abstractgrammar.errors import Error, GrammarError, GrammarWarning, PluginError, plugin_failure
from abstractgrammar.files.formalism import Notation
from abstractgrammar.files.notes import note_of
from abstractgrammar.files.output import write_atomically, write_together
from abstractgrammar.files.registry import notations, unknown
from abstractgrammar.inputs.scores import fits_float, is_forbidden, log
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared


class Written(NamedTuple):
    """A grammar as text: the main file's, and that of each file beside it, by suffix."""

    notation: Notation
    text: str
    companions: dict[str, str]


def dumps(grammar: Grammar, notation: str) -> str:
    """A grammar as the text of a file, with the same counts and weights.

    Args:
        grammar: Any grammar that the notation can hold.
        notation: A notation's name, or an extension such as "pcfg" or "mcfg".

    Raises:
        GrammarError: The notation cannot hold the grammar.
    """
    return write_one_file(grammar, notation).text


def save(grammar: Grammar, path: str | os.PathLike[str], notation: str | None = None) -> None:
    """Write a grammar to a file, and its lexicon or dictionary beside it.

    Args:
        grammar: Any grammar that the notation can hold.
        path: The file. Nothing is written unless all of the grammar can be.
        notation: As for `dumps`; by default, one that goes with the extension.
    """
    target = Path(path)
    written = write(grammar, candidates(notation, target))
    if target.exists() and not target.is_file():  # a device or a pipe can have no companion files
        _require_one_file(written.notation)
        return write_atomically(path, written.text)
    if target.suffix.lower() in written.companions:
        raise Error(f"{path} is the name of the file that goes beside the grammar; choose another")
    files = {
        beside: text
        for suffix, text in written.companions.items()
        for beside in [target.with_suffix(suffix)]
        if suffix in written.notation.needs or not _already_says(beside, text)
    }
    return write_together({**files, target: written.text})


def _already_says(path: Path, text: str) -> bool:
    """Whether a file already has all these lines. It may have more, for another grammar."""
    try:
        old = path.read_text(encoding="utf-8") if path.is_file() else ""
    except (OSError, UnicodeError):
        return False
    present = {tuple(line.split()) for line in old.splitlines()}
    return bool(old) and all(tuple(line.split()) in present for line in text.splitlines())


def write_one_file(grammar: Grammar, notation: str) -> Written:
    """The grammar in a notation whose main file is enough to read it."""
    choices = candidates(notation)
    if all(choice.needs for choice in choices):
        _require_one_file(choices[0])
    return write(grammar, [choice for choice in choices if not choice.needs])


def _require_one_file(notation: Notation) -> None:
    if notation.needs:
        raise Error(
            f"the notation {notation.name} needs a {' and a '.join(notation.needs)} file beside "
            "the grammar, so it must be saved to a file (-o FILE, or save)"
        )


def candidates(name: str | None, path: Path | None = None) -> list[Notation]:
    """The notations that a name, or else a file's extension, may mean."""
    known = notations()
    suffix = (path or Path()).suffix if name is None else f".{str(name).removeprefix('.')}"
    usual = [each for each in known.values() if suffix.lower() in each.extensions]
    meant = [known[name]] if name in known else usual
    if writers := [each for each in meant if each.write]:
        return writers
    names = sorted(each.name for each in known.values() if each.write)
    choice = f"choose from {', '.join(names)}"
    if meant:
        raise Error(f"the notation {meant[0].name} can only be read; {choice}")
    if name is None:
        raise Error(f"cannot tell the notation from the name {path}; {choice}")
    raise unknown("notation", name, names)


def write(grammar: Grammar, choices: Sequence[Notation]) -> Written:
    """The grammar in the first notation that writes it without a warning.

    If there is none, the first that can write it at all is used, and its warnings are issued.
    """
    source = prepared(grammar)
    refusals: dict[str, list[str]] = {}
    fallback = None
    for notation in choices:
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", GrammarWarning)
                written = _write(source, notation)
        except PluginError:
            raise
        except GrammarError as refusal:
            refusals.setdefault(str(refusal), []).append(notation.name)
            continue
        if not caught:
            return written
        fallback = fallback or (written, caught)
    if fallback is None:
        reasons = (f"{' or '.join(names)}: {reason}" for reason, names in refusals.items())
        raise GrammarError("\n".join(f"cannot write this grammar as {each}" for each in reasons))
    for warning in fallback[1]:
        warnings.warn(warning.message, stacklevel=3)
    return fallback[0]


def check_weights_fit(grammar: object) -> None:
    """Raise if new log weights have given a rule a weight that no float holds."""
    for weight in filterfalse(fits_float, _new_weights(grammar)):
        raise GrammarError(
            f"a rule weighs exp({log(weight):.6g}), which a floating-point number cannot hold; "
            "renormalise the grammar first"
        )


def _new_weights(grammar: object) -> Iterator[float]:
    """The weights of the outermost derived list of rules, which override those inside it."""
    rules = next((each.rules for each in sources(grammar) if isinstance(each, DerivedRules)), ())
    return (rule.weight for rule in rules)


def _write(grammar: Prepared, notation: Notation) -> Written:
    assert notation.write is not None
    note = note_of(grammar.grammar)
    check_weights_fit(grammar.grammar)
    if isinstance(grammar.grammar, ClassedGrammar):  # a writer would not recognise the wrapper
        grammar = Prepared(grammar.grammar.source, grammar.engine, grammar.limits)
    # Listing drops the forbidden rules. In a file, a weight of 0 would not forbid them.
    if any(map(is_forbidden, _new_weights(grammar.grammar))):
        grammar = Prepared(grammar.listing(), grammar.engine, grammar.limits)
    try:
        with grammar.lent() as bare:  # so that the user's limits apply if the writer lists it
            result = notation.write(bare)
        files = {"": result} if isinstance(result, str) else dict(result)
        last_line = f"{notation.comment.format(note)}\n" if note else ""
        return Written(notation, files.pop("") + last_line, files)
    except (Error, MemoryError):
        raise
    except Exception as error:
        raise plugin_failure(error, f"the writer of the notation {notation.name}") from error
