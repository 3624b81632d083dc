"""What its LR conflicts tell of a context-free grammar: a proof, or an ambiguous sentence."""

from collections import deque
from itertools import combinations, product

from abstractgrammar.checking.context_free import TOP, ContextFree
from abstractgrammar.checking.left_corners import LeftCorners
from abstractgrammar.checking.lr import Automaton, Clash, Item
from abstractgrammar.checking.rivals import Form, Rivals
from abstractgrammar.errors import LimitError
from abstractgrammar.generation.covering import Covering
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.limits import Limits, afford, check_time
from abstractgrammar.rules import Rule, RuleGrammar

_PAIR_COST = 30  # in chart items, of a pair of partial trees that is kept


class Determinism:
    """Works in instalments, so that other searches can take turns with it.

    Attributes:
        proof: Why the grammar is unambiguous, once that is known.
        is_over: Whether more work would tell nothing new.
    """

    def __init__(self, covering: Covering, limits: Limits) -> None:
        self._covering, self._listing, self._limits = covering, covering.grammar, limits
        self._grammar = grammar = ContextFree(self._listing.rules, self._listing.starts)
        self._lengths = [1] * grammar.word_limit
        self._lengths += [covering.shortest(grammar.symbols[n]).size for n in grammar.categories()]
        self._searches: deque[Rivals] | None = None
        self._kept, self._has_found = 0, False
        self.proof: str | None = None
        self.is_over = False

    def work(self, items: int, steps: int) -> Sentence | None:
        """Look for an ambiguous sentence, with automata of so many items, for so many steps."""
        try:
            if self._searches is None:
                self._find_conflicts(self._limits.at_most(chart_items=items))
            return self._follow_conflicts(steps)
        except LimitError:
            check_time()
            self.is_over = self._searches is not None or items >= self._limits.chart_items
            return None

    def _find_conflicts(self, limits: Limits) -> None:
        automaton = Automaton(self._grammar, limits)
        clashes = list(automaton.lalr_clashes())
        if not clashes:
            self.proof = "the grammar is LALR(1)"
        elif _only_reductions(automaton, clashes) and not any(automaton.lr1_clashes()):
            self.proof = "the grammar is LR(1)"
        pairs: dict[tuple[Item, Item], None] = {}
        for clash in [] if self.proof else clashes:
            rivals = product(clash.reduced, automaton.shifted(clash))
            pairs.update(dict.fromkeys([*combinations(clash.reduced, 2), *rivals]))
            afford(limits, len(pairs) * _PAIR_COST, "the conflicts")
        corners = LeftCorners(self._grammar)
        self._searches = deque(Rivals(corners, self._lengths, pair) for pair in pairs)

    def _follow_conflicts(self, steps: int) -> Sentence | None:
        """Each conflict gets its turn, since the search of a harmless one may never end."""
        forms: list[Form] = []
        while self._searches and steps:
            check_time()
            afford(self._limits, self._kept * _PAIR_COST, "the conflicts")
            search, steps = self._searches.popleft(), steps - 1
            self._kept -= len(search)
            if search.has_run_out:
                continue
            if form := search.step():
                forms.append(form)
            self._searches.append(search)
            self._kept += len(search)
        self.is_over = not self._searches
        if forms:
            self._has_found = True
            return self._sentence(min(forms, key=self._length))
        if self.is_over and not self._has_found and not self.proof:
            self.proof = "at each LR(1) conflict, the words around it rule out all actions but one"
        return None

    def _length(self, form: Form) -> int:
        """That of `_sentence`."""
        inside = sum(self._lengths[symbol] for symbol in form.symbols)
        if form.category == TOP:
            return inside
        shortest = self._covering.shortest(self._grammar.symbols[form.category])
        return inside + self._covering.in_context(shortest).size - shortest.size

    def _sentence(self, form: Form) -> Sentence | None:
        """The shortest that has the form in it, which is the shortest to use it as a rule."""
        symbols, rules = self._grammar.symbols, self._listing.rules
        added = Rule(symbols[form.category], [symbols[number] for number in form.symbols])
        starts = [added.category] if form.category == TOP else self._listing.starts
        covering = Covering(RuleGrammar([*rules, added], starts), self._limits)
        return covering.sentence(covering.using(len(rules)), self._limits.sentence_length)


def _only_reductions(automaton: Automaton, clashes: list[Clash]) -> bool:
    """A conflict of LALR(1) that has a shift is one of LR(1) too."""
    return not any(map(automaton.shifted, clashes))
