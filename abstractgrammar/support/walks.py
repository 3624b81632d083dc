"""The ways through any kind of tree. None recurses, so a tree may have any depth."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from abstractgrammar.limits import check_time

T = TypeVar("T")


def walk(root: Any, inner: type[Any]) -> Iterator[Any]:
    """Every node, parents first and from left to right. The `inner` ones have `children`."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, inner):
            stack += reversed(node.children)


def fold(
    root: Any,
    on_leaf: Callable[[Any], Any],
    on_node: Callable[[Any, list[Any]], T],
    children_of: Callable[[Any], Iterable[Any] | None] = lambda n: getattr(n, "children", None),
) -> T:
    """Compute a value from the leaves up and from left to right. A leaf's children are None."""
    stack: list[tuple[Any, Iterator[Any], list[Any]]] = [(root, iter(children_of(root) or ()), [])]
    while True:
        node, unread, values = stack[-1]
        for child in unread:
            if (children := children_of(child)) is not None:
                stack.append((child, iter(children), []))
                break
            values.append(on_leaf(child))
        else:
            check_time()
            value = on_node(node, values)
            stack.pop()
            if not stack:
                return value
            stack[-1][2].append(value)


def fold_shared(
    root: Any,
    on_node: Callable[[Any, list[T]], T],
    children_of: Callable[[Any], Sequence[Any]],
    known: dict[int, T] | None = None,
) -> T:
    """Like `fold`, but a part that is shared is visited once. `known` holds values by `id`."""
    known, stack = {} if known is None else known, [root]
    while stack:
        children = children_of(stack[-1])
        if unknown := [child for child in children if id(child) not in known]:
            stack += reversed(unknown)
        elif id(node := stack.pop()) not in known:
            known[id(node)] = on_node(node, [known[id(child)] for child in children])
    return known[id(root)]
