"""A trace as one interactive page. Its markup, style and script are in `assets`."""

import math
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any

from abstractgrammar.errors import Error
from abstractgrammar.forest.kbest import proofs_by_weight
from abstractgrammar.forest.views import view_names
from abstractgrammar.render.characters import visible
from abstractgrammar.render.pages import fill_page, inline_svg
from abstractgrammar.render.trace_charts import action
from abstractgrammar.render.trace_text import disagreement, outcome, rejection
from abstractgrammar.semirings.builtin import COUNTING, LOG_INSIDE, LOG_VITERBI
from abstractgrammar.support.wording import count_text
from abstractgrammar.systems.trees import NoTreeError
from abstractgrammar.tracing.run import steps_of
from abstractgrammar.tracing.steps import Step, TraceItem, key_of, side_condition
from abstractgrammar.tracing.trace import Trace, by_rules, run_of

_MOST_TREES = 10


def trace_page(trace: Trace, max_steps: int) -> str:
    """The page, with the first `max_steps` steps of the trace and of each of its best proofs."""
    data, other = _PageData(trace, max_steps).collect(), None
    if trace.system is None and trace.view is None and _names_its_rules(trace):
        with suppress(Error):  # the rules have too many ways to be applied
            data, other = _PageData(by_rules(trace), max_steps).collect(), data
    return fill_page("trace", data=data, other=other)


def _names_its_rules(trace: Trace) -> bool:
    """Whether the formalism has terms of its own for its steps, such as merge and move."""
    return any(isinstance(each.rule, str) for each in run_of(trace).chart.program.completions)


class _PageData:
    """What the script reads. Steps refer to items, and tours to steps, by their index."""

    def __init__(self, trace: Trace, max_steps: int) -> None:
        self._trace, self._run, self._max_steps = trace, run_of(trace), max_steps
        self._steps: dict[int, Step] = {}  # by number
        self._ways = Counter(each.conclusion for each in self._run.inferences)
        self._is_weighted = any(self._run.chart.program.log_weights)

    def collect(self) -> dict[str, Any]:
        trace = self._trace
        tour = self._tour(trace[: self._max_steps], len(trace))
        try:
            trees, no_trees = self._trees(), "No tree: the sentence is rejected."
        except Error as error:
            if not isinstance(error, NoTreeError) and trace.forest.log_viterbi() < math.inf:
                raise
            trees, no_trees = [], f"No tree is shown, since {error}."
        steps = list(self._steps.values())
        shown = {key_of(item) for step in steps for item in (*step.premises, step.conclusion)}
        shown.update(key_of(step.expected_by) for step in steps if step.expected_by)
        timeline = {key: times for key, times in self._run.timeline().items() if key in shown}
        items = {self._run.setting.show(key): index for index, key in enumerate(timeline)}
        return {
            "words": [visible(str(word)) for word in trace.words],
            "method": f"{trace.system or trace.strategy}, agenda: {trace.order}",
            "layout": self._run.setting.layout,
            "isSystem": trace.system is not None,
            "outcome": outcome(trace),
            "disagreement": disagreement(trace),
            "rejection": rejection(trace),
            "isWeighted": self._is_weighted,
            "proofCount": count_text(trace.forest.count()),
            "rank": trace.rank,
            "items": [self._item(item, *timeline[key_of(item)]) for item in items],
            "steps": {step.number: _step(step, items, trace) for step in steps},
            "tour": tour,
            "trees": trees,
            "noTrees": no_trees,
        }

    def _tour(self, steps: list[Step], total: int) -> dict[str, Any]:
        self._steps.update({step.number: step for step in steps})
        return {"steps": [step.number for step in steps], "total": total}

    def _trees(self) -> list[dict[str, Any]]:
        run, rank = self._run, self._trace.rank
        ranked = enumerate(proofs_by_weight(run.chart), start=1)
        trees = []
        for number, proof in islice(ranked, (rank or 1) - 1, rank or _MOST_TREES):
            derivation = run.derivation(proof)
            views = view_names(derivation.grammar)
            pictures = {view: inline_svg(derivation.tree(view)) for view in views}
            indexes = steps_of(run.proof_tree(proof))
            tour = self._tour(list(map(run.step, indexes[: self._max_steps])), len(indexes))
            weight = _weight_text(derivation.log_weight)
            trees.append({"rank": number, "weight": weight, "views": pictures, "tour": tour})
        return trees

    def _item(self, item: TraceItem, came: int, left: int) -> dict[str, Any]:
        record: dict[str, Any] = {
            "kind": item.kind,
            "label": visible(item.label),
            "text": visible(str(item)),
            "ranges": item.ranges,
            "isGoal": item.is_goal,
            "came": came,
            "left": left,
        }
        if item.kind == "prediction":
            return record
        value = self._trace.value
        scores = {"Boolean": "true", "Counting": count_text(value(item, COUNTING))}
        if self._is_weighted:
            logs = {"Viterbi": value(item, LOG_VITERBI), "Inside": value(item, LOG_INSIDE)}
            scores |= {name: _weight_text(log, with_log=True) for name, log in logs.items()}
            record["weights"] = {name: _weight_text(log) for name, log in logs.items()}
        return record | {"scores": scores, "ways": self._ways[key_of(item)]}


def _step(step: Step, items: dict[TraceItem, int], trace: Trace) -> dict[str, Any]:
    word = "expected by" if trace.system is None else "given"
    expected = f"{word} {step.expected_by}" if step.expected_by else ""
    return {
        "number": step.number,
        "rule": step.rule,
        "premises": [items[premise] for premise in step.premises],
        "conclusion": items[step.conclusion],
        "condition": visible(", ".join(filter(None, [side_condition(step), expected]))),
        "given": items[step.expected_by] if step.expected_by and trace.system else None,
        "isNew": step.is_new,
        "action": action(step) if run_of(trace).setting.layout == "stack" else None,
    }


def _weight_text(log_weight: float, *, with_log: bool = False) -> str:
    """A weight from its logarithm, even if a float could not hold it."""
    if math.isinf(log_weight):
        return "∞" if log_weight > 0 else "0"
    fits = abs(log_weight) < 700
    weight = f"{math.exp(log_weight):.4g}" if fits else f"{Decimal(log_weight).exp():.3e}"
    return f"{weight} (log {log_weight + 0.0:.4g})" if with_log else weight
