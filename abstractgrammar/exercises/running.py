"""One grammar against a suite of good, starred and counted sentences."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from abstractgrammar.checking.unweighted import some_derivations
from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.errors import Error, GrammarError, LimitError, PluginError
from abstractgrammar.exercises.coverage import rules_used, sentences_for, unused_rules
from abstractgrammar.exercises.results import Outcome, SuiteResult
from abstractgrammar.exercises.suites import Case, Suite, read_suite
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.parser import Grammar, Parser, parser_for
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.rejections.explaining import explain_rejected
from abstractgrammar.support.wording import counted
from abstractgrammar.transform.listing import is_quickly_listed

Answer = tuple[Outcome, list[int]]  # and the rules that the sentence uses
Mapper = Callable[..., Iterable[tuple[Case, Answer | Error]]]

_FEW_CATEGORIES = 3_000


def run_suite(
    grammar: Grammar,
    suite: Suite,
    *,
    coverage: bool = True,
    readings: bool = False,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> SuiteResult:
    """Parse each sentence of a suite, and say why those that fail do so.

    Args:
        grammar: Any grammar.
        suite: The path of a file or of an [incr tsdb()] profile, or a list of lines. A line is
            `sentence`, `*sentence` or `2: sentence`; a tuple of words is a good sentence.
        coverage: Whether to find the rules that no test uses, if the rules are quickly listed.
        readings: Expect the counts that a profile has recorded, in place of its judgements.
        encoding: That of the suite's files.
        limits: The largest work to attempt. A sentence that passes them fails.
    """
    source = _for_many(grammar, limits)
    cases = read_suite(suite, source, readings=readings, encoding=encoding)
    run = Run(source, coverage=coverage)
    for _ in run.outcomes(cases):
        check_time()  # a caller's time limit is no failure of a sentence
    return run.result()


def covering_suite(
    grammar: Grammar, suite: Suite = (), *, limits: Limits = DEFAULT_LIMITS
) -> list[Sentence]:
    """Short sentences, as tuples of words, that use every rule which `suite` does not use."""
    source = _for_many(grammar, limits)
    return missing_sentences(source, read_suite(suite, source))


def missing_sentences(
    grammar: Prepared, cases: Sequence[Case], mapper: Mapper = map_sentences
) -> list[Sentence]:
    """See `covering_suite`."""
    run = Run(grammar, coverage=True, may_list_slowly=True)
    for _ in run.outcomes([case for case in cases if case.is_grammatical is not False], mapper):
        check_time()
    return sentences_for(grammar, run.used)


def _for_many(grammar: Grammar, limits: Limits) -> Prepared:
    return prepared(grammar if isinstance(grammar, Parser) else Parser(grammar), limits=limits)


class Run:
    """Gathers outcomes. Its `result` is valid at any time, even after an interruption."""

    def __init__(self, grammar: Prepared, *, coverage: bool, may_list_slowly: bool = False) -> None:
        self._grammar, self._outcomes = grammar, list[Outcome]()
        self.used: set[int] = set()
        self._why_no_coverage = None
        if coverage and may_list_slowly:
            grammar.listing()
        elif coverage:
            self._why_no_coverage = _why_not_listed(grammar)
        self._covers = coverage and not self._why_no_coverage

    def outcomes(self, cases: Sequence[Case], mapper: Mapper = map_sentences) -> Iterator[Outcome]:
        """Run the tests. `mapper` works as `map_sentences` does."""
        for case, answer in mapper(_answer, (self._grammar, self._covers), cases):
            if isinstance(answer, Error):
                outcome = attrs.evolve(_outcome(case, None), reason=str(answer))
            else:
                outcome, used = answer
                self.used.update(used)
            self._outcomes.append(outcome)
            yield outcome

    def result(self) -> SuiteResult:
        """What is known so far."""
        notes = []
        if self._why_no_coverage:
            notes.append(f"unused rules were not looked for: {self._why_no_coverage}")
        if self._covers and (useless := _useless(self._grammar)):
            notes.append(f"no sentence at all can use {counted(useless, 'other rule')}; see check")
        if unjudged := sum(outcome.expected is None for outcome in self._outcomes):
            notes.append(f"nothing is expected of {counted(unjudged, 'item')}, so any count passes")
        unused = unused_rules(self._grammar, self.used) if self._covers else None
        return SuiteResult(outcomes=list(self._outcomes), unused_rules=unused, notes=notes)


def _why_not_listed(grammar: Prepared) -> str | None:
    try:
        if endless := grammar.capabilities.endless("listing the rules"):
            return str(endless)
        grammar.capabilities.vocabulary("listing the rules")
        if _has_many_categories(grammar) or not is_quickly_listed(grammar):
            return "the rules are not quickly listed; --unused tries all the same"
        grammar.listing()
    except PluginError:
        raise
    except (GrammarError, LimitError) as error:
        check_time()
        return str(error)
    return None


def _has_many_categories(grammar: Prepared) -> bool:
    """Where categories are computed, as by unification, even a quick listing can take seconds."""
    if grammar.capabilities.ahead is False:
        try:
            prepared(grammar, limits=grammar.limits.at_most(categories=_FEW_CATEGORIES)).listing()
        except LimitError:
            check_time()
            return True
    return False


def _useless(grammar: Prepared) -> int:
    """Of the rules that someone wrote. Those found by listing are often useless by design."""
    written = grammar.capabilities.written_rules
    return len(written()) - len(grammar.listing().rules) if written else 0


def _outcome(case: Case, count: int | float | None) -> Outcome:
    passed = count is not None and case.is_met_by(count)
    return Outcome(
        sentence=case.text, count=count, passed=passed, expected=case.expected, place=case.place
    )


def _answer(context: tuple[Prepared, bool], case: Case) -> Answer:
    grammar, covers = context
    forest = grammar.parse(case.sentence)
    outcome = _outcome(case, forest.count())
    if not outcome.passed and forest:
        trees = some_derivations(grammar, case.sentence, forest, 2 if case.is_grammatical else 1)
        outcome = attrs.evolve(outcome, derivations=trees)
    elif not outcome.passed:
        outcome = attrs.evolve(outcome, reason=_why_rejected(grammar, case))
    is_counted = covers and forest and case.is_grammatical is not False
    return outcome, rules_used(grammar, case.sentence, forest) if is_counted else []


def _why_rejected(grammar: Prepared, case: Case) -> str:
    try:
        return explain_rejected(parser_for(grammar), grammar.words(case.sentence), "ample").reason
    except LimitError as error:  # the verdict stands, though time ran out for the reason
        return f"no reason was found: {error}"
