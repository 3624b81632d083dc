"""A grammar on its way into BNF, EBNF or Yacc, which have one start, plain names and no weights."""

import re
from collections.abc import Hashable
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.cfg.characters import Characters
from formalisms.cfg.expressions import Expression, Operator, spell
from formalisms.cfg.regular_grammar import RegularCFG
from formalisms.common.draft import Draft, symbols
from formalisms.common.spelling import (
    Names,
    plain_name,
    spell_symbol,
    spell_words,
    survives_reading,
    warn,
)


class Unweighted(NamedTuple):
    """Each category's alternatives, the start's first; and the draft, if the rules were listed."""

    rules: dict[str, list[Expression]]
    draft: Draft | None

    def words(self) -> list[str]:
        """Those of all rules, in order."""
        tokens = dict.fromkeys(t for rows in self.rules.values() for row in rows for t in row)
        return [str(token.word) for token in tokens if isinstance(token, ag.Terminal)]

    def files(self, lines: list[str]) -> dict[str, str]:
        """The text of the grammar file, and of the dictionary if there is one."""
        return self.draft.files(lines) if self.draft else {"": "".join(f"{x}\n" for x in lines)}


def unweighted(
    grammar: ag.AbstractGrammar, names: str, *, regular: bool = False, repeats: bool = False
) -> Unweighted:
    """The rules with such `names`, for a notation that may be `regular` or have `repeats`."""
    draft = None
    if regular and isinstance(grammar, RegularCFG):
        rules, starts = list(grammar.rules), list(grammar.starts)
        if twice := grammar.overlapping({rule.category for rule in rules} - grammar.once):
            raise ag.GrammarError(f"two rules of {twice[0]} match alike, and would count once")
    else:
        draft = Draft(grammar, r"\S+", has_codes=True)
        draft.require_context_free()
        draft.warn_of_losses()
        rules = [ag.Rule(each.category, symbols(each), each.weight) for each in draft.clauses]
        starts = list(draft.starts)
    _require_no_weights(rules, repeats=repeats)
    used = dict.fromkeys([*starts, *(s for rule in rules for s in (rule.category, *rule.children))])
    spell_words([each.word for each in used if isinstance(each, ag.Terminal)], has_codes=True)
    categories = [s for s in used if not isinstance(s, ag.Terminal | Operator | Characters)]
    taken = Names(str(each).strip("<>") for each in categories)
    new = _renamed(categories, names, taken)
    grouped: dict[str, list[Expression]] = {}
    if len(starts) > 1:
        grouped[taken.fresh("START")] = [(new[start],) for start in starts]
    for category in [*starts, *(rule.category for rule in rules), *categories]:
        grouped.setdefault(new[category], [])
    for rule in rules:
        grouped[new[rule.category]].append(tuple(new.get(each, each) for each in rule.children))
    # A name without a rule would be read as a word. This rule derives nothing either.
    return Unweighted({name: rows or [(name,)] for name, rows in grouped.items()}, draft)


def _require_no_weights(rules: list[ag.Rule], *, repeats: bool) -> None:
    seen = set()
    for rule in rules:
        if rule.weight != 1 or (rule in seen and not repeats):
            problem = "counts twice" if rule.weight == 1 else f"weighs {rule.weight}"
            shown = f"{rule.category} -> {spell(rule.children, spell_symbol) or 'ε'}"
            raise ag.GrammarError(f"the rule {shown} {problem}; the notation nltk has weights")
        seen.add(rule)


def _renamed(categories: list[Hashable], pattern: str, taken: Names) -> dict[Hashable, str]:
    """Each category's name. The angle brackets of BNF are no part of it."""
    names: dict[Hashable, str] = {}
    changed, known = [], set(categories)
    for category in categories:
        name = str(category)
        if (inner := name[1:-1]) and f"<{inner}>" == name and inner not in known:
            name = inner
        if not re.fullmatch(pattern, name):
            name = plain_name(name)
            fitting = (
                each for each in (name, name.replace("_", "")) if re.fullmatch(pattern, each)
            )
            name = taken.fresh(next(fitting, f"X{name}"))
            changed.append(category)
        names[category] = name
    if changed:
        more = f", and {len(changed) - 1:,} more are renamed" if changed[1:] else ""
        warn(f"the category {changed[0]!r} is written as {names[changed[0]]}{more}")
    return names


def rule_lines(head: str, alternatives: list[str], end: str = "") -> list[str]:
    """A rule on one line if it is short, and else with each `|` under the end of the `head`."""
    if len(line := f"{head} {' | '.join(alternatives)}{end}") <= 80:
        return [line]
    first, *others = alternatives
    *lines, last = [f"{head} {first}", *(f"{'|':>{len(head)}} {each}" for each in others)]
    return [*lines, last + end]


def code_of(word: str) -> str | None:
    """`#x20` for a character that cannot be seen or would not be read back, and None for others."""
    is_plain = len(word) > 1 or (word != " " and word.isprintable() and survives_reading(word))
    return None if is_plain else f"#x{ord(word):X}"
