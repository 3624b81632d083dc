"""The log inside score as a differentiable function, for PyTorch.

Its gradients are the forest's marginals, so nothing but the scores passes through autograd.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np

from abstractgrammar.errors import Error
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.parser import Grammar, Parser, parser_for
from abstractgrammar.prepared.grammar import Input, prepared

Tensor = Any


def torch_log_inside(
    grammar: Grammar,
    sentences: Iterable[Input],
    *,
    span_scores: Mapping[Any, Tensor] | None = None,
    log_weights: Tensor | None = None,
) -> Tensor:
    """The `log_inside` of each sentence, as a PyTorch tensor that has gradients.

    A rejected sentence gives -inf, and adds nothing to the gradients. The work is done on the
    CPU in double precision, and the result has the device and type of the scores.

    Args:
        grammar: A `Parser`, since it is called again and again; or a grammar.
        sentences: The batch. Lengths may differ.
        span_scores: By category, a tensor of the shape (batch, n + 1, n + 1), where n is at least
            the greatest length. What lies beyond a sentence's own length is not read.
        log_weights: One for each of `list_rules(grammar).rules`, or such a row for each sentence.
    """
    try:
        import torch
    except ImportError:
        raise Error("torch_log_inside needs PyTorch: install abstractgrammar[torch]") from None
    if isinstance(sentences, str | Automaton) or not isinstance(sentences, Iterable):
        raise Error(f"sentences is a list with one for each row of the batch; got {sentences!r}")
    if not isinstance(span_scores, Mapping | None):
        raise Error(
            f"span_scores is a dict of tensors by category; got {type(span_scores).__name__}"
        )
    inputs, span_scores = list(map(prepared(grammar).automaton, sentences)), span_scores or {}
    size = max((each.size for each in inputs), default=0)
    tensors = []
    for key, given in span_scores.items():
        tensors.append(tensor := _tensor(name := f"span_scores[{key!r}]", given))
        if tensor.ndim != 3 or len(tensor) != len(inputs) or min(tensor.shape[1:]) < size:
            raise Error(
                f"{name} must have the shape ({len(inputs)}, n + 1, n + 1), where n is at least "
                f"the greatest length, {size - 1}; got {tuple(tensor.shape)}"
            )
    if log_weights is not None:
        tensors.append(tensor := _tensor("log_weights", log_weights))
        if tensor.ndim != 1 and (tensor.ndim != 2 or len(tensor) != len(inputs)):
            raise Error(
                f"log_weights must have the shape (rules,) or ({len(inputs)}, rules); "
                f"got {tuple(tensor.shape)}"
            )
    batch = _Batch(parser_for(prepared(grammar)), inputs, list(span_scores))
    if not tensors:
        return torch.tensor(batch.forward([]), dtype=torch.get_default_dtype())
    return _function()(batch, *tensors)


def _tensor(name: str, given: object) -> Tensor:
    import torch

    try:
        tensor = torch.as_tensor(given)
    except (TypeError, ValueError, RuntimeError) as error:
        raise Error(f"{name} must be a tensor: {error}") from None
    if tensor.is_complex():
        raise Error(f"{name} must be a tensor of real numbers; got {tensor.dtype}")
    return tensor if tensor.is_floating_point() else tensor.to(torch.get_default_dtype())


class _Batch:
    """Works on arrays: the span scores of each of the `keys`, and then perhaps log weights."""

    def __init__(self, parser: Parser, inputs: list[Automaton], keys: list[Hashable]) -> None:
        self._parser, self._inputs, self._keys = parser, inputs, keys
        self._forests: list[Forest] = []

    def forward(self, arrays: Sequence[Any]) -> list[float]:
        parser, weights = self._parser, arrays[-1] if len(arrays) > len(self._keys) else None
        if weights is not None and weights.ndim == 1:
            parser, weights = parser.with_log_weights(weights), None
        for row, given in enumerate(self._inputs):
            spans = (array[row, : given.size, : given.size] for array in arrays[: len(self._keys)])
            scores = dict(zip(self._keys, spans, strict=True))
            try:
                own = parser if weights is None else parser.with_log_weights(weights[row])
                self._forests.append(own.parse(given, span_scores=scores))
            except Error as error:
                if type(error) is not Error:
                    raise
                raise Error(f"row {row} of the batch: {error}") from None
        return [forest.log_inside() for forest in self._forests]

    def gradient(self, place: int, shape: tuple[int, ...], factors: Any) -> Any:
        """That by one of the arrays, of the sum of the results times `factors`."""
        total = np.zeros(shape)
        for row, (forest, factor) in enumerate(zip(self._forests, factors, strict=True)):
            if not factor or forest.log_inside() == -np.inf:
                continue
            if place < len(self._keys):
                size = self._inputs[row].size
                total[row, :size, :size] = factor * forest.span_marginals(self._keys[place])
            else:
                total[row if total.ndim == 2 else ...] += factor * forest.rule_marginals()
        return total


@cache
def _function() -> Callable[..., Tensor]:
    import torch

    def as_array(tensor: Tensor) -> Any:
        return tensor.detach().to("cpu", torch.float64).numpy()

    def forward(context: Any, batch: _Batch, *tensors: Tensor) -> Tensor:
        context.batch = batch
        context.kinds = [(each.shape, each.dtype, each.device) for each in tensors]
        dtype = reduce(torch.promote_types, (each.dtype for each in tensors))
        totals = batch.forward(list(map(as_array, tensors)))
        return torch.tensor(totals, dtype=dtype, device=tensors[0].device)

    def backward(context: Any, above: Tensor) -> tuple[Tensor | None, ...]:
        factors = as_array(above)
        return None, *(
            torch.from_numpy(context.batch.gradient(place, shape, factors)).to(device, dtype)
            if context.needs_input_grad[place + 1]
            else None
            for place, (shape, dtype, device) in enumerate(context.kinds)
        )

    once = torch.autograd.function.once_differentiable
    methods = {"forward": staticmethod(forward), "backward": staticmethod(once(backward))}
    function: Any = type("LogInside", (torch.autograd.Function,), methods)
    apply: Callable[..., Tensor] = function.apply
    return apply
