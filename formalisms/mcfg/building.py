"""The last step of every MCFG reader: from entries in a file to a checked grammar."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.common.doubts import checked_starts
from formalisms.common.starts import Declared, UsualStarts
from formalisms.mcfg.dictionary import Dictionary
from formalisms.mcfg.grammar import MCFG, MisfitError, components, dimensions_of, misfit


class Written(NamedTuple):
    """A rule without its weight. `sizes` holds each child's components, if the notation says."""

    category: str
    children: tuple[Hashable, ...]
    operation: ag.Operation
    sizes: tuple[int, ...] = ()
    level: int = 0

    def spelled_out(self) -> Hashable:
        """What two rules share if they are the same, whether or not they leave out brackets."""
        if self.operation is ag.CONCATENATE:
            return self.category, self.children, _in_a_row(len(self.children)), self.level
        return self.category, self.children, self.operation, self.level


@cache
def _in_a_row(children: int) -> ag.TupleOperation:
    return ag.TupleOperation([[(child, 0) for child in range(children)]])


Entry = tuple[int, Written, float | None]


def build(
    source: ag.Source,
    entries: Iterable[Entry],
    start: str | None,
    declared: Declared,
    usual_starts: UsualStarts = lambda _: (),
) -> MCFG:
    """The grammar of these entries. `declared` may be filled while they are read."""
    written = {offset: (rule, weight) for offset, rule, weight in entries}
    keyed = ((offset, rule.spelled_out(), weight) for offset, (rule, weight) in written.items())
    settled = [(offset, written[offset][0], w) for offset, _, w in source.settle_weights(keyed)]
    rules = [
        ag.Rule(rule.category, rule.children, w, rule.operation, level=rule.level)
        for _, rule, w in settled
    ]
    offsets = [offset for offset, _, _ in settled]
    starts = checked_starts(source, rules, offsets, start, declared, usual_starts)
    return checked(source, rules, starts, [(offset, rule.sizes) for offset, rule, _ in settled])


def checked(
    source: ag.Source,
    rules: Sequence[ag.Rule],
    starts: list[str],
    written: Sequence[tuple[int | None, Sequence[int]]],
) -> MCFG:
    """The grammar, or an error at a rule's offset if its children's sizes are not theirs."""
    try:
        dimensions = dimensions_of(rules)
        for index, (rule, (_, sizes)) in enumerate(zip(rules, written, strict=True)):
            for child, size in zip(rule.children, sizes, strict=False):
                if dimensions.get(child, size) != size:
                    problem = f"takes {components(size)} of {child}, which has {dimensions[child]}"
                    raise misfit(rules, index, problem, child)
        grammar = MCFG(rules, starts)
    except MisfitError as error:
        offsets = [offset for offset, _ in written]
        cause = error.cause + _other_place(source, rules, offsets, error.category)
        raise source.error(cause, offsets[error.index]) from None
    try:
        beside = source.beside(".dict")
    except ag.Error as error:  # parsing does not need it
        warnings.warn(f"{error}; the dictionary is not used", ag.GrammarWarning, stacklevel=2)
    else:
        grammar.dictionary = None if beside is None else Dictionary(beside)
    return grammar


def _other_place(
    source: ag.Source, rules: Sequence[ag.Rule], offsets: list[int | None], category: Hashable
) -> str:
    """Where the category's first rule is, since the mistake may as well be there."""
    for rule, offset in zip(rules, offsets, strict=True):
        if rule.category == category:
            line = "" if offset is None else f" on line {source.text.count(chr(10), 0, offset) + 1}"
            return f"{line}; write {category} with the same number of arguments everywhere"
    return ""
