"""Merge, move and adjoin, on features and on strings.

A phrase is three strings: specifier, head and complement. Each mover is one more. A grammar
without head operators never looks inside a phrase, so there the three are kept as one.
"""

from functools import cache

import abstractgrammar as ag
from formalisms.minimalist.features import HEAD_OPERATORS, Expression, Features, Kind, LexicalItem

String = tuple[tuple[int, int], ...]  # as (child, component) pairs
Phrase = tuple[String, String, String]
Mover = tuple[Features, String]

_operation = cache(ag.TupleOperation)


def selects_to_the_right(selector: Expression) -> bool:
    """Whether what is selected comes after the head, if it does not move."""
    kind = selector.features[0].kind
    return kind == Kind.SELECT_RIGHT or (selector.is_lexical and kind != Kind.SELECT_LEFT)


class Operations:
    """The structure-building operations. Each gives a list of one completion, or of none."""

    def __init__(self, *, splits_heads: bool) -> None:
        self._splits_heads = splits_heads

    def spell(self, item: LexicalItem) -> ag.Completion:
        """A lexical item, whose children are its words."""
        head = tuple((child, 0) for child in range(len(item.words)))
        operation = _operation(((), head, ()) if self._splits_heads else (head,))
        return ag.Completion(Expression(item.features, (), True), item, item.weight, operation)

    def merge(self, selector: Expression, selected: Expression) -> list[ag.Completion]:
        """Check a selector against a category."""
        kind, onward = selector.features[0].kind, selected.features[1:]
        (spec, head, comp), movers = self._strings(0, selector)
        (their_spec, their_head, their_comp), their_movers = self._strings(1, selected)
        match kind:
            case Kind.RAISE_LEFT:
                head, their_head = their_head + head, ()
            case Kind.RAISE_RIGHT:
                head, their_head = head + their_head, ()
            case Kind.HOP_LEFT:
                head, their_head = (), head + their_head
            case Kind.HOP_RIGHT:
                head, their_head = (), their_head + head
        rest = their_spec + their_head + their_comp
        features, movers = selector.features[1:], movers + their_movers
        if onward:
            return self._conclude("merge3", features, (spec, head, comp), [*movers, (onward, rest)])
        if selects_to_the_right(selector):
            return self._conclude("merge1", features, (spec, head, comp + rest), movers)
        if kind in HEAD_OPERATORS:
            return []
        return self._conclude("merge2", features, (rest + spec, head, comp), movers)

    def move(self, expression: Expression) -> list[ag.Completion]:
        """Check a licensor against the one mover that begins with its licensee."""
        (spec, head, comp), movers = self._strings(0, expression)
        licensor, features = expression.features[0], expression.features[1:]
        for place, (licensees, string) in enumerate(movers):
            if licensees[0].name == licensor.name:
                del movers[place]
                if len(licensees) == 1:
                    return self._conclude("move1", features, (string + spec, head, comp), movers)
                movers.append((licensees[1:], string))
                return self._conclude("move2", features, (spec, head, comp), movers)
        return []

    def adjoin(self, left: Expression, right: Expression, *, on_left: bool) -> list[ag.Completion]:
        """Adjoin `left` to `right`, or `right` to `left`. The host keeps its features."""
        (first, first_movers), (second, movers) = self._strings(0, left), self._strings(1, right)
        movers += first_movers
        if on_left:
            phrase = (sum(first, ()) + second[0], second[1], second[2])
            return self._conclude("adjoin-left", right.features, phrase, movers)
        phrase = (first[0], first[1], first[2] + sum(second, ()))
        return self._conclude("adjoin-right", left.features, phrase, movers)

    def _strings(self, child: int, expression: Expression) -> tuple[Phrase, list[Mover]]:
        if self._splits_heads:
            phrase: Phrase = (((child, 0),), ((child, 1),), ((child, 2),))
        else:
            phrase = ((), ((child, 0),), ())
        numbered = enumerate(expression.movers, start=3 if self._splits_heads else 1)
        return phrase, [(mover, ((child, part),)) for part, mover in numbered]

    def _conclude(
        self, rule: str, features: Features, phrase: Phrase, movers: list[Mover]
    ) -> list[ag.Completion]:
        movers.sort()
        firsts = [licensees[0] for licensees, _ in movers]
        if not features or any(first.kind != Kind.LICENSEE for first in firsts):
            return []
        if len(set(firsts)) < len(firsts):
            return []  # the Shortest Move Constraint
        strings = phrase if self._splits_heads else (sum(phrase, ()),)
        operation = _operation((*strings, *[string for _, string in movers]))
        category = Expression(features, tuple([licensees for licensees, _ in movers]))
        return [ag.Completion(category, rule, 1.0, operation)]
