"""Walks of a graph that is found as it is walked: its nodes, and its strongly connected parts."""

from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from abstractgrammar.limits import check_time

N = TypeVar("N", bound=Hashable)
E = TypeVar("E", bound=tuple[Any, ...])  # a hyperedge; its last field holds its tails


class Numbering(dict[N, int]):
    """Numbers keys as they are asked for. A loop over `found` also meets those that it adds."""

    def __init__(self, first: Iterable[N] = ()) -> None:
        self.found = list(dict.fromkeys(first))
        super().__init__((key, number) for number, key in enumerate(self.found))

    def __missing__(self, key: N) -> int:
        self[key] = number = len(self.found)
        self.found.append(key)
        return number


def reached(roots: Iterable[N], successors: Callable[[N], Iterable[N]]) -> dict[N, None]:
    """The roots and all that they lead to, the nearest first."""
    found = dict.fromkeys(roots)
    queue = list(found)
    for node in queue:
        check_time()
        for successor in successors(node):
            if successor not in found:
                found[successor] = None
                queue.append(successor)
    return found


def components(
    roots: Iterable[N], incoming: Callable[[N], Sequence[E]], done: Container[N] = ()
) -> Iterator[dict[N, Sequence[E]]]:
    """Each component below `roots` with its hyperedges, tails before heads. Skips `done`.

    This is Tarjan's algorithm. A library's would need the whole graph in memory, whereas this
    holds only the hyperedges of unfinished nodes.
    """
    finished: set[N] = set()
    unfinished: list[tuple[N, Sequence[E]]] = []
    place: dict[N, int] = {}
    lowest: list[int] = []  # for each node of the path, the lowest place that it reaches
    path: list[tuple[int, Iterator[N]]] = [(-1, iter(roots))]
    while path:
        here, tails = path[-1]
        for tail in tails:
            if tail in place:
                lowest[-1] = min(lowest[-1], place[tail])
            elif tail not in finished and tail not in done:
                check_time()
                edges = incoming(tail)
                place[tail] = len(unfinished)
                lowest.append(len(unfinished))
                path.append((len(unfinished), (node for edge in edges for node in edge[-1])))
                unfinished.append((tail, edges))
                break
        else:
            path.pop()
            if not path:
                return
            reached = lowest.pop()
            if reached < here:
                lowest[-1] = min(lowest[-1], reached)
                continue
            component = dict(unfinished[here:])
            del unfinished[here:]
            for node in component:
                del place[node]
            finished.update(component)
            yield component


def is_cyclic(component: dict[N, Sequence[E]]) -> bool:
    """Whether some node of the component helps to build itself."""
    if len(component) > 1:
        return True
    ((node, edges),) = component.items()
    return any(node in edge[-1] for edge in edges)
