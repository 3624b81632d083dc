"""Stabler's Prolog files: `[eat]::[='D',+k,'V'].` They are read as data, never run."""

import re
from collections.abc import Callable
from typing import TypeVar

import abstractgrammar as ag
from formalisms.common.pasted import DASH
from formalisms.common.spelling import spell_words, survives_reading
from formalisms.minimalist.features import TYPESET_SIGNS, Feature, Features, Kind, LexicalItem
from formalisms.minimalist.grammar import MinimalistGrammar
from formalisms.minimalist.prolog_atoms import QUOTED, read_atom, spell_atom, spell_operand
from formalisms.minimalist.statements import Statements, features_of, require_lexicon

T = TypeVar("T")

_SKIP = r"\s+|%[^\n]*|/\*(?>(?!\*/)[\s\S])*+\*/"
# It says nothing of the grammar. If its full stop is missing, it must not swallow the next item.
_DIRECTIVE = r"(?>'[^'\n]*+'|(?!\.(?:\s|%|\Z)|\n\[[^\]\n]*+\][ \t]*+::)[\s\S])*+"
_PREFIXES = {kind.format(""): kind for kind in Kind if kind.endswith("{}")}
_SUFFIXES = {kind.format(""): kind for kind in Kind if kind.startswith("{}")}


def recognises(source: ag.Source) -> bool:
    """Whether two lists are joined by `::`."""
    return re.search(r"\]\s*+(?:::|∷)\s*+\[", source.text) is not None


def read(source: ag.Source, start: str | None) -> MinimalistGrammar:
    """Read a grammar."""
    scanner, statements = ag.Scanner(source, _SKIP), Statements(source)
    while not scanner.at_end():
        offset = scanner.offset
        if scanner.accept(f":{DASH}"):
            scanner.accept(_DIRECTIVE)
        elif scanner.peek(r"/\*"):
            scanner.fail("this comment is never closed")
        elif scanner.accept(r"startCategory\b"):
            scanner.expect(r"\(", "'(' after startCategory")
            statements.starts.append((scanner.offset, read_atom(scanner, "a category")))
            scanner.expect(r"\)", "')' after the category")
        elif scanner.peek(rf"\[(?>{QUOTED}|[^\]\['])*+\]\s*+(?:<<|>>|[≪≫])"):
            left, arrow = _list(scanner, _feature), scanner.expect("<<|>>|[≪≫]", "'<<' or '>>'")[0]
            statements.add_adjunction(offset, left, arrow, _list(scanner, _feature))
        else:
            words = _list(scanner, _word, may_be_empty=True)
            scanner.expect("::|∷", "'::' between the words and their features")
            item = LexicalItem(filter(None, words), _list(scanner, _feature))
            statements.items.append((offset, item, None))
        if not scanner.accept(r"\."):
            scanner.fail("expected a full stop", len(source.text[: scanner.offset].rstrip()))
    return statements.grammar(start)


def _list(
    scanner: ag.Scanner, element: Callable[[ag.Scanner], T], *, may_be_empty: bool = False
) -> tuple[T, ...]:
    scanner.expect(r"\[", "'[' to begin a list")
    if may_be_empty and scanner.accept(r"\]"):
        return ()
    elements = [element(scanner)]
    while scanner.expect(r"[,\]]", "',' or ']'")[0] == ",":
        elements.append(element(scanner))
    return tuple(elements)


def _word(scanner: ag.Scanner) -> str:
    return "" if scanner.accept(r"[εϵ](?!\w)") else read_atom(scanner, "a word")


def _feature(scanner: ag.Scanner) -> Feature:
    if functor := scanner.accept(r"(?:<=|==>)(?=\()"):
        return Feature(_SUFFIXES[functor[0]], read_atom(scanner, "a feature"))
    prefix = scanner.accept(rf"<==|=>|[⟸⇒+]|[RL]?=(?!=>)|{DASH}")
    name = read_atom(scanner, f"a feature after {prefix[0]!r}" if prefix else "a feature")
    if prefix:
        return Feature(_PREFIXES.get(prefix[0].translate(TYPESET_SIGNS), Kind.LICENSEE), name)
    suffix = scanner.accept("<=|==>|[⇐⟹]")
    return Feature(_SUFFIXES[suffix[0].translate(TYPESET_SIGNS) if suffix else ""], name)


def write(grammar: ag.AbstractGrammar) -> str:
    """Write a Minimalist Grammar without weights."""
    grammar = require_lexicon(grammar)
    for feature in features_of(grammar):
        if not survives_reading(feature.name):
            raise ag.GrammarError(f"the name {feature.name!r} cannot be spelled as a feature")
    texts = spell_words(grammar.terminals())
    lines: dict[str, None] = {}
    for item in grammar.lexicon:
        words = ",".join(spell_atom(texts[word]) for word in item.words)
        line = f"[{words}]::{_as_list(item.features)}"
        if item.weight != 1 or line in lines:
            problem = "counts twice" if item.weight == 1 else f"weighs {item.weight}"
            raise ag.GrammarError(f"the item {item} {problem}; the notation mg has weights")
        lines[line] = None
    for rule in grammar.adjunctions:
        adjunct, host = _as_list(rule.adjunct), _as_list(rule.host)
        lines[f"{adjunct}>>{host}" if rule.on_left else f"{host}<<{adjunct}"] = None
    starts = [f"startCategory({spell_atom(name)})" for name in grammar.starts]
    text = "".join(f"{line}.\n" for line in [*lines, *starts])
    return text if text.isascii() else f":- encoding(utf8).\n{text}"  # or the locale would decide


def _as_list(features: Features) -> str:
    return f"[{','.join(map(_as_term, features))}]"


def _as_term(feature: Feature) -> str:
    spell = spell_atom if feature.kind == Kind.CATEGORY else spell_operand
    return feature.kind.format(spell(feature.name))
