"""An order on arbitrary values that is the same in every run."""

import re
from collections.abc import Iterable
from typing import TypeVar

import attrs

T = TypeVar("T")

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def stable_text(value: object) -> str:
    """Like `repr`, but free of hash order and memory addresses."""
    if isinstance(value, str | int | float) or value is None:
        return repr(value)
    if isinstance(value, set | frozenset):
        return "{" + ",".join(sorted(map(stable_text, value))) + "}"
    if isinstance(value, tuple | list):
        return "(" + ",".join(map(stable_text, value)) + ")"
    kind: type = type(value)
    if attrs.has(kind):
        names = [field.name for field in attrs.fields(kind) if field.eq]
    else:
        fields = getattr(kind, "__dataclass_fields__", {})
        names = [name for name, field in fields.items() if field.compare]
    if names:
        return kind.__name__ + stable_text([getattr(value, name, None) for name in names])
    return _ADDRESS.sub("", repr(value))


def in_order(values: Iterable[T]) -> list[T]:
    """The values as a list: in their own order, or sorted if they come as a set."""
    return sorted(values, key=stable_text) if isinstance(values, set | frozenset) else list(values)
