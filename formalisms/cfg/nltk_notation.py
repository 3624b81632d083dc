"""NLTK's notation: `NP -> Det N [0.7] | 'John' [0.3]`.

Courses vary it: they leave out the quotes, or put the weight first, in parentheses, or bare.
A right-hand side may be regular: `NP -> (Det) Adj* N`.
"""

import re
import sys
from collections.abc import Hashable, Iterator
from functools import cache, lru_cache

import abstractgrammar as ag
from formalisms.cfg.bare_symbols import with_bare_words, with_final_weights
from formalisms.cfg.building import build
from formalisms.cfg.entries import Entries, Entry
from formalisms.cfg.expressions import is_regular
from formalisms.cfg.grammar import CFG
from formalisms.cfg.nltk_notes import counted_once, restored
from formalisms.cfg.nltk_operators import SIGN, Operators
from formalisms.cfg.nltk_symbols import ARROW, CATEGORY, CONTINUED, PLAIN_CATEGORY, Symbols
from formalisms.cfg.regular_grammar import RegularCFG
from formalisms.common import pasted
from formalisms.common.doubts import warn_of_comment_sign
from formalisms.common.feature_signs import has_features
from formalisms.common.starts import Declared, read_start_line

_SKIP = rf"[^\S\n]+|#[^\n]*|{CONTINUED}"
# Where spaces set off the arrow, the category itself may hold `->`, as `NP<-LRB->` does.
_HEAD = (
    rf"{CATEGORY}(?=[ \t]+{ARROW})"
    rf"|(?:(?!{ARROW})[^\s|\['\"])(?>(?!{ARROW}|{CONTINUED})[^\s|\[\"])*+"
)
_FIRST_WEIGHT = rf"(?:{pasted.DASH}?[\d.][-+\d.,/eE]*+:?|\[[^\]\n]*+\])[ \t]++(?!{ARROW}|\\)"
_PRINTED_HEADER = r"Grammar with \d++ productions \(start state = (\S+)\)"
_ONE_ALTERNATIVE = "a rule whose weight comes first has one alternative, and no other weight"
# Programs write large grammars in the plainest way, so such an alternative is read in one step.
_PLAIN_SYMBOL = rf"""(?:{PLAIN_CATEGORY}|'[^\s'\\]++'|"[^\s"\\]++")(?![^\s\[])[ \t]*+"""
_PLAIN_RULE = (
    rf"(?:({PLAIN_CATEGORY}) -> |\| )((?>{_PLAIN_SYMBOL})++)"
    r"(?:\[([0-9]{1,99}+(?:\.[0-9]{1,99}+)?)\][ \t]*+)?(?:\n|(?=\|))"
)
_RECENT_WEIGHTS = 4096  # which are remembered, so that equal ones share an object


def recognises(source: ag.Source) -> bool:
    """Whether a line begins with one symbol and a short arrow, perhaps after a weight."""
    if has_features(source):
        return False
    line, symbol = r"(?m)^[ \t]*+(?![#%]|\(\*)", rf"(?>(?!{ARROW}|::)[^\s(])++[ \t]*+"
    if re.search(f"{line}{symbol}(?:->|::=)", source.text):
        return True
    if re.match(r"%start .*\n\S++ -> ", source.text):
        return True
    # In a `.rules` file, the first number is a count, and what looks like an arrow is a tag.
    if source.suffix != ".rules" and re.search(f"{line}{_FIRST_WEIGHT}{symbol}->", source.text):
        return True
    # A typeset arrow may stand for a long one, before the string function of an MCFG.
    has_function = re.search(r"\[0,0[;\]]|\w\(0,0?\)", source.text)
    return not has_function and re.search(line + symbol + pasted.ARROW, source.text) is not None


def read(source: ag.Source, start: str | None) -> CFG | RegularCFG:
    """Read a grammar. Without `%start`, the first rule's category is the start."""
    declared: Declared = []
    warn_of_comment_sign(source, "#", ARROW, "a category needs another name")
    scanner = ag.Scanner(source, _SKIP)
    entries, operators = _all_entries(scanner, declared)
    has_warned = operators is not None and operators.warn_of_doubt()
    entries = with_bare_words(source, with_final_weights(scanner, entries), doubts=not has_warned)
    entries = restored(source, entries, declared)
    grammar = build(source, entries, start, declared)
    if " # " in source.text:
        _warn_of_cut_rule(source, {rule.category for rule in grammar.rules})
    if operators and any(is_regular(rule.children) for rule in grammar.rules):
        return RegularCFG(grammar.rules, grammar.starts, counted_once(source, entries))
    return grammar


def _all_entries(scanner: ag.Scanner, declared: Declared) -> tuple[Entries, Operators | None]:
    """Read without operators, which shows what has a rule; and again with them if any are left."""
    symbols, text = Symbols(scanner), scanner.source.text
    try:
        entries = Entries(_entries(scanner, symbols, declared))
    except ag.ReadError:
        if not SIGN.search(text):
            raise
        is_bare = not re.search(r"""(?m)^[^#\n]*?(?<!\w)['"‘“„]""", text)
        operators: Operators | None = Operators(scanner, symbols, symbols.heads, is_bare=is_bare)
    else:
        operators = Operators.wanted_by(entries, scanner, symbols)
    if operators:
        declared.clear()
        scanner.move_to(0)
        entries = Entries(_entries(scanner, symbols, declared, operators))
    return entries, operators


def _warn_of_cut_rule(source: ag.Source, defined: set[Hashable]) -> None:
    """Treebanks have the tag #, and what follows it in `QP -> # CD [0.1]` is no remark."""
    pattern = r"(?m)^[^#\[\n]++(?<= )# ([^\[\n]*+)(\[[\d.]++\])?[ \t]*+$"
    for line in re.finditer(pattern, source.text):
        names = line[1].split()
        if (
            not line[0].lstrip().startswith("#")
            and (names or line[2])
            and defined.issuperset(names)
        ):
            cause = "# begins a comment, so the rest of this rule is not read"
            source.warn(f"{cause}; a category needs another name", line.start())
            return


def _entries(
    scanner: ag.Scanner, symbols: Symbols, declared: Declared, operators: Operators | None = None
) -> Iterator[Entry]:
    children: tuple[Hashable, ...]
    category, first_weight = None, None
    plain_rule = rf"(?!\||.*?{SIGN.pattern}){_PLAIN_RULE}" if operators else _PLAIN_RULE
    match_plain, text = re.compile(plain_rule).match, scanner.source.text
    symbol, number = cache(_plain_symbol), lru_cache(_RECENT_WEIGHTS)(float)
    while not scanner.at_end():
        offset = scanner.offset
        while plain := match_plain(text, offset):
            head, body, weight = plain.groups()
            if head:
                category, first_weight = sys.intern(head), None
            elif category is None or first_weight is not None:
                break
            children = (*map(symbol, body.split()),)
            yield offset, (category, children), number(weight) if weight else None
            offset = plain.end()
        if offset > scanner.offset:
            scanner.move_to(offset)
            continue
        if scanner.accept(r"\n") or read_start_line(scanner, declared):
            continue
        if category is None and (header := scanner.accept(_PRINTED_HEADER)):
            declared.append((header.start(1), header[1]))
            continue
        if category is None or not scanner.accept(r"\|"):
            first_weight = _first_weight(scanner)
            name = symbols.odd_label() or scanner.expect(_HEAD, "a category to begin the rule")[0]
            category = sys.intern(name)
            scanner.expect(ARROW, f"'->' after {category}")
        elif first_weight is not None:
            scanner.fail(_ONE_ALTERNATIVE)
        while True:
            offset = scanner.offset
            children = (operators and operators.expression()) or symbols.children()
            if first_weight is not None and scanner.peek(r"[|\[]"):
                scanner.fail(_ONE_ALTERNATIVE)
            weight = scanner.bracketed_weight() if first_weight is None else first_weight
            yield offset, (category, children), weight
            if scanner.expect(r"\||\n|\Z", "'|' or the end of the line after a weight")[0] != "|":
                break


def _plain_symbol(text: str) -> Hashable:
    return ag.Terminal(text[1:-1]) if text[0] in "'\"" else sys.intern(text)


def _first_weight(scanner: ag.Scanner) -> float | None:
    if not scanner.peek(rf"{_FIRST_WEIGHT}.*?{ARROW}"):
        return None
    weight = scanner.bracketed_weight() if scanner.peek(r"\[") else scanner.weight()
    scanner.accept(r":(?=\s)")
    return weight
