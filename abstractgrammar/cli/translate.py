"""`abstractgrammar translate`."""

from collections.abc import Iterator
from functools import partial

import click

from abstractgrammar.cli.commands import Command
from abstractgrammar.cli.grammars import GrammarOptions, grammar_options
from abstractgrammar.cli.options import format_option, heading, number_option, output_option
from abstractgrammar.cli.output import (
    CLEAN_NO,
    FAILURE,
    SUCCESS,
    json_line,
    report_failure,
    write_output,
)
from abstractgrammar.cli.sentences import Batch, Sentences, batch_options, grammar_and_sentences
from abstractgrammar.errors import Error
from abstractgrammar.generation.translation import Translation, translate, translator
from abstractgrammar.parser import Parser, parser_for
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.characters import visible


@click.command("translate", cls=Command, examples=['translate example:japanese "I open the box"'])
@grammar_and_sentences
@heading("Translations")
@number_option("--limit", "Show the N best translations (default {default}).", least=1, default=10)
@click.option(
    "--reverse",
    is_flag=True,
    help="Translate in the other direction, from the target language to the source language.",
)
@format_option("text", "json")
@output_option
@batch_options
@grammar_options
def command(
    grammar: str,
    sentences: tuple[str, ...],
    input_file: str | None,
    limit: int,
    reverse: bool,
    output_format: str,
    output: str | None,
    batch: Batch,
    grammars: GrammarOptions,
) -> int:
    """Translate sentences with a synchronous grammar.

    Each translation is printed with its log weight, best first. The exit status is 1 if a sentence
    has no translation.
    """
    given = Sentences(sentences, input_file, grammars)
    parser = parser_for(translator(prepared(grammars.lazy_parser(grammar)), reverse=reverse))
    statuses = {SUCCESS}

    def lines() -> Iterator[str]:
        for sentence, outcome in batch.map(partial(_answer, limit=limit), parser, given):
            if isinstance(outcome, Error):
                report_failure(sentence, outcome, "text")
                statuses.add(FAILURE)
                if output_format == "json":
                    yield json_line(
                        {"sentence": sentence, "translations": None, "error": str(outcome)}
                    )
                continue
            found, reason = outcome
            statuses.add(SUCCESS if found else CLEAN_NO)
            yield (_record if output_format == "json" else _report)(sentence, found, reason)

    write_output(output, (f"{line}\n" for line in lines()))
    return max(statuses)


def _answer(parser: Parser, sentence: str, *, limit: int) -> tuple[list[Translation], str]:
    """The translations, or the reason why there are none."""
    if found := translate(parser, sentence, limit):
        return found, ""
    from abstractgrammar.rejections.explaining import explain_rejected

    why = explain_rejected(parser, prepared(parser).words(sentence), "words")
    return [], why.reason if why.unknown else "the grammar does not derive it"


def _text(translation: Translation) -> str:
    return " ".join(map(str, translation.words))


def _record(sentence: str, found: list[Translation], reason: str) -> str:
    translations = [{"sentence": _text(each), "log_weight": each.log_weight} for each in found]
    record = {"sentence": sentence, "translations": translations}
    return json_line(record | ({"reason": reason} if reason else {}))


def _report(sentence: str, found: list[Translation], reason: str) -> str:
    lines = [f"  {each.log_weight:9.4f}  {_text(each) or 'ε'}" for each in found]
    return "\n".join(map(visible, [sentence or "ε", *(lines or [f"  no translation: {reason}"])]))
