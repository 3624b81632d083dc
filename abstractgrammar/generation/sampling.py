"""Random sentences, each derivation drawn in proportion to its weight."""

import math
import random
import warnings
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import accumulate, count, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.ropes import apply, sentence_of
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.errors import Error, GrammarError, GrammarWarning, LimitError
from abstractgrammar.forest.packed import check_amount
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, afford, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import Prepared, prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.semirings.builtin import LOG_INSIDE
from abstractgrammar.semirings.evaluate import Hyperedge, evaluate, product
from abstractgrammar.transform.listing import listing_within
from abstractgrammar.transform.operations import check_dimensions, has_own_algebra
from abstractgrammar.transform.sentences import Sentences, is_recursive
from abstractgrammar.transform.steps import ROOT, Cell, Cells, binary_steps

if TYPE_CHECKING:
    from abstractgrammar.weights.branching import Weights

_TOP = object()  # stands above the start categories
_MOST_MISSES = 1_000  # overlong draws in a row, before the lengths are worked out instead
_ITEMS_IN_A_NODE = 10  # a node of a derivation takes the room of so many chart items
_SENTENCE_COST = 10  # in chart items
_DAMPING = 0.9
_BOUND_THE_LENGTH = "bound the length with --max-length or max_length=..."
_INFINITE_WEIGHT = (
    "cannot sample: a cycle of rules that add no word gives a sentence infinite weight"
)


class _Option(NamedTuple):
    log_weight: float
    operation: Operation
    children: Sequence[Hashable]


def sample(
    grammar: Grammar,
    n: int,
    *,
    seed: int | None = None,
    max_length: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> list[Sentence]:
    """`n` independent sentences, as tuples of words, each as likely as its share of the weight.

    Where the weights do not sum to 1, a `GrammarWarning` says so. Where their sum is infinite
    there are no shares: a grammar without weights then gives each rule of a category the same
    chance, and one with weights needs `max_length`.

    Args:
        grammar: Any grammar with a vocabulary; without `max_length`, one that can be listed.
        n: How many sentences to draw.
        seed: Gives the same sentences in every run.
        max_length: Draw from the sentences of at most so many words, in the same proportions.
        limits: The largest work to attempt.
    """
    check_amount("n", n)
    source = prepared(grammar, limits=limits)
    afford(source.limits, (int(n) - 1) * _SENTENCE_COST, f"a sample of {n:,} sentences")
    return list(islice(random_sentences(source, seed, max_length), n))


def random_sentences(
    grammar: Prepared, seed: int | None, max_length: int | None
) -> Iterator[Sentence]:
    """`sample`, without end."""
    if not isinstance(seed, int | None):
        raise Error(f"a seed is a whole number; got {seed!r}")
    if max_length is None:
        listing, is_whole = grammar.listing(), True
    else:
        check_amount("max_length", max_length)
        listing, is_whole = listing_within(grammar, max_length)
    check_dimensions(listing)
    from abstractgrammar.weights.branching import Weights

    if (weights := Weights(listing)).irregularity:
        return _draws_from_a_list(weights, random.Random(seed), max_length, grammar.limits)
    weights = _weights_to_draw_by(weights, is_bounded=max_length is not None, is_whole=is_whole)
    return _draws(weights, random.Random(seed), max_length, grammar.limits)


def is_weighted(grammar: RuleGrammar) -> bool:
    """Whether some rule weighs other than 1."""
    return any(rule.weight != 1 for rule in grammar.rules)


def _weights_to_draw_by(weights: "Weights", *, is_bounded: bool, is_whole: bool) -> "Weights":
    from abstractgrammar.weights.branching import Verdict, Weights

    grammar = weights.grammar
    verdict, message = weights.diagnosis
    endless = (Verdict.CRITICAL, Verdict.ILL_CONDITIONED)
    if not is_whole and (is_weighted(grammar) or verdict is Verdict.EMPTY):
        return weights  # the total of a part says nothing of the grammar
    if verdict is Verdict.EMPTY:
        raise GrammarError(f"cannot sample: {message}")
    if verdict is Verdict.PROPER:
        return weights
    if not is_weighted(grammar):
        message = "the grammar has no weights, so each derivation has the same chance"
        if verdict is Verdict.DIVERGENT:
            message = "the grammar has no weights, so each rule of a category has the same chance"
            weights = Weights(_evenly_weighted(grammar, 1))
            if weights.diagnosis.verdict in endless:
                message += f", times {_DAMPING} to keep the expected length finite"
                weights = Weights(_evenly_weighted(grammar, _DAMPING))
    elif verdict is Verdict.DIVERGENT and not is_bounded:
        raise GrammarError(f"cannot sample: {message}; {_BOUND_THE_LENGTH}")
    else:
        message += "; sentences are drawn in proportion to their weights"
    warnings.warn(message, GrammarWarning, stacklevel=4)
    return weights


def _evenly_weighted(grammar: RuleGrammar, total: float) -> RuleGrammar:
    rivals = Counter(rule.category for rule in grammar.rules)
    rules = [attrs.evolve(rule, weight=total / rivals[rule.category]) for rule in grammar.rules]
    return RuleGrammar(rules, grammar.starts)


def _draws(
    weights: "Weights", generator: random.Random, max_length: int | None, limits: Limits
) -> Iterator[Sentence]:
    """Overlong draws are thrown away while that is quick. Both methods are exact."""
    grammar = RuleGrammar(weights.rules, weights.starts)
    is_opaque = any(map(has_own_algebra, grammar.rules))
    if math.isfinite(weights.log_total):
        drawer = _Drawer(_options_by_category(weights), generator, limits)
        longest = min(limits.sentence_length, math.inf if max_length is None else max_length)
        keeps_words = not is_opaque and not grammar.may_erase()
        misses = 0
        while misses < _MOST_MISSES:
            sentence = drawer.draw(longest, longest if keeps_words else math.inf)
            if sentence is not None:
                misses = 0
                yield sentence
            elif longest == max_length:
                misses += 1
            else:
                error = limits.exceeded("sentence_length", "words in a sample")
                raise LimitError(f"{error}, or {_BOUND_THE_LENGTH}")
    assert max_length is not None
    if max_length > limits.sentence_length:
        raise limits.exceeded("sentence_length", "words in a sample")
    if is_opaque:
        yield from _draws_from_a_list(weights, generator, max_length, limits)
    drawer = _Drawer(_options_by_length(grammar, max_length, limits), generator, limits)
    while True:
        sentence = drawer.draw(max_length, math.inf)
        assert sentence is not None
        yield sentence


def _draws_from_a_list(
    weights: "Weights", generator: random.Random, max_length: int | None, limits: Limits
) -> Iterator[Sentence]:
    """For another algebra: weigh every sentence by parsing it, and draw from those."""
    grammar = RuleGrammar(weights.rules, weights.starts)
    if max_length is None and is_recursive(grammar):
        raise GrammarError(f"cannot sample: {weights.why_no_total}; {_BOUND_THE_LENGTH}")
    source = Sentences(grammar, limits)
    source.warn()
    sentences = list(source.up_to(math.inf if max_length is None else max_length))
    log_weights = [source.parse(words).log_inside() for words in sentences]
    if (top := max(log_weights, default=-math.inf)) == math.inf:
        raise GrammarError(_INFINITE_WEIGHT)
    if top == -math.inf:
        bound = "" if max_length is None else f" has up to {max_length} words"
        raise Error(f"cannot sample: no sentence of positive weight{bound or ' exists'}")
    bounds = list(accumulate(math.exp(each - top) for each in log_weights))
    return (generator.choices(sentences, cum_weights=bounds)[0] for _ in count())


def _options_by_category(weights: "Weights") -> Callable[[Any], list[_Option]]:
    options = defaultdict(list)
    for rule, share in zip(weights.rules, weights.log_probabilities.tolist(), strict=True):
        options[rule.category].append(_Option(share, rule.operation, rule.children))
    options[_TOP] = [_Option(weights.log_totals[s], CONCATENATE, [s]) for s in weights.starts]
    return options.__getitem__


def _options_by_length(
    grammar: RuleGrammar, max_length: int, limits: Limits
) -> Callable[[Any], list[_Option]]:
    """Choices among cells, each weighed by the total of all that it holds."""
    cells = Cells(binary_steps(grammar, max_length, limits))
    words = cells.steps.words
    totals: dict[Cell, float] = {(node, size): 0.0 for node, (_, size) in words.items()}
    room = limits.chart_items

    def incoming(cell: Cell) -> Sequence[Hyperedge[Cell]]:
        nonlocal room
        edges = [(step.completion, tails) for step, tails in cells.ways(cell)]
        if (room := room - _ITEMS_IN_A_NODE * len(edges)) < 0:
            raise limits.exceeded("chart_items", "chart items' worth of ways to divide a length")
        return edges

    roots = [(ROOT, size) for size in range(max_length + 1) if cells.sizes[ROOT] >> size & 1]
    if not roots:
        raise Error(f"cannot sample: no sentence of positive weight has up to {max_length} words")
    evaluate(roots, incoming, LOG_INSIDE, totals)
    if any(totals[root] == math.inf for root in roots):
        raise GrammarError(_INFINITE_WEIGHT)

    def options(cell: Any) -> list[_Option]:
        if cell is _TOP:
            return [_Option(totals[root], CONCATENATE, [root]) for root in roots]
        if cell[0] in words:
            return [_Option(0.0, CONCATENATE, [Terminal(words[cell[0]][0])])]
        found = []
        for step, tails in cells.ways(cell):
            log_weight = product((step.completion, tails), LOG_INSIDE, totals.__getitem__)
            found.append(_Option(log_weight, TupleOperation(step.components), tails))
        return found

    return options


class _Drawer:
    """Draws derivations from the top down, given each symbol's options."""

    def __init__(
        self, options: Callable[[Any], list[_Option]], generator: random.Random, limits: Limits
    ) -> None:
        self._generator, self._limits = generator, limits
        self._choice = cache(lambda symbol: _with_bounds(options(symbol)))

    def draw(self, longest: float, most_leaves: float) -> Sentence | None:
        """A sentence, or None if it has too many words or its derivation too many leaves."""
        nodes: list[_Option | Terminal] = []
        stack: list[Hashable] = [_TOP]
        while stack:
            symbol = stack.pop()
            if isinstance(symbol, Terminal):
                nodes.append(symbol)
                if (most_leaves := most_leaves - 1) < 0:
                    return None
                continue
            check_time()
            if len(nodes) * _ITEMS_IN_A_NODE > self._limits.chart_items:
                raise self._limits.exceeded("chart_items", "chart items' worth of a derivation")
            options, bounds = self._choice(symbol)
            point = self._generator.random() * bounds[-1]
            nodes.append(option := options[bisect_right(bounds, point, hi=len(bounds) - 1)])
            stack += reversed(option.children)
        values: list[Any] = []
        for node in reversed(nodes):
            if isinstance(node, Terminal):
                values.append(((node.word,),))
                continue
            check_time()
            children = [values.pop() for _ in node.children]
            values.append(apply(node.operation, children, self._limits))
        return sentence_of(values[0], longest)


def _with_bounds(options: list[_Option]) -> tuple[list[_Option], list[float]]:
    top = max(option.log_weight for option in options)
    return options, list(accumulate(math.exp(option.log_weight - top) for option in options))
