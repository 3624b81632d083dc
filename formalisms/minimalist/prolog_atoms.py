"""Prolog's atoms, as SWI-Prolog reads them."""

import re
from contextlib import suppress

import abstractgrammar as ag

_CODE = r"x[0-9a-fA-F]++\\?|[0-7]++\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}"
_ESCAPE = rf"\\(?:({_CODE})|(c\s*+|\n[ \t]*+)|(.))"
QUOTED = rf"'(?>\\(?:{_CODE}|[\s\S])|''|[^'\\\n])*+'"
_STRING = rf'"(?>\\(?:{_CODE}|[\s\S])|""|[^"\\\n])*+"'
_LETTERS = dict(zip("abefnrstv'\"`\\", "\a\b\x1b\f\n\r \t\v'\"`\\", strict=True))
_OPERATORS = (
    "as discontiguous div divmod dynamic initialization is meta_predicate mod module_transparent "
    "multifile public rdiv rem table tdiv thread_initialization thread_local tnot volatile xor"
)


def read_atom(scanner: ag.Scanner, what: str) -> str:
    """An atom, a number or a string, perhaps in parentheses."""
    is_bracketed = scanner.accept(r"\(")
    if quoted := scanner.accept(QUOTED) or scanner.accept(_STRING):
        name = _unescaped(scanner, quoted)
    elif (typeset := scanner.quoted()) is not None:
        name = typeset
    else:
        name = scanner.expect(r"\d+\.\d+|\w+|[?!;]", what)[0]
    if is_bracketed:
        scanner.expect(r"\)", f"')' after {name}")
    return name


def _unescaped(scanner: ag.Scanner, quoted: re.Match[str]) -> str:
    """A backslash that begins no escape is kept, as in the treebanks' `1\\/2`."""
    mark = quoted[0][0]

    def meaning(escape: re.Match[str]) -> str:
        code, gap, letter = escape.groups()
        if code is None:
            return "" if gap else _LETTERS.get(letter, escape[0]) if letter else mark
        digits = code.rstrip("\\")
        number = int(digits, 8) if digits.isdigit() else int(digits[1:], 16)
        if number > 0x10FFFF or 0xD800 <= number < 0xE000:
            scanner.fail("this escape stands for no character", quoted.start() + 1 + escape.start())
        return chr(number)

    name = re.sub(f"{_ESCAPE}|{mark * 2}", meaning, quoted[0][1:-1])
    if "\\" in quoted[0]:
        with suppress(ag.ReadError):  # compose its accents, as those of all other text are
            return ag.Source(name).text
    return name


def spell_atom(text: str) -> str:
    """The text, in quotes if it needs them."""
    if re.fullmatch("[a-z][A-Za-z0-9_]*|0|[1-9][0-9]*", text):
        return text
    return "'" + re.sub(r"[\\']", r"\\\g<0>", text) + "'"


def spell_operand(text: str) -> str:
    """An atom beside an operator. `-1` would be a number, and `-mod` two operators."""
    atom = spell_atom(text)
    return f"({atom})" if atom.isdigit() or atom in _OPERATORS.split() else atom
