"""Grammars read off a treebank: a `.rules` file of counts, with a `.lex` file beside it.

disco-dop writes `LHS RHS... yield-function count`, and BitPar `count LHS RHS...`. A rule's weight
is its share of all the counts of its category, in both files.
"""

import math
import re
import sys
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from functools import lru_cache
from itertools import islice
from pathlib import PurePath
from typing import Any, NamedTuple

import abstractgrammar as ag
from formalisms.cfg.grammar import CFG
from formalisms.common.doubts import checked_starts
from formalisms.common.pasted import ARROW, DASH

USUAL_STARTS = ["ROOT", "TOP", "VROOT", "S"]

_DISCO_DOP_LINE = r"\s*+\S++(?:[ \t]++\S++){1,2}?[ \t]++[01,]++[ \t]++\S++[ \t]*+(?:\n|\Z)"
_COUNT = r"\.?\d[-+\d./a-fpxE]*+"
_EXACTLY_DISCO_DOP = rf"\S++\s++\S++\s++(?:0++(?>,0++)*+|\S++\s++[01]++(?>,[01]++)*+)\s++{_COUNT}"
_SAMPLE = 1000  # lines


class Counted(NamedTuple):
    """One rule as a file gives it."""

    offset: int
    category: str
    children: tuple[Hashable, ...]
    operation: ag.Operation
    frequency: float


def is_disco_dop(source: ag.Source) -> bool:
    """Whether the first line has a yield function, and that is not one of BitPar's tags."""
    if not re.match(_DISCO_DOP_LINE, source.text):
        return False
    lines = [line.strip() for _, line in islice(source.lines(), _SAMPLE)]
    counts_come_first = all(re.match(rf"{_COUNT}\s", line) for line in lines)
    return not counts_come_first or all(re.fullmatch(_EXACTLY_DISCO_DOP, line) for line in lines)


def is_discontinuous(source: ag.Source) -> bool:
    """Whether some yield function does more than concatenate."""
    pattern = r"(?m)[ \t](?!01?[ \t])[01,]++[ \t]++\S++[ \t]*+$"
    return re.search(pattern, source.text) is not None


def is_bitpar(source: ag.Source) -> bool:
    """Whether the first line is a count and then categories."""
    first = re.match(rf"\s*+{DASH}?(?:[\d.][-+\d.,/eE]*+|(?i:nan))[ \t]++([^\n]*)", source.text)
    if first is None or is_disco_dop(source):
        return False
    # In a `.rules` file, what looks like another notation's arrow or colon is a tag.
    return source.suffix == ".rules" or not re.search(f"->|{ARROW}|:", first[1])


def read_disco_dop(source: ag.Source, start: str | None) -> CFG:
    """Read disco-dop's files, if every rule concatenates."""
    counted = list(disco_dop_rules(source))
    for rule in counted:
        if rule.operation is not ag.CONCATENATE:
            raise source.error(
                "this rule is not context-free; use the notation plcfrs", rule.offset
            )
    return CFG(*with_lexicon(source, counted, start))


def read_bitpar(source: ag.Source, start: str | None) -> CFG:
    """Read BitPar's files."""
    scanner, counted = ag.Scanner(source, r"\s"), []
    for offset, line in source.lines():
        count, *names = line.split()
        symbols = [*map(sys.intern, names)]
        frequency = scanner.weight_from(count, offset)
        if len(symbols) < 2:
            scanner.fail("expected a count, a category and its children", offset)
        counted.append(Counted(offset, symbols[0], tuple(symbols[1:]), ag.CONCATENATE, frequency))
    return CFG(*with_lexicon(source, counted, start))


def disco_dop_rules(source: ag.Source) -> Iterator[Counted]:
    """The lines of disco-dop's rules file."""
    scanner = ag.Scanner(source, r"\s")
    for offset, line in source.lines():
        if len(fields := line.split()) not in (4, 5):
            scanner.fail("expected a category, its children, a yield function and a count", offset)
        category, *children = map(sys.intern, fields[:-2])
        function, count = fields[-2:]
        count_at = line.rindex(count)
        if (operation := _yield_function(function, len(children))) is None:
            cause = f"expected a yield function that uses each of the {len(children)} child(ren)"
            scanner.fail(cause, offset + line.rindex(function, 0, count_at))
        frequency = scanner.weight_from(count, offset + count_at)
        yield Counted(offset, category, tuple(children), operation, frequency)


@lru_cache(maxsize=4096)
def _yield_function(text: str, children: int) -> ag.Operation | None:
    """The i-th 0 is the first child's i-th component, and the i-th 1 the second's."""
    if not re.fullmatch("[01]+(,[01]+)*", text) or set(text) - {","} != set("01"[:children]):
        return None
    if text in ("0", "01"):
        return ag.CONCATENATE
    parts = {digit: iter(range(len(text))) for digit in "01"}
    return ag.TupleOperation(
        [[(int(digit), next(parts[digit])) for digit in digits] for digits in text.split(",")]
    )


def with_lexicon(
    source: ag.Source, counted: list[Counted], start: str | None
) -> tuple[list[ag.Rule], list[str]]:
    """The rules and then the lexicon's, with their weights; and the start category."""
    lexicon = source.beside(".lex")
    if lexicon is None:
        name = re.sub(r"(?i)(\.[^.]*)??(\.gz)?$", r".lex\2", PurePath(source.name).name, count=1)
        raise source.error(f"the lexicon is missing: expected the file {name} beside this one")
    offsets = [rule.offset for rule in counted]
    tags = {child for rule in counted for child in rule.children}
    every = [*counted, *_lexical_rules(lexicon, tags)]
    counts = defaultdict(list)
    for _, category, _, _, frequency in every:
        counts[category].append(frequency)
    totals = totals_of(source, counts)
    rules = [
        ag.Rule(category, children, frequency / totals[category], operation)
        for _, category, children, operation, frequency in every
    ]
    starts = checked_starts(
        source, rules, offsets, start, [], lambda _: USUAL_STARTS, has_quotes=False
    )
    return rules, starts


def totals_of(source: ag.Source, counts: Mapping[str, list[float]]) -> dict[str, float]:
    """The `total` of each category."""
    try:
        return {category: total(each) for category, each in counts.items()}
    except OverflowError:
        raise source.error("the counts are too large to add up") from None


def total(counts: list[float]) -> float:
    """What a category's counts are divided by. Probabilities are left exactly as they are."""
    whole = math.fsum(counts)
    return 1.0 if whole == 0 or math.isclose(whole, 1, rel_tol=1e-9) else whole


def _lexical_rules(source: ag.Source, tags: set[Hashable]) -> Iterator[tuple[Any, ...]]:
    """The fields of a `Counted` for each tag of each word. A bare tuple is quicker to make."""
    scanner = ag.Scanner(source, r"\s")
    if scanner.at_end():
        raise source.error("the file is empty")
    for offset, line in source.lines():
        word, fields = _word_and_fields(line, tags)
        if not fields or len(fields) % 2:
            scanner.fail("expected a word, then each of its tags with a count", offset + len(line))
        children, read = (ag.Terminal(word),), line.index(word) + len(word)
        for place in range(0, len(fields), 2):
            tag, count = fields[place], fields[place + 1]
            count_at = line.index(count, line.index(tag, read) + len(tag))
            frequency, read = scanner.weight_from(count, offset + count_at), count_at + len(count)
            yield offset, sys.intern(tag), children, ag.CONCATENATE, frequency


def _word_and_fields(line: str, tags: set[Hashable]) -> tuple[str, list[str]]:
    """The first tab ends the word, unless it stands among the tags and their counts."""
    fields, word = line.split(), line.strip().partition("\t")[0].rstrip()
    if word != fields[0]:
        parts = word.split()
        has_entry = len(parts) > 2 and parts[1] in tags and re.fullmatch(_COUNT, parts[2])
        following = len(fields) - len(parts)
        if following and following % 2 == 0 and not has_entry:
            return word, fields[len(parts) :]
    return fields[0], fields[1:]
