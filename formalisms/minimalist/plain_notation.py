"""The `.mg` notation, one statement to a line: `cooked :: R=d L=d v [0.5]`."""

import re

import abstractgrammar as ag
from formalisms.minimalist.features import Features, LexicalItem, parse_feature
from formalisms.minimalist.grammar import MinimalistGrammar
from formalisms.minimalist.statements import Statements
from formalisms.starts import read_start_line

_SKIP = r"[^\S\n]+|(?:#|%(?!start\b))[^\n]*"
_TOKEN = r"(?:(?!::|∷|<<|>>)[^\s\[])++"


def recognises(source: ag.Source) -> bool:
    """Whether a line has `::` followed by a bare feature."""
    pattern = r"(?m)^(?![ \t]*+(?:[#%\d]|:-))[^\n:∷]*+(?:::|∷)(?!=)[ \t]*+[^\s\[]"
    return re.search(pattern, source.text) is not None


def read(source: ag.Source, start: str | None) -> MinimalistGrammar:
    """Read a grammar."""
    scanner, statements = ag.Scanner(source, _SKIP), Statements(source)
    while not scanner.at_end():
        if scanner.accept(r"\n") or read_start_line(scanner, statements.starts):
            continue
        offset = scanner.offset
        if scanner.peek(r"(?:(?!::|∷|<<|>>)[^\n#\"])*+(?:<<|>>)"):
            left, arrow = _features(scanner), scanner.expect("<<|>>", "'<<' or '>>'")[0]
            statements.add_adjunction(offset, left, arrow, _features(scanner))
        else:
            words = _words(scanner)
            scanner.expect("::|∷", "'::' between the words and their features")
            item = LexicalItem(words, _features(scanner))
            statements.items.append((offset, item, scanner.bracketed_weight()))
        scanner.expect(r"\n|\Z", "the end of the line")
    return statements.grammar(start)


def _words(scanner: ag.Scanner) -> list[str]:
    words: list[str] = []
    while True:
        # An apostrophe opens a quote only if one closes the word, so that 's needs none.
        if scanner.peek(r"""["“„]|['‘][^\s'’]*+['’](?![^\s:∷])"""):
            words += filter(None, [scanner.quoted()])
        elif scanner.accept(r"(?:[εϵ]|\[\])(?![^\s:∷])"):
            continue
        elif match := scanner.accept(_TOKEN):
            words.append(match[0])
        else:
            return words


def _features(scanner: ag.Scanner) -> Features:
    features = []
    while match := scanner.accept(_TOKEN):
        try:
            features.append(parse_feature(match[0]))
        except ag.GrammarError as error:
            scanner.fail(str(error), match.start())
    return tuple(features) or scanner.fail("expected a feature")
