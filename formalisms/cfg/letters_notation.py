"""Grammars as textbooks of formal languages print them: `S -> aSb | ε`.

Each character is a symbol. A capital is a category, and so is `S'` or `S₀` if it has a rule.
"""

import re
from collections.abc import Hashable, Iterator

import abstractgrammar as ag
from formalisms.cfg.entries import Entry
from formalisms.cfg.grammar import CFG
from formalisms.cfg.nltk_symbols import ARROW
from formalisms.common.doubts import checked_starts
from formalisms.common.starts import Declared, read_start_line

_SKIP = r"[^\S\n]++"
_HEAD = r"[^\W\d_](?:['′’]++|[₀-₉]++|_?[0-9]++)?"


def read(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar. Without `%start`, the first rule's category is the start."""
    declared: Declared = []
    entries = list(source.settle_weights(_entries(source, declared)))
    rules = [ag.Rule(*rule) for _, rule, _ in entries]
    offsets = [offset for offset, _, _ in entries]
    starts = checked_starts(source, rules, offsets, start, declared, lambda _: (), has_quotes=False)
    return CFG(rules, starts)


def _entries(source: ag.Source, declared: Declared) -> Iterator[Entry]:
    scanner, category = ag.Scanner(source, _SKIP), None
    heads = set(re.findall(rf"(?m)^[ \t]*+({_HEAD})[ \t]*+{ARROW}", source.text))
    longer = sorted((head for head in heads if len(head) > 1), key=lambda head: (-len(head), head))
    symbol = "|".join([*longer, r"[^|\n]"])
    doubts: dict[str, int] = {}
    while not scanner.at_end():
        if scanner.accept(r"\n|#.*") or read_start_line(scanner, declared):
            continue
        if category is None or not scanner.accept(r"\|"):
            head = scanner.peek(_HEAD)
            if not head or not head[0][0].isupper():
                scanner.fail("expected a capital letter to begin the rule")
            category = scanner.expect(_HEAD, "a category")[0]
            scanner.expect(ARROW, f"'->' after {category}, since a category is one capital letter")
        while True:
            offset = scanner.offset
            yield offset, (category, _children(scanner, symbol, doubts)), None
            if not scanner.accept(r"\|"):
                break
    for cause, offset in doubts.items():
        source.warn(cause, offset)


def _children(scanner: ag.Scanner, symbol: str, doubts: dict[str, int]) -> tuple[Hashable, ...]:
    if sign := scanner.accept(r"[λΛɛ](?=[ \t]*+(?:[|\n]|\Z))"):
        cause = f"{sign[0]} alone is read as the empty string; if it is a word, write ε{sign[0]}"
        doubts.setdefault(cause, sign.start())
    children: list[Hashable] = []
    while not scanner.peek(r"[|\n]|\Z"):
        if scanner.peek(ARROW):
            scanner.fail("a second arrow; write one rule to a line")
        found = scanner.expect(symbol, "a symbol")
        if re.fullmatch(".[0-9]+", text := found[0]):
            cause = f"{text} is read as one category; for two symbols, put a space between them"
            doubts.setdefault(cause, found.start())
        if text not in ("ε", "ϵ"):
            children.append(text if text[0].isupper() else ag.Terminal(text))
    return tuple(children)
