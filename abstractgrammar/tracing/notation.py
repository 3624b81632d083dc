"""The labels of a program in the grammar's own notation. An edge becomes a dotted rule."""

import re
from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property
from typing import cast

from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.layouts import Spread
from abstractgrammar.engine.program import GOAL, NONE, Edge, Kind
from abstractgrammar.engine.reference.index import StepIndex
from abstractgrammar.protocol import Terminal
from abstractgrammar.support.ordering import plain_name
from abstractgrammar.support.wording import quoted

# An edge that could become more rules than this, or longer ones, shows only what it has read.
_MOST_RULES, _LONGEST_CHOICE = 3, 44
_MOST_EDGES_AHEAD = 200
_BRACKETED = re.compile(r"\(.*\)|\[.*\]|\{.*\}")


class LabelNames:
    """Names each label once, when it is first asked for."""

    def __init__(self, steps: StepIndex, offered: Capabilities) -> None:
        self._steps, self._program, self._offered = steps, steps.program, offered
        self._moves_to = self._program.moves_by_result()
        self._alike: defaultdict[tuple[int, Hashable], list[int]] = defaultdict(list)
        for label in range(GOAL + 1, len(self._program.meanings)):
            self._alike[self._program.kinds[label], self.symbol(label)].append(label)
        self._names: dict[int, str] = {}

    def symbol(self, label: int) -> Hashable:
        """The label's `Terminal`, category or state."""
        meaning = self._program.meanings[label]
        return cast(Edge, meaning).state if self._program.kinds[label] == Kind.EDGE else meaning

    def is_copy(self, label: int) -> bool:
        """Whether the label is that of a child together with the places of its copies."""
        return isinstance(self._layout(label), TupleOperation)

    def is_applied(self, label: int) -> bool:
        """Whether the label is an edge to which an operation of another algebra was applied."""
        return isinstance(self._layout(label), Spread)

    def name(self, label: int) -> str:
        """The label's text. Primes tell apart those that differ only in which ranges they hold."""
        if label not in self._names:
            uses: defaultdict[tuple[str, int], int] = defaultdict(int)
            for each in self._alike[self._program.kinds[label], self.symbol(label)]:
                text = self._plain_name(each)
                form = text, self._program.dimensions[each]
                self._names[each] = text + "′" * uses[form]
                uses[form] += 1
        return self._names[label]

    def _layout(self, label: int) -> Hashable:
        is_edge = self._program.kinds[label] == Kind.EDGE
        return cast(Edge, self._program.meanings[label]).layout if is_edge else None

    def _plain_name(self, label: int) -> str:
        if self._program.kinds[label] != Kind.EDGE:
            return self._symbol_name(self.symbol(label))
        if self.is_copy(label):
            return f"{self._child_name(label)} with copies"
        if self._offered.show_state:
            return str(self._offered.show_state(self.symbol(label)))
        return self._dotted_rules(label)

    def _symbol_name(self, symbol: Hashable) -> str:
        if isinstance(symbol, Terminal):
            return quoted(plain_name(symbol.word))
        return self._offered.show(symbol)

    def _child_name(self, label: int) -> str:
        symbol = self.symbol(label)
        if self.is_copy(label):
            (symbol,) = cast(tuple[Hashable], symbol)
        return self._symbol_name(symbol)

    @cached_property
    def _has_spaced_names(self) -> bool:
        """Whether spaces alone would not tell where one category's name ends."""
        names = (self._symbol_name(symbol) for kind, symbol in self._alike if kind == Kind.CATEGORY)
        return any(" " in _BRACKETED.sub("", name) for name in names)

    def _dotted_rules(self, edge: int) -> str:
        state = self.symbol(edge)
        # A state that has a name says more than its children do.
        read = None if isinstance(state, str) else self._children_read(edge)
        before = [f"«{plain_name(state)}»"] if read is None else list(map(self._child_name, read))
        if self._has_spaced_names:
            # Rules of such names are too long to read. As in Figure 3, the edge is just its state.
            goes_on = edge in self._steps.binary_moves
            return f"{' ; '.join(before)} •{' …' * goes_on}".lstrip()
        ends = self._rules_ahead(edge)
        if ends is None:
            return " ".join([*before, "•", "…"])
        rules = dict.fromkeys(
            " ".join([self._child_name(head), "→", *before, "•", *map(self._child_name, rest)])
            for head, rest in ends
        )
        choice = " | ".join(sorted(rules))
        if len(rules) == 1 or len(choice) <= _LONGEST_CHOICE:
            return choice
        heads = {self._child_name(head) for head, _ in ends}
        head = [heads.pop(), "→"] if len(heads) == 1 else []
        return " ".join([*head, *before, "•", *(["…"] if any(rest for _, rest in ends) else [])])

    def _children_read(self, edge: int) -> list[int] | None:
        """The children that lead to an edge; None if different ones do."""
        children: list[int] = []
        seen = set()
        while self._program.kinds[edge] == Kind.EDGE and not self.is_copy(edge):
            if edge in seen or len(moves := self._moves_to[edge]) != 1:
                return None
            seen.add(edge)
            if moves[0].first == NONE:
                return children[::-1]
            if moves[0].second != NONE:
                children.append(moves[0].second)
            edge = moves[0].first
        return [edge, *reversed(children)]

    def _rules_ahead(self, edge: int) -> list[tuple[int, tuple[int, ...]]] | None:
        """Each category that an edge can become, with the children it lacks; None if many."""
        ends: dict[tuple[int, tuple[int, ...]], None] = {}
        queue: list[tuple[int, tuple[int, ...]]] = [(edge, ())]
        for label, rest in queue:
            ends.update({(head, rest): None for _, head in self._steps.finishes.get(label, ())})
            queue += [(move.result, rest) for _, move in self._steps.unary_moves.get(label, ())]
            onward = self._steps.binary_moves.get(label, ())
            queue += [(move.result, (*rest, move.second)) for _, move in onward]
            if len(ends) > _MOST_RULES or len(queue) > _MOST_EDGES_AHEAD:
                return None
        return list(ends) or None
