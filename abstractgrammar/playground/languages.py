"""The answers about a grammar's language: next words, sentences, surprisal and comparison."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import attrs

from abstractgrammar.errors import LimitError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import time_limit
from abstractgrammar.parser import Parser
from abstractgrammar.playground.editors import LIMITS, describe, without_advice
from abstractgrammar.playground.parses import scores_of
from abstractgrammar.playground.questions import (
    Question,
    Record,
    bar,
    paragraph,
    pictures,
    sentence_button,
    table,
)
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.drawing import draw
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.support.wording import count_text, counted

if TYPE_CHECKING:
    from abstractgrammar.comparison.findings import Comparison

MOST_SENTENCES = 1_000
_MOST_NEXT_WORDS = 200
_LONGEST_SENTENCE = 100
_NEXT_SECONDS, _SEARCH_SECONDS = 3, 10


def next_words(question: Question) -> Record:
    """The words that can follow the sentence, or that complete its last word if none can."""
    from abstractgrammar.prefixes.next_words import next_words as after

    parser, words = question.parser, question.words
    with time_limit(_NEXT_SECONDS):
        found = after(parser, words)
        if not found and words and not question.sentence[-1].isspace():
            words, begun = words[:-1], str(words[-1])
            found = {w for w in after(parser, words) if w is not None and str(w).startswith(begun)}
    following = sorted(map(str, found - {None}), key=lambda word: (word.casefold(), word))
    return {
        "before": list(words),
        "words": following[:_MOST_NEXT_WORDS],
        "more": len(following[_MOST_NEXT_WORDS:]),
        "canEnd": None in found,
    }


def shortest(question: Question) -> Record:
    """The shortest sentences, as many as are asked for and can be found in time."""
    from abstractgrammar.generation.enumeration import generate, may_go_beyond

    parser, amount = question.parser, min(question.state["amount"], MOST_SENTENCES)
    rows: list[list[str | Record]] = []
    try:
        with time_limit(_SEARCH_SECONDS):
            for words in islice(generate(parser, max_length=_LONGEST_SENTENCE), amount + 1):
                rows.append([str(len(words)), sentence_button(words)])
            summary = "There are more."
            if len(rows) <= amount:
                is_cut = may_go_beyond(prepared(parser), _LONGEST_SENTENCE)
                bound = f" of up to {_LONGEST_SENTENCE} words" * is_cut
                summary = f"The grammar has {counted(len(rows), 'sentence')}{bound}."
    except LimitError as error:
        summary = f"The search stopped early: {describe(error)}."
    return {"blocks": [table(("words", "sentence"), rows[:amount]), paragraph(summary)]}


def surprisals(question: Question) -> Record:
    """Surprisal and entropy at each word, with bars on one scale."""
    from abstractgrammar.generation.sampling import is_weighted
    from abstractgrammar.prefixes.surprisal import surprisal

    parser, note = question.parser, "The weights are divided by their total over all sentences."
    if not is_weighted(listing := prepared(parser).listing()):
        parser = question.cached("uniform", parser, lambda: _equally_likely(listing))
        note = (
            "This grammar has no weights, so the rules of a category are taken as equally likely."
        )
    with time_limit(_SEARCH_SECONDS):
        found = surprisal(parser, question.words, renormalise=True)
    barred = ("surprisal", "entropy_reduction")
    values = [row[name] or 0 for row in found for name in barred]
    top = max([1, *filter(math.isfinite, values)])

    def cells(row: Record) -> list[str | Record]:
        bars = [bar(_bits(row[name]), min(1, (row[name] or 0) / top)) for name in barred]
        return [str(row["word"]) if row["position"] else "(start)", *bars, _bits(row["entropy"])]

    columns = ("word", "surprisal", "entropy reduction", "entropy")
    return {"blocks": [table(columns, map(cells, found)), paragraph(f"All are in bits. {note}")]}


def _equally_likely(grammar: RuleGrammar) -> Parser:
    choices = Counter(rule.category for rule in grammar.rules)
    rules = [attrs.evolve(rule, weight=1 / choices[rule.category]) for rule in grammar.rules]
    return Parser(RuleGrammar(rules, grammar.starts), "python", limits=LIMITS)


def _bits(value: float | None) -> str:
    return "" if value is None else "∞" if value == math.inf else f"{round(value, 2) + 0:.2f}"


def comparison(question: Question) -> Record:
    """How the two grammars differ, and what each makes of the sentence."""
    from abstractgrammar.comparison.running import compare

    parsers = question.parser, question.grammar_in("second", question.state["secondNotation"])
    names, longest = ("first", "second"), question.state["maxLength"]

    def search() -> list[Record]:
        with time_limit(_SEARCH_SECONDS):
            found = compare(*parsers, max_length=longest, names=names, examples=1)
        rows: list[list[str | Record]] = [
            [kind, sentence_button(words), *(count_text(p.parse(words).count()) for p in parsers)]
            for kind, words in _differences(found)
        ]
        columns = ("difference", "example", "trees in the first", "in the second")
        return [paragraph(_summary(found)), table(columns, rows)]

    blocks = question.cached("comparison", (parsers, longest), search)
    question.remarks[:] = map(without_advice, question.remarks)
    sides = (_side(name, p, question.words) for name, p in zip(names, parsers, strict=True))
    return {"blocks": [*blocks, pictures(sides)]}


def _differences(found: "Comparison") -> Iterator[tuple[str, tuple[Word, ...]]]:
    for pair in found.pairs:
        for side in "first", "second":
            if (words := pair[f"only_{side}_example"]) is not None:
                yield f"only in the {side}", words
    examples = {row["kind"]: row["sentence"] for row in found.differences}
    yield from ((kind, examples[kind]) for kind in ("ambiguity", "weight") if kind in examples)


def _summary(found: "Comparison") -> str:
    if found.searched_length is None:
        return "No sentence could be examined."
    (pair,) = found.pairs
    bound = "" if found.exhaustive else f" up to length {found.searched_length}"
    summary = f"The two grammars have the same sentences{bound}."
    if found.counterexample is not None:
        first, second = (count_text(pair[f"only_{side}"]) for side in ("first", "second"))
        summary = f"Of the sentences{bound}, the first grammar alone has {first}"
        summary += f", and the second alone has {second}."
    if pair["different_count"]:
        shared = counted(pair["different_count"], "shared sentence")
        summary += f" The number of trees differs for {shared}."
    return summary


def _side(name: str, parser: Parser, words: tuple[Word, ...]) -> tuple[str, str | None]:
    if not (forest := parser.parse(words)):
        return f"The {name} grammar rejects the sentence.", None
    scores = ", ".join(f"{score} {value}" for score, value in scores_of(forest)[:2])
    caption = f"The {name} grammar: {scores}"
    best = forest.best() if forest.log_viterbi() < math.inf else None
    return caption, None if best is None else draw(best, "svg")
