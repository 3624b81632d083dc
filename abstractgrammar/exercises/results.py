"""What running a suite finds, and how it is put into words."""

from collections.abc import Callable
from typing import Any

import attrs

from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.support.wording import counted, quoted

_SHOWN_RULES = 20


@attrs.frozen(kw_only=True)
class Outcome:
    """How one sentence fared.

    Attributes:
        sentence: Its words, joined by spaces.
        count: Its number of derivations; None if an error stopped the parse.
        passed: Whether that is as expected.
        expected: Such as "no derivation" or "2 derivations"; None if the suite does not say.
        place: Where it stands in the suite, such as "line 3".
        reason: For a failure, why the sentence is rejected, or the error; otherwise None.
        derivations: For a failure that is accepted, its best one or two.
    """

    sentence: str
    count: int | float | None
    passed: bool
    expected: str | None
    place: str
    reason: str | None = None
    derivations: list[Derivation] = attrs.Factory(list)

    def to_dict(self) -> dict[str, Any]:
        """The outcome as plain data, with the derivations in brackets."""
        brackets = [each.bracket() for each in self.derivations]
        return attrs.asdict(self, recurse=False) | {"derivations": brackets}

    def __str__(self) -> str:
        return "\n".join(outcome_lines(self, Derivation.bracket))


@attrs.frozen(kw_only=True, repr=False)
class SuiteResult:
    """What `run_suite` finds. `str()` gives a report.

    Attributes:
        outcomes: One for each sentence, in the order of the suite.
        unused_rules: The rules, as text, that are in no derivation of a sentence that is meant
            to be accepted. None if they were not looked for.
        notes: What else is needed to read the result rightly.
    """

    outcomes: list[Outcome]
    unused_rules: list[str] | None
    notes: list[str]

    @property
    def failures(self) -> list[Outcome]:
        """The outcomes that did not pass."""
        return [outcome for outcome in self.outcomes if not outcome.passed]

    @property
    def passed(self) -> bool:
        """Whether every sentence passed."""
        return not self.failures

    def __repr__(self) -> str:
        return "\n\n".join([*map(str, self.failures), "\n".join(summary_lines(self))])


def outcome_lines(outcome: Outcome, draw: Callable[[Derivation], str]) -> list[str]:
    """The report on one sentence, with each derivation as `draw` gives it."""
    named = quoted(outcome.sentence) if outcome.sentence else "the empty sentence"
    if outcome.count is None:
        verdict = "could not be parsed"
    else:
        verdict = f"has {counted(outcome.count, 'derivation')}" if outcome.count else "is rejected"
    if outcome.count is not None and not outcome.passed:
        verdict += f", but should have {outcome.expected}"
    details = [*filter(None, [outcome.reason]), *map(draw, outcome.derivations)]
    below = "\n\n".join(details).split("\n") if details else []
    return [f"{outcome.place}: {named} {verdict}", *(line and f"  {line}" for line in below)]


def summary_lines(result: SuiteResult, *, every_rule: bool = False) -> list[str]:
    """The unused rules, the notes, and how many tests passed."""
    lines, unused = [], result.unused_rules
    if unused:
        shown = unused if every_rule else unused[:_SHOWN_RULES]
        lines += [f"no test uses {counted(len(unused), 'rule')}:", *(f"  {rule}" for rule in shown)]
        if more := len(unused) - len(shown):
            lines.append(f"  and {more:,} more, which --unused lists")
    elif unused is not None:
        lines.append("every rule is used")
    total, failed = len(result.outcomes), len(result.failures)
    score = f"{total - failed:,} of {counted(total, 'test')} passed"
    return [*lines, *result.notes, score]
