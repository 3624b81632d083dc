"""Parsing as deduction: one exact chart parser for any grammar formalism.

    >>> import abstractgrammar as ag
    >>> ag.parse(ag.load("example:cooks"), "what the cooks cooked").count()
    1

The names in `__all__` are the public face. Modules below this one are private.
"""

import ast
from importlib import import_module
from pkgutil import get_data

_STUB = ast.parse(get_data(__name__, "__init__.pyi"))
_HOMES = {alias.name: line.module for line in _STUB.body for alias in line.names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__
