"""What the readers of BNF, EBNF and ABNF share: from a file's symbols and operators to a grammar.

A reader hands each right-hand side to a `Definition`, piece by piece. `grammar_of` then gives a
`CFG` if no alternative has an operator, and otherwise a `RegularCFG`.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.cfg.characters import Characters
from formalisms.cfg.expressions import Expression, Operator, is_regular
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
            raise self._source.error("expected a symbol or a group before this operator", offset)
        if most is not None and most < least:
            raise self._source.error("the least number of times is above the greatest", offset)
        operand = self._row.pop()
        once = _joined(operand)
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
        expression = tuple(token for operand in row for token in _joined(operand))
        self._check_size(len(expression), offset)
        return [expression]

    def _check_size(self, size: int, offset: int) -> None:
        if size > self._source.limits.nesting:
            line = self._source.text.count("\n", 0, offset) + 1
            what = f"symbols and operators in the rule at {self._source.name}:{line}"
            raise self._source.limits.exceeded("nesting", what)


def _joined(alternatives: _Operand) -> Expression:
    if len(alternatives) == 1:
        return alternatives[0]
    tokens = [t for each in alternatives for t in (Operator.OR, *(each or [Operator.EMPTY]))]
    return (Operator.OPEN, *tokens[1:], Operator.CLOSE)


def grammar_of(
    source: ag.Source,
    choices: Sequence[Choice],
    start: str | None,
    caseless: Mapping[str, str] | None = None,
) -> CFG | RegularCFG:
    """The grammar of a file. `caseless` is as for `Spellings`."""
    entries = ((offset, (category, each), None) for offset, category, each in choices)
    settled = list(source.settle_weights(entries))
    rules = [ag.Rule(*rule) for _, rule, _ in settled]
    offsets = [offset for offset, _, _ in settled]
    starts = checked_starts(source, rules, offsets, start, [], lambda _: (), has_quotes=False)
    rules = list(dict.fromkeys(each for rule in rules for each in _one_by_one(rule)))
    grammar: CFG | RegularCFG
    if any(is_regular(rule.children) for rule in rules):
        grammar = with_ranges(rules, starts, {rule.category for rule in rules})
    else:
        grammar = CFG(rules, starts)
    return with_spellings(grammar, caseless=caseless)


def _one_by_one(rule: ag.Rule) -> list[ag.Rule]:
    """`digit ::= [0-9]` is ten ordinary rules."""
    match rule.children:
        case (Characters(is_large=False, size=size) as characters,) if size:
            return [ag.Rule(rule.category, [word]) for word in characters.words()]
    return [rule]
