"""What the readers of BNF, EBNF and ABNF share: from a file's symbols and operators to a grammar.

A reader hands each right-hand side to a `Definition`, piece by piece. `grammar_of` then gives a
`CFG` if no alternative has an operator, and otherwise a `RegularCFG`.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.cfg.characters import Characters
from formalisms.cfg.expressions import Expression, Operator, is_regular, joined
from formalisms.cfg.grammar import CFG
from formalisms.cfg.regular_grammar import RegularCFG, with_ranges
from formalisms.cfg.spellings import with_spellings
from formalisms.common.doubts import checked_starts

_POSTFIX = {(0, 1): Operator.MAYBE, (0, None): Operator.STAR, (1, None): Operator.PLUS}


class Choice(NamedTuple):
    """One alternative of a rule."""

    offset: int
    category: str
    expression: Expression


_Operand = list[Expression]  # its alternatives


class _Group(NamedTuple):
    offset: int
    closer: str
    rows: list[list[_Operand]]


class Definition:
    """A right-hand side that is being read. Parentheses only group; needless ones are dropped."""

    def __init__(self, source: ag.Source, category: str, offset: int) -> None:
        self._source, self._category = source, category
        self._groups = [_Group(offset, "", [[]])]
        self._offsets = [offset]  # of the outermost alternatives

    @property
    def _row(self) -> list[_Operand]:
        return self._groups[-1].rows[-1]

    @property
    def depth(self) -> int:
        """The number of groups that are open."""
        return len(self._groups) - 1

    def add(self, *symbols: Hashable) -> None:
        """Add a row of symbols, to which an operator would apply as a whole."""
        self._row.append([symbols])

    def add_text(self, text: str) -> None:
        """Add a quoted string: one word, or its characters if the user has asked for those."""
        words = list(text) if self._source.characters or not text else [text]
        self.add(*map(ag.Terminal, words))

    def drop(self) -> None:
        """Take back the last symbol or group."""
        self._row.pop()

    def bar(self, offset: int) -> None:
        """Begin another alternative."""
        self._groups[-1].rows.append([])
        if not self.depth:
            self._offsets.append(offset)

    def open(self, closer: str, offset: int) -> None:
        """Begin a group that `closer` will end."""
        if self.depth >= self._source.limits.nesting:
            raise self._source.limits.exceeded("nesting", f"brackets in {self._source.name}")
        self._groups.append(_Group(offset, closer, [[]]))

    def close(self, closer: str, offset: int, least: int = 0) -> None:
        """End a group. One in `[ ]` is optional, and one in `{ }` is repeated."""
        if (wanted := self._groups[-1].closer) != closer:
            cause = f"expected '{wanted}'" if wanted else f"this '{closer}' closes nothing"
            raise self._source.error(cause, offset)
        rows = self._groups.pop().rows
        self._row.append([each for row in rows for each in self._alternatives(row, offset)])
        if closer != ")":
            self.repeat(least, 1 if closer == "]" else None, offset)

    def repeat(self, least: int, most: int | None, offset: int) -> None:
        """Repeat the last symbol or group; without `most`, any number of times."""
        if not self._row:
            cause = "expected a symbol or a group before this operator"
            raise self._source.error(f"{cause}; if it is a word, put it in quotes", offset)
        if most is not None and most < least:
            raise self._source.error("the least number of times is above the greatest", offset)
        operand = self._row.pop()
        once = joined(operand)
        is_single = len(operand) > 1 or len(once) == 1
        unit = once if is_single else (Operator.OPEN, *once, Operator.CLOSE)
        self._check_size(len(unit) * (most or least), offset)
        if not once:
            self.add()
        elif postfix := _POSTFIX.get((least, most)):
            self.add(*unit, postfix)
        elif most is None:
            self.add(*once * (least - 1), *unit, Operator.PLUS)
        else:
            self.add(*once * least, *(*unit, Operator.MAYBE) * (most - least))

    def choices(self) -> Iterator[Choice]:
        """The alternatives, once all is read."""
        if self.depth:
            raise self._source.error("this bracket is never closed", self._groups[-1].offset)
        for offset, row in zip(self._offsets, self._groups[0].rows, strict=True):
            for expression in self._alternatives(row, offset):
                yield Choice(offset, self._category, expression)

    def _alternatives(self, row: list[_Operand], offset: int) -> list[Expression]:
        if len(row) == 1:
            return row[0]
        expression = tuple(token for operand in row for token in joined(operand))
        self._check_size(len(expression), offset)
        return [expression]

    def _check_size(self, size: int, offset: int) -> None:
        if size > self._source.limits.nesting:
            line = self._source.text.count("\n", 0, offset) + 1
            what = f"symbols and operators in the rule at {self._source.name}:{line}"
            raise self._source.limits.exceeded("nesting", what)


class Names:
    """What the unquoted symbols of a file stand for: a category if it has a rule, or else a word.

    Attributes:
        words: The words that have been met, each with its first offset.
    """

    def __init__(self, heads: Iterable[str]) -> None:
        self._categories: dict[str, str] = {}
        for head in heads:
            self._categories.setdefault(_key(head), _unspaced(head))
        self.words: dict[str, int] = {}

    @property
    def categories(self) -> Collection[str]:
        """Those that have a rule."""
        return self._categories.values()

    def category(self, name: str) -> str:
        """The category of this name, which may lack its angle brackets."""
        return self._categories.get(_key(name), name)

    def symbols(self, name: str, offset: int, *, spelled: bool = False) -> list[Hashable]:
        """A category, a word, nothing for ε, or the characters of a word to be `spelled`."""
        category, is_angled = self._categories.get(_key(name)), _is_angled(name)
        # In `<if> ::= if <test>`, the brackets tell the category from the word.
        if category is not None and (is_angled or not _is_angled(category)):
            return [category]
        if name in ("ε", "ϵ", "<empty>"):
            return []
        if spelled and not is_angled:
            return list(map(ag.Terminal, name))
        self.words.setdefault(word := _unspaced(name), offset)
        return [ag.Terminal(word)]

    def aliases(self) -> dict[str, str]:
        """A sentence may leave out the brackets of a word such as `<number>`."""
        return {_key(word): word for word in self.words if _is_angled(word)}


def _is_angled(name: str) -> bool:
    return len(name) > 2 and name[0] + name[-1] in ("<>", "⟨⟩")


def _unspaced(name: str) -> str:
    return "_".join(name.split())


def _key(name: str) -> str:
    return _unspaced(name[1:-1] if _is_angled(name) else name)


def grammar_of(
    source: ag.Source,
    choices: Sequence[Choice],
    start: str | None,
    aliases: Mapping[str, str] | None = None,
    caseless: Mapping[str, str] | None = None,
) -> CFG | RegularCFG:
    """The grammar of a file. `aliases` and `caseless` are as for `Spellings`."""
    entries = ((offset, (category, each), None) for offset, category, each in choices)
    settled = list(source.settle_weights(entries))
    rules = [ag.Rule(*rule) for _, rule, _ in settled]
    offsets = [offset for offset, _, _ in settled]
    starts = checked_starts(source, rules, offsets, start, [], lambda _: (), has_quotes=False)
    if not source.characters:
        _doubt_spaces(source, rules, offsets)
    rules = list(dict.fromkeys(each for rule in rules for each in _one_by_one(rule)))
    grammar: CFG | RegularCFG
    if any(is_regular(rule.children) for rule in rules):
        grammar = with_ranges(rules, starts, {rule.category for rule in rules})
    else:
        grammar = CFG(rules, starts)
    return with_spellings(grammar, aliases, caseless)


def _doubt_spaces(source: ag.Source, rules: list[ag.Rule], offsets: list[int]) -> None:
    for rule, offset in zip(rules, offsets, strict=True):
        for child in rule.children:
            if isinstance(child, ag.Terminal) and len(str(child.word).split()) > 1:
                cause = f"{child.word!r} is one word, but spaces part the words of a sentence"
                source.warn(f"{cause}; quote each part, or use --characters", offset)
                return


def _one_by_one(rule: ag.Rule) -> list[ag.Rule]:
    """`digit ::= [0-9]` is ten ordinary rules."""
    match rule.children:
        case (Characters(is_large=False, size=size) as characters,) if size:
            return [ag.Rule(rule.category, [word]) for word in characters.words()]
    return [rule]
