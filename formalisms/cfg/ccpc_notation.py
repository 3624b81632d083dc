"""The `.pcfg` notation of CCPC: `0.5 NP --> Det N`. Its parts serve Albro's notation too."""

import re
from collections.abc import Collection, Hashable, Iterator

import abstractgrammar as ag
from formalisms.cfg.bare_symbols import bare_words_note, with_bare_words
from formalisms.cfg.building import build
from formalisms.cfg.entries import Entries
from formalisms.cfg.grammar import CFG
from formalisms.common import pasted
from formalisms.common.clauses import Clause
from formalisms.common.draft import Draft, symbols
from formalisms.common.spelling import decimal, spell_symbol, warn
from formalisms.common.starts import Declared, reachable, read_start_line

SKIP = r"[^\S\n]+|\(\*(?>(?!\*\))[^\n])*+\*\)"
ARROW = rf"-->|{pasted.ARROW}"
CATEGORY = rf"""(?>\w++|(?!{ARROW})[^\s"“\[\](),])++"""
_HEAD = rf"{CATEGORY}[ \t]*(?:{ARROW})"
_OTHER_COMMENT = rf"(?:[#%]|//)(?![ \t]*+(?:{ARROW}))"
WRITABLE = rf"(?!{pasted.DASH}|[+\d.:/#%„”∞]|[εϵ]$|.*(?:->|::|:-)){CATEGORY}(?<!{pasted.DASH})"


def without_comments(source: ag.Source) -> str:
    """The beginning of the text, less its comments and words, for telling notations apart."""
    return re.sub(r'\(\*.*|"[^"\n]*"|[“”„][^“”„\n]*[“”]', "", source.text[:200_000])


def recognises(source: ag.Source) -> bool:
    """Whether rules have a weight and a long arrow, but no string function."""
    text = without_comments(source)
    number = rf"[\d.][{pasted.DASHES}+\d.,eE]*+|(?i:nan|inf)[ \t]"
    weight = rf"{pasted.DASH}?(?:{number})[ \t]*+(?:/[-+\d., \t]++)?"
    has_weighted_rule = re.search(rf"(?m)^[ \t]*+{weight}{CATEGORY}[ \t]*+(?:{ARROW})", text)
    return has_weighted_rule is not None and re.search(r"[\[(] *\d", text) is None


def read(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar."""
    declared = Declared()
    entries = with_bare_words(source, read_entries(source, declared))
    return build(source, entries, start, declared, usual_starts)


def read_entries(source: ag.Source, declared: Declared) -> Entries:
    """The rules as they are written."""
    scanner = ag.Scanner(source, SKIP)
    return Entries(
        (offset, (category, read_children(scanner)), weight)
        for offset, category, weight in rule_heads(scanner, declared)
    )


def rule_heads(scanner: ag.Scanner, declared: Declared) -> Iterator[tuple[int, str, float | None]]:
    """Each rule's offset, category and weight. The caller reads what follows the arrow."""
    while not scanner.at_end():
        if head := scanner.accept(r"(\w++) -->"):  # the usual form, in one step
            yield head.start(), head[1], None
        elif scanner.accept(r"\n") or read_start_line(scanner, declared):
            continue
        else:
            yield _head(scanner)
        if not scanner.accept(r"\n|\Z"):
            _check_comment(scanner)
            scanner.fail("expected the end of the rule")


def _head(scanner: ag.Scanner) -> tuple[int, str, float | None]:
    offset, weight = scanner.offset, None
    if scanner.peek(_OTHER_COMMENT):
        scanner.fail("in this notation a comment is written (* like this *)")
    if not scanner.peek(_HEAD):
        weight = scanner.weight()
        scanner.accept(":")
    _check_comment(scanner)
    category = scanner.expect(CATEGORY, "a category to begin the rule")[0]
    scanner.expect(ARROW, f"'-->' after {category}")
    return offset, category, weight


def _check_comment(scanner: ag.Scanner) -> None:
    if scanner.peek(r"\(\*"):
        scanner.fail("this comment is not closed on its line")


def read_word(scanner: ag.Scanner) -> list[ag.Terminal] | None:
    """A word in double quotes, as no child if it is empty; None if something else comes next."""
    if not scanner.peek('["“”„εϵ]'):
        return None
    if scanner.accept(r"[εϵ](?![^\s,(])"):
        return []
    if (word := scanner.quoted()) is None:
        return None
    return [ag.Terminal(word)] if word.strip() else []


def read_children(scanner: ag.Scanner) -> tuple[Hashable, ...]:
    """The words and categories after an arrow."""
    children: list[Hashable] = []
    offset = scanner.offset
    while True:
        if (word := read_word(scanner)) is not None:
            children += word
        elif match := scanner.accept(CATEGORY):
            children.append(match[0])
        elif scanner.offset == offset:
            scanner.fail('expected a category or a word after the arrow; "" is the empty string')
        else:
            return tuple(children)


def usual_starts(defined: Collection[Hashable]) -> list[str]:
    """CCPC starts from the category that begins with S and has no other letter."""
    return ["S", *(str(name) for name in defined if re.fullmatch(r"S[\W\d_]*", str(name)))]


def write(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar, with a weight before every rule."""
    draft = Draft(grammar, WRITABLE)
    draft.require_context_free()
    draft.warn_of_losses()
    warn_of_words(draft)
    begin_within_reach(draft)
    lines = [] if draft.starts == ["S"] else [f"%start {' '.join(draft.starts)}"]
    for clause in draft.clauses:
        lines.append(f"{decimal(clause.weight)} {clause.category} --> {right_side(clause)}")
    return draft.files([*lines, *(f"(* {note} *)" for note in bare_words_note(draft))])


def begin_within_reach(draft: Draft) -> None:
    """Put the start's rules first, if a reader would doubt a start that misses the first rule."""
    uses = ((clause.category, clause.children) for clause in draft.clauses)
    if draft.clauses[0].category not in reachable(draft.starts, uses):
        draft.clauses.sort(key=lambda clause: clause.category not in draft.starts)


def warn_of_words(draft: Draft) -> None:
    """Warn of a word that our reader takes, but CCPC's does not."""
    words = (str(each.word) for clause in draft.clauses for each in clause.words())
    if word := next((word for word in words if re.search(r'[\s("]', word)), None):
        warn(f"CCPC cannot read the word {word!r}: it allows no space, '(' or '\"' in a word")


def right_side(clause: Clause) -> str:
    """The categories of a context-free clause, and its words in double quotes."""
    return " ".join(spell_symbol(each, '"') for each in symbols(clause)) or '""'
