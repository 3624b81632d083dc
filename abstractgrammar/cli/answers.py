"""What `abstractgrammar parse` finds out about one sentence, and how it prints that."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import attrs
import click

from abstractgrammar.cli.output import json_line
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.tree import shorten
from abstractgrammar.inputs import split_words
from abstractgrammar.parser import Parser
from abstractgrammar.render.canvas import stack_svgs
from abstractgrammar.render.characters import visible
from abstractgrammar.render.drawing import draw
from abstractgrammar.render.latex import DOCUMENT_END, DOCUMENT_START

if TYPE_CHECKING:
    from abstractgrammar.teaching.explanation import Effort
    from abstractgrammar.teaching.explanation_report import Explanation

SCORES = {"count": "count", "inside": "log_inside", "viterbi": "log_viterbi"}
FORMATS = (
    "text",
    "outline",
    "bracket",
    "json",
    "svg",
    "latex",
    "latex-forest",
    "latex-qtree",
    "dot",
)
REPORTS = ("text", "outline", "json")  # the formats that hold more than trees


@attrs.frozen(kw_only=True)
class Request:
    """What to find out about each sentence."""

    parser: Parser
    scores: list[str]
    trees: int
    view: str
    packed: bool
    effort: "Effort"
    output_format: str


@attrs.frozen
class Answer:
    """What to print for a sentence: parts, each with a heading, and notices for standard error."""

    accepted: bool
    parts: list[tuple[str, str]]
    notices: list[str]


@attrs.define
class _Findings:
    sentence: str
    forest: Forest
    scores: dict[str, float]
    derivations: list[Derivation] = attrs.Factory(list)
    explanation: "Explanation | None" = None
    warning: str = ""


def answer(request: Request, sentence: str) -> Answer:
    """Parse one sentence. The answer is plain text, so that a worker can send it back."""
    found = _find(request, sentence)
    notices = [found.warning] if found.warning else []
    if request.output_format == "json":
        parts = [("", json_line(_record(request, found)))]
    elif request.output_format in REPORTS:
        parts = [("", "\n".join(_report(request, found)))]
    else:
        parts = _pictures(request, found)
        notices += _score_lines(found)
        notices += [f"rejected: {found.explanation.reason}"] if found.explanation else []
    notices = [visible(f'"{shorten(sentence)}": {notice}') for notice in notices]
    return Answer(bool(found.forest), parts, notices)


def _find(request: Request, sentence: str) -> _Findings:
    forest = request.parser.parse(sentence)
    scores = {SCORES[name]: getattr(forest, SCORES[name])() for name in request.scores}
    found = _Findings(sentence, forest, scores)
    if not forest:
        from abstractgrammar.teaching.explanation import explain_rejected
        from abstractgrammar.teaching.explanation_report import Explanation

        words = split_words(sentence)
        try:
            found.explanation = explain_rejected(request.parser, words, request.effort)
        except LimitError as error:  # the verdict stands, though time ran out for the reason
            found.explanation, found.warning = Explanation(words=words), f"no reason found: {error}"
    elif request.trees:
        try:
            found.derivations = forest.kbest(request.trees)
        except Error as error:
            if isinstance(error, LimitError) or forest.log_viterbi() < math.inf:
                raise
            found.warning = str(error)
    return found


def _record(request: Request, found: _Findings) -> dict[str, Any]:
    record = {"sentence": found.sentence, "accepted": bool(found.forest), **found.scores}
    if found.explanation:
        record["reason"] = found.explanation.reason
        if request.effort == "full":
            record["explanation"] = found.explanation.to_dict()
    record["trees"] = [
        {"log_weight": each.log_weight, "bracket": each.tree(request.view).bracket()}
        for each in found.derivations
    ]
    return record | ({"warning": found.warning} if found.warning else {})


def _report(request: Request, found: _Findings) -> Iterator[str]:
    verdict, colour = ("accepted", "green") if found.forest else ("rejected", "red")
    yield f"{visible(found.sentence) or 'ε'}: {click.style(verdict, fg=colour, bold=True)}"
    if found.explanation:
        yield from (f"  {visible(line)}" for line in str(found.explanation).split("\n"))
    yield from (f"  {line}" for line in _score_lines(found))
    for heading, picture in _trees(request, found, request.output_format):
        yield from ("", click.style(heading, dim=True), picture)
    yield ""


def _score_lines(found: _Findings) -> list[str]:
    return [f"{name.replace('_', ' ')}: {value}" for name, value in found.scores.items()]


def _trees(request: Request, found: _Findings, form: str) -> Iterator[tuple[str, str]]:
    for rank, each in enumerate(found.derivations, start=1):
        # Only the derivation itself knows the strings of its nodes.
        tree = each if request.view == "derivation" else each.tree(request.view)
        yield f"tree {rank}, log weight {each.log_weight:.6g}", draw(tree, form)


def _pictures(request: Request, found: _Findings) -> list[tuple[str, str]]:
    form = "latex-forest" if request.output_format == "latex" else request.output_format
    if request.packed:
        return [(found.sentence, draw(found.forest, form))] if found.forest else []
    parts = [
        (f"{found.sentence}: {heading}", text) for heading, text in _trees(request, found, form)
    ]
    # A blank line keeps a file of brackets in step with its sentences.
    return parts or [("", "")] * (form == "bracket")


@contextmanager
def printer(output_format: str) -> Iterator[Callable[[Answer], None]]:
    """A function that prints answers so that together they make one valid file."""
    held: list[tuple[str, str]] = []

    def show(given: Answer) -> None:
        for notice in given.notices:
            click.echo(notice, err=True)
        if output_format in ("svg", "latex"):
            held.extend(given.parts)
        else:
            for _, text in given.parts:
                click.echo(text)

    try:
        yield show
    finally:
        if held and output_format == "svg":
            click.echo(stack_svgs(held))
        elif held:
            click.echo("\n".join([DOCUMENT_START, *(text for _, text in held), DOCUMENT_END]))
