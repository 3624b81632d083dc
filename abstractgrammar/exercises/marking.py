"""Checking one answer. It needs no file, process or NumPy, so the playground uses it too."""

import re
import warnings

from abstractgrammar.errors import Error, GrammarWarning, LimitError, ReadError
from abstractgrammar.exercises.demands import mark_grammar
from abstractgrammar.exercises.exercise import Exercise, Trial
from abstractgrammar.exercises.grades import Grade, named, with_warnings
from abstractgrammar.exercises.submissions import UNNAMED, read_grammar
from abstractgrammar.limits import time_limit
from abstractgrammar.support.wording import counted, listed
from abstractgrammar.systems.system import DeductionSystem, definition_of

_MOST_WARNINGS = 5
_PLACE = re.compile(rf"^{UNNAMED}[^:]*:")
# A student can give no options.
_ADVICE = re.compile(r"; (raise the limit|name the encoding|a lower|convert it to) .*")
_FAULTS = {  # in words that quote nothing of the grammar
    "unsound": "is unsound on {}: it has a proof that stands for no tree of that sentence",
    "incomplete": "is incomplete on {}: the grammar derives that sentence, but no goal is proved",
    "counts wrongly": "counts wrongly on {}: its proofs do not match the trees one to one",
    "cannot end": "cannot end on {}: it derives ever longer items",
}


def mark(exercise: Exercise, text: str, suffix: str = "", notation: str | None = None) -> Grade:
    """The grade of a text. The suffix of its file, or else its notation, may be known."""
    with warnings.catch_warnings(record=True, action="ignore") as warned:
        warnings.simplefilter("always", GrammarWarning)
        try:
            with time_limit(exercise.timeout):
                if not text.strip():
                    raise Error("the file is empty")
                if exercise.kind == "system":
                    grade = _mark_system(exercise, DeductionSystem.loads(text, name="Your system"))
                else:
                    reading = read_grammar(text, suffix, exercise.notation or notation)
                    warnings.simplefilter("ignore")  # later ones may be about the reference
                    grade = mark_grammar(exercise, reading)
        except Error as error:
            grade = refused(error)
    texts = dict.fromkeys(_PLACE.sub("line ", str(each.message)) for each in warned or ())
    return with_warnings(grade, list(texts)[:_MOST_WARNINGS])


def refused(error: Error) -> Grade:
    """The grade of a submission that raised an error."""
    text = str(error)
    if isinstance(error, ReadError):
        place = f"line {error.line}: " if error.line else ""
        text = f"{place}{error.cause}\n{error.excerpt}".rstrip()
    text = _ADVICE.sub("", text)
    if isinstance(error, LimitError):
        return Grade("unfinished", f"The check was stopped at a limit: {text}.")
    return Grade("unreadable", f"The submission cannot be used: {text}")


def _mark_system(exercise: Exercise, system: DeductionSystem) -> Grade:
    definition = definition_of(system)
    made = {rule.conclusion.shape for rule in definition.rules}
    if exercise.items and made != exercise.items.keys():
        forms = listed(list(exercise.items.values()), "and")
        return Grade("wrong", f"Your rules must derive items of the form {forms}, and no others.")
    shortest, length = None, exercise.max_length
    for trial in exercise.grammars:
        if fault := _fault(system, trial, length):
            if not fault.counterexample:
                return fault
            shortest, length = fault, len(fault.counterexample) - 1
    if shortest:
        return shortest
    grammars = counted(len(exercise.grammars), "grammar")
    message = (
        f"Your system agrees with the engine on every string of up to {counted(length, 'word')}, "
        f"with {grammars}. That is a test, and no proof."
    )
    return Grade("checked", message, checked_length=length)


def _fault(system: DeductionSystem, trial: Trial, length: int) -> Grade | None:
    try:
        if found := system.check(trial.parser, max_length=length):
            return None
        words, full = found.sentence, str(found)
        guarded = f"Your system {_FAULTS[found.fault or '']}".format(named(words or ()))
    except LimitError:
        raise
    except Error as error:  # such as a form of rule that the system does not allow for
        words, full = None, _ADVICE.sub("", str(error))
        guarded = "Your system does not allow for the form of every rule"
    message = f"{guarded if trial.is_secret else full.rstrip('.')}.\nThat is with {trial.title}"
    return Grade("wrong", message, counterexample=words)
