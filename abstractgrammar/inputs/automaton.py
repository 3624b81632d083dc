"""The input as a finite automaton. A sentence is the simplest one: a chain."""

import copy
import math
import re
import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

from abstractgrammar.errors import Error, GrammarWarning
from abstractgrammar.inputs.patterns import MANY, Step, Vocabulary, matching, unescaped
from abstractgrammar.inputs.scores import (
    Bare,
    LogWeight,
    SpanScores,
    Tag,
    bracket_scores,
    checked_score,
    given_scores,
)
from abstractgrammar.inputs.words import Word, plain_text, split_words

_LOOK_EMPTY = ("", "ε", "<eps>", "<epsilon>")


class Arc(NamedTuple):
    """Reading `word` leads from the state `source` to the state `target`."""

    source: int
    word: Word
    target: int
    weight: float = 1.0


class Automaton:
    """A weighted automaton over words. State 0 is the start.

    Parsing it finds the derivations of every path from the start to a final state.
    `finals` maps each final state to its weight.

    An arc whose word is None is empty: it reads nothing. Such arcs are removed at once, which
    keeps every path and its weight, but may renumber the states.
    """

    _span_scores: SpanScores | None = None
    _tagged_words: tuple[Word, ...] | None = None

    def __init__(self, arcs: Iterable[Arc | Step], finals: Mapping[int, float]) -> None:
        self.arcs = tuple(arc if isinstance(arc, Arc) else Arc(*arc) for arc in arcs)
        self.finals = dict(finals)
        states = {0, *self.finals, *(a.source for a in self.arcs), *(a.target for a in self.arcs)}
        for state in states:
            if not isinstance(state, int) or state < 0:
                raise Error(f"an automaton's states are integers from 0, not {state!r}")
        for weight in {*self.finals.values(), *(arc.weight for arc in self.arcs)}:
            if not 0 <= weight < math.inf:
                raise Error(f"an automaton's weights are finite and not negative, not {weight!r}")
        self.size = max(states) + 1
        words = {arc.word for arc in self.arcs}
        for word in filter(words.__contains__, _LOOK_EMPTY):
            message = f"an arc reads {word!r} as a word; for an empty arc, write None in its place"
            warnings.warn(message, GrammarWarning, stacklevel=2)
        if None in words:
            # Found by name, since summing a cycle of empty arcs needs the layers above this one.
            plain = import_module("abstractgrammar.files.empty_arcs").with_words_only(self)
            self.arcs, self.finals, self.size = plain.arcs, plain.finals, plain.size

    @classmethod
    def sentence(cls, sentence: str | Iterable[Word]) -> "Automaton":
        """The chain that accepts this sentence alone."""
        words = split_words(sentence)
        chain = cls((), {len(words): 1.0})  # its arcs need no checking
        chain.arcs = tuple([Arc(i, word, i + 1) for i, word in enumerate(words)])
        vars(chain)["words"] = words
        return chain

    @classmethod
    def prefix(cls, words: str | Iterable[Word], vocabulary: Vocabulary) -> "Automaton":
        """The sentences that begin with `words`. `vocabulary` is a grammar, or its words."""
        return cls(*matching([*split_words(words), MANY], vocabulary))

    @classmethod
    def suffix(cls, words: str | Iterable[Word], vocabulary: Vocabulary) -> "Automaton":
        """The sentences that end with `words`."""
        return cls(*matching([MANY, *split_words(words)], vocabulary))

    @classmethod
    def infix(cls, words: str | Iterable[Word], vocabulary: Vocabulary) -> "Automaton":
        """The sentences that hold `words` in a row. One that holds them twice counts once."""
        return cls(*matching([MANY, *split_words(words), MANY], vocabulary))

    @classmethod
    def pattern(cls, words: str | Iterable[Word], vocabulary: Vocabulary) -> "Automaton":
        r"""The sentences that match, each once: `_` is any word, and `*` any number of words.

        Those two as plain words are written `\_` and `\*`.
        """
        return cls(*matching(list(map(unescaped, split_words(words))), vocabulary))

    @classmethod
    def tagged(
        cls, words: str | Iterable[Word], tags: Iterable[Mapping[Any, float] | None]
    ) -> "Automaton":
        """A sentence whose words come with scored categories, which replace the lexicon.

        Args:
            words: The sentence. The grammar need not know its words.
            tags: For each word, a dict of natural logs by category, or by the category's text.
                None in its place leaves that word to the lexicon.
        """
        words = split_words(words)
        if isinstance(tags, str | Mapping) or not isinstance(tags, Iterable):
            raise Error(f"tags is a list with one dict for each word; got {type(tags).__name__}")
        if len(tags := list(tags)) != len(words):
            raise Error(f"tags must have one dict for each of {len(words)} words; got {len(tags)}")
        arcs = []
        for i, (word, scores) in enumerate(zip(words, tags, strict=True)):
            if not isinstance(scores, Mapping | None):
                raise Error(f"tags[{i}] must be a dict of scores by category; got {scores!r}")
            arcs.append(Arc(i, word if scores is None else Bare(word), i + 1))
            for key, given in (scores or {}).items():
                if (score := checked_score(f"tags[{i}][{key!r}]", given)) > -math.inf:
                    arcs.append(Arc(i, Tag(key), i + 1, LogWeight(score)))
        automaton = cls(arcs, {len(words): 1.0})
        automaton._tagged_words = words
        return automaton

    @classmethod
    def bracketed(
        cls,
        words: "str | Iterable[Word] | Automaton",
        brackets: Iterable[tuple[int, int]] | None = None,
    ) -> "Automaton":
        """A sentence in which no constituent may cross a bracket.

        Args:
            words: The sentence, which may be tagged.
            brackets: Pairs `(i, j)`, each round `words[i:j]`. Without them, the brackets are
                written in the sentence, as in `"(the cooks) cooked"`.
        """
        if brackets is None:
            if not isinstance(words, str):
                raise Error("give brackets as pairs (start, end), or write them in a str")
            words, brackets = _read_brackets(words)
        automaton = words if isinstance(words, Automaton) else cls.sentence(words)
        return _plus(automaton, bracket_scores(brackets, automaton.size - 1))

    @cached_property
    def words(self) -> tuple[Word, ...] | None:
        """The sentence, if this is an unweighted chain; otherwise None."""
        if self._tagged_words is not None:
            return None
        is_chain = self.finals == {len(self.arcs): 1.0} and all(
            (arc.source, arc.target, arc.weight) == (i, i + 1, 1.0)
            for i, arc in enumerate(self.arcs)
        )
        return tuple(arc.word for arc in self.arcs) if is_chain else None

    @cached_property
    def is_ordered(self) -> bool:
        """Whether no arc leads back, so that states tell what comes first on a path."""
        return all(arc.source <= arc.target for arc in self.arcs)

    @cached_property
    def _strides(self) -> frozenset[int]:
        return frozenset(arc.target - arc.source for arc in self.arcs)

    def __repr__(self) -> str:
        return f"<Automaton: {self.size} states, {len(self.arcs)} arcs>"


def span_scores_of(automaton: Automaton) -> SpanScores | None:
    """The scores that an input carries for spans."""
    return automaton._span_scores


def tagged_words(automaton: Automaton) -> tuple[Word, ...] | None:
    """The words of a tagged sentence, whose arcs read tags; None for any other input."""
    return automaton._tagged_words


def is_linear(automaton: Automaton) -> bool:
    """Whether this is a sentence, tagged or not, whose states are the places between words."""
    return automaton.words is not None or automaton._tagged_words is not None


def with_span_scores(automaton: Automaton, span_scores: Mapping[Any, Any] | None) -> Automaton:
    """The input with the argument `span_scores` added to any that it has."""
    if span_scores is None:
        return automaton
    scores = given_scores(span_scores, automaton.size)
    return _plus(automaton, scores) if scores.keys else automaton


def unweighted(automaton: Automaton) -> Automaton:
    """The same paths and brackets, in which every arc and final state weighs 1."""
    arcs = [arc._replace(weight=1.0) for arc in automaton.arcs]
    plain = Automaton(arcs, dict.fromkeys(automaton.finals, 1.0))
    plain._span_scores = automaton._span_scores
    return plain


def check_plain(automaton: Automaton, purpose: str) -> None:
    """Raise if the input has scores or tags, which `purpose` cannot take into account."""
    if automaton._span_scores is not None or automaton._tagged_words is not None:
        raise Error(f"{purpose} takes no input with tags, brackets or span scores")


def _plus(automaton: Automaton, scores: SpanScores) -> Automaton:
    scored, old = copy.copy(automaton), automaton._span_scores
    scored._span_scores = scores if old is None else old.plus(scores)
    return scored


def _read_brackets(text: str) -> tuple[list[str], list[tuple[int, int]]]:
    words: list[str] = []
    brackets, opened = [], []
    for token in re.findall(r"[()]|(?:\\[()]|[^\s()])+", plain_text(text)):
        if token == "(":
            opened.append(len(words))
        elif token != ")":
            words.append(re.sub(r"\\([()])", r"\1", token))
        elif opened:
            brackets.append((opened.pop(), len(words)))
        else:
            raise Error(f"the bracket after word {len(words)} closes nothing; as a word it is \\)")
    if opened:
        raise Error(f"the bracket before word {opened[-1] + 1} is not closed; as a word it is \\(")
    return words, brackets


def strides(automaton: Automaton) -> frozenset[int]:
    """By how many states the arcs lead on."""
    return automaton._strides


def has_loop(automaton: Automaton) -> bool:
    """Whether some arc leads to its own state or an earlier one."""
    return min(strides(automaton), default=1) < 1
