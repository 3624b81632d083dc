"""The verdict on the sentence, its scores and its trees."""

import math
from itertools import islice

from abstractgrammar.errors import Error, LimitError
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.views import view_names
from abstractgrammar.parser import Parser
from abstractgrammar.playground.editors import describe, failure
from abstractgrammar.playground.questions import Question, Record
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.render.drawing import draw
from abstractgrammar.render.logic import with_signs
from abstractgrammar.support.wording import count_text

_MOST_RANK = 1_000


def parse(question: Question) -> Record:
    """The scores and one tree, or the reason for a rejection."""
    parser, words = question.parser, question.words
    forest = parser.parse(words)
    found: Record = {"accepted": bool(forest)}
    if not forest:
        from abstractgrammar.rejections.explaining import explain_rejected

        try:
            return found | {"reason": str(explain_rejected(parser, words, "ample"))}
        except LimitError as error:
            return found | {"reason": f"no reason found: {describe(error)}"}
    try:
        found["scores"] = scores_of(forest)
        found["tree"] = _tree(parser, forest, question.state)
    except (Error, ImportError) as error:  # the verdict stands
        found["error"] = failure(error)
    return found


def _has_weights(forest: Forest) -> bool:
    """False if every derivation weighs 1, since the total is then only the count."""
    if forest.log_viterbi() != 0:
        return True
    return not math.isclose(forest.log_inside(), math.log(forest.count()), abs_tol=1e-9)


def scores_of(forest: Forest) -> list[tuple[str, str]]:
    """Each score of an accepted sentence, by its name."""
    scores = [("derivations", count_text(forest.count()))]
    if _has_weights(forest):
        scores.append(("total weight", _weight(forest.log_inside())))
        scores.append(("best weight", _weight(forest.log_viterbi())))
    return scores


def _weight(log: float) -> str:
    if abs(log) < 700:
        return f"{math.exp(log):.6g} (log {log + 0:.4g})"
    return f"log {log:.6g}"


def _tree(parser: Parser, forest: Forest, state: Record) -> Record:
    rank = max(1, min(state["rank"], _MOST_RANK))
    derivations = list(islice(forest.derivations(), rank + 1))
    rank = min(rank, len(derivations))
    derivation, views = derivations[rank - 1], view_names(parser.grammar)
    view = state["view"] if state["view"] in views else views[0]
    tree = derivation.tree(view)
    meaning = derivation.meaning() if prepared(parser).capabilities.meaning else None
    return {
        "rank": rank,
        "hasNext": rank < min(len(derivations), _MOST_RANK),
        "logWeight": f"{derivation.log_weight + 0:.6g}" if _has_weights(forest) else None,
        "meaning": meaning and with_signs(meaning),
        "view": view,
        "views": views,
        "svg": draw(tree, "svg"),
        "latex": draw(tree, "latex"),
    }
