"""Any finite grammar as a list of rules: `tran` and `comp`, closed over the vocabulary."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import attrs

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.engine.questions import ask, ask_all, ask_distinct, refuse_endless, vocabulary
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Tree
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.protocol import (
    AbstractGrammar,
    Category,
    Completion,
    Symbol,
    Terminal,
    check_grammar,
    show_symbol,
)
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.components import components, is_cyclic

# A state with more paths to it than this becomes a category, as one in a loop must.
_MOST_PATHS = 10_000


@attrs.frozen
class Children:
    """A category that the listing adds: any run of children that leads to one state."""

    number: int

    def __str__(self) -> str:
        return f"<children-{self.number}>"


class Listing(RuleGrammar):
    """The rules of the grammar `source`, with the same derivations and weights.

    A rule's `label` is the `Completion` that it comes from. Where the automaton loops, so that
    a rule has any number of children, rules for `Children` categories are added, unlabelled.
    """

    def __init__(
        self, rules: Iterable[Rule], starts: Iterable[Category], source: AbstractGrammar
    ) -> None:
        super().__init__(rules, starts)
        self.source = source

    def show_category(self, category: Category) -> str:
        """The category as the source grammar writes it."""
        return show_symbol(None if isinstance(category, Children) else self.source, category)

    def dictionary_entry(self, category: Category) -> str | None:
        """What the source grammar would say of the category in a `.dict` file, if anything."""
        if isinstance(category, Children) or not hasattr(self.source, "dictionary_entry"):
            return None
        entry: str | None = ask(self.source, "dictionary_entry", category)
        return entry

    def tree_views(self) -> dict[str, Callable[[Derivation], Tree]]:
        """Those of the source grammar. The derivation tree stays that of the listed rules."""
        names: Iterable[str] = getattr(self.source, "tree_views", dict)()
        return {name: partial(self._show, name) for name in names if name != "derivation"}

    def _show(self, view: str, derivation: Derivation) -> Tree:
        return self.restore(derivation).tree(view)

    def restore(self, derivation: Derivation) -> Derivation:
        """A derivation of the listing as one of the source grammar."""

        def on_rule(node: Derivation, parts: list[list[Any]]) -> list[Any]:
            children = parts[0] if parts else []  # reused, since a run may be very long
            for part in parts[1:]:
                children += part
            if isinstance(node.category, Children):
                return children
            assert isinstance(node.rule, Completion)
            return [Derivation(node.rule, children, self.source)]

        restored: Derivation = derivation.fold(lambda word: [Terminal(word)], on_rule)[0]
        return restored


def list_rules(
    grammar: AbstractGrammar, *, trim: bool = True, limits: Limits = DEFAULT_LIMITS
) -> Listing:
    """List a grammar's rules. With `trim`, only those that are part of some sentence."""
    check_grammar(grammar)
    starts = ask_distinct(grammar, "startcategories")
    if hasattr(grammar, "written_rules"):
        written = ask_all(grammar, "written_rules")
        rules = [attrs.evolve(rule, label=rule.completion()) for rule in written]
    else:
        refuse_endless(grammar, "listing the rules")
        tables = Tables(grammar, limits)
        for word in vocabulary(grammar, "listing the rules"):
            tables.activate(Terminal(word))
        while tables.activate_next():
            pass
        rules = list(_rules_of(tables))
    if trim:
        rules = useful_rules(rules, starts)
        defined = {rule.category for rule in rules}
        starts = [start for start in starts if start in defined]
    return Listing(rules, starts, grammar)


def _rules_of(tables: Tables) -> Iterator[Rule]:
    arrivals: defaultdict[int, list[tuple[Symbol, tuple[int]]]] = defaultdict(list)
    for source, symbol, target in tables.transitions:
        arrivals[target].append((tables.symbols[symbol], (source,)))
    paths: dict[int, list[tuple[Symbol, ...]]] = {n: [()] for n in range(tables.start_count)}
    folded: dict[int, list[tuple[Symbol, ...]]] = {}

    def extended(state: int) -> list[tuple[Symbol, ...]]:
        return [(*path, symbol) for symbol, (before,) in arrivals[state] for path in paths[before]]

    ends = [state for state, _, _ in tables.completions]
    for component in components(ends, arrivals.__getitem__, paths):
        check_time()
        if is_cyclic(component):
            paths.update({state: [(Children(state),)] for state in component})
            folded.update({state: extended(state) for state in component})
            continue
        (state,) = component
        paths[state] = extended(state)
        if len(paths[state]) > max(_MOST_PATHS, 10 * len(arrivals[state])):
            folded[state], paths[state] = paths[state], [(Children(state),)]
    for state, _, made in tables.completions:
        for path in paths[state]:
            if made.operation is not CONCATENATE and path and isinstance(path[0], Children):
                raise GrammarError(
                    f"cannot list {made!r}: it ends too many different runs of children, "
                    "which only CONCATENATE can do"
                )
            yield Rule(
                made.category, path, made.weight, made.operation, label=made, level=made.level
            )
    for state, runs in folded.items():
        yield from (Rule(Children(state), run) for run in runs)


def productive_rules(rules: list[Rule]) -> list[Rule]:
    """The rules all of whose children derive something."""
    users: defaultdict[Category, list[int]] = defaultdict(list)
    missing = [0] * len(rules)
    for number, rule in enumerate(rules):
        for child in rule.children:
            if not isinstance(child, Terminal):
                users[child].append(number)
                missing[number] += 1
    ready = [number for number, count in enumerate(missing) if not count]
    for number in ready:
        for user in users.pop(rules[number].category, ()):
            missing[user] -= 1
            if not missing[user]:
                ready.append(user)
    return [rule for rule, count in zip(rules, missing, strict=True) if not count]


def reachable_rules(rules: list[Rule], starts: Iterable[Category]) -> list[Rule]:
    """The rules that some chain of rules leads to from a start category."""
    unreached: defaultdict[Category, list[Rule]] = defaultdict(list)
    for rule in rules:
        unreached[rule.category].append(rule)
    queue = list(starts)
    for category in queue:
        queue += [child for rule in unreached.pop(category, ()) for child in rule.children]
    return [rule for rule in rules if rule.category not in unreached]


def useful_rules(rules: list[Rule], starts: Iterable[Category]) -> list[Rule]:
    """The rules that are part of some derivation of a sentence, in their order."""
    return reachable_rules(productive_rules(rules), starts)
