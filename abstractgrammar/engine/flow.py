"""The outside pass of the inside-outside algorithm, and the types of its results.

Expected counts, entropy and posteriors are all read from a `Flow`. The outside weights are computed
top-down, one strongly connected component at a time, and those of a cycle solve a linear system.
This is the pass in plain Python; each kernel has its own.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.components import components, is_cyclic
from abstractgrammar.semirings.equations import Term
from abstractgrammar.semirings.evaluate import Hyperedge, product
from abstractgrammar.semirings.log_cycles import summed_values


class Counts(NamedTuple):
    """The numbers of some finishes or arcs, and how often each is expected to be used."""

    numbers: Sequence[int]
    uses: Sequence[float]


class Constituents(NamedTuple):
    """The constituents that occur in some derivation, as parallel arrays.

    Attributes:
        places: For each constituent, an index into `ranges`, which has no duplicates.
        repeats: By label, how often a constituent on a cycle is expected to occur in its own
            subtree. None unless the engine knows that this depends on the label alone.
    """

    labels: Sequence[int]
    places: Sequence[int]
    ranges: Sequence[Ranges]
    log_insides: Sequence[float]
    log_outsides: Sequence[float]
    repeats: Mapping[int, float] | None


class Flow(NamedTuple):
    """Expected counts over the derivations of positive weight. Constituents are listed lazily."""

    finishes: Counts
    arcs: Counts
    constituents: Callable[[], Constituents]


def outside_weights(
    root: Hashable,
    incoming: Callable[[Hashable], Sequence[Hyperedge[Hashable]]],
    inside: Callable[[Hashable], float],
) -> dict[Hashable, float]:
    """The log outside weight of each node. The root's inside weight must be finite."""
    plus, times, zero = LOG_INSIDE.plus, LOG_INSIDE.times, LOG_INSIDE.zero
    outside: defaultdict[Hashable, float] = defaultdict(lambda: zero, {root: 0.0})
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
    return outside
