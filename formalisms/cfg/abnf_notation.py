"""ABNF, as in RFC 5234 and RFC 7405: `date = 4DIGIT "-" 1*2DIGIT [ %s"Z" / %x2B ]`.

Names and quoted strings are in any letter case. The core rules are added where they are used.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import partial
from itertools import product
from string import ascii_letters
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.cfg.characters import Characters, checked_range, match_alike
from formalisms.cfg.definitions import Choice, Definition, grammar_of
from formalisms.cfg.expressions import Operator, members
from formalisms.cfg.grammar import CFG
from formalisms.cfg.regular_grammar import RegularCFG
from formalisms.common.doubts import listed

_SKIP = r"\s++|;.*+"
_NAME = r"[A-Za-z][\w-]*+"
_HEAD = rf"({_NAME})\s*+(=/?)"
_REPEAT = r"(?=[\d*])([0-9]{0,9})(\*([0-9]{0,9}))?(?!\d)"
_BASES = {"b": (2, "[01]"), "d": (10, "[0-9]"), "x": (16, "[0-9A-Fa-f]")}
_LETTERS = [ag.Terminal(letter) for letter in ascii_letters]
_CORE = {
    "ALPHA": "%x41-5A / %x61-7A",
    "BIT": '"0" / "1"',
    "CHAR": "%x01-7F",
    "CR": "%x0D",
    "CRLF": "CR LF",
    "CTL": "%x00-1F / %x7F",
    "DIGIT": "%x30-39",
    "DQUOTE": "%x22",
    "HEXDIG": "DIGIT / %x41-46 / %x61-66",
    "HTAB": "%x09",
    "LF": "%x0A",
    "LWSP": "*(WSP / CRLF WSP)",
    "OCTET": "%x00-FF",
    "SP": "%x20",
    "VCHAR": "%x21-7E",
    "WSP": "SP / HTAB",
}


class _Caseless(NamedTuple):
    """A quoted string with a letter in it, until the whole file has told its spellings."""

    text: str


def read(source: ag.Source, start: str | None) -> CFG | RegularCFG:
    """Read a grammar, whose start is the first rule's name."""
    reader = _Reader(source)
    choices = list(reader.rules(source))
    for name in reader.core:  # which grows
        choices += [
            c._replace(offset=0) for c in reader.rules(ag.Source(f"{name} = {_CORE[name]}"))
        ]
    if words := reader.words:
        cause = f"no rule defines {listed(list(words))}; such a name is read as a word"
        source.warn(cause, min(words.values()))
    choices, caseless = _with_spellings(choices)
    is_clear = source.notation or source.suffix == ".abnf" or reader.core
    if not is_clear and not re.search(r'/|%[bdxsi]|\*[\w"(]', source.text):
        source.warn("this is read as ABNF; say which is meant with --notation abnf or ebnf", 0)
    start = start and reader.names.get(start.upper(), start)
    return grammar_of(source, choices, start, caseless=caseless)


class _Reader:
    """Reads rules, and keeps track of the names in them."""

    def __init__(self, source: ag.Source) -> None:
        self.names: dict[str, str] = {}  # each rule's, by its spelling in capitals
        code = re.sub(r'"[^"\n]*+"|<[^>\n]*+>|;.*+', " ", source.text)
        for head in re.finditer(rf"(?<![\w-]){_HEAD}", code):
            self.names.setdefault(head[1].upper(), head[1])
        self.core: list[str] = []
        self.words: dict[str, int] = {}
        self._spellings: dict[str, str] = {}  # of the words that are names
        self._is_spelled = source.characters

    def rules(self, source: ag.Source) -> Iterator[Choice]:
        """The alternatives of all rules."""
        scanner, defined = ag.Scanner(source, _SKIP), set()
        while not scanner.at_end():
            head = scanner.expect(_HEAD, "a rule: a name, and then = or =/")
            name = self.names.setdefault(head[1].upper(), head[1])
            if head[2] == "=" and name in defined:
                cause = f"{name} is defined a second time, which is read as if it had =/"
                source.warn(cause, head.start())
            defined.add(name)
            definition = Definition(source, name, head.start())
            self._read_body(scanner, definition)
            yield from definition.choices()

    def _read_body(self, scanner: ag.Scanner, definition: Definition) -> None:
        repeats: list[re.Match[str] | None] = []  # of the groups that are open
        wants_element = True
        while wants_element or not (scanner.at_end() or scanner.peek(_HEAD)):
            offset = scanner.offset
            if not wants_element and (name := scanner.peek(rf"(?<=\n){_NAME}")):
                scanner.fail(f"expected = after {name[0]}; to continue a rule, indent the line")
            if not wants_element and scanner.accept("/"):
                definition.bar(offset)
                wants_element = True
                continue
            if not wants_element and (closer := scanner.accept(r"[)\]]")):
                definition.close(closer[0], offset)
                repeat = repeats.pop()
            else:
                repeat = scanner.accept(_REPEAT)
                if opener := scanner.accept(r"[(\[]"):
                    definition.open(")" if opener[0] == "(" else "]", opener.start())
                    repeats.append(repeat)
                    wants_element = True
                    continue
                self._read_element(scanner, definition)
            wants_element = False
            if repeat:
                most = repeat[3] if repeat[2] else repeat[1]
                definition.repeat(int(repeat[1] or 0), int(most) if most else None, repeat.start())

    def _read_element(self, scanner: ag.Scanner, definition: Definition) -> None:
        offset = scanner.offset
        if string := scanner.accept(r'(%[sSiI])?["“„”]((?<=")[^"\n]*+(?=")|(?<!")[^”“\n]*+)["”“]'):
            parts = list(string[2]) if self._is_spelled or not string[2] else [string[2]]
            is_exact = string[1] in ("%s", "%S")
            definition.add(*(ag.Terminal(p) if is_exact else _either_case(p) for p in parts))
        elif base := scanner.peek("%([bdxBDX])"):
            definition.add(*_numeric(scanner, *_BASES[base[1].lower()]))
        elif prose := scanner.accept(r"<([^>\n]*+)>"):
            if prose[1].upper() in self.names or prose[1] in _CORE:
                definition.add(self._symbol(prose[1], offset))
            else:
                scanner.source.warn(f"{prose[0]} is prose, so it matches nothing", offset)
                definition.add(Characters(()))
        elif not scanner.peek(_HEAD) and (name := scanner.accept(_NAME)):
            definition.add(self._symbol(name[0], offset))
        else:
            advice = {
                '"': "this quote is never closed",
                "|": "ABNF separates alternatives by /",
                "#": 'the lists of HTTP, with #, are not ABNF; write a *( "," a )',
                "'": "a string of ABNF is in double quotes",
            }
            usual = 'expected a name, a "string", a code such as %x41, or a group'
            scanner.fail(advice.get(scanner.source.text[offset : offset + 1], usual))

    def _symbol(self, name: str, offset: int) -> Hashable:
        if (key := name.upper()) in _CORE and key not in self.names:
            self.names[key] = key
            self.core.append(key)
        if key in self.names:
            return self.names[key]
        self.words.setdefault(word := self._spellings.setdefault(key, name), offset)
        return ag.Terminal(word)


def _either_case(text: str) -> Hashable:
    return _Caseless(text) if text.isascii() and text.lower() != text.upper() else ag.Terminal(text)


def _numeric(scanner: ag.Scanner, base: int, digit: str) -> list[Hashable]:
    """One code, a range such as `%x30-39`, or a row such as `%d13.10`."""
    number = f"{digit}{{1,32}}+"
    found = scanner.expect(
        rf"%.({number})(?:-({number})|((?>\.{number})*+))(?![\w.-])", f"a code in base {base}"
    )
    codes = [int(each, base) for each in (found[1] + (found[3] or "")).split(".")]
    ranges = [(codes[0], int(found[2], base))] if found[2] else zip(codes, codes, strict=True)
    sets = [Characters.of([checked_range(scanner.source, *r, found.start())]) for r in ranges]
    return [each.simplest() for each in sets]


def _with_spellings(choices: list[Choice]) -> tuple[list[Choice], dict[str, str]]:
    """Replace each caseless string by a word that stands for all of its spellings.

    A spelling that some rule asks for exactly is a word of its own, so the string matches both.
    """
    tokens = dict.fromkeys(token for choice in choices for token in choice.expression)
    exact: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for token in tokens:
        is_large = isinstance(token, Characters) and token.is_large
        for symbol in filter(partial(match_alike, token), _LETTERS) if is_large else members(token):
            if isinstance(symbol, ag.Terminal) and (word := str(symbol.word)).isascii():
                exact[word.lower()][word] = None
    caseless: dict[str, str] = {}
    replaced: dict[Hashable, list[Hashable]] = {}
    for token in tokens:
        if isinstance(token, _Caseless):
            taken = exact[key := token.text.lower()]
            if free := next((each for each in _cases(token.text) if each not in taken), None):
                caseless.setdefault(key, free)
            first, *others = map(ag.Terminal, [*filter(None, [caseless.get(key)]), *taken])
            group = [each for other in others for each in (Operator.OR, other)]
            replaced[token] = [Operator.OPEN, first, *group, Operator.CLOSE] if others else [first]
    return [
        c._replace(
            expression=tuple(new for old in c.expression for new in replaced.get(old, [old]))
        )
        for c in choices
    ], caseless


def _cases(text: str) -> Iterator[str]:
    """Every spelling, beginning with the one that is given."""
    return map("".join, product(*(dict.fromkeys([each, each.swapcase()]) for each in text)))
