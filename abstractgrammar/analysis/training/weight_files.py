"""Files of weights alone, for grammars that no notation can hold with their ties."""

import math
import os

import numpy as np

from abstractgrammar.analysis.training.documents import read_document, write_document
from abstractgrammar.analysis.training.model import Model, Vector
from abstractgrammar.errors import ReadError
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.protocol import AbstractGrammar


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
    file, distributions = os.fspath(path), read_document(path, "weights").get("weights")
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
            raise ReadError(f"a weight is finite and not negative; {where} has {weight!r}", file)
        weights.append(weight)
    for distribution, outcome in written:
        raise ReadError(f"the grammar has no {outcome} in the distribution {distribution}", file)
    return model.grammar(np.array(weights, dtype=np.float64))
