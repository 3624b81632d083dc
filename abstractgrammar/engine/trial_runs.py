"""Two bounded trial runs of tabling over the vocabulary, which answer what no single input can.

`may_erase` looks for a rule that erases. `too_many_rules` predicts whether tabling the whole
grammar would exceed the limits. Each uses tables of its own, and throws them away.
"""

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

# The search for erasing rules stops at this many calls, transitions, categories or generations.
_ERASURE_BOUNDS = 5_000_000, 150_000, 10_000, 500
_TRIAL_EFFORT = 20  # calls of tran_possible, per category of `Limits.categories`
_FIRST_TRIAL, _LEAST_TRIAL = 4, 32  # words
_PAIRING = 3  # rules are taken to pair words if doubling the words multiplies them by this much


def may_erase(capabilities: Capabilities, limits: Limits) -> bool:
    """Whether some rule erases. No chart can tell, since the erased words are not in the input."""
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
        warn_of_unsearched_erasure(capabilities.grammar)
    return planner.erases


def warn_of_unsearched_erasure(grammar: object) -> None:
    """Warn that a search for rules that erase was cut short, and found none."""
    warnings.warn(
        f"{type(grammar).__name__} is too large to search for rules that erase, "
        "so it is taken to have none; to say whether it has, add the method may_erase() or "
        "only_concatenates()",
        GrammarWarning,
        stacklevel=3,
    )


def too_many_rules(
    capabilities: Capabilities, limits: Limits, words: Sequence[Word], purpose: str
) -> LimitError | None:
    """An error if the rules pair words with words, as bilexical ones do, and would be too many.

    It tables a few words, then twice as many, and so on, and extrapolates the growth of the tables.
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
        return closure.obstacle()  # a limit that a few words exceed, all would exceed too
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
