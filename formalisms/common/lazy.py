"""Every formalism is registered at each start, so its modules are imported only when used."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import attrs

import abstractgrammar as ag


@attrs.frozen
class _StandIn:
    """Calls a function of a package. Unlike a closure, it can be pickled."""

    package: str
    path: str

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return _find(self.package, self.path)(*arguments, **options)


class Lazy:
    """Reaches into the package of this name, without importing its modules yet."""

    def __init__(self, name: str) -> None:
        self._name, self._package = name, import_module(name)

    def __call__(self, path: str) -> Callable[..., Any]:
        """A stand-in for the function at a path such as "module.name"."""
        return _StandIn(self._name, path)

    def notation(self, name: str, extensions: list[str], module: str, **given: Any) -> ag.Notation:
        """The notation of a module's `read`, `recognises` and `write`, unless others are given."""
        own: dict[str, Any] = {f: self(f"{module}.{f}") for f in ("read", "recognises", "write")}
        return ag.Notation(name, extensions, **own | given)

    def example(self, name: str, file: str, sentence: str, description: str) -> ag.Example:
        """The example in a file of the package's folder `examples`."""
        path = Path(self._package.__path__[0], "examples", file)
        return ag.Example(name, path, sentence, description)

    def exports(self, *paths: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
        """The package's `__getattr__` and `__dir__`, which offer each of these by its own name."""
        named = {path.partition(".")[2]: path for path in paths}

        def export(name: str) -> Any:
            if name not in named:
                raise AttributeError(f"module {self._name!r} has no attribute {name!r}")
            return _find(self._name, named[name])

        return export, lambda: list(vars(self._package) | named)


def _find(package: str, path: str) -> Any:
    module, _, name = path.partition(".")
    return getattr(import_module(f"{package}.{module}"), name)
