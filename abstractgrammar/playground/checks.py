"""The answers that test a grammar: against a suite, and for ambiguity."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.limits import check_time, time_limit
from abstractgrammar.playground.editors import without_advice
from abstractgrammar.playground.questions import (
    Question,
    Record,
    judged,
    lines,
    paragraph,
    pictures,
    sentence_button,
    table,
)
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.drawing import draw
from abstractgrammar.support.wording import count_text, counted

if TYPE_CHECKING:
    from abstractgrammar.exercises.results import Outcome

_SECONDS = 10


def suite(question: Question) -> Record:
    """A row for each test, the failures first, and with NumPy the rules that no test uses."""
    from abstractgrammar.exercises.running import Run
    from abstractgrammar.exercises.suites import read_suite

    grammar, text = prepared(question.parser), question.state["suite"]
    cases = question.read("suite", (text, grammar), lambda: read_suite(text.split("\n"), grammar))
    if not cases:
        advice = "Type one sentence to a line. Put * before one that the grammar should reject, "
        return {"blocks": [paragraph(advice + "or 2: before one that should have two trees.")]}
    with time_limit(_SECONDS):
        run = Run(grammar, coverage=find_spec("numpy") is not None)  # which a browser may lack
        for _ in run.outcomes(cases):
            check_time()
        result = run.result()
    passed = len(cases) - len(result.failures)
    rows = map(_row, sorted(result.outcomes, key=lambda outcome: outcome.passed))
    blocks = [
        judged(f"{passed:,} of {counted(len(cases), 'test')} passed.", result.passed),
        table(("test", "sentence", "trees", "what is wrong"), rows),
    ]
    if unused := result.unused_rules:
        blocks += [paragraph(f"No test uses {counted(len(unused), 'rule')}:"), lines(unused)]
    return {"blocks": blocks}


def _row(outcome: "Outcome") -> list[str | Record]:
    fault = "" if outcome.passed else outcome.reason or f"it should have {outcome.expected}"
    return [
        judged(f"{'✓' if outcome.passed else '✗'} {outcome.place}", outcome.passed),
        sentence_button(outcome.sentence.split()),
        "" if outcome.count is None else count_text(outcome.count),
        without_advice(fault),
    ]


def ambiguous_sentence(question: Question) -> Record:
    """A sentence with two of its trees; or the proof that there is none; or how far none is."""
    from abstractgrammar.checking.ambiguity import ambiguity
    from abstractgrammar.checking.ambiguity_report import report_lines

    found = ambiguity(
        question.parser, max_length=question.state["ambiguityLength"], timeout=_SECONDS
    )
    verdict, *details = filter(None, map(without_advice, report_lines(found, lambda _: "")))
    if found.sentence is None:
        heading = judged(verdict, True) if found.proof else paragraph(verdict)
        return {"blocks": [heading, *map(paragraph, details)]}
    trees = map(Derivation.tree, found.derivations)
    drawn = ((f"Tree {number}", draw(tree, "svg")) for number, tree in enumerate(trees, start=1))
    button = sentence_button(found.sentence)
    return {"blocks": [judged(verdict, False), button, pictures(drawn), lines(details)]}
