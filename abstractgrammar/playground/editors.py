"""What the text in an editor means, or where its mistake is."""

import io
import re
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from types import ModuleType
from typing import Any, cast

from abstractgrammar.errors import Error, GrammarWarning, ReadError
from abstractgrammar.exercises import submissions
from abstractgrammar.files.registry import notations
from abstractgrammar.limits import DEFAULT_LIMITS
from abstractgrammar.parser import Parser
from abstractgrammar.protocol import AbstractGrammar, check_grammar

PYTHON_FILE = "<python>"
LIMITS = DEFAULT_LIMITS.at_most(chart_items=2_000_000)  # a browser tab has little memory
_MOST_PRINTED = 10_000  # characters
_COMMAND_LINE_ADVICE = re.compile(r"; ((raise the limit|name it) with --|--timeout allows).*")
_NORMAL_FORM_ADVICE = re.compile(r"with --normal-form or chomsky_normal_form\(\)")


class Mistake(Error):
    """Something wrong in one of the editors."""

    def __init__(self, editor: str, error: BaseException) -> None:
        super().__init__(describe(error))
        self.editor = editor
        self.line, self.column = place_of(error)


def one_file_notations() -> list[str]:
    """The notations that fit into one editor."""
    return [name for name, notation in notations().items() if not notation.needs]


def read_grammar(text: str, notation: str) -> Parser:
    """The grammar in a text, which is never run. An empty `notation` is told from the text."""
    if not text.strip():
        raise Error("type a grammar here, or choose an example")
    grammar = submissions.read_grammar(text, notation=notation or None, limits=LIMITS).grammar
    return Parser(grammar, "python", limits=LIMITS)


def run_python(code: str) -> Parser:
    """Run a program, and take its variable `grammar`, or else the last grammar that it names."""
    module = sys.modules["_playground"] = ModuleType("_playground")  # dataclasses look it up
    names = vars(module)
    exec(compile(code, PYTHON_FILE, "exec", dont_inherit=True), names)
    made = [each for each in names.values() if not isinstance(each, type)]
    grammars = [each for each in made if hasattr(each, "startstates")]
    grammar = names.get("grammar", grammars[-1] if grammars else None)
    if grammar is None:
        raise Error("this program makes no grammar; end it with a line like grammar = Mine()")
    check_grammar(grammar)
    return Parser(cast(AbstractGrammar, grammar), "python", limits=LIMITS)


@contextmanager
def remarks() -> Iterator[list[str]]:
    """A list that holds, after the block, the warnings about grammars and what was printed."""
    said: list[str] = []
    printed = io.StringIO()
    with (
        warnings.catch_warnings(record=True, action="ignore") as warned,
        redirect_stdout(printed),
        redirect_stderr(printed),
    ):
        warnings.simplefilter("always", GrammarWarning)
        try:
            yield said
        finally:
            texts = (str(each.message).replace("<text>:", "line ") for each in warned or ())
            said += dict.fromkeys(f"warning: {text}" for text in texts)
            if text := printed.getvalue().rstrip():
                said.append(text[:_MOST_PRINTED] + "…" * (len(text) > _MOST_PRINTED))


def causes(error: BaseException) -> list[BaseException]:
    """The error, what caused it, and so on."""
    chain = [error]
    while (cause := chain[-1].__cause__) is not None and cause not in chain:
        chain.append(cause)
    return chain


def place_of(error: BaseException) -> tuple[int | None, int | None]:
    """The line and column of a mistake. In a program, it is the innermost line that was run."""
    for each in reversed(causes(error)):
        if isinstance(each, SyntaxError) and each.filename == PYTHON_FILE:
            return each.lineno, each.offset
        frames = traceback.walk_tb(each.__traceback__)
        if lines := [line for frame, line in frames if frame.f_code.co_filename == PYTHON_FILE]:
            return lines[-1], None
    return (error.line, error.column) if isinstance(error, ReadError) else (None, None)


def describe(error: BaseException) -> str:
    """An error's message, without its place."""
    if isinstance(error, Error):
        return without_advice(error.cause if isinstance(error, ReadError) else str(error))
    detail = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {detail}".removesuffix(": ")


def without_advice(message: str) -> str:
    """The message without its hint at an option, since the page has no command line."""
    message = _NORMAL_FORM_ADVICE.sub("by ticking the box above", message)
    return _COMMAND_LINE_ADVICE.sub("", message)


def failure(error: BaseException) -> dict[str, Any]:
    """An error as the page shows it, with its place or the package that is missing."""
    absent = [each.name for each in causes(error) if isinstance(each, ModuleNotFoundError)]
    record: dict[str, Any] = {"message": describe(error)}
    if absent and absent[-1]:
        record["missing"] = absent[-1].partition(".")[0]
    if isinstance(error, Mistake):
        return record | {"editor": error.editor, "line": error.line, "column": error.column}
    line, _ = place_of(error)
    if line and not isinstance(error, ReadError):  # a method of the visitor's own grammar raised
        return record | {"editor": "python", "line": line, "column": None}
    return record
