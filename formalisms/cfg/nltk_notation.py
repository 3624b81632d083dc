"""NLTK's notation: `NP -> Det N [0.7] | 'John' [0.3]`."""

import re
import sys
from collections.abc import Hashable, Iterator

import abstractgrammar as ag
from formalisms.cfg.grammar import CFG
from formalisms.starts import Declared, choose_starts, read_start_line
from formalisms.writing.draft import Draft, symbols
from formalisms.writing.spelling import decimal, needs_weights, quote

_SKIP = r"[^\S\n]+|#[^\n]*|\\[ \t]*\n"
_ARROW = r"(?:--?>|[→⟶]|::=)"
# A category may hold punctuation, and a prime unless that opens a word in quotes.
_CATEGORY = r"""[^\s|\['"](?:[^\s|\['"]|'(?![^\s'|\[]++'))*+"""
# Where spaces set off the arrow, the category itself may hold `->`, as `NP<-LRB->` does.
_HEAD = (
    rf"({_CATEGORY})(?=[ \t]+{_ARROW})|((?:(?!{_ARROW})[^\s|\['\"])(?:(?!{_ARROW})[^\s|\[\"])*+)"
)
_ARROWS = ("->", "-->", "→", "⟶", "::=")
_WRITABLE = r"""(?![#%‘“„]|\(\*|[εϵ]$|.*(?:[→⟶]|::=|\\$)|--?>)[^\s|\['"]++'*+"""

Entry = tuple[int, tuple[str, tuple[Hashable, ...]], float | None]


def recognises(source: ag.Source) -> bool:
    """Whether a line begins with one symbol and a short arrow."""
    pattern = r"(?m)^[ \t]*+(?![#%]|\(\*)(?:(?!->|→|-->)[^\s(])++[ \t]*+(?:->|→)"
    return bool(re.search(pattern, source.text) or re.match(r"%start .*\n\S++ -> ", source.text))


def read(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar. Without `%start`, the first rule's category is the start."""
    declared: Declared = []
    entries = source.settle_weights(_entries(ag.Scanner(source, _SKIP), declared))
    rules = [ag.Rule(category, children, weight) for _, (category, children), weight in entries]
    defined = dict.fromkeys(rule.category for rule in rules)
    return CFG(rules, choose_starts(source, start, declared, defined))


def _entries(scanner: ag.Scanner, declared: Declared) -> Iterator[Entry]:
    category = None
    while not scanner.at_end():
        if scanner.accept(r"\n") or read_start_line(scanner, declared):
            continue
        if category is None or not scanner.accept(r"\|"):
            category = sys.intern(scanner.expect(_HEAD, "a category to begin the rule")[0])
            scanner.expect(_ARROW, f"'->' after {category}")
        while True:
            offset = scanner.offset
            yield offset, (category, _children(scanner)), scanner.bracketed_weight()
            if scanner.expect(r"\||\n|\Z", "'|' or the end of the line after a weight")[0] != "|":
                break


def _children(scanner: ag.Scanner) -> tuple[Hashable, ...]:
    children: list[Hashable] = []
    while True:
        if (word := scanner.quoted()) is not None:
            children += [ag.Terminal(word)] if word else []
        elif (match := scanner.accept(_CATEGORY)) is None:
            return tuple(children)
        elif match[0] in _ARROWS:
            scanner.fail("a second arrow; write one rule to a line", match.start())
        elif match[0] not in ("ε", "ϵ"):
            children.append(sys.intern(match[0]))


def write(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar, one rule to a line."""
    draft = Draft(grammar, _WRITABLE)
    draft.require_context_free()
    draft.warn_of_levels()
    draft.warn_of_names()
    lines = [
        " ".join([f"{clause.category} ->", *map(_spelled, symbols(clause))])
        for clause in draft.clauses
    ]
    weights = [clause.weight for clause in draft.clauses]
    if needs_weights(lines, weights):
        lines = [f"{line} [{decimal(w)}]" for line, w in zip(lines, weights, strict=True)]
    return draft.files([f"%start {' '.join(draft.starts)}", *lines])


def _spelled(symbol: Hashable) -> str:
    if not isinstance(symbol, ag.Terminal):
        return str(symbol)
    return quote(str(symbol.word), '"' if "'" in str(symbol.word) else "'")
