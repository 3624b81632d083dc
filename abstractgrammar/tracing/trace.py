"""Traces: a deduction, step by step."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import islice
from typing import Literal, TypeVar, get_args, overload

from abstractgrammar.engine.reference.orders import ORDERS, Order
from abstractgrammar.errors import Error
from abstractgrammar.forest.costs import afford_trees
from abstractgrammar.forest.kbest import proofs_by_weight
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.semirings.protocol import Semiring, check_semiring_members
from abstractgrammar.support.display import renderer
from abstractgrammar.systems.system import SystemLike, definition_of
from abstractgrammar.tracing.engine_run import EngineRun, EngineSetting
from abstractgrammar.tracing.rule_run import RuleRun
from abstractgrammar.tracing.run import ProofTree, Run, steps_of
from abstractgrammar.tracing.steps import Step, TraceItem, key_of
from abstractgrammar.tracing.system_run import SystemRun, SystemSetting

V = TypeVar("V")
Strategy = Literal["bottom-up", "top-down"]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
View = Literal["edges", "rules"]
VIEWS: tuple[View, ...] = get_args(View)
AnySetting = EngineSetting | SystemSetting
PAGE_STEPS = 5_000


def trace(
    grammar: Grammar,
    sentence: str | Iterable[Word],
    *,
    order: Order = "first-in",
    strategy: Strategy = "bottom-up",
    system: SystemLike | None = None,
    view: View | None = None,
) -> "Trace":
    """The deduction of a sentence, as a sequence of steps.

    Args:
        grammar: Any grammar; or a `Parser`, whose grammar and limits are used.
        sentence: A str, split on white space, or any sequence of words.
        order: Which item leaves the agenda next: "first-in", "last-in", "width" for the
            narrowest, or "best-first" for the one of greatest weight.
        strategy: "bottom-up", or "top-down" to build only what Earley's prediction expects.
        system: A deduction system to run in place of the engine's own: "cky", "earley",
            "left-corner", "top-down", "shift-reduce", "mcfg", a file, or a `DeductionSystem`.
        view: "edges" for the engine's steps, or "rules" for one step for each rule of the grammar
            that is applied. By default it is "edges", and a page offers both.
    """
    options = ("order", order, ORDERS), ("strategy", strategy, STRATEGIES)
    for name, choice, choices in (*options, ("view", view or "edges", VIEWS)):
        if choice not in choices:
            raise Error(f"the {name} is one of {', '.join(choices)}; got {choice!r}")
    source = prepared(grammar)
    if system is None:
        return Trace(EngineSetting(source, source.words(sentence)), order, strategy, view)
    if strategy != "bottom-up" or view is not None:
        what = "strategy" if view is None else "view"
        raise Error(f"a {what} is for the engine's own rules; leave it out, or the system")
    setting = SystemSetting(definition_of(system), source, source.words(sentence))
    return Trace(setting, order, strategy)


class Trace:
    """The steps of one deduction. It is true if the sentence is accepted.

    Iterating makes each step when it is needed. Anything else runs the deduction to its end.

    Attributes:
        words: The sentence.
        order: The agenda's order.
        strategy: "bottom-up" or "top-down".
        system: The name of the deduction system, or None for the engine's own.
        view: "edges" or "rules", if one was asked for.
        rank: Which proof the trace is narrowed to, from 1 for the best; otherwise None.
    """

    def __init__(
        self, setting: AnySetting, order: Order, strategy: Strategy, view: View | None = None
    ) -> None:
        self.words, self.order, self.strategy = setting.words, order, strategy
        self.system, self.view = setting.system, view
        self.rank: int | None = None
        self._setting = setting
        self._finished: Run | None = None
        self._chosen: list[int] | None = None

    def __iter__(self) -> Iterator[Step]:
        if self._finished is not None:
            yield from map(self._finished.step, self._indexes())
            return
        # A run is kept only when it is whole, so an error or a break leaves nothing half done.
        run = self._start()
        yield from map(run.step, run.advance())
        self._finished = run

    def __len__(self) -> int:
        return len(self._indexes())

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        if isinstance(index, slice):
            return list(map(run_of(self).step, self._indexes()[index]))
        return run_of(self).step(self._indexes()[index])

    def __bool__(self) -> bool:
        return bool(self.forest)

    @property
    def forest(self) -> Forest:
        """The forest that this very deduction built."""
        return run_of(self).forest

    @property
    def steps_to_goal(self) -> int | None:
        """The number of the step that first derives a goal; None if the sentence is rejected."""
        numbered = enumerate(run_of(self).inferences, start=1)
        return next((n for n, each in numbered if self._setting.is_goal(each.conclusion)), None)

    def proof(self, rank: int = 1) -> "Trace":
        """The trace narrowed to the steps of one proof: the best, or that of this rank."""
        narrowed = copy(self)
        narrowed._chosen = steps_of(proof_tree(self, rank))
        narrowed.rank, narrowed._finished = rank, run_of(self)
        return narrowed

    def value(self, item: TraceItem, semiring: Semiring[V]) -> V:
        """What an item scores in the end, summed over all of its proofs."""
        check_semiring_members(semiring)
        if not isinstance(item, TraceItem):
            raise Error(f"expected an item of a step, such as step.conclusion; got {item!r}")
        if item.kind == "prediction":
            return semiring.one
        chart, key = run_of(self).chart, key_of(item)
        if chart.find(key) is None or self._setting.show(key) != item:
            raise Error(f"the item {item} is not part of this trace")
        return chart.value(semiring, key)

    def to_html(self, *, max_steps: int = PAGE_STEPS) -> str:
        """An interactive page that needs no network. It says if it leaves steps out."""
        if not isinstance(max_steps, int) or max_steps < 1:
            raise Error(f"max_steps must be a positive integer, not {max_steps!r}")
        return str(renderer("trace_page").trace_page(self, max_steps))

    def to_latex(self) -> str:
        """A LaTeX document with the proof tree: the best, unless the trace is narrowed."""
        return str(renderer("trace_latex").trace_latex(self))

    def _repr_html_(self) -> str:
        return str(renderer("pages").in_frame(self.to_html(), "Trace", has_script=True))

    def __str__(self) -> str:
        return "\n".join(renderer("trace_text").trace_lines(self))

    def __repr__(self) -> str:
        what = "" if self.rank is None else f" of proof {self.rank}"
        verdict = "accepted" if self else "rejected"
        method = self.system or self.strategy
        return f"<Trace{what}: {verdict}, {len(self):,} steps, {method}, {self.order}>"

    def _start(self) -> Run:
        if isinstance(self._setting, SystemSetting):
            return SystemRun(self._setting, self.order)
        run = EngineRun(self._setting, self.order, top_down=self.strategy == "top-down")
        return RuleRun(run, self.order) if self.view == "rules" else run

    def _indexes(self) -> Sequence[int]:
        return range(len(run_of(self).inferences)) if self._chosen is None else self._chosen


def run_of(trace: Trace) -> Run:
    """The finished run behind a trace, for the package's own renderers."""
    if trace._finished is None:
        run = trace._start()
        deque(run.advance(), maxlen=0)
        trace._finished = run
    return trace._finished


def by_rules(trace: Trace) -> Trace:
    """The same deduction of the engine, with one step for each rule that is applied."""
    twin = Trace(trace._setting, trace.order, trace.strategy, "rules")
    twin._finished = RuleRun(run_of(trace), trace.order)
    deque(twin._finished.advance(), maxlen=0)
    return twin if trace.rank is None else twin.proof(trace.rank)


def proof_tree(trace: Trace, rank: int) -> ProofTree:
    """The proof of this rank, in the order of `Forest.derivations`."""
    if not isinstance(rank, int) or rank < 1:
        raise Error(f"proofs are ranked from 1; got {rank!r}")
    if rank > (count := trace.forest.count()):
        reason = f"the sentence has only {count}" if count else "the sentence is rejected"
        raise Error(f"there is no proof {rank}: {reason}")
    run, limits = run_of(trace), trace._setting.limits
    afford_trees(run.chart, limits, rank)
    return run.proof_tree(next(islice(proofs_by_weight(run.chart, limits), rank - 1, None)))
