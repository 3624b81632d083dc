"""Writing BNF and Yacc. They have no operators, so a regular rule is listed as ordinary ones."""

import re
from collections.abc import Hashable

import abstractgrammar as ag
from formalisms.cfg.unweighted import code_of, rule_lines, unweighted
from formalisms.cfg.yacc_tokens import CONTROLS
from formalisms.common.spelling import quote

_YACC_NAME = r"(?!error$|YY(?:EOF|error|UNDEF)$)[A-Za-z_][A-Za-z0-9_]*"
_ESCAPES = {character: f"\\{letter}" for letter, character in CONTROLS.items()}


def write_bnf(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar without weights, with every word in quotes."""
    plain = unweighted(grammar, r"[^\W_][\w-]*")

    def spelled(symbol: Hashable) -> str:
        if not isinstance(symbol, ag.Terminal):
            return f"<{symbol}>"
        word = str(symbol.word)
        return code_of(word) or quote(word, "'" if '"' in word else '"')

    lines = []
    for name, rows in plain.rules.items():
        lines += rule_lines(f"<{name}> ::=", [" ".join(map(spelled, r)) or '""' for r in rows])
    return plain.files(lines)


def write_yacc(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar without weights. A word in capitals becomes a token's name."""
    plain = unweighted(grammar, _YACC_NAME, repeats=True)
    words = {word: _token(word, is_category=word in plain.rules) for word in plain.words()}

    def spelled(symbol: Hashable) -> str:
        return words[str(symbol.word)] if isinstance(symbol, ag.Terminal) else str(symbol)

    lines = [f"%token {token}" for word, token in words.items() if word == token]
    lines += [f"%start {next(iter(plain.rules))}", "", "%%", ""]
    for name, rows in plain.rules.items():
        lines += rule_lines(
            f"{name} :", [" ".join(map(spelled, r)) or "%empty" for r in rows], " ;"
        )
    return plain.files(lines)


def _token(word: str, *, is_category: bool) -> str:
    if re.fullmatch("(?!YY)[A-Z][A-Z0-9_]+", word) and not is_category:
        return word
    if word == "\0":
        raise ag.GrammarError("Bison has no token for the character with the code 0")
    if word in _ESCAPES.values():  # as the reader spells such a character
        return f"'{word}'"
    mark = "'" if len(word) == 1 and word.isascii() else '"'
    if word != " " and code_of(word):
        code = f"\\x{ord(word):x}" if word.isascii() else f"\\U{ord(word):08x}"
        return mark + _ESCAPES.get(word, code) + mark
    return mark + re.sub(rf"[\\{mark}]", r"\\\g<0>", word) + mark
