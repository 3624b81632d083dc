"""What `abstractgrammar parse` finds out about one sentence."""

import math
import sys
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import attrs

from abstractgrammar.cli.tags import read_tagged
from abstractgrammar.engine.runner import Estimate
from abstractgrammar.errors import Error, LimitError
from abstractgrammar.forest.costs import TREE_COST, afford_trees
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest, chart_of
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.unknown_words import Classed, classed_words
from abstractgrammar.limits import Limits, afford
from abstractgrammar.parser import BestParse, Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.support.walks import fold_shared

if TYPE_CHECKING:
    from abstractgrammar.rejections.edits import Repair
    from abstractgrammar.rejections.explaining import Effort
    from abstractgrammar.rejections.explanation import Explanation

SCORES = {"count": "count", "inside": "log_inside", "viterbi": "log_viterbi"}
REPORTS = ("text", "outline", "json")  # the formats that hold more than trees
_BRACKET_COST, _PICTURE_COST = 3, 20  # in chart items, for each node that is printed


class Request(NamedTuple):
    """What to find out about each sentence, or about `automaton` in its place."""

    scores: list[str]
    trees: int
    view: str
    hide: tuple[int, ...]
    most_probable_tree: bool
    search: Estimate | None
    beam: int | None
    tagged: bool
    packed: bool
    output_format: str
    meanings: bool
    nearest: int | None = None
    automaton: Automaton | None = None
    effort: "Effort" = "quick"


@attrs.define
class Findings:
    """The answers. `proven` and `approximate` are None unless their search was asked for."""

    sentence: str
    accepted: bool
    scores: dict[str, float]
    forest: Forest | None = None
    derivations: list[Derivation] = attrs.Factory(list)
    meanings: list[str | None] = attrs.Factory(list)  # of the derivations, if asked for
    proven: bool | None = None
    approximate: bool | None = None
    classed: list[Classed] = attrs.Factory(list)  # the words that were read as classes
    reason: str = ""
    explanation: "Explanation | None" = None
    nearest: "list[Repair] | None" = None
    warning: str = ""


def find(parser: Parser, request: Request, sentence: str) -> Findings:
    """Parse one sentence."""
    given = read_tagged(parser, sentence) if request.tagged else request.automaton or sentence
    if request.search:
        best = parser.best(given, search=request.search, beam=request.beam)
        found = _of_search(request, sentence, best)
    else:
        found = _of_forest(request, sentence, parser.parse(given), prepared(parser).limits)
    if request.meanings:
        found.meanings = [each.meaning() for each in found.derivations]
    if request.hide and not request.most_probable_tree:
        found.derivations = [each.hide(*request.hide) for each in found.derivations]
    if not (request.automaton or request.tagged) and request.output_format in REPORTS:
        offered = prepared(parser).capabilities
        # Another spelling of a word, such as ABNF's "GET" for "get", is no unknown word.
        if not hasattr(getattr(offered.grammar, "word_class", None), "why_lost"):
            found.classed = classed_words(offered, offered.words(sentence))
    if not found.accepted:
        _explain(parser, request, found)
    if request.nearest:
        from abstractgrammar.rejections.nearest import nearest

        found.nearest = nearest(parser, sentence, request.nearest)
    return found


def _of_search(request: Request, sentence: str, best: BestParse) -> Findings:
    derivations = [best.derivation] if best.derivation else []
    weight = derivations[0].log_weight if derivations else -math.inf
    scores = {SCORES[name]: weight for name in request.scores}
    shown = derivations[: request.trees]
    return Findings(sentence, bool(best), scores, derivations=shown, approximate=best.approximate)


def _of_forest(request: Request, sentence: str, forest: Forest, limits: Limits) -> Findings:
    scores = {SCORES[name]: getattr(forest, SCORES[name])() for name in request.scores}
    found = Findings(sentence, bool(forest), scores, forest)
    if request.most_probable_tree:
        from abstractgrammar.transform.visible import most_probable_tree

        if best := most_probable_tree(forest, hide=request.hide):
            shown = best.derivation.hide(*request.hide)
            shown.log_weight = best.log_weight  # of all the derivations that look like this
            found.derivations, found.proven = [shown], best.proven
    elif request.trees:
        try:
            found.derivations = _trees_to_print(request, forest, limits)
        except Error as error:
            if isinstance(error, LimitError) or forest.log_viterbi() < math.inf:
                raise
            found.warning = str(error)
    return found


def _trees_to_print(request: Request, forest: Forest, limits: Limits) -> list[Derivation]:
    """The best trees. They share their parts, but their text does not, and is held in memory."""
    wanted = min(request.trees, sys.maxsize)
    per_node = _BRACKET_COST if request.output_format in ("bracket", "json") else _PICTURE_COST
    sizes: dict[int, int] = {}
    trees: list[Derivation] = []
    spent = 0
    for each in islice(forest.derivations(), wanted):
        if wanted > 1:
            size = fold_shared(each, lambda _, below: 1 + sum(below), _subtrees, sizes)
            cost = TREE_COST + per_node * size
            if trees:
                afford(limits, spent := spent + cost, f"{len(trees) + 1:,} trees")
            else:
                afford_trees(chart_of(forest), limits, wanted, cost)
        trees.append(each)
    return trees


def _subtrees(derivation: Derivation) -> list[Derivation]:
    return [child for child in derivation.children if isinstance(child, Derivation)]


def _explain(parser: Parser, request: Request, found: Findings) -> None:
    if found.approximate:
        found.reason = "no parse is within the beam; a wider one may find one"
    elif request.tagged:
        found.reason = "no derivation has these tags"
    elif request.automaton:
        found.reason = "the grammar derives no sentence that fits"
    else:
        from abstractgrammar.rejections.explaining import explain_rejected
        from abstractgrammar.rejections.explanation import Explanation

        words = prepared(parser).words(found.sentence)
        try:
            found.explanation = explain_rejected(
                parser, words, request.effort, suggest=not request.nearest
            )
        except LimitError as error:  # the verdict stands, though time ran out for the reason
            found.explanation, found.warning = Explanation(words=words), f"no reason found: {error}"
        found.reason = found.explanation.reason
