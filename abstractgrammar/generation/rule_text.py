"""A rule of any formalism as one line of a report."""

from collections.abc import Sequence

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.capabilities import Capabilities
from abstractgrammar.protocol import Completion, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.support.wording import quoted
from abstractgrammar.transform.operations import surface_order

EMPTY_STRING = "ε"


def symbol_text(symbol: Symbol, offered: Capabilities) -> str:
    """A word in quotes, or a category, which is in brackets if it has a space."""
    text = offered.show(symbol)
    return quoted(text) if isinstance(symbol, Terminal) else f"[{text}]" if " " in text else text


def operation_text(operation: Operation) -> str:
    """In a tuple operation, `2.1` is the first string of the second child."""
    if not isinstance(operation, TupleOperation):
        return "" if operation is CONCATENATE else str(operation)
    parts = (
        " ".join(f"{child + 1}.{part + 1}" for child, part in pieces) or EMPTY_STRING
        for pieces in operation.components
    )
    return f"⟨{', '.join(parts)}⟩"


def completion_of(rule: Rule) -> Completion:
    """What a listed rule is in the grammar that it was listed from."""
    return rule.label if isinstance(rule.label, Completion) else rule.completion()


def rule_text(
    made: Completion, children: Sequence[Symbol], offered: Capabilities, dot: int | None = None
) -> str:
    """Such as `S -> NP 'slept'`, with the operation and the name where they say something.

    A context-free rule has its children as they stand in the sentence, and may have a dot.
    """
    order = surface_order(made.operation, len(children))
    parts = [symbol_text(children[i], offered) for i in order or range(len(children))]
    if dot is not None:
        parts.insert(dot, "•")
    text = f"{symbol_text(made.category, offered)} -> {' '.join(parts) or EMPTY_STRING}"
    if order is None:
        text += f"  {operation_text(made.operation)}"
    return f"{text}  ({made.rule})" if isinstance(made.rule, str) and made.rule else text
