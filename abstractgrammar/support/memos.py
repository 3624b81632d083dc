"""What an object keeps of its results, and help for code that makes millions of objects."""

import gc
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")


class Keeper:
    """An object on which other modules keep what they have worked out from it."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def kept(self, make: Callable[..., T], *arguments: Hashable) -> T:
        """What `make(self, *arguments)` gives, which must depend on nothing else. Made once."""
        key = (make, *arguments)
        if key not in self._kept:
            self._kept.setdefault(key, make(self, *arguments))
        result: T = self._kept[key]
        return result


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cycle collector, which would only scan the new objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
