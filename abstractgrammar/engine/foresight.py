"""Two short searches of a whole vocabulary. Each has tables of its own, which it throws away."""

import math
import warnings
from collections.abc import Sequence
from operator import gt

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.closure import Closure
from abstractgrammar.engine.planning import Planner
from abstractgrammar.engine.tables import WHOLE_GRAMMAR, Tables
from abstractgrammar.errors import GrammarWarning, LimitError
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import Limits

# The search for erasing ends past so many questions, transitions, categories or generations.
_ERASURE_BOUNDS = 5_000_000, 150_000, 10_000, 500
_TRIAL_EFFORT = 20  # calls of tran_possible, for each category that the limit allows
_FIRST_TRIAL, _LEAST_TRIAL = 4, 32  # words
_PAIRING = 3  # twice the words make more than so many times the rules, if rules pair words


def may_erase(capabilities: Capabilities, limits: Limits) -> bool:
    """Whether some rule erases. It may erase words that are in no input, so no chart can tell."""
    if capabilities.concatenates:
        return False
    if capabilities.may_erase:
        return bool(capabilities.may_erase())
    if not capabilities.terminals:
        return False
    closure = Closure(tables := Tables(capabilities, limits))
    bounds = _ERASURE_BOUNDS[: 1 if capabilities.ahead else None]

    def is_expensive() -> bool:
        sizes = tables.questions, len(tables.transitions), tables.category_count, tables.generation
        return closure.is_settled and any(map(gt, sizes, bounds))

    is_searched = capabilities.ahead is not False and all(
        closure.close(words, is_expensive) for words in [(), *zip(capabilities.terminals())]
    )
    planner = Planner(tables)
    planner.update()
    if not is_searched and not planner.erases:
        warnings.warn(
            f"{type(capabilities.grammar).__name__} is too large to search for rules that erase, "
            "so it is taken to have none; to say whether it has, add the method may_erase() or "
            "only_concatenates()",
            GrammarWarning,
            stacklevel=2,
        )
    return planner.erases


def too_many_rules(
    capabilities: Capabilities, limits: Limits, words: Sequence[Word], purpose: str
) -> LimitError | None:
    """The error for a grammar whose rules pair words with words, if the pairs are too many.

    It tables a few words, then twice as many, and so on, to see how the tables grow.
    """
    if capabilities.written_rules or len(words) < 4 * _LEAST_TRIAL:
        return None
    closure, size = Closure(tables := Tables(capabilities, limits)), _FIRST_TRIAL
    sizes: list[tuple[int, int]] = []  # transitions and questions
    is_expensive = tables.beyond(_TRIAL_EFFORT * limits.categories)
    while size < len(words) and closure.close(words[:size], is_expensive):
        sizes.append((len(tables.transitions) + 1, tables.questions + 1))
        if size > _LEAST_TRIAL and sizes[-1][0] < _PAIRING * sizes[-2][0]:
            return None
        size *= 2
    if (tried := size // 2) < _LEAST_TRIAL or sizes[-2][0] < _PAIRING * sizes[-3][0]:
        return closure.obstacle()  # if a few words have met one, so would all
    doublings = math.log2(len(words) / tried)
    rules, questions = (
        now * (now / old) ** doublings for old, now in zip(*sizes[-2:], strict=True)
    )
    if rules <= 2 * limits.categories and questions <= WHOLE_GRAMMAR * limits.categories:
        return None
    return LimitError(
        f"{purpose} needs all of the grammar's rules, but those pair words with words: {tried} "
        f"words make {sizes[-1][0]:,} transitions, so all {len(words):,} would make about "
        f"{float(f'{rules:.1g}'):,.0f}. Use a smaller vocabulary, or raise the limit with "
        "--max-categories or Limits(categories=...)"
    )
