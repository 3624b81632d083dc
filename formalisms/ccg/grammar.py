"""Combinatory Categorial Grammars, directly on the protocol.

A state is the tuple of children read so far: a word, or one or two constituents.
"""

import copy
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.ccg.categories import BACKWARD, FORWARD, Category
from formalisms.ccg.combinators import Combinators, Sign, Step, outline
from formalisms.ccg.growth import DeadEnds, outgrows
from formalisms.ccg.matching import Match, set_apart
from formalisms.ccg.meanings import meaning_of
from formalisms.ccg.raising import by_outline, raised_categories
from formalisms.ccg.statements import as_category, as_entry

State = tuple[Any, ...]

_VARIABLE = "variable"  # the class of the categories that may match any target
# A category with this many times the slashes of any in the lexicon is taken to have no end.
_MOST_GROWTH = 10
_MOST_WIDENED = 64  # grammars for tags outside the lexicon that are cached


class CCG(ag.Displayable):
    r"""A lexicon and its combinatory rules.

        CCG([("Kim", "NP"), ("sleeps", r"S\NP", 0.5)], "S", rules="application")

    Args:
        lexicon: Each `(word, category)`, and then perhaps a weight, and then a meaning as text.
        start: The category of sentences, or a list of several.
        raisings: What type raising may make. By default, the subjects and first objects that the
            lexicon's functors of several arguments seek.
        choices: The rules in force; see `using`.
    """

    def __init__(
        self,
        lexicon: Iterable[Sequence[Any]],
        start: str | Category | Iterable[str | Category] = "S",
        *,
        raisings: Iterable[str | Category] = (),
        **choices: Any,
    ) -> None:
        starts = [start] if isinstance(start, str | Category) else start
        lines = list(map(as_entry, lexicon))
        self.lexicon = tuple(entry for entry, _ in lines)
        self.senses = tuple(sense for _, sense in lines)  # one for each entry, or None
        self.starts = tuple(dict.fromkeys(map(as_category, starts)))
        self.raisings = tuple(as_category(each, is_raised=True) for each in raisings)
        self.combinators = combinators = Combinators(**choices)
        if not (self.lexicon and self.starts):
            raise ag.GrammarError("a CCG needs at least one entry and one start category")
        self._entries: dict[Hashable, list[ag.Completion]] = {}
        for (word, category, weight), sense in lines:
            self._entries.setdefault(word, []).append(ag.Completion(Sign(category), sense, weight))
        self._lexical = dict.fromkeys(entry.category for entry in self.lexicon)
        self._widened: dict[tuple[Category, ...], CCG] = {}  # by what they raise to
        raised = self._raised_over([*self._lexical])
        self._raised, lexical = by_outline(raised), [*self._lexical, *raised]
        has_variables = any(isinstance(part.target, int) for c in lexical for part in c.walk())
        self._can_grow = combinators.max_slashes is None and (
            has_variables or combinators.highest_degree > 1
        )
        self._largest = max(category.slashes for category in lexical)
        self._dead_ends: DeadEnds | tuple[()] = ()
        if combinators.highest_degree > 1 and all(c.is_ground and not c.is_open for c in lexical):
            self._dead_ends = DeadEnds(lexical, self.starts, combinators.degree)

    def using(
        self,
        *,
        rules: str | Iterable[str] | None = None,
        degree: int | None = None,
        normal_form: bool | None = None,
        max_slashes: int | None = None,
    ) -> "CCG":
        """The same lexicon under other rules. What is not given stays as it is.

        Args:
            rules: Some of application, composition, crossed, substitution and raising.
            degree: The most arguments that composition passes on.
            normal_form: Whether to drop derivations that only regroup others.
            max_slashes: The most slashes in a category that two constituents make.
        """
        given: dict[str, Any] = {
            "rules": rules,
            "degree": degree,
            "normal_form": normal_form,
            "max_slashes": max_slashes,
        }
        changes = {name: value for name, value in given.items() if value is not None}
        choices = attrs.asdict(self.combinators) | changes
        lines = [(*entry, sense) for entry, sense in zip(self.lexicon, self.senses, strict=True)]
        return CCG(lines, self.starts, raisings=self.raisings, **choices)

    # The five functions.

    def startstates(self) -> Iterable[State]:
        return [()]

    def startcategories(self) -> Iterable[Sign]:
        return [
            Sign(start, origin)
            for start in self.starts
            for origin in (self.combinators.origins() if start.arguments else [None])
        ]

    def tran_possible(self, state: State, symbol: Hashable) -> bool:
        if isinstance(symbol, ag.Terminal):
            return not state and symbol.word in self._entries
        if len(state) == 1 and isinstance(state[0], Sign) and isinstance(symbol, Sign):
            return any(self._combine(state[0], symbol))
        return not state

    def tran(self, state: State, symbol: Hashable) -> State:
        return (*state, symbol)

    def comp(self, state: State) -> Iterable[ag.Completion]:
        steps: Iterable[Step] = ()
        match state:
            case (ag.Terminal(word),):
                return self._entries[word]
            case (sign,):
                raised = self._raised.get(outline(sign.category), ())
                steps = (s for each in raised for s in self.combinators.raise_to(each, sign))
            case (left, right):
                steps = self._combine(left, right)
        return [ag.Completion(sign, name) for name, sign in steps]

    # Optional capabilities.

    def terminals(self) -> Iterable[Hashable]:
        return list(self._entries)

    def next_symbols(self, state: State) -> Iterable[Hashable] | None:
        if len(state) != 1 or not isinstance(state[0], Sign):
            return [] if state else None
        left = state[0].category
        if not left.is_ground:
            return None
        return [
            _VARIABLE,
            *(("seeks", each) for each in self.combinators.offered(left)),
            *(("offers", each) for each in self.combinators.sought(left, FORWARD)),
        ]

    def symbol_classes(self, symbol: Hashable) -> Iterable[Hashable]:
        if not isinstance(symbol, Sign):
            return []
        right = symbol.category
        if not right.is_ground:
            return [_VARIABLE]
        return [
            *(("offers", each) for each in self.combinators.offered(right)),
            *(("seeks", each) for each in self.combinators.sought(right, BACKWARD)),
        ]

    def is_start_category(self, sign: Sign) -> bool:
        category = set_apart(sign.category)
        return sign.category in self.starts or (
            category.is_ground
            and any(start.is_ground and Match().is_same(start, category) for start in self.starts)
        )

    def read_category(self, text: str) -> Sign | None:
        try:
            return Sign(as_category(text))
        except ag.Error:
            return None

    def with_categories(self, signs: Sequence[Sign]) -> "CCG":
        # Both what is raised and what is a dead end follow from the categories that words have.
        new = sorted({sign.category for sign in signs}.difference(self._lexical), key=str)
        if not new:
            return self
        raised = self._raised_over([*self._lexical, *new])
        if (widened := self._widened.get(raised)) is None:
            if len(self._widened) >= _MOST_WIDENED:
                self._widened.clear()
            widened = copy.copy(self)
            widened._lexical, widened._widened = self._lexical | dict.fromkeys(new), {}
            widened._raised, widened._dead_ends = by_outline(raised), ()
            self._widened[raised] = widened
        return widened

    def meaning(self, derivation: ag.Derivation) -> str | None:
        return meaning_of(derivation)

    def only_concatenates(self) -> bool:
        return True

    def may_erase(self) -> bool:
        return False

    def explore_ahead(self) -> bool:
        # A sentence builds few of the categories that its words could, which may be endless.
        return False

    def drawing_style(self, view: str) -> str | None:
        return "proof" if view == "derivation" else None

    def tree_views(self) -> dict[str, Any]:
        return {"tree": _as_tree}

    def why_endless(self) -> str | None:
        if not self._keeps_growing:
            return None
        return (
            "its categories keep growing; bound them with a line such as "
            f"'%max-slashes {2 * self._largest + 1}'"
        )

    @cached_property
    def _keeps_growing(self) -> bool:
        signs = dict.fromkeys(Sign(entry.category) for entry in self.lexicon)
        return self._can_grow and outgrows(self, signs, _MOST_GROWTH * self._largest)

    def _raised_over(self, lexical: list[Category]) -> tuple[Category, ...]:
        is_on = "raising" in self.combinators.rules
        return tuple(raised_categories(lexical, self.raisings)) if is_on else ()

    def _combine(self, left: Sign, right: Sign) -> Iterator[Step]:
        bound = self.combinators.max_slashes
        for name, sign in self.combinators.combine(left, right):
            is_too_large = bound is not None and sign.category.slashes > bound
            if not is_too_large and sign.category not in self._dead_ends:
                yield name, sign

    def __repr__(self) -> str:
        return f"<CCG: {len(self.lexicon):,} entries, start {', '.join(map(str, self.starts))}>"


def _as_tree(derivation: ag.Derivation) -> ag.Tree:
    """The derivation with its root at the top."""
    proof = derivation.tree()
    return ag.Tree(proof.label, proof.children, note=proof.note)
