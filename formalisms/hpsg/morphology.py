"""Spelling: what the affixes and the irregular forms make of a stem, and the way back.

A pattern such as `(!ty !ties)` replaces the end or the beginning of a form. `*` is nothing.
A letter set `!t` is one of its letters, the same wherever it stands in the pattern. A wild card
`?t` is any of its letters each time. Every pattern that fits applies.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product

import abstractgrammar as ag
from formalisms.hpsg.description import LEXICAL_RULE, Definition, Description

Side = tuple[str, ...]  # of a pattern: letters, and the names of letter sets and wild cards
Steps = dict[str, list[tuple[str, str]]]  # by form: each rule that applies, and the next form

_MOST_FORMS = 100_000  # on the way from one word to its stems


class Morphology:
    """The rules that change spelling, whatever their feature structures say.

    Attributes:
        rules: Their names.
        most_affixes: How many of them may apply to one word.
    """

    def __init__(self, description: Description) -> None:
        self._sets = description.letter_sets
        self.most_affixes = description.settings.number("ortho-max-rules")
        self._patterns = {
            each.name: (each.affix == "suffix", [self._sides(each, p) for p in each.patterns])
            for each in description.with_status(LEXICAL_RULE)
            if each.affix
        }
        self._irregular: dict[tuple[str, str], list[str]] = {}
        self._irregular_stems: dict[str, list[tuple[str, str]]] = {}
        for form, rule, stem in description.irregular_forms:
            self._irregular.setdefault((rule, stem), []).append(form)
            self._irregular_stems.setdefault(form, []).append((rule, stem))
        self._blocks = description.settings.is_on("irregular-forms-only")
        self.rules = frozenset(self._patterns) | {rule for rule, _ in self._irregular}

    def inflect(self, rule: str, stem: str) -> list[str]:
        """The forms that a rule makes."""
        forms = list(self._irregular.get((rule, stem), ()))
        if rule in self._patterns and not (forms and self._blocks):
            is_suffix, patterns = self._patterns[rule]
            for old, new in patterns:
                forms += _rewritten(stem, old, new, is_suffix, self._sets)
        return list(dict.fromkeys(forms))

    def analyse(self, word: str, stems: Collection[str]) -> Steps:
        """Each form on a way from one of the stems to the word, with the steps that lead on."""
        earlier: Steps = {}
        level = [word]
        for _ in range(self.most_affixes):
            earlier |= {form: self._undone(form) for form in level}
            before = (stem for form in level for _, stem in earlier[form])
            if not (level := list(dict.fromkeys(each for each in before if each not in earlier))):
                break
            if len(earlier) + len(level) > _MOST_FORMS:
                raise ag.LimitError(
                    f"the affixes can be taken off {word!r} in more than {_MOST_FORMS:,} ways; "
                    "lower the setting ortho-max-rules"
                )
        later: Steps = {form: [] for form in [*earlier, *level]}
        for form, ways in earlier.items():
            for rule, stem in ways:
                later[stem].append((rule, form))
        reached = [form for form in later if form in stems]
        steps: Steps = {}
        for form in reached:
            if form not in steps:
                steps[form] = later[form]
                reached += [following for _, following in later[form]]
        return steps

    def _undone(self, form: str) -> list[tuple[str, str]]:
        """Each rule that can have made this form, with the form that it applied to."""
        found = list(self._irregular_stems.get(form, ()))
        for rule, (is_suffix, patterns) in self._patterns.items():
            for old, new in patterns:
                for stem in _rewritten(form, new, old, is_suffix, self._sets):
                    if not (self._blocks and (rule, stem) in self._irregular):
                        found.append((rule, stem))
        return list(dict.fromkeys(found))

    def _sides(self, rule: Definition, pattern: Sequence[str]) -> tuple[Side, Side]:
        def side(text: str) -> Iterator[str]:
            for part in re.findall(r"\\.|[!?].|.", "" if text == "*" else text):
                if part in self._sets:
                    yield part
                elif part[0] == "!" and len(part) == 2:
                    raise rule.place.error(f"the letter set {part} is not defined", part)
                else:
                    yield from (part[1:] if part[0] == "\\" and part[1:] else part).lower()

        return tuple(side(pattern[0])), tuple(side(pattern[1]))


def _rewritten(
    form: str, old: Side, new: Side, is_suffix: bool, sets: Mapping[str, str]
) -> list[str]:
    """The form with one side of a pattern in place of the other; nothing if it does not fit."""
    if is_suffix and old and unicodedata.combining(old[0][0]):
        # A suffix that begins with an accent has been composed with the letter before it.
        form = unicodedata.normalize("NFD", form)
        old = tuple(c for p in old for c in ([p] if p in sets else unicodedata.normalize("NFD", p)))
    if (spare := len(form) - len(old)) < 0:
        return []
    rest, edge = (form[:spare], form[spare:]) if is_suffix else (form[len(old) :], form[: len(old)])
    bound: dict[str, str] = {}
    for part, letter in zip(old, edge, strict=True):
        if letter not in sets.get(part, part):
            return []
        if part in sets and part[0] == "!" and bound.setdefault(part, letter) != letter:
            return []
    # A letter set takes one letter for all its places, and a wild card one for each.
    keys = [part if part in sets and part[0] == "!" else at for at, part in enumerate(new)]
    options = {k: bound.get(p) or sets.get(p, p) for k, p in zip(keys, new, strict=True)}
    forms = []
    for letters in product(*options.values()):
        chosen = dict(zip(options, letters, strict=True))
        edge = "".join(chosen[key] for key in keys)
        forms.append(rest + edge if is_suffix else edge + rest)
    return [unicodedata.normalize("NFC", each) for each in forms if each]
