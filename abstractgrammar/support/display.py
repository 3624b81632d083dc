"""Lets objects show themselves, in Jupyter and as text."""

from importlib import import_module
from typing import Any


def renderer(name: str) -> Any:
    """A module of `render`. That lies above all that it draws, so it is looked up on demand."""
    return import_module(f"abstractgrammar.render.{name}")


class Displayable:
    """A base class that gives an object its picture in a notebook."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        html: str | None = renderer("notebook").to_html(self)
        return html
