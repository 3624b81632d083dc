"""A comparison in words and tables, for the terminal and for the page."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from abstractgrammar.comparison.findings import (
    Comparison,
    DeepFindings,
    Difference,
    deep_findings_of,
    examples_of,
)
from abstractgrammar.inputs.words import Word
from abstractgrammar.render.characters import visible
from abstractgrammar.render.comparison_sides import sides
from abstractgrammar.render.tables import cell_text, table_text
from abstractgrammar.support.table import Table
from abstractgrammar.support.wording import counted

_MOST_RULES = 8
_HEADINGS = {
    ("deep", "acceptance"): "A sentence that not all accept",
    ("deep", "ambiguity"): "A shortest sentence that differs in ambiguity",
    ("language", "acceptance"): "Shortest sentences that not all accept",
    ("language", "ambiguity"): "Shortest sentences that differ in ambiguity",
    ("language", "weight"): "Sentences that differ most in weight",
    ("corpus", "acceptance"): "Shortest corpus sentences that not all accept",
    ("corpus", "ambiguity"): "Corpus sentences that differ most in ambiguity",
    ("corpus", "weight"): "Corpus sentences that differ most in probability",
    ("corpus", "mark"): "Shortest corpus sentences on which all go against the mark",
}
_SCORES = {
    "accepted": "accepted",
    "coverage": "coverage of the unstarred",
    "starred_accepted": "starred, yet accepted",
    "agreement": "agreement with the marks",
    "ambiguous": "ambiguous",
    "typical_count": "derivations, geometric mean",
    "max_count": "derivations, most",
    "log_total": "log total weight",
    "log_likelihood": "log-likelihood",
    "perplexity": "perplexity per word",
    "chart_items": "chart items",
    "seconds": "seconds",
}


class Section(NamedTuple):
    """A heading, with lines of text and a table below it."""

    heading: str
    lines: Sequence[str] = ()
    table: Table | None = None


def comparison_text(comparison: Comparison) -> str:
    """The whole report, with no final newline."""
    blocks = [visible(verdict(comparison))]
    differences = [
        Section(f"{heading}: {sentence_text(examples[0].words)}", [*sides(comparison, examples[0])])
        if examples[0].source == "deep"
        else Section(heading, table=_readings(comparison, examples))
        for heading, examples in grouped_examples(comparison).items()
    ]
    for heading, lines, table in [*summaries(comparison), *differences]:
        body = [*map(visible, lines), *(table_text(table).split("\n") if table else ())]
        blocks.append("\n".join([visible(heading), *(line and f"  {line}" for line in body)]))
    return "\n\n".join(blocks)


def verdict(comparison: Comparison) -> str:
    """The result in one line, which claims no more than was searched."""
    length, words = comparison.searched_length, comparison.counterexample
    if deep := deep_findings_of(comparison):
        return _deep_verdict(comparison, deep)
    if words is not None:
        where = "" if comparison.pairs else " in the corpus"
        return f"different: a shortest sentence{where} that separates them is {_quoted(words)}"
    if comparison.exhaustive:
        return "equivalent: the languages are finite, and have the same sentences"
    if length is None:
        return "no sentence of the corpus separates them" if comparison.corpus else "undecided"
    if comparison.equivalent is None:
        return f"undecided: the same up to length {length}, where the search stopped"
    for example in examples_of(comparison):
        if example.kind == "acceptance":
            return f"the same up to length {length}, but {_quoted(example.words)} separates them"
    return f"equivalent up to length {length}"


def _deep_verdict(comparison: Comparison, deep: DeepFindings) -> str:
    if (words := comparison.counterexample) is not None:
        kind = (
            "shortest sentence"
            if deep.counterexample is not None and deep.is_shortest
            else "sentence"
        )
        return f"different: a {kind} that separates them is {_quoted(words)}"
    if deep.proof:
        return f"equivalent: {deep.proof}"
    if deep.checked_length is None:
        return "undecided: no sentence was found that separates them"
    return f"equivalent up to length {deep.checked_length}"


def _deep_summaries(comparison: Comparison, deep: DeepFindings) -> Iterator[Section]:
    if lines := list(_deep_claims(comparison, deep)):
        yield Section("What was checked", lines)
    for name, rules, is_by_use in deep.suspects:
        heading = f"Rules of {name} that only differing sentences were seen to use"
        if not is_by_use:
            heading = f"Rules of {name} that the sentence uses, and another grammar lacks"
        more = [f"and {len(rules) - _MOST_RULES:,} more"] * (len(rules) > _MOST_RULES)
        yield Section(heading, [*rules[:_MOST_RULES], *more])


def _deep_claims(comparison: Comparison, deep: DeepFindings) -> Iterator[str]:
    if (length := deep.counted_length) is not None:
        yield f"counts: the same for every sentence up to length {length} (chance of a miss < 1e-9)"
    if deep.count_difference is not None:
        yield f"counts: first different at length {len(deep.count_difference)}"
    if comparison.counterexample is None and not deep.proof:
        if deep.checked_length != length:
            yield f"sentences: the same up to length {deep.checked_length}"
        if deep.tried:
            yield f"rules: all accept the {counted(deep.tried, 'longer sentence')} made from them"
        yield "proof: none was found, so the languages may differ on longer sentences"


def summaries(comparison: Comparison) -> Iterator[Section]:
    """The sections on the languages and the corpus as wholes."""
    if deep := deep_findings_of(comparison):
        yield from _deep_summaries(comparison, deep)
    # Far short of what a deep search knows, the listing is of interest only where it differs.
    is_listed = not deep or _listing_differs(comparison)
    if comparison.pairs and is_listed:
        length = comparison.searched_length
        lines = [line for pair in comparison.pairs for line in _relation(pair, length)]
        bound = "" if comparison.exhaustive else f" up to length {length}"
        yield Section(f"Languages{bound}", lines)
    if comparison.lengths and not deep:
        yield Section("Sentences of each length", table=_lengths(comparison))
    if comparison.corpus:
        first = comparison.corpus[0]
        line = f"{counted(first['sentences'], 'sentence')}, {first['starred']:,} starred"
        if any(row["log_likelihood"] is not None for row in comparison.corpus):
            line += f"; the likelihood is that of the {first['shared']:,} that all accept"
        yield Section("Corpus", [line], _scores(comparison))


def _listing_differs(comparison: Comparison) -> bool:
    return any(pair["relation"] != "equal" or pair["max_log_ratio"] for pair in comparison.pairs)


def grouped_examples(comparison: Comparison) -> dict[str, list[Difference]]:
    """The differences under their headings."""
    groups: dict[str, list[Difference]] = {}
    is_deep = any(each.source == "deep" for each in examples_of(comparison))
    for example in examples_of(comparison):
        if is_deep and example.source == "language" and example.kind != "weight":
            continue  # the deep search has a sentence of each of these kinds
        groups.setdefault(_HEADINGS[example.source, example.kind], []).append(example)
    return groups


def sentence_text(words: Sequence[Word]) -> str:
    """A sentence for people to read."""
    return " ".join(map(str, words)) or "ε"


def _quoted(words: Sequence[Word]) -> str:
    return f'"{sentence_text(words)}"' if words else "the empty sentence"


def _relation(pair: dict[str, Any], length: int | None) -> Iterator[str]:
    first, second = pair["first"], pair["second"]
    yield {
        "equal": f"{first} and {second} are equal",
        "subset": f"{second} contains {first}",
        "superset": f"{first} contains {second}",
        "incomparable": f"neither of {first} and {second} contains the other",
    }[pair["relation"]]
    for name, column in ((first, "only_first"), (second, "only_second")):
        if pair[column]:
            example = _quoted(pair[f"{column}_example"])
            yield f"  only in {name}: {counted(pair[column], 'sentence')}, such as {example}"
    shared = f"  in both: {counted(pair['shared'], 'sentence')}"
    if pair["shared"]:
        unequal = pair["different_count"]
        shared += "; the ambiguity differs on " + (f"{unequal:,}" if unequal else "none")
        if ratio := pair["max_log_ratio"]:
            shared += f", and the log weight by up to {cell_text(ratio)}"
        elif ratio is not None:
            shared += ", and the weight on none"
        if ratio is not None and pair["weighed_length"] != length:
            shared += f" (weights only up to length {pair['weighed_length']})"
    yield shared


def _column_names(comparison: Comparison, others: Sequence[str]) -> list[str]:
    return [f"{name} " if name in others else name for name in comparison.names]


def _lengths(comparison: Comparison) -> Table:
    names = _column_names(comparison, ("length", "in all"))
    table = Table(["length", *names, "in all"])
    for start in range(0, len(comparison.lengths), len(names)):
        rows = comparison.lengths[start : start + len(names)]
        counts = {name: row["sentences"] for name, row in zip(names, rows, strict=True)}
        table.append({"length": rows[0]["length"], **counts, "in all": rows[0]["shared"]})
    return table


def _scores(comparison: Comparison) -> Table:
    names = _column_names(comparison, [""])
    table = Table(["", *names])
    for column, label in _SCORES.items():
        values = [row[column] for row in comparison.corpus]
        if column in ("log_total", "seconds"):
            digits = 3 if column == "seconds" else 9
            values = [None if value is None else round(value, digits) for value in values]
        if any(value is not None for value in values):
            table.append({"": label, **dict(zip(names, values, strict=True))})
    return table


def _readings(comparison: Comparison, examples: list[Difference]) -> Table:
    table = Table(["sentence", "grammar", "derivations", "log weight"])
    for example in examples:
        sentence = sentence_text(example.words)
        for name, (count, log_inside) in zip(comparison.names, example.readings, strict=True):
            row = (sentence, name, count, log_inside if count else None)
            table.append(dict(zip(table.columns, row, strict=True)))
            sentence = ""
    return table
