"""The two ways through any kind of tree. Neither recurses, so a tree may have any depth."""

from collections.abc import Callable, Iterable, Iterator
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
