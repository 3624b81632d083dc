"""Text for arbitrary values, and an order on them, that is the same in every run."""

import dataclasses
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import attrs

T = TypeVar("T")

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


class _Closing(NamedTuple):
    """Joins the texts of a container's parts, once those are made."""

    opening: str
    size: int
    is_set: bool


def stable_text(value: object) -> str:
    """Like `repr`, but free of hash order and memory addresses, and at any depth."""
    texts: list[str] = []
    stack, seen = [value], set[int]()
    while stack:
        item = stack.pop()
        if isinstance(item, str | int | float) or item is None:
            texts.append(repr(item))
        elif isinstance(item, _Closing):
            first = len(texts) - item.size
            inner = ",".join(sorted(texts[first:]) if item.is_set else texts[first:])
            texts[first:] = [f"{{{inner}}}" if item.is_set else f"{item.opening}({inner})"]
        elif isinstance(item, tuple | list | set | frozenset):
            stack += [_Closing("", len(item), isinstance(item, set | frozenset)), *[*item][::-1]]
        elif parts := _parts(item, seen):
            stack += [_Closing(type(item).__name__, len(parts), False), *parts[::-1]]
        else:
            texts.append(_ADDRESS.sub("", repr(item)))
    return texts[0]


def _parts(value: object, seen: set[int]) -> list[Any]:
    """What tells an object from others of its class, if its repr cannot be trusted to."""
    kind: Any = type(value)
    if attrs.has(kind):
        return [getattr(value, field.name, None) for field in attrs.fields(kind) if field.eq]
    if dataclasses.is_dataclass(kind) and (fields := dataclasses.fields(kind)):
        return [getattr(value, field.name, None) for field in fields if field.compare]
    if kind.__repr__ is not object.__repr__ or id(value) in seen:
        return []
    if kind.__str__ is not object.__str__:
        return [str(value)]
    seen.add(id(value))  # such an object may lead back to itself
    names = [*getattr(value, "__dict__", ()), *getattr(kind, "__slots__", ())]
    return [part for name in names if isinstance(part := getattr(value, name, None), Hashable)]


def plain_name(value: object) -> str:
    """A value as `str` has it, unless that would show hash order or an address."""
    if isinstance(value, str):
        return str(value)
    if type(value) is frozenset:
        return f"{{{', '.join(sorted(map(plain_name, value)))}}}"
    try:
        text = str(value)
    except RecursionError:
        return stable_text(value)
    return stable_text(value) if "frozenset(" in text or " at 0x" in text else text


def readable_name(value: object) -> str:
    """A category for people: `NP[sg]` for `("NP", "sg")`, and for a record `NP(number="sg")`."""
    texts: list[str] = []
    stack, plain = [value], dict[type, bool]()
    while stack:
        item = stack.pop()
        if isinstance(item, _Closing):
            first = len(texts) - item.size
            texts[first:] = [f"{item.opening}[{','.join(texts[first:])}]"]
        elif (record := _record(item, plain)) is None:
            texts.append(plain_name(item))
        elif record[0] and not record[1]:
            texts.append(record[0])
        else:
            stack += [_Closing(record[0], len(record[1]), False), *record[1][::-1]]
    return texts[0]


def _record(value: Any, plain: dict[type, bool]) -> tuple[str, Sequence[Any]] | None:
    """The name and fields of a tuple or record, unless its author has chosen how it prints."""
    kind: Any = type(value)
    if kind is tuple:
        return (value[0], value[1:]) if value and isinstance(value[0], str) else ("", value)
    if kind not in plain:
        plain[kind] = kind.__str__ is object.__str__ and _has_usual_repr(value)
    if not plain[kind]:
        return None
    return kind.__name__, value if isinstance(value, tuple) else _parts(value, set())


def _has_usual_repr(value: Any) -> bool:
    """Whether this is a record that prints as `Name(field=value, ...)`."""
    kind: Any = type(value)
    if attrs.has(kind):
        names = [field.name for field in attrs.fields(kind) if field.repr]
    elif dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind) if field.repr]
    elif isinstance(value, tuple) and hasattr(kind, "_fields"):
        names = kind._fields
    else:
        return False
    try:
        fields = ", ".join(f"{name}={getattr(value, name, None)!r}" for name in names)
        return repr(value).endswith(f"{kind.__name__}({fields})")
    except RecursionError:  # it is too deep for any repr
        return True


def in_order(values: Iterable[T]) -> list[T]:
    """The values as a list: in their own order, or sorted if they come as a set."""
    return sorted(values, key=stable_text) if isinstance(values, set | frozenset) else list(values)
