"""Writing `.rules` and `.lex` files. Reading divides by totals, so weights must be shares."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache

import abstractgrammar as ag
from formalisms.cfg.count_files import USUAL_STARTS, total
from formalisms.cfg.joining import join_touching
from formalisms.common.clauses import Clause
from formalisms.common.draft import Draft
from formalisms.common.helpers import add_helpers
from formalisms.common.spelling import decimal, fraction, warn

WRITABLE = r"(?![\d.,]+$|-*>$|→$)\S+"  # not a count, a yield function or an arrow
_LARGEST_TOTAL = 10**12


def write_disco_dop(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar in disco-dop's files."""
    draft = Draft(grammar, WRITABLE)
    draft.require_context_free()
    return write_counts(draft, disco_dop_line, binary=True)


def write_bitpar(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a context-free grammar in BitPar's files."""
    draft = Draft(grammar, WRITABLE)
    draft.require_context_free()
    for clause in draft.clauses:
        if any(" " in str(each.word) for each in clause.words()):
            raise draft.refusal(clause, "has a word with a space in it")
    return write_counts(draft, _bitpar_line, binary=False)


def disco_dop_line(clause: Clause, count: str) -> str:
    """A rule of one or two children, with its yield function."""
    digits = iter(str(child) for child, _ in clause.pieces())
    function = ",".join("".join(next(digits) for _ in string) for string in clause.components)
    return "\t".join(map(str, [clause.category, *clause.children, function, count]))


def _bitpar_line(clause: Clause, count: str) -> str:
    return "\t".join(map(str, [count, clause.category, *clause.children]))


def write_counts(
    draft: Draft, rule_line: Callable[[Clause, str], str], *, binary: bool
) -> dict[str, str]:
    """The rules and the lexicon of a grammar that neither copies nor erases.

    disco-dop's files are `binary`, and it refuses a start category on a right-hand side.
    """
    _check(draft)
    _drop_impossible(draft)
    _settle_start(draft, may_be_child=not binary)
    own = set(draft.sizes)
    helpers = add_helpers(draft, binary=binary)
    clauses = join_touching([*draft.clauses, *helpers], draft)
    defined = dict.fromkeys(clause.category for clause in clauses)
    if added := [name for name in defined if name not in own]:
        warn(f"{len(added):,} categories such as {added[0]} are added, to make the rules fit")
    used = (child for clause in clauses for child in clause.children)
    if binary and (missing := next((child for child in used if child not in defined), None)):
        warn(f"disco-dop refuses the category {missing}, which has no rule")
    draft.warn_of_losses()
    counts = {category: iter(_counts(each)) for category, each in _weights(clauses).items()}
    rules: list[str] = []
    lexicon: defaultdict[str, list[str]] = defaultdict(list)
    for clause in clauses:
        count = next(counts[clause.category])
        if clause.children:
            rules.append(rule_line(clause, count))
        else:
            lexicon[str(clause.words()[0].word)].append(f"{clause.category} {count}")
    words = "".join("\t".join([word, *tags]) + "\n" for word, tags in lexicon.items())
    return draft.files(rules) | {".lex": words}


def _check(draft: Draft) -> None:
    for clause in draft.clauses:
        if not all(clause.components):
            raise draft.refusal(clause, "makes an empty string")
        if any(" ".join(str(each.word).split()) != each.word for each in clause.words()):
            raise draft.refusal(clause, "has a word with a tab in it, or a space out of place")
    if len(draft.starts) > 1:
        raise ag.GrammarError(f"it has several start categories: {', '.join(draft.starts)}")
    for category, weights in _weights(draft.clauses).items():
        if max(weights) > 2 or total(weights) != 1:
            raise ag.GrammarError(
                f"the weights of {category} add up to {sum(weights):.12g}, but counts are read "
                "as shares of 1; renormalise or train the grammar first"
            )


def _drop_impossible(draft: Draft) -> None:
    """disco-dop refuses a count of 0."""
    kept = [clause for clause in draft.clauses if clause.weight]
    needed = {*draft.starts, *(child for clause in kept for child in clause.children)}
    lost = needed - {clause.category for clause in kept}
    for clause in draft.clauses:
        if clause.category in lost:
            raise draft.refusal(clause, "weighs 0, as all of its category do; a count cannot be 0")
    if not any(clause.words() for clause in kept):
        raise ag.GrammarError("it has no words for the lexicon")
    if dropped := len(draft.clauses) - len(kept):
        warn(f"{dropped:,} rule(s) of weight 0 are left out, since disco-dop refuses them")
    draft.clauses = kept


def _settle_start(draft: Draft, *, may_be_child: bool) -> None:
    """The files name no start category, so make the reader's choice the right one."""
    (start,) = draft.starts
    draft.clauses.sort(key=lambda clause: clause.category != start)
    defined = {clause.category for clause in draft.clauses}
    phrasal = [clause.category for clause in draft.clauses if not clause.is_lexical()]
    usual = next((name for name in USUAL_STARTS if name in defined), None)
    is_found = bool(phrasal) and (usual or phrasal[0]) == start
    is_child = any(start in clause.children for clause in draft.clauses)
    if is_found and (may_be_child or not is_child):
        return
    if "ROOT" in draft.sizes:
        draft.rename("ROOT", "ROOT")
    draft.add_start("ROOT")
    if not is_found:
        warn(f"the start category ROOT is added above {start}, since the files cannot name one")


def _weights(clauses: list[Clause]) -> dict[Hashable, list[float]]:
    weights = defaultdict(list)
    for clause in clauses:
        weights[clause.category].append(clause.weight)
    return weights


def _counts(weights: list[float]) -> list[str]:
    """The smallest whole counts that give just these weights; or else the weights."""
    whole, ratio = 1, cache(fraction)
    for weight in weights:
        whole = math.lcm(whole, ratio(weight).denominator)
        if whole > _LARGEST_TOTAL:
            return list(map(decimal, weights))
    counts = [int(ratio(weight) * whole) for weight in weights]
    return list(map(str, counts) if sum(counts) == whole else map(decimal, weights))
