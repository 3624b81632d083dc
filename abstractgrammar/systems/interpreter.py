"""One procedure for every system: that of Shieber, Schabes and Pereira, "Principles and
implementation of deductive parsing".

The axioms go on the agenda. An item that leaves the agenda enters the chart, and is tried in each
place of each rule, with items of the chart in the other places. A new conclusion goes on the
agenda. When that is empty, the sentence is accepted if the chart holds a goal.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import NamedTuple

from abstractgrammar.engine.chart import Item
from abstractgrammar.engine.program import NONE
from abstractgrammar.engine.reference.agenda import Agenda
from abstractgrammar.engine.reference.deduction import Inference, InferenceRule
from abstractgrammar.errors import GrammarError
from abstractgrammar.limits import afford
from abstractgrammar.support.wording import listed
from abstractgrammar.systems.claims import Claims, cell_of
from abstractgrammar.systems.conditions import GIVEN, USED, Condition, Lookup, solutions
from abstractgrammar.systems.definition import SystemRule
from abstractgrammar.systems.patterns import Binding, Facts, Values
from abstractgrammar.systems.rulebook import NORMAL_FORM

STEP_COST = 100  # in chart items: a step is made in Python, kept, and written out


class EndlessError(GrammarError):
    """On this grammar, some steps of a system can be repeated for ever."""


class _Entry(NamedTuple):
    """A place in a rule where a new item may stand, and what must be found then."""

    rule: SystemRule
    place: Lookup | None
    plan: list[Condition]


class Application(NamedTuple):
    """One use of a rule of inference.

    Attributes:
        used: The number of the grammar's rule, or NONE.
        values: Those of the rule's `variables`.
        given: An item that a side condition found.
        newest: The item whose coming into the chart set it off.
    """

    entry: _Entry
    premises: tuple[Item, ...]
    conclusion: Item
    used: int
    values: Values
    given: Item | None
    newest: Item | None

    @property
    def rule(self) -> SystemRule:
        """The rule of inference."""
        return self.entry.rule


class Interpreter:
    """One run of a system over one sentence.

    Attributes:
        applications: The inferences so far.
        proofs: For each item, the indexes of the applications that derive it.
    """

    def __init__(self, claims: Claims, agenda: Agenda | None = None) -> None:
        self.claims, self.agenda = claims, Agenda() if agenda is None else agenda
        self.applications: list[Application] = []
        self.proofs: dict[Item, list[int]] = {}
        self._facts = claims.facts | {shape: Facts() for shape in claims.system.items}
        self._entries: defaultdict[str, list[_Entry]] = defaultdict(list)
        for rule in claims.system.rules:
            for place in rule.items:
                self._entries[place.pattern.shape].append(_Entry(rule, place, rule.plan(place)))
        self._made: set[Hashable] = set()
        self._work = 0

    def run(self) -> Iterator[Inference]:
        """Make every possible inference, and yield each as it is made."""
        for applications in self._possible():
            yield from self._record(applications)

    def run_by_cells(self) -> Iterator[Inference]:
        """The same in CKY's order: one cell at a time, the narrowest and then the leftmost."""
        held: defaultdict[tuple[int, int], list[Application]] = defaultdict(list)
        possible = self._possible()
        while True:
            for each in chain.from_iterable(possible):
                self._charge(STEP_COST // 10)
                start, width = cell_of(each.conclusion.ranges)
                held[width, start].append(each)
            if not held:
                return
            yield from self._record(iter(held.pop(min(held))))
            possible = self._from_agenda()

    def _possible(self) -> Iterator[Iterator[Application]]:
        for rule in self.claims.system.rules:
            if not rule.items:
                yield self._apply(_Entry(rule, None, rule.plan()), None)
        yield from self._from_agenda()

    def _from_agenda(self) -> Iterator[Iterator[Application]]:
        while self.agenda:
            shape, values = self.claims.contents[item := self.agenda.pop()]
            self._facts[shape].add(values, item)
            for entry in self._entries[shape]:
                yield self._apply(entry, item)

    def _apply(self, entry: _Entry, item: Item | None) -> Iterator[Application]:
        claims, rule = self.claims, entry.rule
        matches: list[Binding] = [claims.binding]
        if entry.place is not None and item is not None:
            start = claims.binding | {entry.place.role: item}
            matches = entry.place.pattern.match(claims.contents[item][1], start)
        for binding in (b for each in matches for b in solutions(entry.plan, each, self._facts)):
            self._charge(1)  # even a match that gives nothing new takes time
            if made := claims.item(rule.conclusion.shape, rule.conclusion.fill(binding)):
                premises = tuple([binding[each.role] for each in rule.items[: len(rule.premises)]])
                values = tuple([binding[name] for name in rule.variables])
                used, given = binding.get(USED, NONE), binding.get(GIVEN)
                yield Application(entry, premises, made, used, values, given, item)

    def _record(self, applications: Iterator[Application]) -> Iterator[Inference]:
        """Keep each inference once, however many ways its side conditions hold."""
        for each in applications:
            if (key := (each.rule, each.used, each.values)) in self._made:
                continue
            self._made.add(key)
            self._charge(STEP_COST + self.claims.size(each.conclusion) // 8)
            is_new = each.conclusion not in self.proofs
            self.proofs.setdefault(each.conclusion, []).append(len(self.applications))
            self.applications.append(each)
            if is_new:
                self.agenda.push(each.conclusion)
                self._require_an_end(each.conclusion)
            # To an agenda, the step that carries a weight is one that completes an edge.
            kind = InferenceRule.COMPLETE_EDGE if each.used != NONE else InferenceRule.AXIOM
            yield Inference(kind, each.premises, each.conclusion, each.used)

    def _charge(self, cost: int) -> None:
        self._work += cost
        if self._work > (limits := self.claims.grammar.limits).chart_items:
            afford(limits, self._work, f"{len(self.applications):,} steps of a deduction system")

    def _require_an_end(self, item: Item) -> None:
        """Raise if the steps that made this item of a shorter one can be taken again and again."""
        claims = self.claims
        shape, size = claims.contents[item][0], claims.size(item)
        if shape not in claims.system.stacks and size <= 2 * claims.rulebook.longest + 2:
            return  # it may be just a dotted rule
        steps: list[Application] = []
        earlier = item
        while (step := self.applications[self.proofs[earlier][0]]).newest is not None:
            earlier = step.newest
            if step.rule.measures or set(earlier.ranges) != set(item.ranges):
                return
            steps.insert(0, step)
            is_shorter = claims.contents[earlier][0] == shape and claims.size(earlier) < size
            if is_shorter and (repeated := self._repeated(steps)):
                raise EndlessError(_endless(claims, steps, repeated[: len(steps)]))

    def _repeated(self, steps: list[Application]) -> list[Application] | None:
        """The steps again, until the item has outgrown every rule; None if they stop before."""
        repeated, item = [], steps[-1].conclusion
        for _ in range(self.claims.rulebook.longest + 3):
            before = item
            for step in steps:
                alike = (each for each in self._apply(step.entry, item) if each.used == step.used)
                if (again := next(alike, None)) is None:
                    return None
                repeated.append(again)
                item = again.conclusion
            if self.claims.size(item) <= self.claims.size(before):
                return None
        return repeated


def _endless(claims: Claims, steps: list[Application], again: list[Application]) -> str:
    book = claims.rulebook
    rules = [book.rules[used] for used in dict.fromkeys(s.used for s in steps) if used != NONE]
    texts = listed([*map(book.rule_text, rules)] or [""], "and")
    cause, advice = "", ""
    if rules and not any(rule.children for rule in rules):
        cause = f", since the empty rule {texts} always applies"
        advice = f"Use earley or left-corner, or rid the grammar of empty rules: {NORMAL_FORM}."
    elif any(rules[0].category in rule.children for rule in rules):
        cause = f", since {book.name(rules[0].category)} has left recursion, by {texts}"
        advice = "Use earley or left-corner, or rewrite the rules to recurse on the right."
    lines = [
        f"  {step.rule.name}: {claims.text(step.newest)} ⊢ {claims.text(step.conclusion)}"
        for step in (*steps, *again)
        if step.newest
    ]
    heading = (
        f"{claims.system.name} cannot end{cause}. "
        "These steps repeat, each time with a longer item, and read no word:"
    )
    return "\n".join(filter(None, [heading, *lines, "  …", advice]))
