"""Holding a grammar to each demand of an exercise in turn, until one is not met.

The reference takes part only in `_same_language`, from which nothing but a sentence, a length and
the kind of a proof come out. So no feedback can show its rules or categories.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

from abstractgrammar.checking.ambiguity import ambiguity
from abstractgrammar.checking.unweighted import some_derivations
from abstractgrammar.comparison.deep import DeepSearch
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.exercises.exercise import Exercise
from abstractgrammar.exercises.grades import Grade, named
from abstractgrammar.exercises.normal_forms import NORMAL_FORMS, misfits
from abstractgrammar.exercises.submissions import LIMITS, Reading
from abstractgrammar.forest.tree import Leaf, Tree
from abstractgrammar.forest.views import view_names
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.inputs.words import split_words
from abstractgrammar.limits import check_time
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.rejections.explaining import explain_rejected
from abstractgrammar.support.wording import counted, listed, quoted
from abstractgrammar.transform.listing import listing_within

_LEAST_CHECKED = 6  # words; a search that ends sooner is no ground for a pass
_SHARE = 0.8  # of the time, for one search. The rest is for the feedback
_MOST_DERIVATIONS = 1_000  # among which a given tree is sought
_MOST_STRINGS = 750  # of one length, if each must be parsed: three words reach the length 6
_ANY_LABEL = "_"


def mark_grammar(exercise: Exercise, reading: Reading) -> Grade:
    """The first fault, or else a pass that is as strong as the weakest of the searches."""
    if exercise.formalisms and reading.formalism not in exercise.formalisms:
        wanted = listed(exercise.formalisms, "or")
        message = f"The exercise asks for the formalism {wanted}, but yours is {reading.formalism}."
        return Grade("wrong", message)
    passes = []
    for grade in _grades(exercise, Parser(reading.grammar, limits=LIMITS)):
        if not grade.passed:
            return grade
        passes.append(grade)
    verdicts = {grade.verdict for grade in passes}
    lengths = [grade.checked_length for grade in passes if grade.checked_length is not None]
    is_proved = exercise.reference is not None and not lengths
    return Grade(
        "partly checked" if "partly checked" in verdicts else "proved" if is_proved else "checked",
        "\n".join(grade.feedback for grade in passes),
        checked_length=min(lengths, default=None),
    )


def _grades(exercise: Exercise, own: Parser) -> Iterator[Grade]:
    if exercise.normal_form:
        form = NORMAL_FORMS[exercise.normal_form]
        for rule in misfits(prepared(own), form):
            yield Grade("wrong", f"The rule {rule} is not {form.title}. {form.advice}")
        yield Grade("proved", f"Your grammar is {form.title}.")
    if exercise.reference:
        yield _same_language(exercise, exercise.reference, own)
    if exercise.suite:
        yield _meets_suite(exercise, own)
    if exercise.unambiguous:
        yield _unambiguous(exercise, own)
    if exercise.trees:
        yield _has_trees(exercise, own)


def _same_language(exercise: Exercise, reference: Parser, own: Parser) -> Grade:
    # An error of the student's grammar alone comes here, where its message may be shown.
    listing_within(prepared(own), min(exercise.max_length, _LEAST_CHECKED))
    search = DeepSearch(["the reference", "yours"], [reference, own], 1, LIMITS)
    with _hiding_errors():
        search.run(exercise.max_length, _SHARE * exercise.timeout)
    found = search.findings()
    words, length = found.counterexample, found.checked_length
    if length is None and not found.is_shortest:
        with _hiding_errors():
            length, shortest = _try_every_string(reference, own, exercise.max_length)
        words = words if shortest is None else shortest
    if words is not None:
        remark = " No shorter sentence is wrong." * (len(words) - 1 == length)
        vocabulary = prepared(reference).capabilities.terminals
        if vocabulary and (strange := sorted(map(quoted, set(words) - set(vocabulary())))):
            remark += f" The language has no word {listed(strange, 'or')}."
        return _wrong_on(own, words, remark)
    if found.proof:
        return Grade("proved", "Your grammar has exactly the right sentences: that is proved.")
    is_late = any("out of time" in note for note in search.notes)
    return _up_to(exercise, "has the right sentences", length, is_late)


@contextmanager
def _hiding_errors() -> Iterator[None]:
    """An error's message might name a category of the reference."""
    try:
        yield
    except Error:
        check_time()
        raise LimitError("your grammar could not be compared with the language") from None


def _try_every_string(
    reference: Parser, own: Parser, max_length: int
) -> tuple[int | None, Sentence | None]:
    """How far the languages agree, and the string that ends it, for grammars that can only parse.

    The sentences of a conjunctive grammar, for one, cannot be listed.
    """
    vocabularies = (prepared(each).capabilities.terminals or tuple for each in (reference, own))
    words = sorted({word for vocabulary in vocabularies for word in vocabulary()}, key=str)
    reached = None
    for length in range(max_length + 1):
        if len(words) ** length > _MOST_STRINGS:
            break
        for string in product(words, repeat=length):
            check_time()
            if bool(reference.parse(string)) != bool(own.parse(string)):
                return reached, string
        reached = length
    return reached, None


def _up_to(exercise: Exercise, claim: str, length: int | None, is_late: bool) -> Grade:
    """For a search that found neither a fault nor a proof.

    How far it gets in a given time differs between runs, so running out of time is never a pass.
    A search that has used up its fixed amount of work stops at the same length in every run.
    """
    asked = exercise.max_length
    if length is None:
        return Grade("unfinished", f"It could not be checked whether your grammar {claim}.")
    holds = f"Your grammar {claim} up to {counted(min(length, asked), 'word')}"
    if length >= asked:
        return Grade("checked", f"{holds}; beyond that it is not proved.", checked_length=asked)
    stop = "ran out of time" if is_late else "reached its limit"
    message = f"{holds}, but the check {stop} before the {asked} that the exercise asks for."
    if is_late or length < _LEAST_CHECKED:
        return Grade("unfinished", message)
    return Grade("partly checked", message, checked_length=length)


def _wrong_on(own: Parser, words: Sentence, remark: str = "") -> Grade:
    if own.parse(words):
        message = f"Your grammar accepts {named(words)}, but should not.{remark}"
        return Grade("wrong", message, counterexample=words, trees=_trees(own, words, 1))
    message = f"Your grammar rejects {named(words)}, but should accept it.{remark}"
    try:
        message += f"\nIn your grammar, {explain_rejected(own, words, 'ample').reason}."
    except LimitError:
        message += "\nThere was no time to find the reason."
    return Grade("wrong", message, counterexample=words)


def _trees(own: Parser, words: Sentence, amount: int) -> tuple[Tree, ...]:
    found = some_derivations(prepared(own), words, own.parse(words), amount)
    return tuple(derivation.tree() for derivation in found)


def _meets_suite(exercise: Exercise, own: Parser) -> Grade:
    for case in exercise.suite:
        check_time()
        if case.is_met_by(count := own.parse(words := split_words(case.sentence)).count()):
            continue
        if not count or not case.is_grammatical:
            return _wrong_on(own, words)
        has = counted(count, "derivation")
        message = f"In your grammar {named(words)} has {has}, but it should have {case.expected}."
        return Grade("wrong", message, counterexample=words, trees=_trees(own, words, 2))
    tests = counted(len(exercise.suite), "sentence")
    limit = " That is a test, and no proof." * (exercise.reference is None)
    return Grade("checked", f"Your grammar is right about the suite's {tests}.{limit}")


def _unambiguous(exercise: Exercise, own: Parser) -> Grade:
    found = ambiguity(own, max_length=exercise.max_length, timeout=_SHARE * exercise.timeout)
    if (words := found.sentence) is not None:
        has = counted(found.count or 0, "derivation")
        trees = tuple(derivation.tree() for derivation in found.derivations)
        message = f"Your grammar is ambiguous: {named(words)} has {has}."
        return Grade("wrong", message, counterexample=words, trees=trees)
    if found.proof:
        return Grade("proved", f"Your grammar is proved to be unambiguous: {found.proof}.")
    is_late = any("--timeout" in note for note in found.notes)
    return _up_to(exercise, "is unambiguous", found.searched_length, is_late)


def _has_trees(exercise: Exercise, own: Parser) -> Grade:
    views = view_names(own.grammar)
    for given in exercise.trees:
        words = tuple(leaf.label for leaf in given.leaves())
        if not (forest := own.parse(words)):
            return _wrong_on(own, words)
        derivations = some_derivations(prepared(own), words, forest, _MOST_DERIVATIONS)
        if any(_matches(given, each.tree(view)) for each in derivations for view in views):
            continue
        message = f"Your grammar does not give {named(words)} the tree that the task asks for"
        if forest.count() > _MOST_DERIVATIONS:
            return Grade("unfinished", f"{message}, among its first {_MOST_DERIVATIONS:,}.")
        trees = tuple(each.tree() for each in derivations[:2])
        return Grade("wrong", f"{message}.", counterexample=words, trees=trees)
    return Grade("proved", "Your grammar gives the trees that the task asks for.")


def _matches(given: Tree, tree: Tree) -> bool:
    """Whether the trees are the same, but for the labels that are left open, and silent parts."""
    pairs: list[tuple[Tree | Leaf, Tree | Leaf]] = [(given, tree)]
    for wanted, found in pairs:
        if isinstance(wanted, Leaf) or isinstance(found, Leaf):
            if type(wanted) is not type(found) or wanted.label != found.label:
                return False
            continue
        ours, theirs = (list(filter(_is_spoken, each.children)) for each in (wanted, found))
        if wanted.label not in (_ANY_LABEL, found.label) or len(ours) != len(theirs):
            return False
        pairs += zip(ours, theirs, strict=True)
    return True


def _is_spoken(node: Tree | Leaf) -> bool:
    return any(leaf.positions for leaf in (node.leaves() if isinstance(node, Tree) else [node]))
