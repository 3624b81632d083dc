"""The projective trees over a table of arc scores.

This is Eisner's algorithm ("Three new probabilistic models for dependency parsing"), as a small
context-free grammar whose spans are scored. The input is the root and the words, all alike:

    tree         -> rightward right          between   -> right | right left
    right        -> word | rightward right   rightward -> between, by way of a label
    left         -> leftward | left leftward leftward  -> between, by way of a label

As in `halves`, `right` is a word with all that hangs to its right, and `left` is what hangs to the
left of the word after it. So an arc over the span from i to j joins the words i and j.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import abstractgrammar as ag
from formalisms.dependency.halves import spans_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Array = NDArray[np.float64]

WORD = "word"
_LARGEST = 1e12  # as for the score of a span


class _Labelled(NamedTuple):
    """The category that carries an arc's score."""

    direction: str
    label: int


def parser_for(labels: int) -> ag.Parser:
    """A parser for arcs with so many labels."""
    rules = [
        ag.Rule("tree", ["rightward", "right"]),
        ag.Rule("right", [ag.Terminal(WORD)]),
        ag.Rule("right", ["rightward", "right"]),
        ag.Rule("left", ["leftward"]),
        ag.Rule("left", ["left", "leftward"]),
        ag.Rule("between", ["right"]),
        ag.Rule("between", ["right", "left"]),
    ]
    for direction in "rightward", "leftward":
        for arc in (_Labelled(direction, label) for label in range(labels)):
            rules += [ag.Rule(arc, ["between"]), ag.Rule(direction, [arc])]
    return ag.Parser(ag.RuleGrammar(rules, ["tree"]))


class ProjectiveTrees:
    """What `parse_arcs` returns. It is true if some tree is allowed, and computes on demand."""

    def __init__(self, scores: "Array", words: Sequence[str], labels: Sequence[str]) -> None:
        self._shape, self._words, self._labels = scores.shape, words, labels
        self._scores = scores.reshape(len(scores), len(scores), len(labels))

    # An arc's label depends on nothing else. So most questions need only the sum of its labels,
    # or the best of them, and then the chart is no larger than without labels.

    @cached_property
    def _all(self) -> ag.Forest:
        return _parse(self._scores)

    @cached_property
    def _summed(self) -> ag.Forest:
        return _parse(self._totals) if len(self._labels) > 1 else self._all

    @cached_property
    def _greatest(self) -> ag.Forest:
        is_labelled = len(self._labels) > 1
        return _parse(self._scores.max(axis=2, keepdims=True)) if is_labelled else self._all

    @cached_property
    def _totals(self) -> "Array":
        greatest = np.maximum(self._scores.max(axis=2, keepdims=True), -_LARGEST)
        with np.errstate(divide="ignore", under="ignore"):
            logs: Array = np.log(np.exp(self._scores - greatest).sum(axis=2, keepdims=True))
        logs += greatest
        return logs

    def __bool__(self) -> bool:
        return bool(self._summed)

    def count(self) -> int:
        """The number of trees that have no forbidden arc."""
        return int(self._all.count())

    def log_inside(self) -> float:
        """The log of the sum of exp(score) over all trees; -inf if there are none."""
        return self._summed.log_inside()

    def log_viterbi(self) -> float:
        """The score of the best tree; -inf if there is none."""
        return self._greatest.log_viterbi()

    def entropy(self) -> float:
        """The entropy, in bits, of the trees drawn by weight."""
        return self._all.entropy()

    def marginals(self) -> "Array":
        """The probability of each arc, in the shape of the scores; all 0 if there is no tree."""
        if not self:
            return np.zeros(self._shape)
        rightward = self._summed.span_marginals(_Labelled("rightward", 0))
        leftward = self._summed.span_marginals(_Labelled("leftward", 0))
        marginals: Array = (rightward + leftward.T)[:-1, :-1]
        if len(self._labels) > 1:
            with np.errstate(under="ignore"):
                shares = np.exp(self._scores - np.maximum(self._totals, -_LARGEST))
                marginals = marginals[:, :, None] * shares
        return marginals.reshape(self._shape)

    def heads(self) -> list[int] | None:
        """The head of each word in the best tree, or None if there is no tree."""
        return None if self._best is None else [head for head, _ in self._best]

    def labels(self) -> list[int] | None:
        """The number of each word's label in the best tree, or None if there is no tree."""
        return None if self._best is None else [label for _, label in self._best]

    def best(self) -> ag.DependencyTree | None:
        """The tree with the greatest score, or None."""
        return None if self._best is None else self._tree(self._best)

    @cached_property
    def _best(self) -> list[tuple[int, int]] | None:
        if (best := self._greatest.best()) is None:
            return None
        arcs = enumerate(_arcs(best), start=1)
        return [(head, int(self._scores[head, word].argmax())) for word, (head, _) in arcs]

    def kbest(self, k: int) -> list[tuple[ag.DependencyTree, float]]:
        """The `k` best trees, each with its score, best first; fewer if there are no more."""
        return [(self._tree(_arcs(each)), each.log_weight) for each in self._all.kbest(k)]

    def sample(self, n: int, *, seed: int | None = None) -> list[ag.DependencyTree]:
        """`n` independent trees, each drawn in proportion to exp(score)."""
        return [self._tree(_arcs(each)) for each in self._all.sample(n, seed=seed)]

    def _tree(self, arcs: list[tuple[int, int]]) -> ag.DependencyTree:
        heads, labels = zip(*arcs, strict=True)
        return ag.DependencyTree(self._words, heads, [self._labels[label] for label in labels])

    def __repr__(self) -> str:
        return f"<ProjectiveTrees over {len(self._words):,} word(s)>"


def parse_arcs(
    scores: "ArrayLike",
    *,
    words: str | Iterable[object] | None = None,
    labels: Iterable[object] | None = None,
) -> ProjectiveTrees:
    """All projective trees in which the root has one dependent. A tree sums its arcs' scores.

    Args:
        scores: `scores[head, dependent]` for n words, of shape (n + 1, n + 1), where 0 is the
            root; or `scores[head, dependent, label]`. They are natural logs, and -inf forbids.
            The diagonal and column 0 are in no tree.
        words: What the trees show as words; by default, their numbers.
        labels: What the trees show as labels; by default, their numbers.
    """
    array = _checked(scores)
    size, depth = len(array), array.shape[2] if array.ndim == 3 else 1
    shown = _names("words", words, [str(number) for number in range(1, size)])
    names = _names("labels", labels, list(map(str, range(depth))) if array.ndim == 3 else [""])
    return ProjectiveTrees(array, shown, names)


def _parse(scores: "Array") -> ag.Forest:
    size, _, depth = scores.shape
    tables = np.full((depth, size + 1, size + 1), -math.inf)
    tables[:, :size, :size] = scores.transpose(2, 0, 1)
    spans = span_scores(tables, np.zeros(tables[0].shape))
    return parser_for(depth).parse([WORD] * size, span_scores=spans)


def span_scores(tables: Iterable[Any], zeros: Any) -> dict[Hashable, Any]:
    """The scores of the grammar's spans, in arrays or tensors whose last two axes are positions.

    Args:
        tables: The arc scores of each label, with one more row and column.
        zeros: Of the shape of a table.
    """
    # The root's half stays bare, so that only the rule for `tree` gives it a dependent.
    zeros[..., 0, 2:] = -math.inf
    spans: dict[Hashable, Any] = {"right": zeros}
    for label, table in enumerate(tables):
        spans[_Labelled("rightward", label)] = table
        spans[_Labelled("leftward", label)] = table.swapaxes(-1, -2)
    return spans


def _arcs(derivation: ag.Derivation) -> list[tuple[int, int]]:
    """Each word's head and label."""
    arcs: dict[int, tuple[int, int]] = {}
    for node, start, end in spans_of(derivation):
        match node.category:
            case _Labelled("rightward", label):
                arcs[end] = start, label
            case _Labelled("leftward", label):
                arcs[start] = end, label
    return [arcs[word] for word in sorted(arcs)]


def _checked(scores: Any) -> "Array":
    if hasattr(scores, "detach"):  # a tensor that records gradients will not convert itself
        scores = scores.detach().cpu().double()
    try:
        given = np.asarray(scores)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"it holds {given.dtype.name}")
        array = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ag.Error(f"scores must be an array of real numbers: {error}") from None
    if array.ndim not in (2, 3) or array.shape[0] != array.shape[1] or not array.size:
        raise ag.Error(
            "scores must have the shape (n + 1, n + 1) for n words, or (n + 1, n + 1, labels); "
            f"got {array.shape}"
        )
    check_values(array)
    return array


def check_values(scores: "Array") -> None:
    """Raise for a score that the parser would refuse, but at its place among the arcs."""
    if not (is_fit := scores <= _LARGEST).all():
        place = np.argwhere(~is_fit)[0].tolist()
        value = repr(float(scores[tuple(place)])).replace("nan", "NaN").replace("inf", "+inf")
        raise ag.Error(f"scores{place} is {value}; a score is a number up to {_LARGEST:g}, or -inf")


def _names(argument: str, given: Any, usual: list[str]) -> list[str]:
    if given is None:
        return usual
    if not isinstance(given, Iterable):
        raise ag.Error(f"{argument} is a list of names; got {given!r}")
    names = given.split() if isinstance(given, str) else list(map(str, given))
    if len(names) != len(usual):
        raise ag.Error(f"{argument} has {len(names):,} entries, but scores is for {len(usual):,}")
    return names
