"""Whether the weights of the rules add up to those of the sentences.

They do if every choice of children gives exactly one sentence. An operation that can fail, has
several values or shares words breaks that, and the total weight is then undecidable in general.
"""

from contextlib import suppress

from abstractgrammar.algebra.guesses import names_of, warn_of_guess
from abstractgrammar.algebra.members import can_fail, has_all_values, overlap_of, tells_its_values
from abstractgrammar.errors import LimitError
from abstractgrammar.limits import Limits, check_time
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.transform.operations import has_own_algebra
from abstractgrammar.transform.sentences import Sentences

# How far an operation that says nothing is tried out.
_TRIAL_LIMITS, _TRIAL_LENGTH = Limits(chart_items=100_000), 20


def why_irregular(grammar: RuleGrammar) -> str | None:
    """Why the totals of these useful rules would be wrong, or None. A guess has a warning."""
    own = dict.fromkeys((r.operation, len(r.children)) for r in grammar.rules if has_own_algebra(r))
    for operation, children in own:
        name = names_of([operation])
        if can_fail(operation):
            return f"{name} can fail"
        if has_all_values(operation):
            return f"{name} can have several values"
        if overlap_of(operation, children) in ("partly", "fully"):
            return f"the children of {name} share words"
    silent = [operation for operation, _ in own if not tells_its_values(operation)]
    if silent and (surprise := _surprise(grammar)):
        return f"{names_of(silent)} {surprise}"
    guess = "all children give exactly one value, as a total weight needs"
    warn_of_guess(silent, guess, "add the member can_fail = False if that is so")
    return None


def _surprise(grammar: RuleGrammar) -> str | None:
    if grammar.may_erase():
        return None
    sentences = Sentences(grammar, _TRIAL_LIMITS)
    with suppress(LimitError):
        while sentences.length < _TRIAL_LENGTH and not (
            sentences.is_exhausted or sentences.surprise
        ):
            sentences.advance()
    check_time()
    return sentences.surprise
