"""Notations of fields between white space, in which a symbol may hold any other sign.

johnson        0.5 NP --> Det N      Mark Johnson's inside-outside program
eisner         3 NP Det N            Jason Eisner's course; the weights are odds
weight-last    NP -> Det N 0.5       with a lexicon of lines such as `N owls 0.5`
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from pathlib import PurePath

import abstractgrammar as ag
from formalisms.cfg import ccpc_notation, nltk_notation
from formalisms.cfg.bare_symbols import with_bare_words
from formalisms.cfg.building import build
from formalisms.cfg.count_files import USUAL_STARTS, is_bitpar, totals_of
from formalisms.cfg.entries import Entries, Entry
from formalisms.cfg.grammar import CFG
from formalisms.common import pasted
from formalisms.common.starts import Declared, read_start_line

_ARROW = rf"(?:--?>|{pasted.ARROW})"
_NUMBER = rf"(?:{pasted.DASH}?[\d.][-+\d.,/eE]*+|(?i:nan|inf))"
_JOHNSON_RULE = rf"[ \t]*+(?:({_NUMBER})[ \t]++(?:{_NUMBER}[ \t]++)??)??(\S++)[ \t]++{_ARROW}(?!\S)"
_FIRST_STATEMENT = r"(?>\s++|[#%][^\n]*+)*+"
_OPENING = 200_000  # characters
_EMPTY = ("ε", "ϵ")


def is_johnson(source: ag.Source) -> bool:
    """Whether this is a `.lt` file of context-free rules, or some rule has a pseudo-count."""
    if source.suffix == ".lt":
        has_rule = re.search(rf"(?m)^[^\n(\[]*?(?:{ccpc_notation.ARROW})", source.text)
        is_other = re.search(r"[\[(]\d++,[\d)]|[ \t]\[[\d.]++\]", source.text)
        return bool(has_rule and not is_other and not nltk_notation.recognises(source))
    pattern = rf"(?m)^[ \t]*+(?:{_NUMBER}[ \t]++){{2}}\S++[ \t]++(?:{ccpc_notation.ARROW})"
    return source.suffix != ".rules" and bool(re.search(pattern, source.text[:_OPENING]))


def read_johnson(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar, and pass over its pseudo-counts. The first rule's category is the start."""
    declared = Declared()
    # Fields know nothing of comments, or of quotes that hold a space or touch another symbol.
    is_like_ccpc = re.search(r'\(\*|["“„][^\s"][^"\n]*+["“”]', source.text)
    readers = [_johnson_entries, ccpc_notation.read_entries]
    first, second = reversed(readers) if is_like_ccpc else readers
    try:
        entries = first(source, declared)
    except ag.ReadError as error:
        try:
            entries = second(source, declared := Declared())
        except ag.ReadError as rival:
            raise max(error, rival, key=lambda each: each.line or 0) from None
    return build(source, with_bare_words(source, entries), start, declared)


def _johnson_entries(source: ag.Source, declared: Declared) -> Entries:
    scanner, entries = ag.Scanner(source, r"\s"), list[Entry]()
    for offset, line in _rule_lines(scanner, declared):
        if head := re.match(_JOHNSON_RULE, line):
            weight = None if head[1] is None else scanner.weight_from(head[1], offset)
            entries.append((offset, (head[2], _symbols(line[head.end() :].split())), weight))
        elif not line.startswith("#"):
            scanner.fail("expected a weight, a category, '-->' and its children", offset)
    return Entries(entries)


def _rule_lines(scanner: ag.Scanner, declared: Declared) -> Iterator[tuple[int, str]]:
    while not scanner.at_end():
        if not read_start_line(scanner, declared):
            yield scanner.offset, scanner.expect(".+", "a rule")[0]


def _symbols(fields: list[str]) -> tuple[Hashable, ...]:
    symbols: list[Hashable] = []
    for field in fields:
        if quoted := re.fullmatch('["“”„](.*)["“”]', field):
            word = re.sub(r"""\\(['"\\])""", r"\1", quoted[1])
            symbols += [ag.Terminal(word)] if word else []
        elif field not in _EMPTY:
            symbols.append(field)
    return tuple(symbols)


def is_eisner(source: ag.Source) -> bool:
    """Whether rules have a weight and no arrow, in a `.gr` file or with `ROOT`, and no lexicon."""
    first = re.match(rf"{_FIRST_STATEMENT}{_NUMBER}[ \t]++([^\n#]*+)", source.text)
    if first is None or re.search(_ARROW, first[1]) or source.suffix == ".rules":
        return False
    is_likely = source.suffix == ".gr" or re.search(
        rf"(?m)^[ \t]*+{_NUMBER}\s++ROOT\s", source.text
    )
    return bool(is_likely) and not (is_bitpar(source) and source.beside(".lex"))


def read_eisner(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar. A rule's weight is its share of its category's odds."""
    scanner, entries = ag.Scanner(source, r"\s"), list[Entry]()
    odds: defaultdict[str, list[float]] = defaultdict(list)
    declared = Declared()
    for offset, line in _rule_lines(scanner, declared):
        if fields := line.partition("#")[0].split():
            weight = scanner.weight_from(fields[0], offset)
            if len(fields) < 2 or (fields[2:] and re.fullmatch(_ARROW, fields[2])):
                scanner.fail("expected a weight, a category and its children; no arrow", offset)
            children = tuple(field for field in fields[2:] if field not in _EMPTY)
            entries.append((offset, (fields[1], children), weight))
            odds[fields[1]].append(weight)
    totals = totals_of(source, odds)
    shares = Entries((at, rule, (w or 0) / totals[rule[0]]) for at, rule, w in entries)
    return build(source, with_bare_words(source, shares), start, declared, lambda _: ["ROOT"])


def is_weight_last(source: ag.Source) -> bool:
    """Whether the first rule has an arrow and ends in a number, and there is a lexicon."""
    rule = rf"\s*+\S++[ \t]++{_ARROW}(?:[ \t]++\S++)+?[ \t]++{_NUMBER}[ \t]*+(?:\n|\Z)"
    first = re.match(rule, source.text)
    if first is None or re.search(r"""\(\d++,|\s(["'])[^"']++\1""", first[0]):
        return False  # it has places or quoted words, as other notations do
    return _lexicon(source) is not None


def read_weight_last(source: ag.Source, start: str | None) -> CFG:
    """Read the rules and their lexicon. The weights are taken as they are."""
    lexicon = _lexicon(source)
    if lexicon is None:
        name = PurePath(source.name.removesuffix(".gz")).stem + ".lexicon"
        raise source.error(f"the lexicon is missing: expected the file {name} beside this one")
    entries: list[Entry] = []
    for offset, fields, weight in _weighted_lines(source):
        if len(fields) < 2 or not re.fullmatch(_ARROW, fields[1]):
            raise source.error("expected a category, '->', its children and a weight", offset)
        entries.append((offset, (fields[0], tuple(fields[2:])), weight))
    used = {child for _, (_, children), _ in entries for child in children}
    words = [*_lexical_lines(lexicon)]
    if sum((word in used) - (tag in used) for tag, word, _ in words) > 0:
        words = [(word, tag, weight) for tag, word, weight in words]  # the word comes first
    entries += [(len(source.text), (tag, (ag.Terminal(word),)), w) for tag, word, w in words]
    return build(source, entries, start, [], lambda _: USUAL_STARTS)


def _lexicon(source: ag.Source) -> ag.Source | None:
    return source.beside(".lexicon") or source.beside(".lex")


def _lexical_lines(lexicon: ag.Source) -> Iterator[tuple[str, str, float]]:
    if not lexicon.text.strip():
        raise lexicon.error("the file is empty")
    for offset, fields, weight in _weighted_lines(lexicon):
        if len(fields) == 3 and re.fullmatch(_ARROW, fields[1]):
            del fields[1]
        if len(fields) != 2:
            raise lexicon.error("expected a tag, a word and a weight", offset)
        yield fields[0], fields[1], weight


def _weighted_lines(source: ag.Source) -> Iterator[tuple[int, list[str], float]]:
    scanner = ag.Scanner(source, r"\s")
    for offset, line in source.lines():
        *fields, last = line.split()
        yield offset, fields, scanner.weight_from(last.strip("[]"), offset + line.rindex(last))
