"""A grammar's rules, as a deduction system looks them up."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.derived.rule_lists import Added, Listing, unused_name
from abstractgrammar.engine.disjoint import table_within
from abstractgrammar.engine.program import NONE, Program
from abstractgrammar.engine.tables import Tables
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.words import Word
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.prepared.listing import list_tables
from abstractgrammar.protocol import Completion, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.support.ordering import plain_name
from abstractgrammar.support.wording import listed, quoted
from abstractgrammar.systems.conditions import Lookup
from abstractgrammar.systems.definition import Definition
from abstractgrammar.systems.patterns import PLAIN_RULE, START, STARTS, TUPLE_RULE, Facts
from abstractgrammar.transform.listing import is_quickly_listed
from abstractgrammar.transform.operations import (
    Dimensions,
    copies,
    dimensions_of,
    has_own_algebra,
    surface_order,
)

NORMAL_FORM = "convert it to Chomsky normal form, with --normal-form or chomsky_normal_form()"
_ANY_GRAMMAR = "a trace without a system works for any grammar"


def rulebook_for(grammar: Prepared, words: Sequence[Word]) -> "Rulebook":
    """All rules if they can be listed, and otherwise those that these words could need."""
    offered = grammar.capabilities
    is_listed = offered.written_rules or (offered.terminals and is_quickly_listed(grammar))
    if is_listed or grammar.tabling.erases:  # erased words do not tell which rules they need
        return grammar.kept(_whole_rulebook)
    tables = Tables(offered, grammar.limits)
    table_within(tables, list(dict.fromkeys(words)), len(words))
    return Rulebook(list_tables(tables, trim=False))


def _whole_rulebook(grammar: Prepared) -> "Rulebook":
    # A textbook predicts every rule that was written, even one that leads nowhere.
    return Rulebook(grammar.listing(trim=not grammar.capabilities.written_rules))


class Rulebook:
    """Numbered rules.

    Attributes:
        program: Has a finish for each rule, which is where a chart finds its weight.
        facts: The rules, by the shapes in which a system may ask for them.
    """

    def __init__(self, listing: Listing) -> None:
        self.listing, self.rules = listing, listing.rules
        self.starts = dict.fromkeys(listing.starts)
        self.longest = max((len(rule.children) for rule in self.rules), default=0)
        self.program, self.facts = (
            Program(capabilities_of(listing)),
            {PLAIN_RULE: Facts(), TUPLE_RULE: Facts()},
        )
        for number, rule in enumerate(self.rules):
            self.program.add_finish(NONE, NONE, self.completion(number) or rule.completion())
            self.facts[PLAIN_RULE].add(((rule.category,), rule.children), number)
            self.facts[TUPLE_RULE].add(((rule.category,), (rule.operation,), rule.children), number)
        self._suited: set[str] = set()

    @cached_property
    def top(self) -> Added:
        """The added start category, which prints as none of the grammar's."""
        names = {self.listing.show_category(rule.category) for rule in self.rules}
        return Added(unused_name("S'", names, "'"), level=-1)

    def completion(self, number: int) -> Completion | None:
        """The grammar's own rule; None for one that only the listing has, or for NONE."""
        label = None if number == NONE else self.rules[number].label
        return label if isinstance(label, Completion) else None

    def name(self, symbol: Symbol) -> str:
        """A word in quotes, or a category in the formalism's notation."""
        if isinstance(symbol, Terminal):
            return quoted(plain_name(symbol.word))
        return self.listing.show_category(symbol)

    def names(self, symbols: Iterable[Symbol]) -> str:
        """Symbols side by side. A category whose name has spaces is put in brackets."""
        names = map(self.name, symbols)
        return " ".join(f"({n})" if " " in n and n[0] not in "'\"" else n for n in names)

    def rule_text(self, rule: Rule) -> str:
        """Such as `S → NP VP`."""
        return f"{self.names([rule.category])} → {self.names(rule.children) or 'ε'}"

    def require_suited(self, system: Definition) -> None:
        """Raise unless the rules have the form that the system needs."""
        if system.text not in self._suited:
            if reason := self._objection(system):
                raise GrammarError(f"{system.name} {reason}")
            self._suited.add(system.text)

    def _objection(self, system: Definition) -> str | None:
        if rule := next(filter(has_own_algebra, self.rules), None):
            return f"cannot look into the operation of {self.rule_text(rule)}; {_ANY_GRAMMAR}"
        sizes = dimensions_of(self.rules)
        for rule in self.rules:
            known = [(i, child) for i, child in enumerate(rule.children) if _is_made(child, sizes)]
            needed = {(i, part) for i, child in known for part in range(sizes.get(child, 1))}
            if not needed.issubset(getattr(rule.operation, "pieces", needed)):
                what = f"{self.rule_text(rule)} erases part of a child"
                return f"needs a place in the sentence for every child, but {what}; {_ANY_GRAMMAR}"
        asked = (c for rule in system.rules for c in rule.conditions if isinstance(c, Lookup))
        if system.forms or any(each.pattern.shape == PLAIN_RULE for each in asked):
            if rule := next((rule for rule in self.rules if not _is_context_free(rule)), None):
                only_reorders = set(sizes.values()) == {1} and not copies(self.rules)
                return (
                    f"needs a context-free grammar, but {self.rule_text(rule)} does more than put "
                    "its children side by side; use the system mcfg"
                ) + f", or {NORMAL_FORM}" * only_reorders
            return self._objection_to_forms(system) if system.forms else None
        return None

    def _objection_to_forms(self, system: Definition) -> str | None:
        children = {child for rule in self.rules for child in rule.children}
        # As in the textbook's normal form, the S of a form is the child of no rule.
        binding = {STARTS: self.starts.keys() - children}
        for rule in self.rules:
            values = (rule.category,), rule.children
            if not any(form.match(values, binding) for form in system.forms.values()):
                forms = [
                    text + " where S is nobody's child" * (START in form.variables)
                    for text, form in system.forms.items()
                ]
                return (
                    f"needs rules of the form {listed(forms, 'or')}, "
                    f"but the grammar has {self.rule_text(rule)}; {NORMAL_FORM}"
                )
        return None


def _is_made(child: Symbol, sizes: Dimensions) -> bool:
    return isinstance(child, Terminal) or child in sizes


def _is_context_free(rule: Rule) -> bool:
    return surface_order(rule.operation, len(rule.children)) == list(range(len(rule.children)))
