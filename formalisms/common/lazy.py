"""Every formalism is registered at each start, so its modules are imported only when used."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import attrs


@attrs.frozen
class _StandIn:
    """Calls a function of a package. Unlike a closure, it can be pickled."""

    package: str
    path: str

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return _find(self.package, self.path)(*arguments, **options)


class Lazy:
    """Reaches into one package by paths such as "module.name"."""

    def __init__(self, package: str) -> None:
        self._package = package

    def __call__(self, path: str) -> Callable[..., Any]:
        """A stand-in for the function at this path."""
        return _StandIn(self._package, path)

    def exports(self, *paths: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
        """The package's `__getattr__` and `__dir__`, which offer each of these by its own name."""
        named = {path.partition(".")[2]: path for path in paths}

        def export(name: str) -> Any:
            if name not in named:
                raise AttributeError(f"module {self._package!r} has no attribute {name!r}")
            return _find(self._package, named[name])

        return export, lambda: list(vars(import_module(self._package)) | named)


def _find(package: str, path: str) -> Any:
    module, _, name = path.partition(".")
    return getattr(import_module(f"{package}.{module}"), name)
