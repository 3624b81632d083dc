"""One TDL file, read by PyDelphin. This adds the exact place of a mistake, and flattens each
definition into what it says of paths."""

import re
import tempfile
import warnings
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from delphin import tdl
from delphin.exceptions import PyDelphinException

import abstractgrammar as ag
from formalisms.hpsg.config import Place, Settings
from formalisms.hpsg.hierarchy import string_type
from formalisms.hpsg.structures import FeaturePath

# Enough of TDL's tokens to tell where each begins and ends.
_TOKEN = re.compile(
    r'"""(?s:.*?)"""|#\|(?s:.*?)\|#|;.*|"(?>[^"\\\n]|\\.)*+"|%\s*\(.*\)|\([^ ]+\s+[^ ]+\)'
    r"""|:[=<+]|<!|!>|\.\.\.|[#:%']?[^\s!"#$%&'(),./:;<=>\[\]^|]+|\S"""
)
_MESSAGES = {
    "expected: .": "expected a dot at the end of the definition, or '&'",
    "expected: , or ]": "expected ',' or ']'",
    "expected: := or :+": "expected ':=' or ':+'",
    "expected: comma or end of list": "expected ',' or the end of the list",
    "expected a TDL conjunction term.": "expected a type, a string, a tag, '[' or '<'",
    "unexpected end of input.": "the file ends within a definition",
}
_MALFORMED = "this is not well-formed TDL"


class Body(NamedTuple):
    """What one definition or addendum says.

    Attributes:
        types: Each path with a type of its value. At the empty path these are the supertypes.
        shared: Groups of paths that have the same value.
    """

    place: Place
    types: tuple[tuple[FeaturePath, str], ...]
    shared: tuple[tuple[FeaturePath, ...], ...]

    def paths(self) -> list[FeaturePath]:
        """All that it mentions."""
        return [*(path for path, _ in self.types), *(p for group in self.shared for p in group)]


class _Failure(NamedTuple):
    message: str
    line: int | None = None
    column: int | None = None
    token: str | None = None


def statements(source: ag.Source) -> Iterator[tuple[str, Any, Place]]:
    """PyDelphin's events, each with its place."""
    text = source.text
    # PyDelphin can take exponential time to find that a ^ begins no regular expression.
    for token in _TOKEN.finditer(text) if "^" in text else ():
        if token[0] == "^":
            cause = "regular expressions belong to token mapping, which is not supported"
            raise source.error(cause, token.start())
    starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    events, failure = _parse(text)
    if failure:
        since = starts[events[-1][2] - 1] if events else 0
        cause = _MESSAGES.get(failure.message, failure.message.replace("expected:", "expected"))
        raise source.error(cause[0].lower() + cause[1:], _locate(text, failure, starts, since))
    for kind, what, line in events:
        start = starts[line - 1]
        column = text[start : starts[line]].find(getattr(what, "identifier", ""))
        yield kind, what, Place(source, start + max(column, 0))


def _parse(text: str) -> tuple[list[Any], _Failure | None]:
    """PyDelphin reads only files, so it gets a copy of the text, which is already decoded."""
    events: list[Any] = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "copy.tdl")).write_text(text + "\n", encoding="utf-8")
        try:
            for event in tdl.iterparse(path):
                if not event[0].endswith("Comment"):
                    events.append(event)
        except tdl.TDLSyntaxError as error:
            message = error.message or "unexpected character"
            if error.offset is not None and error.text[error.offset] == '"':
                message = "this quote is never closed"
            message = (
                "defaults, written with '/', are not supported" if error.text == "/" else message
            )
            return events, _Failure(message, error.lineno, error.offset, error.text)
        except PyDelphinException as error:
            is_deep = isinstance(error.__cause__, RecursionError)
            return events, _Failure("this is nested too deeply" if is_deep else _MALFORMED)
        except (AssertionError, LookupError, TypeError, ValueError, AttributeError):
            return events, _Failure(_MALFORMED)
    return events, None


def _locate(text: str, failure: _Failure, starts: list[int], since: int) -> int:
    """PyDelphin seldom gives a column, so find the fewest tokens that fail in the same way."""
    line = starts[failure.line - 1] if failure.line else None
    if line is not None and (failure.column is not None or "unterminated" in failure.message):
        return line + (failure.column or 0)
    if failure.message.startswith("unexpected end"):
        return len(text.rstrip())
    tokens = [each for each in _TOKEN.finditer(text, since) if not each[0].startswith((";", "#|"))]

    def fails(token: re.Match[str]) -> bool:
        again = _parse(text[since : token.end()])[1]
        return again is not None and again.message == failure.message

    last = bisect_left(tokens, True, key=fails)
    if last == len(tokens):
        return since if line is None else line
    # Some mistakes are noticed only once the next token has been seen.
    is_late = failure.token is not None or failure.message.endswith((":+", ": end of list"))
    if failure.message.startswith("no supertypes") and line is not None:
        return line
    return tokens[max(0, last - is_late)].start()


def flatten(conjunction: Any, place: Place, settings: Settings) -> Body:
    """A definition's terms as types of paths, and paths that are shared."""
    types: list[tuple[FeaturePath, str]] = []
    tags: dict[object, list[FeaturePath]] = {}
    terms: list[tuple[FeaturePath, Any]] = [((), conjunction)]
    while terms:
        path, term = terms.pop()
        if term is None:  # the end of a list
            types.append((path, settings.name("null-type")))
        elif isinstance(term, tdl.Conjunction):
            terms += [(path, each) for each in reversed(term.terms)]
        elif isinstance(term, tdl.Coreference):
            # The tag that closes a difference list has no name.
            tags.setdefault(term.identifier.lower() if term.identifier else term, []).append(path)
        elif isinstance(term, tdl.String):
            types.append((path, string_type(unescaped(str(term)))))
        elif isinstance(term, tdl.TypeIdentifier):
            types.append((path, str(term).lower()))
        else:
            rows = term.features()
            if isinstance(term, tdl.DiffList):
                types.append((path, settings.name("diff-list-type")))
            elif isinstance(term, tdl.ConsList):
                kind = "cons" if rows else "null" if term.terminated else "list"
                types.append((path, settings.name(f"{kind}-type")))
            elif not rows:
                tags[object()] = [path]  # it says only that the path exists
            terms += [((*path, *name.split(".")), value) for name, value in reversed(rows)]
    return Body(place, tuple(types), tuple(map(tuple, tags.values())))


def unescaped(text: str) -> str:
    """The text without the backslashes that protect its characters."""
    return re.sub(r"\\(.)", r"\1", text)
