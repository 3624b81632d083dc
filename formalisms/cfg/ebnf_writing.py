"""Writing the EBNF of the W3C and of ISO. Regular right-hand sides are kept as they are.

The first line names the dialect, so that the reader has nothing to guess.
"""

from collections.abc import Hashable, Iterator
from itertools import groupby

import abstractgrammar as ag
from formalisms.cfg.characters import MOST_LISTED, Characters
from formalisms.cfg.expressions import POSTFIX, Expression, Operator, spell
from formalisms.cfg.unweighted import code_of, rule_lines, unweighted

_NAME = r"(?![εϵ]$)[^\W\d]\w*"
_SHORTEST_RANGE = 4
_BRACKETS = {Operator.MAYBE: "[{}]", Operator.STAR: "{{{}}}", Operator.PLUS: "{{{}}}-"}


def write_w3c(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar without weights, as the XML specification does."""
    plain = unweighted(grammar, rf"{_NAME}(?:-\w+)*", regular=True)
    lines = ["/* W3C EBNF */"]
    for name, rows in plain.rules.items():
        texts = [spell(tuple(_explicit(row)), _for_w3c) or '""' for row in _with_ranges(rows)]
        lines += rule_lines(f"{name} ::=", texts)
    return plain.files(lines)


def write_iso(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar without weights, by ISO 14977."""
    plain = unweighted(grammar, _NAME, regular=True)
    lines = ["(* ISO EBNF *)"]
    for name, rows in plain.rules.items():
        lines += rule_lines(f"{name} =", [_for_iso(row) for row in rows], " ;")
    return plain.files(lines)


def _with_ranges(rows: list[Expression]) -> Iterator[Expression]:
    """The alternatives, with `[0-9]` for a run of characters whose codes follow each other."""

    def run_of(numbered: tuple[int, Expression]) -> int | None:
        match numbered:
            case number, (ag.Terminal(word=str(word)),) if len(word) == 1:
                return ord(word) - number
        return None

    for shift, group in groupby(enumerate(rows), run_of):
        run = dict(group)
        if shift is None or len(run) < _SHORTEST_RANGE or len(run) > MOST_LISTED:
            yield from run.values()
        else:
            yield (Characters.of([(min(run) + shift, max(run) + shift)]),)


def _explicit(expression: Expression) -> Iterator[Hashable]:
    """The tokens, with `(A)?` for our optional `(A)`, and with a word for the empty string."""
    has_bar: list[bool] = []
    for token, following in zip(expression, [*expression[1:], None], strict=False):
        yield ag.Terminal("") if token is Operator.EMPTY else token
        if token in (Operator.OPEN, Operator.OR) and following in (Operator.OR, Operator.CLOSE):
            yield ag.Terminal("")
        if token is Operator.OPEN:
            has_bar.append(False)
        elif token is Operator.OR:
            has_bar[-1] = True
        elif token is Operator.CLOSE and not has_bar.pop() and following not in POSTFIX:
            yield Operator.MAYBE


def _for_w3c(symbol: Hashable) -> str:
    if isinstance(symbol, ag.Terminal):
        return (symbol.word != "" and code_of(str(symbol.word))) or _quoted(str(symbol.word))
    return str(symbol)


def _quoted(word: str) -> str:
    if '"' in word and "'" in word:
        raise ag.GrammarError(f"EBNF has no escapes, and the word {word} holds both kinds of quote")
    return f"'{word}'" if '"' in word else f'"{word}"'


def _for_iso(expression: Expression) -> str:
    groups: list[list[list[str]]] = [[[]]]  # for each open one, the parts of its alternatives
    for token in _explicit(expression):
        row = groups[-1][-1]
        if token is Operator.OPEN:
            groups.append([[]])
        elif token is Operator.OR:
            groups[-1].append([])
        elif token is Operator.CLOSE:
            text = " | ".join(map(", ".join, groups.pop()))
            groups[-1][-1].append(f"({text})")
        elif isinstance(token, Operator):
            operand = row.pop()
            row.append(_BRACKETS[token].format(operand[1:-1] if operand[0] == "(" else operand))
        else:
            row.append(_iso_symbol(token))
    return ", ".join(groups[0][0])


def _iso_symbol(symbol: Hashable) -> str:
    if isinstance(symbol, Characters):
        if symbol.is_large:
            raise ag.GrammarError(f"{symbol.why_not_listed()}; the notation ebnf can hold it")
        return f"({' | '.join(map(_iso_symbol, symbol.words()))})" if symbol.size else "? prose ?"
    if not isinstance(symbol, ag.Terminal):
        return str(symbol)
    if (word := str(symbol.word)) not in ("", " ") and code_of(word):
        raise ag.GrammarError(f"ISO has no code for the word {word!a}; the notation ebnf has")
    return _quoted(word) if word else ""
