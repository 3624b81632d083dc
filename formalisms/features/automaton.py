"""All rules of a feature grammar, matched side by side with the children that are read."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs

import abstractgrammar as ag
from formalisms.features.matching import Matcher, matchers
from formalisms.features.productions import Category, Production
from formalisms.features.signatures import Signature, Signatures
from formalisms.features.structures import Bindings, Frozen, freeze, thaw, unify

Symbol = Category | ag.Terminal
Item = tuple[int, Frozen | None]  # a rule's number, and the values that it remembers

_MOST_STEPS = 100_000  # that are remembered
_MOST_VALUES = 100_000  # in a category
_LONGEST_RULE = 500  # characters in a message


@attrs.frozen(cache_hash=True, slots=False, repr=False)
class State:
    """The rules that fit the `read` children so far.

    Attributes:
        items: Those that need more children.
        completions: What the others build.
        first: The only child so far, if it is a category. Most rules never get a second, so it
            is not unified with theirs until one comes.
    """

    read: int
    items: tuple[Item, ...]
    completions: tuple[ag.Completion, ...]
    first: Category | None = None

    def __repr__(self) -> str:
        return f"<State: {len(self.items)} rules open after {self.read} children>"


class Automaton:
    """Finds the state after a symbol. What it keeps only saves time, and has a bound."""

    def __init__(self, productions: Sequence[Production], kept_out: Collection[str]) -> None:
        self._signatures = Signatures()
        self.rules = matchers(productions, kept_out, self._signatures)
        self._forget()
        self.start = State(
            0,
            tuple((number, None) for number, rule in enumerate(self.rules) if rule.children),
            self._completions((rule, {}) for rule in self.rules if not rule.children),
        )

    def _forget(self) -> None:
        self._steps: dict[tuple[State, Symbol], State | None] = {}
        self._waiting: dict[State, dict[Hashable, list[Item]]] = {}
        self._bindings: dict[tuple[State, int], Bindings | None] = {}
        self._signed: dict[Category, Signature] = {}
        self._categories: dict[Frozen, Category] = {}

    @cached_property
    def names(self) -> list[str]:
        """Those of all categories that some rule asks for."""
        return sorted({key for rule in self.rules for key in rule.keys if isinstance(key, str)})

    def waiting(self, state: State) -> dict[Hashable, list[Item]]:
        """The items by the word or name of their next child; None stands for any name."""
        waiting = self._waiting.get(state)
        if waiting is None:
            waiting = {}
            for item in state.items:
                waiting.setdefault(self.rules[item[0]].keys[state.read], []).append(item)
            self._waiting[state] = waiting
        return waiting

    def step(self, state: State, symbol: Symbol) -> State | None:
        """The state after the symbol; None if no rule fits."""
        target = self._steps.get((state, symbol), state)
        if target is state:
            items = self._candidates(state, symbol)
            target = self._advanced(state, items, symbol) if items else None
            if len(self._steps) > _MOST_STEPS:
                self._forget()
            self._steps[state, symbol] = target
        return target

    def _candidates(self, state: State, symbol: Symbol) -> list[Item]:
        """The items whose next child is this word, or passes the quick check with this category."""
        waiting, rules, read = self.waiting(state), self.rules, state.read
        if isinstance(symbol, ag.Terminal):
            return waiting.get(symbol, [])
        if symbol.name is None or None in waiting:
            items = [i for i in state.items if type(rules[i[0]].keys[read]) is not ag.Terminal]
        else:
            items = waiting.get(symbol.name, [])
        if (signature := self._signed.get(symbol)) is None:
            signature = self._signed[symbol] = self._signatures.of(symbol.structure)
        (codes, masks), fitting = signature, []
        for item in items:
            rule = rules[item[0]]
            own_codes, own_masks = rule.signatures[read] or rule.sign(read)
            if not (own_codes ^ codes) & own_masks & masks:
                fitting.append(item)
        return fitting

    def _advanced(self, state: State, candidates: list[Item], symbol: Symbol) -> State | None:
        read, first, child = state.read + 1, None, None
        if isinstance(symbol, Category):
            first = symbol if read == 1 else None
            # Two uses of one category share no variables.
            child = thaw(symbol.frozen)[0] if symbol == state.first else symbol.structure
        items: list[Item] = []
        finished = []
        for item in candidates:
            rule = self.rules[item[0]]
            if first and read < len(rule.children):
                items.append(item)
            elif (known := self._known(state, item)) is not None:
                bindings = known.copy()
                if child and not unify(rule.children[state.read], child, bindings):
                    continue
                if read == len(rule.children):
                    finished.append((rule, bindings))
                else:
                    items.append((item[0], freeze(rule.remembered[read], bindings)))
        if not (items or finished):
            return None
        return State(read, tuple(items), self._completions(finished), first if items else None)

    def _known(self, state: State, item: Item) -> Bindings | None:
        """What the children so far have bound; None if the first does not fit after all."""
        if not state.read:
            return {}
        number, values = item
        known: Any = self._bindings.get((state, number), item)
        if known is item:
            rule, known = self.rules[number], {}
            if values is not None:
                known = dict(zip(rule.remembered[state.read], thaw(values), strict=True))
            elif state.first and not unify(rule.children[0], state.first.structure, known):
                known = None
            self._bindings[state, number] = known
        bindings: Bindings | None = known
        return bindings

    def _completions(
        self, finished: Iterable[tuple[Matcher, Bindings]]
    ) -> tuple[ag.Completion, ...]:
        """Rules that give the same local tree count once, and their weights add up."""
        built: dict[Category, list[tuple[Matcher, Bindings]]] = {}
        for rule, bindings in finished:
            built.setdefault(self._category(rule, bindings), []).append((rule, bindings))
        completions = []
        for category, ways in built.items():
            trees: dict[Hashable, list[Production]] = {}
            for rule, bindings in ways:
                tree = rule.local_tree(bindings) if rule.has_twin and len(ways) > 1 else rule
                trees.setdefault(tree, []).append(rule.production)
            for alike in trees.values():
                weights = [each.weight for each in alike]
                weight = sum(filter(None, weights), float(None in weights))
                completions.append(ag.Completion(category, alike[0], weight))
        return tuple(completions)

    def _category(self, rule: Matcher, bindings: Bindings) -> Category:
        frozen = freeze([rule.head], bindings)
        category = self._categories.get(frozen)
        if category is None:
            if sum(len(row) for _, row in frozen) > _MOST_VALUES:
                raise ag.LimitError(
                    f"a category of more than {_MOST_VALUES:,} values, perhaps growing without "
                    f"end, is built by the rule {str(rule.production)[:_LONGEST_RULE]}"
                )
            category = self._categories[frozen] = Category(frozen)
        return category
