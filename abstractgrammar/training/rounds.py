"""The rounds of training: go through the corpus for counts, and make weights of the counts.

Round 0 scores the first weights. Each later round makes new ones and scores those, so the last
log-likelihood is that of the grammar that is returned.
"""

import math
import os
import random
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.corpus.frequencies import Corpus, Entry
from abstractgrammar.errors import Error, GrammarError, LimitError
from abstractgrammar.files.output import check_writable
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.inputs.automaton import span_scores_of
from abstractgrammar.inputs.unknown_words import read_input, read_words
from abstractgrammar.limits import check_time
from abstractgrammar.prepared.grammar import Prepared, as_automaton, check_brackets
from abstractgrammar.training.checkpoints import (
    LeftOut,
    Run,
    Score,
    State,
    is_of_whole_grammar,
    read_checkpoint,
    write_checkpoint,
)
from abstractgrammar.training.counting import Weighings, count_uses, expect, weighing
from abstractgrammar.training.dirichlet import dirichlet
from abstractgrammar.training.discovery import Discovery, used_transitions
from abstractgrammar.training.model import FIXED, Model, Vector, has_parameters
from abstractgrammar.transform.listing import is_quickly_listed

METHODS = ("frequency", "em", "vb")
ROUNDS, TOLERANCE = 100, 1e-7
Mapper = Callable[[Callable[[Any, Entry], Any], Any, Iterable[Entry]], Iterable[tuple[Entry, Any]]]


@attrs.frozen
class Settings:
    """See `train`."""

    method: str = "em"
    rounds: int = ROUNDS
    tolerance: float = TOLERANCE
    prior: float | None = None
    seed: int | None = None

    def __attrs_post_init__(self) -> None:
        if self.method not in METHODS:
            raise Error(f"the method is one of {', '.join(METHODS)}; got {self.method!r}")
        check_amount("rounds", self.rounds)
        if not (isinstance(self.tolerance, Real) and 0 <= self.tolerance < math.inf):
            raise Error(f"the tolerance is finite and not negative; got {self.tolerance!r}")
        if self.prior is not None and self.method != "vb":
            raise Error("only the method vb has a prior")
        if not (isinstance(self.alpha, Real) and 1e-100 <= self.alpha <= 1e100):
            raise Error(f"the prior is a positive number, from 1e-100 to 1e100; got {self.prior!r}")
        if not isinstance(self.seed, int | None):
            raise Error(f"a seed is a whole number; got {self.seed!r}")
        if self.seed is not None and self.method == "frequency":
            raise Error("the method frequency starts from no weights, so it takes no seed")

    @property
    def alpha(self) -> float:
        """The Dirichlet prior's parameter."""
        return 1.0 if self.prior is None else self.prior

    def has_converged(self, scores: list[Score]) -> bool:
        """Whether the last round gained too little to go on."""
        if self.method == "frequency":
            return True
        values = [s.lower_bound if self.method == "vb" else s.log_likelihood for s in scores[-2:]]
        before, after = values[0], values[-1]
        if len(values) < 2 or before is None or after is None or not self.tolerance:
            return False
        return after - before <= self.tolerance * abs(after)


@attrs.define
class Trainer:
    """One run. `mapper` is `map_sentences`, with whatever says where and how to run."""

    model: Model
    corpus: Corpus
    settings: Settings
    mapper: Mapper
    left_out: dict[int, LeftOut]  # by finding the model and by the first pass; see `State`

    @classmethod
    def of(
        cls,
        grammar: Prepared,
        corpus: Corpus,
        settings: Settings,
        mapper: Mapper,
        timeout: float | None,
        resumed: str | os.PathLike[str] | None,
    ) -> "Trainer":
        """A run on all rules if they are quickly listed, and else on those that the corpus uses."""
        has_parameters(grammar)
        if is_quickly_listed(grammar) or is_of_whole_grammar(resumed):
            return cls(Model(grammar), corpus, settings, mapper, {})
        part, left_out = Discovery(grammar), {}
        known = grammar.capabilities.known_words()
        words, any_parsed = None if known is None else set(known), False
        # This is done here, since workers need not be able to load the grammar.
        for entry, used in map_sentences(used_transitions, grammar, corpus, timeout=timeout):
            if isinstance(used, GrammarError):
                raise used
            if isinstance(used, Error):
                left_out[entry.line] = LeftOut(str(used), is_error=True)
            elif used is None:
                left_out[entry.line] = LeftOut(_why_rejected(entry, words, grammar))
            else:
                any_parsed = True
                part.add(used)
        if not any_parsed:
            raise _nothing_parsed(left_out)
        return cls(Model(grammar, part), corpus, settings, mapper, left_out)

    def states(
        self, checkpoint: str | os.PathLike[str] | None, *, restart: bool = False
    ) -> Iterator[State]:
        """The state after each round, once it is saved. The first may be the checkpoint's."""
        run = {} if checkpoint is None else self._identity()
        if checkpoint is not None:
            check_writable(checkpoint)
        if checkpoint is not None and Path(checkpoint).exists() and not restart:
            state = read_checkpoint(checkpoint, run, len(self.model.parameters))
            self.left_out = state.left_out
        else:
            state = self._first()
        while True:
            if checkpoint is not None:
                write_checkpoint(checkpoint, run, state)
            yield state
            is_last = len(state.scores) > self.settings.rounds
            if is_last or self.settings.has_converged(state.scores):
                return
            state = self._next(state)

    def _identity(self) -> Run:
        return {
            "grammar": self.model.digest(),
            "corpus": self.corpus.digest,
            "method": self.settings.method,
            "prior": float(self.settings.alpha),
            "seed": self.settings.seed,
        } | ({"rules": "corpus"} if self.model.part else {})

    def _first(self) -> State:
        generator, is_seeded = random.Random(self.settings.seed), self.settings.seed is not None
        factors = [0.5 + generator.random() if is_seeded else 1.0 for _ in self.model.given]
        weights = self.model.first_weights(factors)
        if self.settings.method == "frequency":
            weights = self._relative_frequencies(weights)
        counts, _, fit = self._expect(weights, is_first_pass=self.settings.method != "frequency")
        return State(weights, counts, [Score(fit)], self.left_out)

    def _next(self, state: State) -> State:
        if self.settings.method == "em":
            weights = self.model.normalised(state.counts, state.weights)
            counts, _, fit = self._expect(weights)
            score = Score(fit)
        else:
            weights = self.model.normalised(state.counts + self.settings.alpha, state.weights)
            logs, divergence = dirichlet(self.model, state.counts, self.settings.alpha)
            counts, evidence, fit = self._expect(np.exp(logs), weights)
            score = Score(fit, evidence - divergence)
        return State(weights, counts, [*state.scores, score], self.left_out)

    def _expect(
        self, weights: Vector, scored: Vector | None = None, *, is_first_pass: bool = False
    ) -> tuple[Vector, float, float]:
        """The expected counts, and the corpus's log weight under `weights` and under `scored`."""
        model = self.model
        counting = weighing(model.log_weights(weights))
        scoring = None if scored is None else weighing(model.log_weights(scored))
        uses, inside, fit = np.zeros(len(model.parameter_of)), 0.0, 0.0
        weighings = Weighings(model.prepared, counting, scoring)
        for entry, found in self._pass(expect, weighings, weights, is_first_pass):
            frequency = entry.frequency
            uses[found.rules] += found.counts * float(frequency)
            inside += frequency * found.log_inside
            fit += frequency * found.log_probability
        is_free = model.parameter_of != FIXED
        counts = np.bincount(model.parameter_of[is_free], uses[is_free], len(weights))
        if not np.isfinite(counts).all():
            raise Error("the expected count of some rule is infinite, so it cannot be trained")
        return counts.astype(np.float64), inside, fit

    def _relative_frequencies(self, otherwise: Vector) -> Vector:
        """Every derivation counts with its sentence's whole frequency. The sums are exact."""
        model = self.model
        parameter_of, distribution_of = model.parameter_of.tolist(), model.distribution_of.tolist()
        counts: defaultdict[int, int | Fraction] = defaultdict(int)
        for entry, uses in self._pass(count_uses, model.prepared, None, is_first=True):
            if uses == math.inf:
                raise Error(
                    f"the sentence on line {entry.line} has infinitely many derivations, and the "
                    "method frequency would count each in full; use the method em"
                )
            given = entry.frequency
            frequency = given if isinstance(given, int) else Fraction(given)
            for rule, count in uses.items():
                counts[parameter_of[rule]] += frequency * count
        counts.pop(FIXED, None)
        totals: defaultdict[int, int | Fraction] = defaultdict(int)
        for parameter, count in counts.items():
            totals[distribution_of[parameter]] += count
        weights = otherwise.copy()
        for parameter, group in enumerate(distribution_of):
            if totals[group]:
                weights[parameter] = float(counts[parameter] / totals[group])
        return weights

    def _check_corpus(self) -> None:
        """Apply the grammar's own refusals, of which the numbered rules know nothing."""
        source = self.model.source
        if source.capabilities.why_refused or source.capabilities.why_no_brackets:
            for entry in self.corpus:
                check_brackets(source.capabilities, automaton := as_automaton(entry.sentence))
                try:
                    source.tabling.admit(read_input(source.capabilities, automaton))
                except LimitError as refusal:
                    self.left_out[entry.line] = LeftOut(str(refusal), is_error=True)

    def _pass(
        self,
        function: Callable[[Any, Entry], Any],
        context: object,
        weights: Vector | None,
        is_first: bool,
    ) -> Iterator[tuple[Entry, Any]]:
        """The sentences that have a result. Only the first pass may leave one out."""
        left_out = self.left_out
        if is_first:
            self._check_corpus()
        words = cache(lambda: set(self.model.numbered(weights).terminals()))
        entries, any_parsed = (entry for entry in self.corpus if entry.line not in left_out), False
        for entry, outcome in self.mapper(function, context, entries):
            check_time()
            if outcome is not None and not isinstance(outcome, Error):
                any_parsed = True
                yield entry, outcome
            elif not is_first:
                # Likelihoods of different sets of sentences could not be compared.
                cause = outcome or "its weight is now too small for a floating-point number"
                raise Error(f"the sentence on line {entry.line} was parsed before, but: {cause}")
            elif outcome is None:
                left_out[entry.line] = LeftOut(_why_rejected(entry, words(), self.model.source))
            else:
                left_out[entry.line] = LeftOut(str(outcome), is_error=True)
        if not any_parsed:
            raise _nothing_parsed(left_out)


def _nothing_parsed(left_out: dict[int, LeftOut]) -> Error:
    line, why = next(iter(left_out.items()))
    return Error(f"no sentence of the corpus has a parse; on line {line}: {why.reason}")


def _why_rejected(entry: Entry, vocabulary: set[Hashable] | None, grammar: Prepared) -> str:
    automaton = as_automaton(entry.sentence)
    words = automaton.words or ()
    for place, word in enumerate(read_words(grammar.capabilities, words)):
        if vocabulary is not None and word not in vocabulary:
            is_number = place == 0 and str(word).isdigit()
            advice = " (if it is a frequency, give --frequencies)" if is_number else ""
            return f"no usable rule has the word {word!r}{advice}"
    condition = " fits its brackets" if span_scores_of(automaton) else ""
    return f"no derivation of positive weight{condition}"
