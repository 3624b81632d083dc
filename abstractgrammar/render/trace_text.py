"""A trace for the terminal."""

from collections.abc import Iterator

from abstractgrammar.errors import Error
from abstractgrammar.parser import parser_for
from abstractgrammar.render.characters import visible
from abstractgrammar.render.trace_charts import chart_grid, grid_lines
from abstractgrammar.support.wording import count_text, counted
from abstractgrammar.tracing.steps import Step, sequent, side_condition
from abstractgrammar.tracing.trace import Trace, run_of


def trace_lines(trace: Trace) -> Iterator[str]:
    """All steps, each as soon as it is made, and then the outcome."""
    for step in trace:
        yield step_text(step, trace)
    yield from closing_lines(trace)


def closing_lines(trace: Trace) -> Iterator[str]:
    """A system's chart, then the outcome, and why a sentence is rejected."""
    if trace.system is not None and len(trace):
        yield from ["", *grid_lines(chart_grid(trace)), ""]
    yield outcome(trace)
    yield from disagreement(trace)
    yield from rejection(trace)


def step_text(step: Step, trace: Trace) -> str:
    """A line for the inference, and one for each item that then enters the chart."""
    with_agenda, with_given = trace.rank is None, trace.system is not None
    given = f"given {step.expected_by}" if with_given and step.expected_by else ""
    remarks = [given, side_condition(step), "goal" if step.conclusion.is_goal else ""]
    if with_agenda:
        remarks.append("to the agenda" if step.is_new else "known already")
    remark = "; ".join(filter(None, remarks))
    lines = [f"{step.number:4}  {step.rule:16}  {sequent(step)}" + f"  ({remark})" * bool(remark)]
    if with_agenda:
        lines += [f"      to the chart: {item}" for item in step.charted]
    return "\n".join(map(visible, lines))


def outcome(trace: Trace) -> str:
    """What the deduction found, and how much work that took."""
    run, count = run_of(trace), trace.forest.count()
    work = f"{counted(len(run.inferences), 'step')}, {counted(len(run.agenda.served), 'item')}"
    if trace.rank is not None:
        return f"proof {trace.rank} of {count_text(count)}: {len(trace):,} of {work}"
    if not count:
        return f"rejected: {work}, no goal"
    verdict = f"accepted by {trace.system}" if run.disagreement else "accepted"
    return f"{verdict}: {work}, {counted(count, 'proof')}, first goal at step {trace.steps_to_goal}"


def disagreement(trace: Trace) -> list[str]:
    """A line that says how a deduction system differs from the engine; none if it agrees."""
    return [visible(found)] if (found := run_of(trace).disagreement) else []


def rejection(trace: Trace) -> list[str]:
    """The lines in which `parse` says why a sentence is rejected; none if it is accepted."""
    if trace or run_of(trace).disagreement:
        return []
    from abstractgrammar.rejections.explaining import explain_rejected

    grammar = run_of(trace).setting.prepared
    try:
        reason = str(explain_rejected(parser_for(grammar), trace.words, "ample"))
    except Error as error:
        reason = f"no reason found: {error}"
    return list(map(visible, reason.splitlines()))
