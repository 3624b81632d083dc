"""The items of one system about one sentence: their numbers, places and text."""

import re
from itertools import chain
from typing import Any

from abstractgrammar.algebra.ranges import Ranges
from abstractgrammar.algebra.tuples import TupleOperation
from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import GOAL
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.unknown_words import read_words
from abstractgrammar.inputs.words import Word
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.systems.conditions import SENTENCE, solutions
from abstractgrammar.systems.definition import Definition
from abstractgrammar.systems.patterns import LENGTH, STARTS, TOP, WORD, ZERO, Facts, Values
from abstractgrammar.systems.rulebook import rulebook_for

_SLOT = re.compile("[psrf]")


class Claims:
    """Gives each item the type of the engine's, so that its agenda and its scoring serve here.

    Attributes:
        read: The words as the grammar reads them, some perhaps by their class.
        facts: The grammar's rules and the sentence's words.
        binding: What is known to every rule.
    """

    def __init__(self, system: Definition, grammar: Prepared, words: tuple[Word, ...]) -> None:
        self.system, self.grammar, self.words = system, grammar, words
        if len(words) > grammar.limits.sentence_length:
            raise grammar.limits.exceeded("sentence_length", "words in the sentence")
        self.automaton = Automaton.sentence(words)
        self.read = read_words(grammar.capabilities, words)
        self.rulebook = rulebook = rulebook_for(grammar, self.read)
        rulebook.require_suited(system)
        self.facts = rulebook.facts | {WORD: Facts()}
        for place, word in enumerate(self.read, start=1):
            self.facts[WORD].add((place, (Terminal(word),)), place)
        self.binding = {
            ZERO: 0,
            LENGTH: len(words),
            TOP: rulebook.top,
            STARTS: rulebook.starts,
            SENTENCE: self.automaton,
        }
        self._goals = [(goal.conclusion, goal.plan(goal.items[0])) for goal in system.goals]
        self._items: dict[tuple[str, Values], Item] = {}
        self.contents: dict[Item, tuple[str, Values]] = {}

    def item(self, shape: str, values: Values) -> Item | None:
        """The item with these values; None if it lies outside the sentence."""
        if (item := self._items.get((shape, values))) is None:
            if not all(0 <= each <= len(self.words) for each in values if type(each) is int):
                return None
            item = Item(GOAL + 1 + len(self._items), self._ranges(shape, values))
            self._items[shape, values], self.contents[item] = item, (shape, values)
        return item

    def _ranges(self, shape: str, values: Values) -> Ranges:
        positions = _slots(shape, values, "p")
        if len(positions) % 2:  # a stack tells how much has been read
            positions.insert(-1, 0 if shape in self.system.stacks else positions[-1])
        pairs = zip(positions[::2], positions[1::2], strict=True)
        gathered = chain.from_iterable(chain.from_iterable(_slots(shape, values, "r")))
        return (*((min(pair), max(pair)) for pair in pairs), *gathered)

    def is_goal(self, item: Item) -> bool:
        """Whether an item matches one of the goals."""
        shape, values = self.contents[item]
        return any(
            any(solutions(plan, binding, self.facts))
            for goal, plan in self._goals
            if goal.shape == shape
            for binding in goal.match(values, self.binding)
        )

    def size(self, item: Item) -> int:
        """How many symbols and ranges an item holds."""
        return sum(len(each) for each in self.contents[item][1] if type(each) is tuple)

    def symbols(self, item: Item) -> Values:
        """Its words and categories."""
        return tuple(chain.from_iterable(_slots(*self.contents[item], "s")))

    def text(self, item: Item) -> str:
        """The item as the system writes it."""
        return f"[{', '.join(text for _, text in self._fields(item))}]"

    def label(self, item: Item) -> str:
        """The text without positions and ranges."""
        return ", ".join(text for shape, text in self._fields(item) if shape not in ("p", "r"))

    def _fields(self, item: Item) -> list[tuple[str, str]]:
        shape, values = self.contents[item]
        unread, fields = iter(values), []
        for field in shape[1:-1].split(","):
            parts = [
                self._slot_text(sign, next(unread), field) if _SLOT.match(sign) else sign
                for sign in field
            ]
            text = " ".join(filter(None, parts))
            if "(" in field:
                text = text.replace(" ( ", "(", 1).removesuffix(" )") + ")"
            fields.append((field, text or "ε"))
        return fields

    def _slot_text(self, sign: str, value: Any, field: str) -> str:
        if sign == "p":
            return str(value)
        if sign == "f":
            return _operation_text(*value)
        if sign == "r":
            return "; ".join(" ".join(str(span or "ε") for span in each) for each in value)
        is_alone = field == "s" and len(value) == 1
        return self.rulebook.name(*value) if is_alone else self.rulebook.names(value)


def cell_of(ranges: Ranges) -> tuple[int, int]:
    """The cell of CKY's table: where an item starts, and how many words it covers."""
    spans = [span for span in ranges if span]
    return min((start for start, _ in spans), default=0), sum(end - start for start, end in spans)


def _slots(shape: str, values: Values, sign: str) -> list[Any]:
    return [value for each, value in zip(_SLOT.findall(shape), values, strict=True) if each == sign]


def _operation_text(operation: object) -> str:
    """Each component as its pieces, where 2.1 is the first component of the second child."""
    if not isinstance(operation, TupleOperation):
        return "concat"
    components = (" ".join(f"{c + 1}.{p + 1}" for c, p in row) for row in operation.components)
    return f"⟨{', '.join(each or 'ε' for each in components)}⟩"
