"""The notation of a CFG, with `&` between conjuncts: `S -> A B & C 'd' [0.5] | ε`."""

import math
import re
from collections.abc import Hashable, Iterator

import abstractgrammar as ag
from formalisms.cfg.nltk_symbols import ARROW, CONTINUED
from formalisms.common.doubts import check_children
from formalisms.common.starts import Declared, choose_starts, read_start_line
from formalisms.common.versions import VERSION_LINE, check_version
from formalisms.conjunctive.grammar import Conjunct, Conjunction, ConjunctiveGrammar

_SKIP = rf"[^\S\n]+|#[^\n]*|{CONTINUED}"
_NAME = rf"""(?!{ARROW})[^\s|&\['"#%](?>(?!{ARROW})[^\s|&\['"]|'(?![^\s'|&\[]++'))*+"""

Conjuncts = tuple[tuple[Hashable, ...], ...]


def recognises(source: ag.Source) -> bool:
    """Whether a rule has an `&` that can be neither a bare word nor a category."""
    if "&" not in source.text or re.search(rf"(?m)^[ \t]*+&[ \t]*+{ARROW}", source.text):
        return False
    rule = rf"(?m)^[ \t]*+\w++[ \t]*+{ARROW}"
    before = r"""(?>'[^'\n]*+'|"[^"\n]*+"|\[[\d.]++\]|[^&#'"\[<{\n]++)*+"""
    has_quotes = re.search(rf"""{rule}[^#\n]*?(?<!\w)['"‘’“”„]""", source.text)
    return bool(has_quotes and re.search(rf"{rule}{before}(?<=\s)&\s", source.text))


def read(source: ag.Source, start: str | None) -> ConjunctiveGrammar:
    """Read a grammar. If no word is in quotes, the names without a rule are the words."""
    check_version(source)
    declared: Declared = []
    entries = list(source.settle_weights(_entries(ag.Scanner(source, _SKIP), declared)))
    defined = dict.fromkeys(category for _, (category, _), _ in entries)
    starts = choose_starts(source, start, declared, defined)
    symbols = {s for _, (_, conjuncts), _ in entries for each in conjuncts for s in each}
    has_quotes = any(isinstance(symbol, ag.Terminal) for symbol in symbols)
    meant = {s: s if has_quotes or s in defined else ag.Terminal(s) for s in symbols}
    rules = [
        (category, [[meant[symbol] for symbol in each] for each in conjuncts], weight)
        for _, (category, conjuncts), weight in entries
    ]
    flat = [ag.Rule(head, [s for each in conjuncts for s in each]) for head, conjuncts, _ in rules]
    check_children(source, flat, [offset for offset, _, _ in entries], defined)
    return ConjunctiveGrammar(rules, starts)


def _entries(
    scanner: ag.Scanner, declared: Declared
) -> Iterator[tuple[int, tuple[str, Conjuncts], float | None]]:
    category = None
    while not scanner.at_end():
        if scanner.accept(r"\n|%version\b[ \t]*\d+") or read_start_line(scanner, declared):
            continue
        if category is None or not scanner.accept(r"\|"):
            category = scanner.expect(_NAME, "a category to begin the rule")[0]
            scanner.expect(ARROW, f"'->' after {category}")
        while True:
            offset, conjuncts = scanner.offset, [_conjunct(scanner, is_first=True)]
            while scanner.accept("&"):
                conjuncts.append(_conjunct(scanner, is_first=False))
            yield offset, (category, tuple(conjuncts)), scanner.bracketed_weight()
            if scanner.expect(r"\||\n|\Z", "'|' or the end of the line")[0] != "|":
                break


def _conjunct(scanner: ag.Scanner, *, is_first: bool) -> tuple[Hashable, ...]:
    symbols: list[Hashable] = []
    offset = scanner.offset
    if scanner.peek(r"[¬~!][ \t]*+[\w'\"]"):
        scanner.fail("a conjunct cannot be negated; if this is a word, put it in quotes")
    while True:
        if (word := scanner.quoted()) is not None:
            symbols += [ag.Terminal(word)] if word else []
        elif name := scanner.accept(_NAME):
            symbols += [] if name[0] in ("ε", "ϵ") else [name[0]]
        elif scanner.offset == offset and (not is_first or scanner.peek("&")):
            scanner.fail("expected a conjunct on each side of '&'; the empty string is written ε")
        else:
            return tuple(symbols)


def write(grammar: ag.AbstractGrammar) -> str:
    """Any grammar whose rules concatenate or are conjunctions, and have plain names."""
    listing = ag.list_rules(grammar, trim=False)
    own = {rule.category: rule.weight for rule in listing.rules}  # of each conjunct's one rule

    def spelt(symbol: Hashable) -> str:
        if isinstance(symbol, Conjunct):
            return " ".join(map(spelt, symbol.symbols)) or "ε"
        if isinstance(symbol, ag.Terminal):
            if isinstance(symbol.word, str) and symbol.word.split() == [symbol.word]:
                return "'" + re.sub(r"(['\\])", r"\\\1", symbol.word) + "'"
        elif isinstance(symbol, str) and re.fullmatch(rf"(?![εϵ]$|[¬~!‘’“”„]){_NAME}", symbol):
            return symbol
        raise ag.GrammarError(f"{listing.show_category(symbol)} is no plain name or word")

    lines = [VERSION_LINE, f"%start {' '.join(map(spelt, listing.starts))}"]
    for rule in (rule for rule in listing.rules if not isinstance(rule.category, Conjunct)):
        if rule.operation not in (ag.CONCATENATE, Conjunction()):
            raise ag.GrammarError(f"{rule.operation!r} is no concatenation or conjunction")
        between = " " if rule.operation is ag.CONCATENATE else " & "
        weight = rule.weight * math.prod(own[c] for c in rule.children if isinstance(c, Conjunct))
        body = between.join(map(spelt, rule.children)) or "ε"
        lines.append(f"{spelt(rule.category)} -> {body} [{float(weight)!r}]")
    return "\n".join([*lines, ""])
