"""NLTK's notation for feature grammars: `NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n] [0.7]`."""

import re
from collections.abc import Iterator

import abstractgrammar as ag
from formalisms.common.feature_signs import has_features
from formalisms.common.nltk_words import QuotedWords
from formalisms.common.starts import choose_starts
from formalisms.features.category_notation import ANY_ARROW, SKIP, CategoryReader
from formalisms.features.grammar import FeatureGrammar
from formalisms.features.printing import name_of, show
from formalisms.features.productions import Production
from formalisms.features.structures import Compound, Structure, paths, variables

recognises = has_features


def read(source: ag.Source, start: str | None) -> FeatureGrammar:
    """Read a grammar. Without `% start`, the first rule's category is the start."""
    scanner = ag.Scanner(source, SKIP)
    written: list[tuple[int, Production]] = []
    pattern, place, words = None, None, QuotedWords(scanner)
    while not scanner.at_end():
        if scanner.accept(r"\n"):
            continue
        if scanner.accept("%"):
            scanner.expect(r"start\b", "'start' after '%'; a comment begins with '#'")
            place, pattern = scanner.offset, _start(scanner)
            continue
        offset = scanner.offset
        written += [(offset, each) for each in _productions(scanner, words)]
    productions = [each for _, each in written]
    if not productions:
        raise source.error("the file holds no rules")
    if start is not None:
        place, pattern = None, _start(ag.Scanner(ag.Source(start, "the start category"), SKIP))
    pattern = pattern or _as_pattern(productions[0].head)
    defined = dict.fromkeys(name_of(each.head) for each in productions)
    if None not in defined and (name := name_of(pattern)):
        choose_starts(source, name if place is None else None, [(place or 0, name)], defined)
    unweighted = [offset for offset, each in written if each.weight is None]
    if 0 < len(unweighted) < len(written):
        source.warn("this has no weight although others do; it weighs 1", unweighted[0])
    return FeatureGrammar(productions, pattern)


def _start(scanner: ag.Scanner) -> Structure:
    pattern = CategoryReader(scanner).category("a start category")
    scanner.expect(r"\n|\Z", "the end of the line after the start category")
    return pattern


def _as_pattern(head: Structure) -> Structure:
    """A rule's category, without the values that it computes: no result would be equal to those."""

    def is_computed(value: object) -> bool:
        return any(type(each) is Compound and variables(each) for _, each in paths(value))

    return Structure({name: v for name, v in head.features.items() if not is_computed(v)})


def _productions(scanner: ag.Scanner, words: QuotedWords) -> Iterator[Production]:
    """The alternatives on one line."""
    reader, text, begin = CategoryReader(scanner), scanner.source.text, scanner.offset
    head = reader.category("a category to begin the rule")
    left = text[begin : scanner.offset]
    if not scanner.accept(ANY_ARROW):
        scanner.fail(f"expected '->' after {name_of(head) or show(head)}")
    while True:
        begin, end = scanner.offset, scanner.offset
        children: list[Structure | ag.Terminal] = []
        while scanner.peek(r"[^|\n]") and not reader.is_at_weight():
            if (word := words.word()) is not None:
                children += [ag.Terminal(word)] if word else []
            elif scanner.peek(ANY_ARROW):
                scanner.fail("a second arrow; write one rule to a line")
            elif not scanner.accept(r"[εϵ](?![^\s|])"):
                children.append(reader.category("a category, or a word in quotes"))
            end = scanner.offset
        if len(children) > scanner.source.limits.nesting:
            raise scanner.source.limits.exceeded("nesting", "children in one rule")
        shown = _tidied(f"{left} -> {text[begin:end]}")
        yield Production(shown, head, tuple(children), scanner.bracketed_weight())
        ending = r"\||\n[ \t]*+\||\n|\Z"
        if "|" not in scanner.expect(ending, "'|' or the end of the line after a weight")[0]:
            return


def _tidied(text: str) -> str:
    """A rule on one line, without a comment."""
    if "#" in text or "\n" in text:
        text = re.sub(r"""('[^'\n]*+'|"[^"\n]*+")|#.*|\\[ \t]*\n""", lambda m: m[1] or " ", text)
    return " ".join(text.split())
