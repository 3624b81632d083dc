"""Files of weights alone, for grammars that no notation can hold with their ties."""

import json
import math
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.source import Source
from abstractgrammar.forest.tree import shorten
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.training.discovery import Discovery
from abstractgrammar.training.documents import read_document, write_document
from abstractgrammar.training.model import Model, Vector


def save_weights(model: Model, weights: Vector, path: str | os.PathLike[str]) -> None:
    """Write each distribution's outcomes with their weights."""
    distributions: dict[str, dict[str, float]] = {}
    for (distribution, outcome), weight in zip(model.names(), weights.tolist(), strict=True):
        distributions.setdefault(distribution, {})[outcome] = weight
    if model.part is None:
        return write_document(path, "weights", {"weights": distributions}, indent=1)
    for _, read in model.part.steps:
        if isinstance(read, list) and type(read[0]) not in (str, int):
            raise Error(f"a weights file for a part of a grammar cannot hold the word {read[0]!r}")
    steps = [json.dumps(step, ensure_ascii=False) for step in model.part.steps]  # one to a line
    content = {"weights": distributions, "steps": steps}
    return write_document(path, "weights", content, indent=1, version=2)


def load_weights(
    grammar: Grammar, path: str | os.PathLike[str], *, limits: Limits = DEFAULT_LIMITS
) -> AbstractGrammar:
    """The grammar with the weights of a `.weights` file, which `train` wrote for it."""
    source, file = prepared(grammar, limits=limits), os.fspath(path)
    document = _document(path, source.limits)
    distributions = document.get("weights")
    if not isinstance(distributions, dict) or not all(
        isinstance(outcomes, dict) for outcomes in distributions.values()
    ):
        raise ReadError('expected "weights", with an object for each distribution', file)
    written = {
        (distribution, outcome): weight
        for distribution, outcomes in distributions.items()
        for outcome, weight in outcomes.items()
    }
    model, weights = Model(source, _part(source, document, file)), []
    if not all(map(written.__contains__, names := model.names())):
        names = max(names, model.names(as_str=True), key=lambda each: len(written.keys() & each))
    for name in names:
        where = f"{name[1]} in the distribution {name[0]}"
        weight = written.pop(name, None)
        if weight is None:
            raise ReadError(f"there is no weight for {where}; is it for another grammar?", file)
        if type(weight) not in (int, float) or not 0 <= weight < math.ldexp(1, 1023):
            cause = f"a weight is finite and not negative; {where} has {weight!r}"
            raise _error(cause, file, name, source.limits)
        weights.append(weight)
    for name in written:
        cause = f"the grammar has no {name[1]} in the distribution {name[0]}"
        raise _error(cause, file, name, source.limits)
    return model.grammar(np.array(weights, dtype=np.float64))


def _part(grammar: Prepared, document: dict[str, Any], file: str) -> Discovery | None:
    """The part of the grammar that the weights are for, if they are not for all of it."""
    if document["version"] == 1:
        return None
    if not isinstance(steps := document.get("steps"), list):
        raise ReadError('expected a list of "steps" in a weights file of version 2', file)
    part = Discovery(grammar)
    for text in steps:
        try:
            step = json.loads(str(text))
        except (ValueError, RecursionError):
            step = None
        match step:
            case [int(source), int() | [str() | int()] as read] if part.take((source, read)):
                continue
        cause = f"the grammar has no step {shorten(str(text))}; is the file for another grammar?"
        raise ReadError(cause, file)
    return part


def _document(path: str | os.PathLike[str], limits: Limits) -> dict[str, Any]:
    try:
        return read_document(path, "weights", limits)
    except ReadError as error:
        if error.line and re.search(r'": *\d+,\d', error.excerpt):
            cause = "a weight has a comma; write a decimal point, and no other"
            raise ReadError(cause, error.file, error.line, error.column, error.excerpt) from None
        raise


def _error(cause: str, file: str, keys: tuple[str, str], limits: Limits) -> ReadError:
    """An error at an entry. JSON keeps no places, so the entry is looked for in the text."""
    if not Path(file).is_file():  # a pipe cannot be read again
        return ReadError(cause, file)
    source, offset = Source.from_file(file, limits=limits), -1
    for key in keys:
        if (offset := source.text.find(f"{json.dumps(key, ensure_ascii=False)}:", offset + 1)) < 0:
            return source.error(cause)
    return source.error(cause, offset)
