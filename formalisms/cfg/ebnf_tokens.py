"""The tokens of EBNF, in the dialects of ISO 14977, of the W3C, and of Wirth and the textbooks.

They agree on most signs. But `[ab]` is an optional `ab` for ISO and one of two letters for the W3C,
so what the brackets hold decides, unless the user has named the dialect.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import abstractgrammar as ag
from formalisms.cfg.characters import Characters, checked_range
from formalisms.cfg.yacc_tokens import unescaped
from formalisms.common import pasted

DEFINES = rf"::?=|∷=|⩴|--?>|{pasted.ARROW}|=(?!>)"
ANGLED = r"<[^\W_](?>[^<>\n|]*+)(?<! )>|⟨[^⟨⟩\n]++⟩"
NAME = r"\w(?>\w|[-.](?=\w))*+"
RULE_NUMBER = r"\[\d++[a-z]?\][ \t]*+"

_SKIP = r"\s++|/\*[\s\S]*?\*/|(?://|#(?!x[\da-fA-F])).*+|\[\s*+(?i:wfc|vc)\s*+:[^\]]*+\]"
_CODE = r"#x([\da-fA-F]++)"
_STRING = r"""'[^'\n]*+'|"[^"\n]*+\""""
_ESCAPING = r"""'(?>\\.|[^'\\\n])*+'|"(?>\\.|[^"\\\n])*+\""""
_CLASS = r"\[(?!\[\[)(\^?)((?>\\\](?=[^\s\[\]]*+\])|[^\]\n]){1,2000}+)\]"
_MEMBER = rf"{_CODE}|\\x[\da-fA-F]{{2}}|\\u[\da-fA-F]{{4}}|\\[\]\[\\nrt^-]|."
_SYNONYMS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}", "/": "|", "!": "|", ".": ";"}
_SYNONYMS |= dict.fromkeys(["...", "…"], "..")
_SIGN = r"\(/(?![*/])|/\)|\(:|:\)|\.\.\.?|[-|/!,;.…()\[\]{}*+?]"
_BEFORE_OPERAND = ("=", ",", "|", "(", "[", "{", "-", "times")


class Token(NamedTuple):
    """A kind, which for a sign is its usual form; a value; and where it begins and ends."""

    kind: str
    value: Any
    offset: int
    end: int


class Tokens:
    """Cuts a file into tokens. The dialect is "iso", "w3c", or None for whichever fits."""

    def __init__(self, source: ag.Source, dialect: str | None) -> None:
        self._source, self._dialect = source, dialect
        self._scanner = ag.Scanner(source, _SKIP)
        head = rf"(?m)^[ \t]*+(?:{RULE_NUMBER})?({ANGLED}|{NAME})\s*+(?:{DEFINES})"
        self._heads = {name.strip("<>⟨⟩") for name in re.findall(head, source.text)}
        self._first_sign = ""
        self._has_classes = re.search(rf"\[\^|\[\w-\w|{_CODE}", source.text) is not None
        self._warned: set[str] = set()

    def __iter__(self) -> Iterator[Token]:
        scanner, before = self._scanner, ""
        while not scanner.at_end():
            offset = scanner.offset
            if scanner.peek(r"\(\*"):
                self._skip_comment()
            elif not self._skip_rule_number():
                before, value, end = self._token(before)
                yield Token(before, value, offset, end)

    def _skip_comment(self) -> None:
        depth, text = 0, self._source.text
        for mark in re.compile(r"\(\*|\*\)").finditer(text, self._scanner.offset):
            if (depth := depth + (1 if mark[0] == "(*" else -1)) == 0:
                self._scanner.move_to(mark.end())
                return
        self._scanner.fail("this comment is never closed")

    def _skip_rule_number(self) -> bool:
        number = rf"(?:(?<![^\n])|(?<=\s)){RULE_NUMBER}(?=(?:{ANGLED}|{NAME})\s*+(?:{DEFINES}))"
        return self._scanner.accept(number) is not None

    def _token(self, before: str) -> tuple[str, Any, int]:
        scanner = self._scanner
        if match := scanner.accept(DEFINES):
            self._first_sign = self._first_sign or match[0]
            return "=", match[0], match.end()
        if before in _BEFORE_OPERAND:
            if match := scanner.accept(r"\?[^?]*+\?"):
                return "special", " ".join(match[0].split()), match.end()
            if self._dialect != "w3c" and (match := scanner.accept(r"([0-9]{1,9})\s*+\*(?!\))")):
                return "times", int(match[1]), match.end()
        elif match := scanner.accept(r"(?<!\s)\{([0-9]{1,9})(,([0-9]{0,9}))?\}"):
            most = (match[3] or None) if match[2] else match[1]
            return "count", (int(match[1]), most and int(most)), match.end()
        if match := scanner.accept(ANGLED):
            return "angled", match[0], match.end()
        if match := scanner.accept(NAME):
            return "name", match[0], match.end()
        if match := scanner.accept(_CODE):
            code = int(match[1], 16)
            codes = checked_range(self._source, code, code, match.start())
            return "characters", Characters.of([codes]), match.end()
        if scanner.peek("""['"`‘’“„”]"""):
            return "text", *self._text()
        if (match := scanner.peek(_CLASS)) and self._is_class(match):
            scanner.move_to(match.end())
            return "characters", self._characters(match), match.end()
        if scanner.peek(r"/\*"):
            scanner.fail("this comment is never closed")
        match = scanner.expect(
            _SIGN, "a symbol or an operator; if this is a word, put it in quotes"
        )
        return _SYNONYMS.get(match[0], match[0]), match[0], match.end()

    def _text(self) -> tuple[str, int]:
        """Neither standard has escapes, but many files do. `'\\'` is a backslash in any case."""
        scanner = self._scanner
        plain, escaping = scanner.peek(rf"{_STRING}|`[^`\n]*+`"), scanner.peek(_ESCAPING)
        if plain and escaping and not self._dialect and "\\" in plain[0]:
            rest = rf"""(?>{_STRING}|{_CLASS}|\(\*.*+|/[*/].*+|[^'"\n]){{0,500}}+(?!['"])"""
            stands = scanner.peek(rf"""(?:{_STRING})(?!['"]){rest}""")
            text = unescaped(escaping[0][1:-1])
            if (plain[0] == escaping[0] or not stands) and text != escaping[0][1:-1]:
                self._warn_once(
                    "escape",
                    "a backslash in quotes is read as an escape, as in C; for the standards' "
                    "reading, use --notation iso-ebnf or w3c-ebnf",
                )
                scanner.move_to(escaping.end())
                return text, escaping.end()
        match = plain or scanner.peek("[‘’].*?’|[“„”].*?[”“]")
        if match is None:
            scanner.fail("this quote is never closed")
        scanner.move_to(match.end())
        return match[0][1:-1], match.end()

    def _is_class(self, brackets: re.Match[str]) -> bool:
        if self._dialect:
            return self._dialect == "w3c"
        inner = brackets[2]
        # The bracket that seems to close the set may be a word in quotes.
        if self._scanner.peek(
            rf"""\[(?:[({{\[]{{0,20}}+(?:"\]"|'\]')|\s[\s({{\[]{{0,80}}+(?:{_STRING}))"""
        ):
            return False
        is_quoted = re.match(rf"""[\s({{\[]*+(?:{_STRING}|[‘’“„”].)""", inner) is not None
        if brackets[1] or (re.search(_CODE, inner) and not is_quoted):
            return True
        names = re.findall(NAME, inner)
        has_category = not self._heads.isdisjoint(names) or re.search(ANGLED, inner) is not None
        if re.fullmatch(r"[^\s\w]*+(?>_?\w-\w)++\S*+", inner) and not has_category:
            return True
        is_w3c = self._first_sign != "="
        if is_quoted or has_category or not is_w3c or re.search(r"\w\s|\s\w", inner):
            if is_w3c and re.fullmatch(r"\w++", inner):
                self._warn_once(
                    "option",
                    f"{brackets[0]} is read as an optional {inner}; for one of these characters, "
                    "use --notation w3c-ebnf",
                )
            return False
        if re.fullmatch(r"\d*\.\d+", inner):
            cause = f"{brackets[0]} is read as one of these characters"
            self._warn_once("weight", f"{cause}; for weights, use --notation nltk")
        elif re.fullmatch(r"\w*[^\W\d]\w*", inner) and not self._has_classes:
            self._warn_once(
                "class",
                f"{brackets[0]} is read as one of these characters; for an optional {inner}, "
                "use --notation iso-ebnf",
            )
        return True

    def _characters(self, brackets: re.Match[str]) -> Characters:
        members = list(re.finditer(_MEMBER, brackets[2]))
        codes = [int(m[1], 16) if m[1] else ord(unescaped(m[0])[-1]) for m in members]
        ranges, place = [], 0
        while place < len(members):
            is_range = place + 2 < len(members) and members[place + 1][0] == "-"
            last = place + 2 * is_range
            offset = brackets.start(2) + members[place].start()
            ranges.append(checked_range(self._source, codes[place], codes[last], offset))
            place = last + 1
        return Characters.of(ranges, negated=bool(brackets[1]))

    def _warn_once(self, kind: str, cause: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            self._source.warn(cause, self._scanner.offset)
