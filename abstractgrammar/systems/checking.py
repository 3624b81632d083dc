"""Holding a system to the engine, on short sentences, shortest first."""

import math
import random
from collections import Counter
from collections.abc import Iterator
from itertools import islice, product
from typing import Any, Literal

import attrs

from abstractgrammar.derived.rule_lists import unused_name
from abstractgrammar.forest.packed import Forest
from abstractgrammar.generation.enumeration import Language
from abstractgrammar.generation.word_classes import WordClasses
from abstractgrammar.inputs.words import Word
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.semirings.builtin import BOOLEAN
from abstractgrammar.support.wording import counted
from abstractgrammar.systems.claims import Claims
from abstractgrammar.systems.definition import Definition
from abstractgrammar.systems.forest import SystemChart, SystemForest
from abstractgrammar.systems.interpreter import EndlessError
from abstractgrammar.systems.trees import NoTreeError

Fault = Literal["unsound", "incomplete", "counts wrongly", "cannot end"]
Sentence = tuple[Word, ...]

# Unless a length is given, every string is tried while there are at most so many, and up to
# such a length. Beyond that come some sentences of each length, and strings that nearly are.
_MOST_STRINGS, _LONGEST_OF_ALL, _LONGEST, _SENTENCES_OF_A_LENGTH = 1600, 6, 8, 30
_MOST_FURTHER_STEPS = 50_000  # for all of those together
_MOST_TREES = 20


@attrs.frozen(repr=False)
class SystemCheck:
    """What `DeductionSystem.check` found. It is true if the system agreed with the engine.

    Attributes:
        fault: "unsound", "incomplete", "counts wrongly" or "cannot end"; otherwise None.
        sentence: The shortest sentence that was found to show the fault, or None.
        tried: How many strings of words were tried.
        length: No string of up to this many words was left out before that.
    """

    fault: Fault | None
    sentence: Sentence | None
    tried: int
    length: int
    _text: str = attrs.field(alias="text")

    def __bool__(self) -> bool:
        return self.fault is None

    def to_dict(self) -> dict[str, Any]:
        """As plain data."""
        sentence = None if self.sentence is None else " ".join(map(str, self.sentence))
        found = {"agrees": bool(self), "fault": self.fault, "sentence": sentence}
        return found | {"tried": self.tried, "length": self.length, "message": self._text}

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<SystemCheck: {self.fault or 'agrees'}>"


def check_system(system: Definition, grammar: Prepared, max_length: int | None) -> SystemCheck:
    """See `DeductionSystem.check`."""
    listing = grammar.listing()
    classes = WordClasses([listing], grammar.limits)
    words, whole = list(classes.letters), max_length
    if whole is None:
        whole = max(n for n in range(_LONGEST_OF_ALL + 1) if len(words) ** n <= _MOST_STRINGS)
    # A system that does not look at the words may be caught only by one that the grammar lacks.
    stranger = unused_name("?", set(listing.terminals()), "?")

    def strings() -> Iterator[Sentence]:
        for length in range(whole + 1):
            yield from product(words, repeat=length)
            if length and (len(words) < 2 or length == 1):
                yield (*words[:1] * (length - 1), stranger)
        if max_length is None and listing.rules:
            language = Language(listing, classes, BOOLEAN, _LONGEST, grammar.limits)
            yield from sorted((s for s in _some_strings(language) if len(s) > whole), key=len)

    def failure(fault: Fault, cause: str) -> SystemCheck:
        shown = f'"{" ".join(map(str, sentence))}"' if sentence else "the empty sentence"
        verb = f"is {fault}" if fault in ("unsound", "incomplete") else fault
        text = f"{system.name} {verb} on {shown}{cause}"
        return SystemCheck(fault, sentence, tried, min(whole, longest - 1), text)

    tried, longest, steps = 0, 0, 0
    for sentence in strings():
        if steps > _MOST_FURTHER_STEPS:
            break
        tried, longest, claims = tried + 1, len(sentence), Claims(system, grammar, sentence)
        try:
            chart = SystemChart.filled(claims)
        except EndlessError as error:
            return failure("cannot end", str(error).removeprefix(f"{system.name} cannot end"))
        if found := find_fault(claims, SystemForest(chart)):
            return failure(found[0], f": {found[1]}")
        steps += len(chart.run.applications) * (longest > whole)
    text = f"{system.name} agrees with the engine on every string of up to {whole} words"
    text += f", and on some of up to {longest}" * (longest > whole)
    return SystemCheck(None, None, tried, whole, f"{text} ({tried:,} tried)")


def _some_strings(language: Language[bool]) -> dict[Sentence, None]:
    """Sentences of each length, and each with a word dropped, changed, added or moved."""
    generator, members = random.Random(0), language.classes.members
    words, found = list(language.classes.letters), list[Sentence]()
    while language.length <= _LONGEST:
        for string in sorted(filter(None, language.strings()))[:_SENTENCES_OF_A_LENGTH]:
            sentence = tuple(members[letter][0] for letter in string)
            place, other = generator.randrange(len(sentence)), generator.choice(words)
            before, word, after = sentence[:place], sentence[place], sentence[place + 1 :]
            found += [sentence, before + after, (*before, other, *after)]
            found += [(*before, other, word, *after), (*before, *after, word)]
        language.advance()
    return dict.fromkeys(each for each in found if len(each) <= _LONGEST)


def find_fault(claims: Claims, own: Forest) -> tuple[Fault, str] | None:
    """How a system's forest of one sentence differs from the engine's; None if it does not."""
    right = claims.grammar.parse(claims.automaton)
    if own and not right:
        return "unsound", "it proves a goal, but the grammar does not derive that sentence"
    if right and not own:
        return "incomplete", "the grammar derives that sentence, but no goal is proved"
    if not right:
        return None
    if (count := own.count()) != right.count():
        proofs, trees = counted(count, "proof"), counted(right.count(), "tree")
        return "counts wrongly", f"it has {proofs}, but the grammar has {trees}"
    if not math.isclose(own.log_inside(), right.log_inside(), rel_tol=1e-6, abs_tol=1e-6):
        return "counts wrongly", (
            f"its proofs have the log weight {own.log_inside():.6g}, "
            f"but the grammar's trees have {right.log_inside():.6g}"
        )
    if right.log_viterbi() == math.inf:
        return None  # the trees have no order
    try:
        found = Counter(islice(own.derivations(), _MOST_TREES))
    except NoTreeError as error:
        return "unsound", str(error)
    for tree in found:
        if tree.words() != claims.words or tree.category not in claims.rulebook.starts:
            return "unsound", f"a proof stands for {tree}, which is no tree of that sentence"
    if count <= _MOST_TREES and (missing := Counter(right.derivations()) - found):
        return "counts wrongly", f"no proof stands for the tree {next(iter(missing))}"
    return None
