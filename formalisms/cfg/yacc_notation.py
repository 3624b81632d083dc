"""Yacc and Bison: `sum : sum '+' NUMBER { $$ = $1 + $3; } | NUMBER ;`.

Only the context-free grammar is read. Actions are skipped, and whatever settles a conflict is not
applied, so a sentence has every parse that the rules give it.
"""

import re
from collections.abc import Hashable

import abstractgrammar as ag
from formalisms.cfg.grammar import CFG
from formalisms.cfg.spellings import with_spellings
from formalisms.cfg.yacc_tokens import Token, tokens_of, unescaped
from formalisms.common.doubts import checked_starts, listed
from formalisms.common.starts import Declared

_PRECEDENCE = ("%left", "%right", "%nonassoc", "%precedence", "%binary")
_TOKENS = ("%token", "%term", *_PRECEDENCE)
_IN_RULES = ("%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr")
_SYMBOLS = ("name", "literal")


def recognises(source: ag.Source) -> bool:
    """Whether a rule follows a line `%%`."""
    gap = r"(?>\s++|//.*+|/\*[\s\S]*?(?:\*/|\Z))*+"
    mark = re.search(r"(?m)^%%[ \t]*+(?:$|/[*/])", source.text)
    rule = re.compile(rf"%%{gap}[\w.][-\w.]*+{gap}:(?![:=-])")
    return mark is not None and rule.match(source.text, mark.start()) is not None


def read(source: ag.Source, start: str | None) -> CFG:
    """Read a grammar. Without `%start`, the first rule's category is the start."""
    file = _File(source)
    symbols = file.symbols()
    rules = [ag.Rule(head.text, [symbols[s.text] for s in body]) for head, _, body in file.rules]
    offsets = [offset for _, offset, _ in file.rules]
    starts = checked_starts(
        source, rules, offsets, start, file.starts, lambda _: (), has_quotes=False
    )
    seen = set()
    for rule, offset in zip(rules, offsets, strict=True):
        if rule in seen:
            source.warn("this rule is written twice, and counts twice, as it does in Bison", offset)
            break
        seen.add(rule)
    return with_spellings(CFG(rules, starts), file.aliases)


class _File:
    """The declarations and the rules, as they are written."""

    def __init__(self, source: ag.Source) -> None:
        self._source = source
        self.rules: list[tuple[Token, int, list[Token]]] = []
        self.starts: Declared = []
        self.aliases: dict[str, str] = {}  # the other spellings of words
        self._words: dict[str, int | None] = {}  # each declared token, with its number
        self._categories: set[str] = set()
        self._names: dict[str, str] = {}  # of the tokens that have a string as an alias
        self._warned: set[str] = set()
        tokens = [token for token in tokens_of(source) if token.kind not in ("label", "prologue")]
        self._tokens = [*tokens, *[Token("end", "", len(source.text.rstrip()))] * 2]
        self._place = 0
        self._read(in_rules=not any(token.kind == "%%" for token in tokens))

    def _read(self, *, in_rules: bool) -> None:
        while (token := self._take()).kind != "end":
            if token.kind == "%%":
                in_rules = True
            elif token.kind == "directive":
                self._declare(token, in_rules=in_rules)
            elif token.kind == "name" and in_rules:
                if (colon := self._take()).kind != ":":
                    raise self._source.error(f"expected ':' after {token.text}", colon.offset)
                self._read_alternatives(token)
            elif token.kind != ";":
                what = "a category to begin the rule" if in_rules else "a declaration or %%"
                raise self._source.error(f"expected {what}", token.offset)

    def _take(self) -> Token:
        self._place += 1
        return self._tokens[self._place - 1]

    def _at(self, *kinds: str) -> bool:
        return self._tokens[self._place].kind in kinds

    def _at_rule(self) -> bool:
        return self._at("name") and self._tokens[self._place + 1].kind == ":"

    def _declare(self, directive: Token, *, in_rules: bool) -> None:
        if directive.text in _PRECEDENCE:
            self._warn_of_precedence(directive)
        name = None
        while not (self._at("directive", "%%", ";", "end") or self._at_rule()):
            token = self._take()
            if token.kind in (":", "|") and in_rules:
                raise self._source.error("expected ';' after the declaration", token.offset)
            if token.kind == "name" and directive.text == "%start":
                self.starts.append((token.offset, token.text))
            elif token.kind == "name" and directive.text == "%nterm":
                self._categories.add(token.text)
            elif token.kind == "name" and directive.text in _TOKENS:
                self._words.setdefault(name := token.text, None)
            elif token.text == "0" and name:
                self._words[name] = 0
            elif token.text[0] == '"' and name and directive.text not in _PRECEDENCE:
                self._names[token.text], name = name, None
            elif token.kind == "literal":
                name = token.text if token.text[0] == "'" else None

    def _read_alternatives(self, head: Token) -> None:
        while True:
            offset = self._tokens[self._place].offset
            self.rules.append((head, offset, self._read_body()))
            while self._at(";"):
                self._take()
            if not self._at("|"):
                return
            self._take()

    def _read_body(self) -> list[Token]:
        body, empty = [], None
        while not (self._at("|", ";", "%%", "end") or self._at_rule()):
            token = self._take()
            if token.kind in _SYMBOLS:
                body.append(token)
            elif token.text == "%empty":
                empty = token
            elif token.text in _IN_RULES:
                if not self._at(*_SYMBOLS, "number", "type"):
                    raise self._source.error(f"expected a value after {token.text}", token.offset)
                self._take()
                if not token.text.startswith("%expect"):
                    self._warn_of_precedence(token)
            elif token.text.startswith("%?"):
                self._warn_once("this predicate is code, so it is taken to be true", token)
            elif token.kind not in ("code", "type") and not (
                token.kind == "=" and self._at("code")
            ):
                raise self._source.error("expected a symbol, an action, '|' or ';'", token.offset)
        if empty and body:
            raise self._source.error("%empty stands in a rule that is not empty", empty.offset)
        return body

    def _warn_of_precedence(self, token: Token) -> None:
        self._warn_once(
            "precedence and associativity are not applied, so a sentence has every parse that "
            "the rules allow",
            token,
        )

    def _warn_once(self, cause: str, token: Token) -> None:
        if cause not in self._warned:
            self._warned.add(cause)
            self._source.warn(cause, token.offset)

    def symbols(self) -> dict[str, Hashable]:
        """The category or word that each symbol of a right-hand side stands for."""
        for head, _, _ in self.rules:
            if head.text in self._words:
                raise self._source.error(f"{head.text} is a token, and has a rule", head.offset)
            self._categories.add(head.text)
        used: dict[str, Token] = {}
        for _, _, body in self.rules:
            for token in body:
                used.setdefault(token.text, token)
        words = {text: token for text, token in used.items() if text not in self._categories}
        self._warn_of_undeclared([token for token in words.values() if token.kind == "name"])
        symbols: dict[str, Hashable] = {text: text for text in used}
        owners: dict[str, str] = {}
        for text, token in words.items():
            name = self._names.get(text, text)
            word = _word(name if name in used or " " in text else text)
            if not word:
                raise self._source.error("a token cannot be empty; write %empty", token.offset)
            if unescaped(owners.setdefault(word, name)) != unescaped(name):
                cause = f"{owners[word]} and {name} are two tokens, but are read as the one word"
                self._source.warn(f"{cause} {word}; rename one to keep them apart", token.offset)
            if self._words.get(name) == 0 or name == "YYEOF":
                cause = f"{text} is the end of the input, but is read as the word {word}"
                self._source.warn(cause, token.offset)
            symbols[text] = ag.Terminal(word)
            if text[0] in "'\"":
                self.aliases[unescaped(text[1:-1])] = word
        spellings = {name: word for word, name in owners.items()}
        for string, name in self._names.items():
            if name in spellings:
                self.aliases |= dict.fromkeys([_word(string), _word(name)], spellings[name])
        self.aliases = {other: word for other, word in self.aliases.items() if other not in owners}
        return symbols

    def _warn_of_undeclared(self, names: list[Token]) -> None:
        for token in names:
            if token.text == "error":
                cause = "there is no error recovery, so the token error is read as a word"
                self._source.warn(cause, token.offset)
        known = {*self._words, "error", "YYEOF"}
        if unknown := [token for token in names if token.text not in known]:
            self._source.warn(
                f"no rule and no %token declares {listed([token.text for token in unknown])}; "
                "such a name is read as a word",
                unknown[0].offset,
            )


def _word(symbol: str) -> str:
    """A character that cannot be typed in a sentence, such as '\\n', keeps its escape."""
    if symbol[0] not in "'\"":
        return symbol
    word = unescaped(symbol[1:-1])
    return word if word.isprintable() else word.encode("unicode_escape").decode()
