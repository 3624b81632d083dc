"""FIRST and FOLLOW sets, the LL and LR classes of a grammar, and the conflicts that bar the rest.

Where books differ, this follows Michael Daines's Grammophone: useless rules are kept, LR(0) has no
end marker, and a grammar with a cycle is not LL(1).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.checking.context_free import (
    EMPTY,
    END,
    ContextFree,
    is_context_free,
    members,
)
from abstractgrammar.checking.ll import ll_choices
from abstractgrammar.checking.lookahead_report import CLASSES, Conflict, Lookahead
from abstractgrammar.checking.lr import Automaton, Clash, Item, Path, spelt
from abstractgrammar.derived.rule_lists import is_run
from abstractgrammar.derived.trimming import nullable_rules, unary_steps
from abstractgrammar.errors import GrammarError, LimitError
from abstractgrammar.generation.rule_text import completion_of, rule_text, symbol_text
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.rules import Rule
from abstractgrammar.semirings.components import components, is_cyclic

_LR_CLASSES = CLASSES[1:]
_MARKS = {END: "$", EMPTY: ""}
_FIRST_CONFLICTS = 20  # of an automaton that is too large to build


def lookahead(grammar: Grammar, *, limits: Limits = DEFAULT_LIMITS) -> Lookahead:
    """The FIRST and FOLLOW sets, LL and LR classes and conflicts of a context-free grammar.

    It may be of any formalism, as long as each of its listed rules is context-free.
    """
    source = prepared(grammar, limits=limits)
    listing, offered = source.listing(trim=False), source.capabilities
    for rule in listing.rules:
        if not is_context_free(rule):
            text = rule_text(completion_of(rule), rule.children, offered)
            raise GrammarError(f"lookahead needs context-free rules, and this is not one: {text}")
    defined = {rule.category for rule in listing.rules}
    # Without written rules, start categories are often all forms that a sentence might take.
    starts = [start for start in listing.starts if start in defined or offered.written_rules]
    numbered = ContextFree(listing.rules, starts)
    namer, notes = _Namer(numbered, offered), []
    try:
        conflicts = list(_lr_conflicts(Automaton(numbered, source.limits), namer))
    except LimitError as error:
        check_time()
        conflicts = list(_first_conflicts(Automaton(numbered, source.limits), namer))
        notes.append(f"only the first LR conflicts are given, since all would take {error}")
    conflicts += _ll_conflicts(numbered, namer) or _cycles(listing.rules, offered)
    if any(map(is_run, defined)):
        notes.append("a repetition counts as a left-recursive category, such as <children-1>")
    if "$" in namer.words.values():
        notes.append("'$' is a word of this grammar, and $ also stands for the end of the input")
    barred = {name for conflict in conflicts for name in conflict.classes}
    return Lookahead(
        first=namer.by_category(enumerate(numbered.first)),
        follow=namer.by_category(numbered.follow.items()),
        classes=[name for name in CLASSES if name not in barred],
        conflicts=conflicts,
        notes=notes,
    )


class _Namer:
    """Turns numbers back into the grammar's own text."""

    def __init__(self, grammar: ContextFree, offered: Capabilities) -> None:
        self._grammar, self._offered = grammar, offered
        numbered = enumerate(grammar.symbols)
        self.words = {1 << n: offered.show(word) for n, word in numbered if grammar.is_word(n)}
        self._texts = self.words | _MARKS

    def word_list(self, words: int) -> list[str]:
        return sorted({self._texts[1 << word] for word in members(words)})

    def by_category(self, sets: Iterable[tuple[int, int]]) -> dict[str, list[str]]:
        """In the order of the rules. Categories that print alike share an entry."""
        grammar, given = self._grammar, dict(sets)
        heads = [each.category for each in grammar.productions if each.rule]
        merged: defaultdict[str, int] = defaultdict(int)
        for category in dict.fromkeys([*heads, *grammar.categories()]):
            merged[self._offered.show(grammar.symbols[category])] |= given[category]
        return {name: self.word_list(words) for name, words in merged.items()}

    def prefix(self, path: Path) -> list[str]:
        return [symbol_text(self._grammar.symbols[n], self._offered) for n in spelt(path)]

    def production(self, number: int, dot: int | None = None) -> str:
        _, children, rule = self._grammar.productions[number]
        if rule is None:
            return f"the start {symbol_text(self._grammar.symbols[children[0]], self._offered)}"
        return rule_text(completion_of(rule), rule.children, self._offered, dot)

    def lr_conflict(self, automaton: Automaton, clash: Clash, classes: Iterable[str]) -> Conflict:
        shifted = automaton.shifted(clash)
        return Conflict(
            kind="shift/reduce" if shifted else "reduce/reduce",
            classes=list(classes),
            prefix=self.prefix(clash.path),
            words=self.word_list(clash.words),
            choices=[self._action(item) for item in (*clash.reduced, *shifted)],
        )

    def _action(self, item: Item) -> str:
        production = self._grammar.productions[item[0]]
        verb = "shift" if item[1] < len(production.children) else "reduce"
        return f"{verb if production.rule else 'accept':6} {self.production(*item)}"


def _lr_conflicts(automaton: Automaton, namer: _Namer) -> Iterator[Conflict]:
    """Each conflict once, under the largest class that it bars."""
    lalr = list(automaton.lalr_clashes())
    lr1 = automaton.lr1_clashes() if lalr else ()
    levels = (lr1, lalr, automaton.slr_clashes(), automaton.lr0_clashes())
    given: dict[int, int] = {}  # by core, the words whose conflicts have been given
    for number, clashes in enumerate(levels):
        before = dict(given)
        for clash in clashes:
            words = clash.words & ~before.get(clash.core, 0)
            if words or clash.core not in before:
                given[clash.core] = given.get(clash.core, 0) | words
                barred = _LR_CLASSES[: len(levels) - number]
                yield namer.lr_conflict(automaton, clash._replace(words=words), barred)


def _first_conflicts(automaton: Automaton, namer: _Namer) -> Iterator[Conflict]:
    """A few of LR(1). One is enough to settle all four classes."""
    is_settled = False
    try:
        for clash in islice(automaton.lr1_clashes(), _FIRST_CONFLICTS):
            is_settled = True
            yield namer.lr_conflict(automaton, clash, _LR_CLASSES)
    except LimitError:
        check_time()
        if not is_settled:
            raise


def _ll_conflicts(grammar: ContextFree, namer: _Namer) -> list[Conflict]:
    conflicts = []
    for numbers, words, path, is_reached in ll_choices(grammar):
        firsts = [grammar.rests[number][0] for number in numbers]
        in_two_firsts = any(sum(bool(f & some) for f in firsts) > 1 for some in (words, EMPTY))
        conflict = Conflict(
            kind="FIRST/FIRST" if in_two_firsts else "FIRST/FOLLOW",
            classes=["LL(1)"],
            prefix=namer.prefix(path) if is_reached else None,
            words=namer.word_list(words),
            choices=[f"expand {namer.production(number)}" for number in numbers],
        )
        conflicts.append(conflict)
    return conflicts


def _cycles(rules: Iterable[Rule], offered: Capabilities) -> list[Conflict]:
    """A cycle among categories that derive nothing shows in no cell of the table."""
    rules = list(rules)
    steps = defaultdict(list)
    for rule, place in unary_steps(rules, {rule.category for rule in nullable_rules(rules)}):
        steps[rule.category].append((rule, [rule.children[place]]))
    conflicts = []
    for part in filter(is_cyclic, components(list(steps), steps.__getitem__)):
        inner = [rule for ways in part.values() for rule, (child,) in ways if child in part]
        choices = [f"expand {rule_text(completion_of(r), r.children, offered)}" for r in inner]
        conflicts.append(
            Conflict(kind="cycle", classes=["LL(1)"], prefix=None, words=[], choices=choices)
        )
    return conflicts
