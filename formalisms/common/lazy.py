"""Every formalism is registered at each start, so its modules are imported only when used."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


class Lazy:
    """Reaches into one package by paths such as "module.name"."""

    def __init__(self, package: str) -> None:
        self._package = package

    def __call__(self, path: str) -> Callable[..., Any]:
        """A stand-in for the function at this path."""
        return lambda *arguments, **options: self._find(path)(*arguments, **options)

    def exports(self, *paths: str) -> Callable[[str], Any]:
        """The package's `__getattr__`, which offers each of these under its own name."""
        named = {path.partition(".")[2]: path for path in paths}

        def export(name: str) -> Any:
            if name not in named:
                raise AttributeError(f"module {self._package!r} has no attribute {name!r}")
            return self._find(named[name])

        return export

    def _find(self, path: str) -> Any:
        module, _, name = path.partition(".")
        return getattr(import_module(f"{self._package}.{module}"), name)
