"""The program: a binarised form of the grammar, which every engine can run.

Every item has a numbered *label*, which stands for a word, a category or a kind of edge. An *edge*
is a partly recognised rule. There are two kinds of inference step. A *move* builds an edge from
zero, one or two items. A *finish* turns an edge into a constituent, and carries the rule's weight.

The steps are stored in flat arrays of integers, which the kernels read directly.
"""

import copy
import math
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import attrs

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.inputs.scores import LogWeight, log
from abstractgrammar.inputs.words import Word
from abstractgrammar.protocol import Completion, State, Terminal
from abstractgrammar.support.memos import Keeper
from abstractgrammar.support.ordering import stable_text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

NONE = -1
GOAL = 0  # the label of the edge that joins a start category's components


class Kind(IntEnum):
    """What a label stands for."""

    WORD = 0
    CATEGORY = 1
    EDGE = 2


class Edge(NamedTuple):
    """The meaning of an edge's label: a state, and how the ranges read so far are merged."""

    state: State
    layout: Hashable


class Move(NamedTuple):
    """`operation` on items labelled `first` and `second` (or NONE) gives an item of `result`."""

    result: int
    first: int
    second: int
    operation: Operation

    @property
    def premises(self) -> tuple[int, ...]:
        """The labels of the premises."""
        return tuple(label for label in (self.first, self.second) if label != NONE)


class _Reweighted(Sequence[Completion]):
    """Completions with other weights, each made when it is first looked at."""

    def __init__(self, completions: Sequence[Completion], log_weights: Sequence[float]) -> None:
        self._completions, self._log_weights = completions, log_weights
        self._made: dict[int, Completion] = {}

    def __len__(self) -> int:
        return len(self._completions)

    def __getitem__(self, finish: Any) -> Any:
        if finish not in self._made:
            weight = LogWeight(self._log_weights[finish])
            self._made[finish] = attrs.evolve(self._completions[finish], weight=weight)
        return self._made[finish]


class Program(Keeper):
    """Labels, moves and finishes. It only grows, and must stop once `kept` has cached something."""

    def __init__(self, capabilities: Capabilities) -> None:
        super().__init__()
        self.capabilities = capabilities
        # If reweighted: the program with the grammar's own weights.
        self.original: Program | None = None
        self.forbids = False  # whether a finish of log weight -inf is left out
        self.meanings: list[Hashable] = []  # a Terminal, a category or an Edge
        self.kinds = array("i")
        self.dimensions = array("i")
        self.word_labels: dict[Word, int] = {}
        self.operations: list[Operation] = []
        self.move_table = array("i")  # result, first, second, operation; row after row
        self.finish_table = array("i")  # edge, category
        self.completions: list[Completion] = []
        self.log_weights = array("d")
        self.copies = False
        self.uses_other_algebra = False
        self._operation_numbers: dict[Operation, int] = {}
        self._tie_keys: dict[tuple[int, int], str] = {}
        self.add_label(Kind.EDGE, Edge(None, "goal"), 1)

    @property
    def move_count(self) -> int:
        """The number of moves."""
        return len(self.move_table) // 4

    @property
    def size(self) -> int:
        """The number of moves and finishes. It tells whether the program has grown."""
        return self.move_count + len(self.completions)

    def copy(self) -> "Program":
        """A snapshot, which other threads can read while this program grows."""
        twin = copy.copy(self)
        vars(twin).update({name: copy.copy(value) for name, value in vars(self).items()})
        twin._tie_keys = self._tie_keys  # numbers keep their meaning, so the keys can be shared
        twin.capabilities, twin._kept = self.capabilities, {}
        return twin

    def with_log_weights(self, log_weights: "ArrayLike") -> "Program":
        """A copy of a final program with another log weight for each finish; -inf forbids it."""
        import numpy as np

        twin, given = copy.copy(self), np.asarray(log_weights, dtype=np.float64)
        twin.log_weights, twin._tie_keys, twin._kept = array("d", given.tobytes()), {}, {}
        twin.original, twin.forbids = self.original or self, bool((given == -math.inf).any())
        twin.completions = cast(list[Completion], _Reweighted(self.completions, twin.log_weights))
        return twin

    def add_label(self, kind: Kind, meaning: Hashable, dimension: int) -> int:
        """Number a new label."""
        label = len(self.meanings)
        self.meanings.append(meaning)
        self.kinds.append(kind)
        self.dimensions.append(dimension)
        if isinstance(meaning, Terminal) and dimension:
            self.word_labels[meaning.word] = label
        return label

    def add_move(self, result: int, first: int, second: int, operation: Operation) -> None:
        """Add a move. One with a single premise has it `first`."""
        number = self._operation_numbers.get(operation)
        if number is None:
            number = self._operation_numbers[operation] = len(self.operations)
            self.operations.append(operation)
            if isinstance(operation, TupleOperation):
                self.copies |= operation.copies
            else:
                self.uses_other_algebra = True
        self.move_table.extend((result, first, second, number))

    def add_finish(self, edge: int, category: int, completion: Completion) -> None:
        """Add a finish."""
        self.finish_table.extend((edge, category))
        self.completions.append(completion)
        self.log_weights.append(log(completion.weight))

    def move(self, number: int) -> Move:
        """The move with this number."""
        result, first, second, operation = self.move_table[4 * number : 4 * number + 4]
        return Move(result, first, second, self.operations[operation])

    def moves(self) -> Iterator[tuple[int, Move]]:
        """The moves, with their numbers."""
        return ((number, self.move(number)) for number in range(self.move_count))

    def moves_by_result(self) -> defaultdict[int, list[Move]]:
        """The moves that make each label."""
        makers = defaultdict(list)
        for _, move in self.moves():
            makers[move.result].append(move)
        return makers

    def finishes(self) -> Iterator[tuple[int, int, int]]:
        """The number, edge and category of each finish."""
        table = self.finish_table
        return ((n, table[2 * n], table[2 * n + 1]) for n in range(len(self.completions)))

    def tie_key(self, move: int, finish: int) -> str:
        """A key that breaks ties by content, since numbers depend on what was parsed before."""
        key = self._tie_keys.get((move, finish))
        if key is None:
            step = self.move(move)
            premises = [self.meanings[label] for label in step.premises]
            completion = None if finish == NONE else self.completions[finish]
            # A chain of unary rules comes last, so that ties favour the smaller tree.
            is_chain = step.second == NONE != step.first and self.kinds[step.first] == Kind.CATEGORY
            key = stable_text(
                (is_chain, premises, completion, step.operation, self.meanings[step.result])
            )
            self._tie_keys[move, finish] = key
        return key
