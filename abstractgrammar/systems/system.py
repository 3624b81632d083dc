"""Deduction systems, as a user holds them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from importlib.resources import files
from pathlib import Path

from abstractgrammar.errors import Error, GrammarError, LimitError
from abstractgrammar.files.source import Source
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.semirings.builtin import COUNTING
from abstractgrammar.support.table import Table
from abstractgrammar.support.wording import listed
from abstractgrammar.systems.checking import SystemCheck, check_system
from abstractgrammar.systems.claims import Claims
from abstractgrammar.systems.definition import Definition
from abstractgrammar.systems.forest import SystemChart
from abstractgrammar.systems.reading import VERSION, read_system

SHIPPED = ("cky", "earley", "left-corner", "top-down", "shift-reduce", "mcfg")
_COLUMNS = ("system", "cost", "items", "inferences", "useful", "trees", "note")
ItemValue = str | Sequence[str | int]
RuleValue = tuple[Sequence[ItemValue], ItemValue, Sequence[ItemValue]]


class DeductionSystem:
    """A parser as data: items, rules of inference and a goal. `str` gives it in the notation.

    An item is its text, such as `"[A, i, j]"`, or a tuple of its fields, such as `("S", 0, "n")`.

    Args:
        items: The forms that items have.
        goal: The item to be proved.
        rules: For each name, the premises, the conclusion and the side conditions.
        grammar: The forms that the grammar's rules must have, such as `"A -> B C"`; any by default.
        name: What messages call the system.
    """

    def __init__(
        self,
        *,
        items: Iterable[ItemValue],
        goal: ItemValue,
        rules: Mapping[str, RuleValue],
        grammar: Iterable[str] = (),
        name: str = "the system",
    ) -> None:
        try:
            lines = [f"%version {VERSION}", *(f"grammar {form}" for form in _each(grammar))]
            lines += [f"item {' '.join(_each(items))}", f"goal {_text(goal)}"]
            for rule, (premises, conclusion, conditions) in rules.items():
                asked = ", ".join(_each(conditions))
                parts = [f"{rule}:", *_each(premises), "=>", _text(conclusion)]
                lines.append(" ".join(parts) + f"  if {asked}" * bool(asked))
        except (TypeError, ValueError, AttributeError):
            raise Error(
                "an item is a str or a tuple, and the rules are a dict from each name to "
                "(premises, conclusion, side conditions)"
            ) from None
        self._definition = read_system(Source("\n".join([*lines, ""]), "<values>"), name)

    @classmethod
    def load(
        cls, name: str | os.PathLike[str], *, encoding: str | None = None
    ) -> "DeductionSystem":
        """A shipped system, such as "earley", or the one in a file."""
        if not isinstance(name, str | os.PathLike):
            raise Error(f"a system is a name, a file or a DeductionSystem; got {name!r}")
        if isinstance(name, str) and name in SHIPPED:
            text = (files("abstractgrammar.systems") / f"assets/{name}.system").read_text("utf-8")
            return cls._read(Source(text, name), name)
        if not os.path.lexists(name):
            raise Error(
                f"there is no file {os.fspath(name)!r}, and the shipped systems are "
                + listed(SHIPPED, "and")
            )
        return cls._read(Source.from_file(name, encoding), Path(name).name)

    @classmethod
    def loads(cls, text: str, *, name: str = "the system") -> "DeductionSystem":
        """The system that a text in the notation gives."""
        if not isinstance(text, str):
            raise Error(f"expected the text of a system; got {type(text).__name__}")
        return cls._read(Source(text), name)

    @classmethod
    def _read(cls, source: Source, name: str) -> "DeductionSystem":
        system = cls.__new__(cls)
        system._definition = read_system(source, name)
        return system

    @property
    def name(self) -> str:
        """What messages call the system."""
        return self._definition.name

    def costs(self) -> Table:
        """A row for each `rule`, with a bound on its `cost` for a sentence of n words."""
        system = self._definition
        rows = ({"rule": rule.name, "cost": system.cost([rule])} for rule in system.rules)
        return Table(("rule", "cost"), rows)

    def check(self, grammar: Grammar, *, max_length: int | None = None) -> SystemCheck:
        """Seek the shortest sentence on which the system and the engine disagree.

        With `max_length`, every string of up to that many words is tried. Otherwise all strings
        are tried while they are few, and then some sentences and near misses of up to 8 words.
        """
        if max_length is not None:
            check_amount("max_length", max_length)
        return check_system(self._definition, prepared(grammar), max_length)

    def __reduce__(self) -> tuple[object, ...]:
        return partial(DeductionSystem.loads, name=self.name), (str(self),)

    def __str__(self) -> str:
        return self._definition.text

    def __repr__(self) -> str:
        rules = ", ".join(rule.name for rule in self._definition.rules)
        return f"<DeductionSystem {self.name}: {rules}>"


SystemLike = DeductionSystem | str | os.PathLike[str]


def definition_of(system: SystemLike) -> Definition:
    """What stands behind a system, its name or its file."""
    found = system if isinstance(system, DeductionSystem) else DeductionSystem.load(system)
    return found._definition


def compare_systems(
    grammar: Grammar, sentence: str | Iterable[Word], systems: Iterable[SystemLike] = SHIPPED
) -> Table:
    """Run several deduction systems on one sentence; by default, all that are shipped.

    A row has the `system`, the `cost` of its most expensive rule, its `items` and `inferences`,
    the share of its items that are `useful`, being in a parse, and its count of `trees`. One that
    cannot run on the grammar, or cannot end, has a `note` instead.
    """
    source = prepared(grammar)
    words, table = source.words(sentence), Table(_COLUMNS)
    given = [systems] if isinstance(systems, str | os.PathLike | DeductionSystem) else systems
    for system in [definition_of(each) for each in given]:
        row = dict.fromkeys(_COLUMNS) | {"system": system.name, "cost": system.cost(system.rules)}
        try:
            chart = SystemChart.filled(Claims(system, source, words))
        except (GrammarError, LimitError) as error:
            row["note"] = str(error).removeprefix(f"{system.name} ").partition(". ")[0]
        else:
            row["items"], row["inferences"] = len(chart), len(chart.run.applications)
            row["useful"] = len(chart.useful()) / max(len(chart), 1)
            row["trees"] = chart.value(COUNTING)
        table.append(row)
    return table


def _text(value: ItemValue) -> str:
    return value if isinstance(value, str) else f"[{', '.join(map(str, value))}]"


def _each(values: Iterable[ItemValue]) -> list[str]:
    return [values] if isinstance(values, str) else list(map(_text, values))
