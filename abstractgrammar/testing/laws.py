"""The laws that are checked, and the error that names a broken one."""

import reprlib

from abstractgrammar.errors import Error

LAWS = {
    # Grammars.
    "methods": "a grammar has the five methods, and each answers in the stated form",
    "hashable": "states, categories, words, rules and operations are hashable",
    "tran": "tran gives a state wherever tran_possible is true",
    "repeatable": "equal questions get equal answers",
    "operation": "an operation fits its children",
    "agreement": "on_values and all_values give just the sentences that on_ranges accepts",
    "can_fail": "can_fail is false only if all children give a value",
    "partners": "overlap and partner_keys rule out no children that on_ranges accepts",
    "dimension": "a category always has the same number of components",
    "terminals": "terminals lists every word that a rule uses, as plain words",
    "next_symbols": "next_symbols names every symbol that can follow, or a class that it is in",
    "spelling": "an optional method is spelt as the manual has it",
    "only_concatenates": "only_concatenates is true only if every operation is CONCATENATE",
    "may_erase": "may_erase is true if a rule leaves out a component",
    "explore_ahead": "explore_ahead is true only if categories and states come to an end",
    "why_endless": "why_endless gives a reason only if the categories have no end",
    "written_rules": "written_rules lists just the rules that tran and comp give",
    "rule_arrays": "rule_arrays holds just the rules of written_rules, in their order",
    "parameters": "with_weights changes just the weights that parameter names, in a new grammar",
    "show": "a category or state is shown as one line of text",
    "is_start_category": "is_start_category holds of every category that startcategories lists",
    "category_matrix": "a matrix is a name, and features whose values are text or matrices",
    "meaning": "the meaning of a derivation is text or None, and always the same",
    "explain_rejection": "explain_rejection gives its remarks as strings",
    "tree_views": "each view makes a Tree of a Derivation",
    # Semirings.
    "members": "a semiring has zero, one, plus, times and lift, and they work on its values",
    "pure": "an operation leaves its arguments as they were, and repeats its answer",
    "zero": "zero is the identity of plus",
    "one": "one is the identity of times",
    "annihilation": "zero times anything is zero",
    "commutative plus": "plus commutes",
    "associative plus": "plus is associative",
    "associative times": "times is associative",
    "distributive": "times distributes over plus, from both sides",
    "star": "star(a) is one + a * star(a)",
}


class BrokenLaw(Error, AssertionError):
    """A plugin breaks a law that the parser relies on.

    Attributes:
        law: The law's short name.
        example: A case in which it fails.
    """

    def __init__(self, law: str, example: str) -> None:
        super().__init__(law, example)
        self.law, self.example = law, example

    def __str__(self) -> str:
        return f"broken law {self.law!r}: {LAWS[self.law]}\n  {self.example}"


_short = reprlib.Repr()
_short.maxother = _short.maxstring = 200


def brief(value: object) -> str:
    """A value's repr, cut to fit into an example."""
    return _short.repr(value)
