"""`train`, and what it returns."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.corpus.frequencies import CorpusSource, open_corpus
from abstractgrammar.engine.running import EngineName
from abstractgrammar.errors import Error, GrammarWarning
from abstractgrammar.files.output import check_writable
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar, Parser, parser_for
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import AbstractGrammar
from abstractgrammar.support.table import Table
from abstractgrammar.training.checkpoints import State
from abstractgrammar.training.model import Model
from abstractgrammar.training.rounds import ROUNDS, TOLERANCE, Settings, Trainer
from abstractgrammar.training.weight_files import save_weights
from abstractgrammar.transform.conversion import candidates, save, write

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Training:
    """A trained grammar, and how it came about.

    Attributes:
        grammar: The grammar with its new weights.
        rounds: A row for each round from 0, with the `log_likelihood` of its weights, and for
            variational Bayes the `lower_bound` on the log evidence.
        converged: False if training stopped only because the rounds ran out.
        unparsed: The `line`, `sentence`, `frequency` and `reason` of each sentence left out, and
            whether that is an `error`, such as a limit.
    """

    def __init__(self, trainer: Trainer, state: State) -> None:
        self._model, self._weights = trainer.model, state.weights
        self.grammar = self._model.grammar(state.weights)
        self.rounds = round_table(trainer.settings, state)
        self.converged = trainer.settings.has_converged(state.scores)
        self.unparsed = unparsed_table(trainer, state)

    @property
    def log_likelihood(self) -> float:
        """The natural log of the weight that `grammar` gives the parsed sentences."""
        return float(self.rounds[-1]["log_likelihood"])

    @property
    def weights(self) -> Table:
        """Each parameter's `distribution` and `outcome`, as text, and its `weight`."""
        columns = ("distribution", "outcome", "weight")
        rows = zip(self._model.names(), self._weights.tolist(), strict=True)
        return Table(columns, (dict(zip(columns, (*n, w), strict=True)) for n, w in rows))

    def save(self, path: str | os.PathLike[str], notation: str | None = None) -> None:
        """Write the grammar as `save` does, or its weights alone to a `.weights` file."""
        if _is_for_weights(path, notation):
            save_weights(self._model, self._weights, path)
        else:
            save(_within_limits(self.grammar, self._model), path, notation)

    def __repr__(self) -> str:
        return (
            f"<Training: log-likelihood {self.log_likelihood:.6g} after {len(self.rounds) - 1} "
            f"round(s), {len(self.unparsed):,} sentence(s) unparsed>"
        )


def train(
    grammar: Grammar,
    corpus: CorpusSource,
    *,
    method: str = "em",
    rounds: int = ROUNDS,
    tolerance: float = TOLERANCE,
    prior: float | None = None,
    seed: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    on_round: Callable[[dict[str, Any]], object] | None = None,
    frequencies: bool | None = None,
    bracketed: bool = False,
    encoding: str | None = None,
    executor: "Executor | None" = None,
    timeout: float | None = None,
    engine: EngineName = "auto",
    limits: Limits = DEFAULT_LIMITS,
) -> Training:
    """Fit a grammar's weights to sentences. The grammar itself is not changed.

    Args:
        grammar: Any grammar. Unless it has `parameter` and `with_weights`, each category gets
            a distribution over its rules. If those cannot be listed quickly, training fits the
            rules that the corpus uses.
        corpus: A file's name; or sentences, `(sentence, frequency)` pairs, or a dict of them.
        method: "em" for inside-outside, "vb" for variational Bayes, or "frequency" to count
            every derivation of a sentence with the sentence's whole frequency.
        rounds: The most rounds to run.
        tolerance: Stop when a round gains no more than this, relatively; with 0, never.
        prior: For "vb", the parameter of the symmetric Dirichlet priors; by default, 1.
        seed: Perturb the first weights at random, to break a symmetry.
        checkpoint: A file to write after each round, and to resume from if it exists.
        on_round: Called after each round with its row of `Training.rounds`.
        frequencies: Whether each line of the file begins with one; by default, in `.train` files.
        bracketed: Whether `(` and `)` in the sentences are brackets that no constituent may cross.
        encoding: The file's encoding; by default, detected.
        executor: Where to parse; by default, here.
        timeout: Seconds allowed for each sentence.
        engine: As for `Parser`.
        limits: As for `Parser`.
    """
    settings = Settings(method, rounds, tolerance, prior, seed)
    source = prepared(grammar, engine, limits)
    mapper = partial(map_sentences, executor=executor, timeout=timeout)
    with open_corpus(
        corpus, frequencies, bracketed, encoding, source.limits, source.words
    ) as sentences:
        trainer = Trainer.of(source, sentences, settings, mapper, timeout, checkpoint)
        for state in trainer.states(checkpoint):
            if on_round is not None:
                on_round(round_table(settings, state)[-1])
        training = Training(trainer, state)
    if training.unparsed:
        message = f"{len(training.unparsed):,} sentence(s) have no parse; see Training.unparsed"
        warnings.warn(message, GrammarWarning, stacklevel=2)
    total, exceeds_one = total_weight(trainer.model, state)
    if exceeds_one:
        warnings.warn(total, GrammarWarning, stacklevel=2)
    return training


def round_table(settings: Settings, state: State) -> Table:
    """See `Training.rounds`."""
    columns = ("round", "log_likelihood", "lower_bound")[: 3 if settings.method == "vb" else 2]
    rows = ((number, *score) for number, score in enumerate(state.scores))
    return Table(columns, (dict(zip(columns, row, strict=False)) for row in rows))


def unparsed_table(trainer: Trainer, state: State) -> Table:
    """See `Training.unparsed`."""
    columns = ("line", "sentence", "frequency", "reason", "error")
    rows = [
        (line, _show(entry.sentence), frequency, *state.left_out[entry.line])
        for entry in (trainer.corpus if state.left_out else ())
        if entry.line in state.left_out
        for line, frequency in entry.lines
    ]
    return Table(columns, (dict(zip(columns, row, strict=True)) for row in sorted(rows)))


def _show(sentence: object) -> str:
    words = getattr(sentence, "words", sentence)
    return " ".join(map(str, words)) if isinstance(words, tuple) else repr(sentence)


def total_weight(model: Model, state: State) -> tuple[str, bool]:
    """What to tell the user if tied weights do not total 1, and whether they total more."""
    if model.part or not model.is_tied:
        return "", False
    from abstractgrammar.weights import branching, totals

    log_total = branching.Weights(model.numbered(state.weights)).log_total
    if abs(log_total) <= totals.TOLERANCE:
        return "", False
    total = f"the trained grammar's total weight is {branching.show_weight(log_total)}"
    if log_total > 0:
        return (
            f"{total}, so its likelihoods are weights and not probabilities; for those, train "
            "its list of rules (convert, or list_rules)"
        ), True
    return f"{total}; renormalise it for surprisal", False


def check_output(model: Model, path: str, notation: str | None) -> None:
    """Raise now what `Training.save` would raise after all the work."""
    check_writable(path)
    if _is_for_weights(path, notation):
        return
    target, ones = Path(path), np.ones_like(model.given)
    trial = model.grammar(model.normalised(ones, ones))
    try:
        with warnings.catch_warnings(action="ignore"):  # saving will give them
            written = write(_within_limits(trial, model), candidates(notation, target))
    except Error as error:
        raise type(error)(f"{error}\nA .weights file can hold any grammar's weights.") from None
    for suffix in written.companions:
        check_writable(target.with_suffix(suffix))


def _within_limits(grammar: AbstractGrammar, model: Model) -> Parser:
    return parser_for(prepared(grammar, model.source.engine, model.source.limits))


def _is_for_weights(path: str | os.PathLike[str], notation: str | None) -> bool:
    return (notation or Path(path).suffix.lower().removeprefix(".")) == "weights"
