"""Files of weights alone, for grammars that no notation can hold with their ties."""

import json
import math
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from abstractgrammar.analysis.training.documents import read_document, write_document
from abstractgrammar.analysis.training.model import Model, Vector
from abstractgrammar.errors import ReadError
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.reading.source import Source


def save_weights(model: Model, weights: Vector, path: str | os.PathLike[str]) -> None:
    """Write each distribution's outcomes with their weights."""
    distributions: dict[str, dict[str, float]] = {}
    for (distribution, outcome), weight in zip(model.names, weights.tolist(), strict=True):
        distributions.setdefault(distribution, {})[outcome] = weight
    write_document(path, "weights", {"weights": distributions}, indent=1)


def load_weights(
    grammar: AbstractGrammar, path: str | os.PathLike[str], *, limits: Limits = DEFAULT_LIMITS
) -> AbstractGrammar:
    """The grammar with the weights of a `.weights` file, which `train` wrote for it."""
    file, distributions = os.fspath(path), _document(path).get("weights")
    if not isinstance(distributions, dict) or not all(
        isinstance(outcomes, dict) for outcomes in distributions.values()
    ):
        raise ReadError('expected "weights", with an object for each distribution', file)
    written = {
        (distribution, outcome): weight
        for distribution, outcomes in distributions.items()
        for outcome, weight in outcomes.items()
    }
    model, weights = Model(grammar, limits), []
    for name in model.names:
        where = f"{name[1]} in the distribution {name[0]}"
        weight = written.pop(name, None)
        if weight is None:
            raise ReadError(f"there is no weight for {where}; is it for another grammar?", file)
        if type(weight) not in (int, float) or not 0 <= weight < math.ldexp(1, 1023):
            raise _error(f"a weight is finite and not negative; {where} has {weight!r}", file, name)
        weights.append(weight)
    for name in written:
        raise _error(f"the grammar has no {name[1]} in the distribution {name[0]}", file, name)
    return model.grammar(np.array(weights, dtype=np.float64))


def _document(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        return read_document(path, "weights")
    except ReadError as error:
        if error.line and re.search(r'": *\d+,\d', error.excerpt):
            cause = "a weight has a comma; write a decimal point, and no other"
            raise ReadError(cause, error.file, error.line, error.column, error.excerpt) from None
        raise


def _error(cause: str, file: str, keys: tuple[str, str]) -> ReadError:
    """An error at an entry. JSON keeps no places, so the entry is looked for in the text."""
    if not Path(file).is_file():  # a pipe cannot be read again
        return ReadError(cause, file)
    source, offset = Source.from_file(file), -1
    for key in keys:
        if (offset := source.text.find(f"{json.dumps(key, ensure_ascii=False)}:", offset + 1)) < 0:
            return source.error(cause)
    return source.error(cause, offset)
