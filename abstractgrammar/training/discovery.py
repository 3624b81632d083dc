"""The part of a grammar that the forests of a corpus use, for a grammar too large to list.

That part is written as *steps*. Each says that a state reads a symbol. States and categories are
numbered as the steps bring them to light, so the steps mean the same to any later run.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

from abstractgrammar.corpus.frequencies import Entry
from abstractgrammar.engine.chart import ROOT, Chart, Node
from abstractgrammar.engine.program import GOAL, NONE, Kind
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.packed import chart_of
from abstractgrammar.limits import check_time
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.prepared.numbering import is_copy
from abstractgrammar.protocol import State, Symbol, Terminal
from abstractgrammar.semirings.components import reached
from abstractgrammar.support.ordering import stable_text
from abstractgrammar.support.questions import ask

# A state's number; and a category's number, or a word in a list of its own.
Step = tuple[int, Any]
# A state in a tuple of its own, or () for a start state; a symbol; and the next state.
Transition = tuple[tuple[State, ...], Symbol, State]


def used_transitions(grammar: Prepared, entry: Entry) -> list[Transition] | None:
    """Those in some parse of a sentence, in an order that no engine affects; None if rejected."""
    if not (forest := grammar.parse(entry.sentence)):
        return None
    chart = chart_of(forest)
    meanings: list[Any] = chart.program.meanings
    found: dict[Transition, None] = {}
    for move in map(chart.program.move, _used_moves(chart)):
        if move.result != GOAL and move.first != NONE and not is_copy(meanings[move.result]):
            child = meanings[move.premises[-1]]
            if is_copy(child):
                (child,) = child.state
            elif chart.program.kinds[move.premises[-1]] == Kind.EDGE:
                continue  # it applies an operation of another algebra
            source = () if move.second == NONE else (meanings[move.first].state,)
            found[source, child, meanings[move.result].state] = None
    return sorted(found, key=stable_text)


def _used_moves(chart: Chart) -> set[int]:
    used: set[int] = set()

    def below(node: Node) -> set[Node]:
        ways = chart.ways(node)
        used.update([move for move, _, _ in ways if move >= 0])
        return {tail for _, _, tails in ways for tail in tails}

    reached([ROOT], below)
    # The kernels skip an edge that can only wrap one child.
    results, firsts = (chart.program.move_table[column::4] for column in (0, 1))
    skipped = {firsts[move] for move in used} - {results[move] for move in used}
    return used | {move for move, result in enumerate(results) if result in skipped}


class Discovery:
    """Tables that hold just the `steps`."""

    def __init__(self, grammar: Prepared) -> None:
        self.tables = Tables(grammar.capabilities, grammar.limits)
        self.steps: list[Step] = []
        self._known: set[Transition] = set()
        self._numbers: dict[State, int] = {}

    def add(self, transitions: list[Transition]) -> None:
        """Take each new transition, once its state and its category have come to light."""
        while transitions := [each for each in transitions if each not in self._known]:
            check_time()
            known = len(self._known)
            for transition in transitions:
                for step in self._steps_of(transition):
                    self.take(step)
                    self._known.add(transition)
            if len(self._known) == known:
                raise GrammarError("the grammar gives different answers to the same question")

    def take(self, step: Step) -> bool:
        """Take a step, unless the grammar has none such."""
        tables, (source, read) = self.tables, step
        symbol = tables.word(*read) if isinstance(read, list) else read
        if not (0 <= source < len(tables.states) and 0 <= symbol < len(tables.symbols)):
            return False
        if not ask(tables.grammar, "tran_possible", tables.states[source], tables.symbols[symbol]):
            return False
        target = tables.add_transition(source, symbol)
        self._numbers[tables.states[target]] = target
        self.steps.append(step)
        return True

    def _steps_of(self, transition: Transition) -> Iterator[Step]:
        tables, (before, symbol, after) = self.tables, transition
        read = [symbol.word] if isinstance(symbol, Terminal) else tables.symbol_numbers.get(symbol)
        if before:
            sources = [self._numbers[state] for state in before if state in self._numbers]
        else:
            sources = [
                number
                for number, state in enumerate(tables.states[: tables.start_count])
                if ask(tables.grammar, "tran_possible", state, symbol)
                and ask(tables.grammar, "tran", state, symbol) == after
            ]
        return product(sources, [] if read is None else [read])
