"""How `abstractgrammar parse` prints its findings. What draws them is imported only if needed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import click

from abstractgrammar.cli.findings import REPORTS, Findings, Request, find
from abstractgrammar.cli.output import CLEAN_NO, FAILURE, SUCCESS, json_line, report_failure
from abstractgrammar.errors import Error, GrammarError, LimitError
from abstractgrammar.forest.tree import shorten
from abstractgrammar.inputs.words import split_words
from abstractgrammar.parser import Parser
from abstractgrammar.render.characters import visible

FORMATS = (
    "text",
    "outline",
    "bracket",
    "json",
    "svg",
    "latex",
    "latex-forest",
    "latex-qtree",
    "latex-dependency",
    "dot",
    "conllu",
)


class Answer(NamedTuple):
    """What to print for a sentence: parts, each with a heading, and notices for standard error."""

    accepted: bool
    parts: list[tuple[str, str]]
    notices: list[str]


def answer(parser: Parser, sentence: str, *, request: Request) -> Answer:
    """Parse one sentence. The answer is plain text, so that a worker can send it back."""
    found = find(parser, request, sentence)
    notices = [found.warning] if found.warning else []
    if request.output_format == "json":
        parts = [("", json_line(_record(request, found)))]
    elif request.output_format in REPORTS:
        parts = [("", "\n".join(_report(request, found)))]
    else:
        parts = _pictures(request, found)
        notices += _score_lines(found)
        notices += [f"tree {rank}, {line}" for rank, line in enumerate(_meaning_lines(found), 1)]
        notices += [] if found.accepted else [f"rejected: {found.reason}"]
        notices += _nearest_lines(found)
    notices = [visible(f'"{shorten(sentence)}": {notice}') for notice in notices]
    return Answer(found.accepted, parts, notices)


def _record(request: Request, found: Findings) -> dict[str, Any]:
    record: dict[str, Any] = {"sentence": found.sentence, "accepted": found.accepted}
    record |= found.scores
    marks = {"proven": found.proven, "approximate": found.approximate}
    record |= {name: mark for name, mark in marks.items() if mark is not None}
    if not found.accepted:
        record["reason"] = found.reason
    if found.explanation and request.effort == "full":
        record["explanation"] = found.explanation.to_dict()
    if found.nearest is not None:
        record["nearest"] = [each.to_dict() for each in found.nearest]
    if found.classed:
        record["unknown_words"] = [each._asdict() for each in found.classed]
    record["trees"] = [
        {"log_weight": each.log_weight, "bracket": each.tree(request.view).bracket()}
        for each in found.derivations
    ]
    for tree, meaning in zip(record["trees"], found.meanings, strict=False):
        tree["meaning"] = meaning
    return record | ({"warning": found.warning} if found.warning else {})


def _report(request: Request, found: Findings) -> Iterator[str]:
    verdict, colour = ("accepted", "green") if found.accepted else ("rejected", "red")
    yield f"{visible(found.sentence) or 'ε'}: {click.style(verdict, fg=colour, bold=True)}"
    if not found.accepted:
        reason = str(found.explanation or found.reason)
        yield from (f"  {visible(line)}" for line in reason.split("\n"))
    yield from (f"  {visible(line)}" for line in _nearest_lines(found))
    if found.classed:
        yield visible("  unknown: " + ", ".join(f"{w} as {c}" for _, w, c in found.classed))
    yield from (f"  {line}" for line in _score_lines(found))
    meanings = _meaning_lines(found)
    for rank, (heading, picture) in enumerate(_trees(request, found)):
        yield from ("", click.style(heading, dim=True), *meanings[rank : rank + 1], picture)
    yield ""


def _nearest_lines(found: Findings) -> list[str]:
    if found.nearest == []:
        return ["nearest: none, since the grammar has no sentence"]
    return list(map(str, found.nearest or ()))


def _meaning_lines(found: Findings) -> list[str]:
    return [
        "no meaning" if each is None else f"meaning: {visible(each)}" for each in found.meanings
    ]


def _score_lines(found: Findings) -> list[str]:
    lines = [f"{name.replace('_', ' ')}: {value}" for name, value in found.scores.items()]
    if found.approximate and found.accepted:
        lines.append("approximate: the beam may have lost a better tree")
    if found.proven is not None:
        lines.append("proven best" if found.proven else "the best found within the budget")
    return lines


def _trees(request: Request, found: Findings) -> Iterator[tuple[str, str]]:
    from abstractgrammar.render.drawing import picture

    for rank, each in enumerate(found.derivations, start=1):
        # Only the derivation itself knows the strings of its nodes.
        tree = each if request.view == "derivation" else each.tree(request.view)
        yield f"tree {rank}, log weight {each.log_weight:.6g}", picture(tree, request.output_format)


def _pictures(request: Request, found: Findings) -> list[tuple[str, str]]:
    from abstractgrammar.render.drawing import draw

    form = request.output_format
    if request.packed:
        return [(found.sentence, draw(found.forest, form))] if found.forest else []
    parts = [(f"{found.sentence}: {heading}", text) for heading, text in _trees(request, found)]
    if form == "conllu" and not parts and not request.automaton:
        return _unparsed(found.sentence, request.tagged)
    # A blank line keeps a file of brackets in step with its sentences.
    return parts or [("", "")] * (form == "bracket")


def _unparsed(sentence: str, is_tagged: bool) -> list[tuple[str, str]]:
    """A stand-in for a tree, which keeps a CoNLL-U file in step with its sentences."""
    from abstractgrammar.files.conllu import sentence_of_words

    forms = list(map(str, split_words(sentence)))
    if is_tagged:  # the tags of dependency grammars hold no slash
        forms = [form.rpartition("/")[0] or form for form in forms]
    return [("", str(sentence_of_words(forms)))] if forms else []


def _echo(parts: list[tuple[str, str]], form: str, number: int) -> None:
    """In CoNLL-U each tree is named by the number of its sentence, and from the second its rank."""
    for rank, (_, text) in enumerate(parts, start=1):
        if form == "conllu":
            from abstractgrammar.files.conllu import renamed

            text = renamed(text, number if rank == 1 else f"{number}-{rank}")
        click.echo(text)


def print_answers(
    outcomes: Iterable[tuple[str, Answer | Error]],
    parser: Parser,
    form: str,
    is_tagged: bool = False,
) -> int:
    """Print the answer or the error of each sentence, and give the exit status.

    A fault of the grammar is reported only once. One that even the empty sentence meets ends the
    batch. Any other may be met by some sentences only, so the batch goes on, and at its end says
    how many more it struck.
    """
    status, faults = SUCCESS, Counter[str]()
    held: list[tuple[str, str]] = []  # parts that make a valid file only together
    try:
        for number, (sentence, outcome) in enumerate(outcomes, start=1):
            if isinstance(outcome, Error):
                if not faults and _is_fatal(outcome, parser):
                    raise outcome
                if isinstance(outcome, GrammarError):
                    faults[str(outcome)] += 1
                report_failure(sentence, outcome, form, is_repeat=faults[str(outcome)] > 1)
                if form == "conllu":
                    _echo(_unparsed(sentence, is_tagged), form, number)
                status = FAILURE
                continue
            for notice in outcome.notices:
                click.echo(notice, err=True)
            if form in ("svg", "latex"):
                held += outcome.parts
            else:
                _echo(outcome.parts, form, number)
            status = max(status, SUCCESS if outcome.accepted else CLEAN_NO)
    finally:
        if repeats := faults.total() - len(faults):
            click.echo(f"{repeats:,} more of the sentences failed in the same way", err=True)
        if held:
            click.echo(_one_file(held, form))
    return status


def _is_fatal(error: Error, parser: Parser) -> bool:
    if isinstance(error, LimitError):
        return False
    try:
        parser.parse(())
    except Error as again:
        return str(again) == str(error)
    return False


def _one_file(parts: list[tuple[str, str]], form: str) -> str:
    if form == "svg":
        from abstractgrammar.render.canvas import stack_svgs

        return stack_svgs(parts)
    from abstractgrammar.render.latex import document

    return document([text for _, text in parts])
