"""Everything that the package raises on purpose, under one root."""


class Error(Exception):
    """The root of all our exceptions. Its text is written for the user."""


class GrammarError(Error):
    """A grammar breaks the protocol, or lacks what a feature needs."""


class PluginError(GrammarError):
    """A grammar's own method raised; `__cause__` holds what it raised."""


class ReadError(Error):
    """A mistake in a file, with its place. Lines and columns count from 1."""

    def __init__(
        self,
        cause: str,
        file: str,
        line: int | None = None,
        column: int | None = None,
        excerpt: str = "",
    ) -> None:
        super().__init__(cause, file, line, column, excerpt)
        self.cause, self.file, self.line, self.column = cause, file, line, column
        self.excerpt = excerpt

    def __str__(self) -> str:
        parts = (self.file, self.line, self.column)
        place = ":".join(str(part) for part in parts if part is not None)
        return f"{place}: {self.cause}\n{self.excerpt}".rstrip()


class LimitError(Error):
    """The work would pass a limit that the user can raise."""


class GrammarWarning(UserWarning):
    """A grammar can be used, but may not be what its author meant."""


def plugin_failure(error: Exception, call: str) -> Exception:
    """What to raise when a `call` into a user's code raised `error`."""
    if isinstance(error, LimitError | PluginError | MemoryError):
        return type(error)(*error.args)
    return PluginError(f"{call} raised {type(error).__name__}: {error}")
