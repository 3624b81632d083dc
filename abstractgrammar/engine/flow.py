"""How the weight of all derivations is spread over a chart's rules and items."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from abstractgrammar.protocol import Completion
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.semirings.equations import Term
from abstractgrammar.semirings.evaluate import product
from abstractgrammar.semirings.log_cycles import summed_values


class Flow(NamedTuple):
    """Log weights, not yet divided by the root's inside weight.

    Attributes:
        uses: For each rule use (as `Chart.completion` gives it, so the input's weights too),
            the weight of all derivations, each as often as it holds that use. Equal
            completions may be listed more than once.
        nodes: Yields each node below the root with its log inside and log outside weight.
            Which edges are nodes depends on the engine; words and constituents do not.
    """

    uses: list[tuple[Completion, float]]
    nodes: Callable[[], Iterable[tuple[Hashable, float, float]]]


def find_flow(
    root: Hashable,
    incoming: Callable[[Hashable], Sequence[tuple[Completion | None, tuple[Hashable, ...]]]],
    inside: Callable[[Hashable], float],
) -> Flow:
    """The outside pass in plain Python. The root's inside weight must be finite."""
    plus, times, zero = LOG_INSIDE.plus, LOG_INSIDE.times, LOG_INSIDE.zero
    outside: defaultdict[Hashable, float] = defaultdict(lambda: zero, {root: 0.0})
    uses: dict[int, tuple[Completion, float]] = {}
    for component in reversed(list(components([root], incoming))):
        shares = [
            (head, tail, product((rule, tails[:place] + tails[place + 1 :]), LOG_INSIDE, inside))
            for head, edges in component.items()
            for rule, tails in edges
            for place, tail in enumerate(tails)
        ]
        if is_cyclic(component):
            number = {node: i for i, node in enumerate(component)}
            equations: list[list[Term]] = [[(outside[node], ())] for node in component]
            for head, tail, share in shares:
                if tail in number:
                    equations[number[tail]].append((share, (number[head],)))
            outside.update(zip(component, summed_values(equations), strict=True))
        for head, tail, share in shares:
            if tail not in component:
                outside[tail] = plus(outside[tail], times(outside[head], share))
        for head, edges in component.items():
            for rule, tails in edges:
                if rule is not None:
                    weight = times(outside[head], product((rule, tails), LOG_INSIDE, inside))
                    uses[id(rule)] = rule, plus(uses.get(id(rule), (rule, zero))[1], weight)
    del outside[root]
    return Flow(list(uses.values()), lambda: ((n, inside(n), w) for n, w in outside.items()))
