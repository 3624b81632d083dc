"""The lexicon and the rules as an automaton: a state is the words or the daughters read so far.

A word is first read as the entry of its stem, with a `Spelling` that says how far that is from the
word. Each rule with an affix brings it nearer. Only a sign that is fully spelled can be the
daughter of a phrase, and only a sign that has a spelling can be that of a lexical rule.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import attrs

import abstractgrammar as ag
from formalisms.hpsg.morphology import Morphology, Steps
from formalisms.hpsg.quick_check import QuickCheck
from formalisms.hpsg.signs import Signs
from formalisms.hpsg.structures import Graph, Structure

_MOST_STEPS, _MOST_SIGNS, _MOST_GRAPHS = 30_000, 4_000, 1_500  # in the caches
_MOST_NODES = 20_000  # in a category


class Spelling(NamedTuple):
    """A lexical sign's form so far, the word that it must become, and its number of affixes."""

    form: str
    word: str
    affixes: int = 0


@attrs.frozen(cache_hash=True, repr=False)
class Sign:
    """A category: a feature structure, and a spelling unless it is a phrase."""

    structure: Structure
    spelling: Spelling | None = None

    @property
    def is_spelled(self) -> bool:
        """Whether no affix is missing."""
        return self.spelling is None or self.spelling.form == self.spelling.word

    def __repr__(self) -> str:
        return f"<Sign: {self.structure.type}>"


@attrs.frozen(cache_hash=True, repr=False)
class State:
    """What is complete after some children, and what more of them may complete.

    Attributes:
        words: Those so far of an entry that has several.
        daughters: Those so far of the `rules`, which are given by number.
    """

    completions: tuple[ag.Completion, ...] = ()
    words: tuple[str, ...] = ()
    daughters: tuple[Sign, ...] = ()
    rules: tuple[int, ...] = ()

    def __repr__(self) -> str:
        return f"<State: {len(self.completions)} complete, {len(self.rules)} rules open>"


START = State()


class Automaton:
    """Finds the state after a symbol. Its caches only save time, and each has a bound."""

    def __init__(self, signs: Signs, morphology: Morphology) -> None:
        self._signs, self._rules, self._morphology = signs, signs.rules, morphology
        self._check = QuickCheck(signs.rules, signs.signature)
        spellings = [before for entries in signs.stems.values() for before, _ in entries]
        self._beginnings = {each[: n + 1] for each in spellings for n in range(len(each))}
        self.step = lru_cache(_MOST_STEPS)(self._step)
        self.analysis = lru_cache(_MOST_SIGNS)(self._analysis)
        self.lexical_mothers = lru_cache(_MOST_SIGNS)(self._lexical_mothers)
        self._fitting = lru_cache(_MOST_SIGNS)(self._check.fitting)
        self._begun = lru_cache(_MOST_GRAPHS)(self._begin)

    def _step(self, state: State, symbol: object) -> State | None:
        """The state after the symbol; None if nothing can go on with it."""
        after = START
        if isinstance(symbol, ag.Terminal):
            if isinstance(symbol.word, str) and (state.words or state == START):
                after = self._after_word(state.words, symbol.word.lower())
        elif isinstance(symbol, Sign) and (state.rules or state == START):
            after = self._after_sign(state, symbol)
        return None if after == START else after

    def _analysis(self, word: str) -> Steps:
        return self._morphology.analyse(word, self._signs.stems)

    def _after_word(self, before: tuple[str, ...], word: str) -> State:
        """Of an entry with several words, only the last takes affixes."""
        completions = tuple(
            ag.Completion(Sign(self._signs.entry(name), Spelling(stem, word)), name)
            for stem in self.analysis(word)
            for needed, name in self._signs.stems.get(stem, ())
            if needed == before
        )
        words = (*before, word)
        return State(completions, words if words in self._beginnings else ())

    def _after_sign(self, state: State, sign: Sign) -> State:
        completions = [] if state.daughters else list(self._lexical_completions(sign))
        still_open = []
        read, fitting = len(state.daughters), self._fitting(sign.structure) * sign.is_spelled
        for number in state.rules or range(len(self._rules)):
            rule = self._rules[number]
            if rule.is_lexical or not fitting & self._check.bits[number] << read:
                continue
            if read + 1 < len(rule.daughters):
                still_open.append(number)  # most never get a next daughter, so unification waits
            elif begun := self._begun(number, state.daughters):
                graph = begun.copy()
                if graph.unify(rule.daughters[read], graph.add(sign.structure)) and (
                    mother := graph.freeze(rule.mother, rule.cut)
                ):
                    completions.append(ag.Completion(Sign(_checked(mother, rule.name)), rule.name))
        daughters = (*state.daughters, sign) if still_open else ()
        return State(tuple(completions), (), daughters, tuple(still_open))

    def _begin(self, number: int, daughters: tuple[Sign, ...]) -> Graph | None:
        """A rule with its first daughters unified in; None if they do not fit."""
        rule = self._rules[number]
        graph = rule.graph.copy()
        for node, sign in zip(rule.daughters, daughters, strict=False):
            if not graph.unify(node, graph.add(sign.structure)):
                return None
        return graph

    def _lexical_completions(self, sign: Sign) -> Iterator[ag.Completion]:
        if sign.spelling is None:
            return
        form, word, affixes = sign.spelling
        steps = self.analysis(word).get(form, ()) if affixes < self._morphology.most_affixes else ()
        for name, mother in self.lexical_mothers(sign.structure, None):
            yield ag.Completion(Sign(mother, sign.spelling), name)
        for rule, longer in steps:
            for name, mother in self.lexical_mothers(sign.structure, rule):
                yield ag.Completion(Sign(mother, Spelling(longer, word, affixes + 1)), name)

    def _lexical_mothers(
        self, daughter: Structure, affix: str | None
    ) -> list[tuple[str, Structure]]:
        """What the rule with this name makes; for None, what each rule without an affix does."""
        fitting, with_affix = self._fitting(daughter), self._morphology.rules
        return [
            (rule.name, _checked(mother, rule.name))
            for rule, bit in zip(self._rules, self._check.bits, strict=True)
            if rule.is_lexical
            and fitting & bit
            and (rule.name == affix if affix else rule.name not in with_affix)
            and (mother := rule.apply([daughter]))
        ]


def _checked(mother: Structure, rule: str) -> Structure:
    if len(mother.types) > _MOST_NODES:
        raise ag.LimitError(
            f"the rule {rule} builds a sign of more than {_MOST_NODES:,} nodes, "
            "and may apply to its own result for ever"
        )
    return mother
