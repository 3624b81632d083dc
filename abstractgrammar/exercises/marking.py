"""Checking one answer. It needs no file, process or NumPy, so the playground uses it too."""

import re
import warnings

from abstractgrammar.errors import Error, GrammarWarning, LimitError, ReadError
from abstractgrammar.exercises.demands import mark_grammar
from abstractgrammar.exercises.exercise import Exercise
from abstractgrammar.exercises.grades import Grade, with_warnings
from abstractgrammar.exercises.submissions import read_grammar
from abstractgrammar.limits import time_limit
from abstractgrammar.support.wording import counted, listed
from abstractgrammar.systems.system import DeductionSystem, definition_of

_MOST_WARNINGS = 5
_ADVICE = re.compile(
    r"; (raise the limit|name the encoding|a lower) .*"
)  # a student has no options


def mark(exercise: Exercise, text: str, suffix: str = "", notation: str | None = None) -> Grade:
    """The grade of a text. The suffix of its file, or else its notation, may be known."""
    with warnings.catch_warnings(record=True, action="ignore") as warned:
        warnings.simplefilter("always", GrammarWarning)
        try:
            with time_limit(exercise.timeout):
                if exercise.kind == "system":
                    grade = _mark_system(exercise, DeductionSystem.loads(text, name="Your system"))
                else:
                    reading = read_grammar(text, suffix, notation)
                    warnings.simplefilter("ignore")  # later ones may be about the reference
                    grade = mark_grammar(exercise, reading)
        except Error as error:
            grade = refused(error)
    texts = dict.fromkeys(str(each.message).replace("<text>:", "line ") for each in warned or ())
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
    for name, grammar in exercise.grammars:
        try:
            found = system.check(grammar, max_length=exercise.max_length)
        except LimitError:
            raise
        except Error as error:  # such as a form of rule that the system does not allow for
            return Grade("wrong", f"{str(error).partition('. ')[0]}.\nThat is with {name}")
        if not found:
            message = f"{str(found).rstrip('.')}.\nThat is with {name}"
            return Grade("wrong", message, counterexample=found.sentence)
    length, grammars = exercise.max_length, counted(len(exercise.grammars), "grammar")
    message = (
        f"Your system agrees with the engine on every string of up to {counted(length, 'word')}, "
        f"with {grammars}. That is a test, and no proof."
    )
    return Grade("checked", message, checked_length=length)
