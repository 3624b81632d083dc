"""Lets objects show themselves in Jupyter."""

from importlib import import_module


class Displayable:
    """A base class that gives an object its picture in a notebook."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        # Rendering lies above everything that it draws, so it is looked up only when asked for.
        html: str | None = import_module("abstractgrammar.render.notebook").to_html(self)
        return html
