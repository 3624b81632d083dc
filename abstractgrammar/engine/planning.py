"""Compiles the tables into a program, whose steps find their premises by position.

The operation of a rule is known only at its completion, but a join needs it from the first child
on. So each completion is traced back through the automaton, and every state on the way gets an edge
label for the layout that the operation needs there.
"""

from collections import defaultdict
from collections.abc import Hashable
from functools import cache

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation, concatenation
from abstractgrammar.engine.layouts import (
    Gather,
    Layout,
    Spread,
    Together,
    final_layout,
    last_join,
    spread,
)
from abstractgrammar.engine.program import GOAL, NONE, Edge, Kind, Program
from abstractgrammar.engine.tables import Tables, Transition
from abstractgrammar.errors import GrammarError
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Completion, Terminal
from abstractgrammar.support.questions import describe_call

_WORD, _CATEGORY, _EDGE = Kind  # a member is slow to look up in its class


@cache
def _concatenation(*dimensions: int) -> TupleOperation:
    return concatenation(dimensions)


@cache
def _identity(dimension: int) -> TupleOperation:
    return TupleOperation([[(0, part)] for part in range(dimension)])


class Planner:
    """Keeps a program up to date with growing tables."""

    def __init__(self, tables: Tables) -> None:
        self.program = Program(tables.capabilities)
        self.erases = False
        self._tables = tables
        self._starts = set(tables.start_categories)
        self._symbol_labels: dict[int, int] = {}
        self._edges: defaultdict[Hashable, dict[int, int]] = defaultdict(dict)  # by layout, state
        self._copies: dict[tuple[int, TupleOperation], int] = {}
        # The transitions into each state. Most states have only one, and a list for each would take
        # more memory than the tables.
        self._first_arrivals: list[Transition | None] = [None] * tables.start_count
        self._further_arrivals: defaultdict[int, list[Transition]] = defaultdict(list)
        self._uneven: set[int] = set()  # states reached after differing numbers of children
        self._pending: list[tuple[int, Hashable, Transition]] = []  # edge, layout, arrival
        self._transitions_read = self._completions_read = 0

    def update(self) -> None:
        """Extend the program by all that was tabled since the last call."""
        tables, pending = self._tables, self._pending
        if transitions := tables.transitions[self._transitions_read :]:
            self._find_uneven_states(transitions)
            self._add_arrivals(transitions)
        for state, category, completion in tables.completions[self._completions_read :]:
            if completion.operation is CONCATENATE:
                edge = self._edge(state, CONCATENATE, 1)
            else:
                edge = self._final_edge(state, completion)
            self.program.add_finish(edge, self._symbol_label(category), completion)
        self._transitions_read += len(transitions)
        self._completions_read = len(tables.completions)
        while pending:
            if not len(pending) % 1024:
                check_time()
            self._add_moves(*pending.pop())

    def _add_arrivals(self, transitions: list[Transition]) -> None:
        """Record the transitions into each state, and queue those into edges already planned."""
        firsts, late = self._first_arrivals, defaultdict(list)
        for transition in transitions:
            if (target := transition[2]) == len(firsts):
                firsts.append(transition)
            else:
                self._further_arrivals[target].append(transition)
                late[target].append(transition)
        for layout, edges in self._edges.items() if late else ():
            for state in sorted(edges.keys() & late.keys()):
                self._pending += [(edges[state], layout, each) for each in late[state]]

    def _find_uneven_states(self, transitions: list[Transition]) -> None:
        depths, uneven = self._tables.depths, self._uneven
        found = [
            target
            for source, _, target in transitions
            if (source in uneven or depths[target] != depths[source] + 1) and target not in uneven
        ]
        if found:
            following = defaultdict(list)
            for source, _, target in self._tables.transitions:
                following[source].append(target)
            while found:
                uneven.add(state := found.pop())
                found += following.pop(state, ())

    def _symbol_label(self, number: int) -> int:
        label = self._symbol_labels.get(number)
        if label is None:
            symbol, dimension = self._tables.symbols[number], self._tables.dimensions[number]
            kind = _WORD if isinstance(symbol, Terminal) else _CATEGORY
            label = self._symbol_labels[number] = self.program.add_label(kind, symbol, dimension)
            if symbol in self._starts or self._tables.capabilities.fits_start(symbol):
                self.program.add_move(GOAL, label, NONE, _concatenation(dimension))
        return label

    def _final_edge(self, state: int, completion: Completion) -> int:
        operation, depth = completion.operation, self._tables.depths[state]
        if not isinstance(operation, TupleOperation):
            return self._edge(state, spread(operation, depth), operation.dimension)
        layout = final_layout(operation)
        if operation.pieces and layout.children > depth:
            call = describe_call(self._tables.grammar, "comp", self._tables.states[state])
            raise GrammarError(
                f"{call} gives {completion!r}, whose operation uses child "
                f"{layout.children - 1} (counting from 0) of a rule with {depth} child(ren)"
            )
        return self._edge(state, layout, operation.dimension)

    def _edge(self, state: int, layout: Hashable, dimension: int) -> int:
        """The label for a state in a layout; a new one is queued to get its moves."""
        edges = self._edges[layout]
        edge = edges.get(state)
        if edge is None:
            meaning = Edge(self._tables.states[state], layout)
            edge = edges[state] = self.program.add_label(_EDGE, meaning, dimension)
            if isinstance(layout, Spread):
                self.program.add_move(edge, self._edge(state, *layout.gathering()), NONE, layout)
            elif state < self._tables.start_count:
                empty: Operation = (
                    layout if isinstance(layout, Gather) else TupleOperation([[]] * dimension)
                )
                self.program.add_move(edge, NONE, NONE, empty)
            if first := self._first_arrivals[state]:
                self._pending.append((edge, layout, first))
            for transition in self._further_arrivals.get(state, ()):
                self._pending.append((edge, layout, transition))
        return edge

    def _add_moves(self, edge: int, layout: Hashable, transition: Transition) -> None:
        """Add the moves by which a transition reaches an edge."""
        program, (source, symbol, _) = self.program, transition
        dimension = self._tables.dimensions[symbol]
        child, is_first = self._symbol_label(symbol), source < self._tables.start_count
        if layout is CONCATENATE:
            if is_first:
                program.add_move(edge, child, NONE, _concatenation(dimension))
            else:
                before = self._edge(source, layout, 1)
                program.add_move(edge, before, child, _concatenation(1, dimension))
        elif isinstance(layout, Layout):
            self._add_tuple_moves(edge, layout, source, child)
        elif isinstance(layout, Gather | Together):
            size = program.dimensions[edge]
            premises = (child, NONE) if is_first else (self._edge(source, layout, size), child)
            program.add_move(edge, *premises, layout)

    def _add_tuple_moves(self, edge: int, layout: Layout, source: int, child: int) -> None:
        depth, uneven = self._tables.depths[source], source in self._uneven
        if depth == layout.children - 1 or (uneven and layout.children > 1):
            join = last_join(layout)
            self._check_components(join.used, child, layout)
            if join.copying is not None:
                child = self._copy(child, join.copying)
            if join.before is None:
                self.program.add_move(edge, child, NONE, join.operation)
            else:
                before = self._edge(source, join.before, join.before.segments.dimension)
                self.program.add_move(edge, before, child, join.operation)
        if layout.final and (depth >= layout.children or uneven):
            self.erases = True
            dimension = layout.segments.dimension
            before = self._edge(source, layout, dimension)
            self.program.add_move(edge, before, child, _identity(dimension))

    def _check_components(self, used: frozenset[int], child: int, layout: Layout) -> None:
        dimension = self.program.dimensions[child]
        if used and max(used) >= dimension:
            name = self._tables.capabilities.show(self.program.meanings[child])
            raise GrammarError(
                f"{layout.segments!r} uses component {max(used)} (counting from 0) of child "
                f"{layout.children - 1}, but {name} has {dimension} component(s)"
            )
        self.erases |= len(used) < dimension

    def _copy(self, child: int, copying: TupleOperation) -> int:
        """The label of `child` with its copies placed, so that the join itself copies nothing."""
        label = self._copies.get((child, copying))
        if label is None:
            meaning = Edge((self.program.meanings[child],), copying)
            label = self.program.add_label(_EDGE, meaning, copying.dimension)
            self._copies[child, copying] = label
            self.program.add_move(label, child, NONE, copying)
        return label
