"""Prolog's terms as feature structures, which unify in the same way, and back as text.

`np(sg, X)` is `np[ARG1=sg, ARG2=?X, ARITY=2]`. An atom or a number is an atomic value.
"""

import ast
import re
from collections.abc import Sequence

from formalisms.features.printing import atom
from formalisms.features.structures import NAME, Structure, Value, Variable

ARITY = "ARITY"
PAIR, STRING, NIL = "[|]", "$string", atom("[]")

_LONGEST = 10_000  # pieces of text; a term that shares its parts may be exponentially long
_SIGNS = r"[-+*/\\^<>=~:.?@#&$]+"


def compound(name: str, arguments: Sequence[Value]) -> Structure:
    """The term with this functor and these arguments."""
    features = {f"ARG{number}": each for number, each in enumerate(arguments, 1)}
    return Structure({NAME: atom(name), **features, ARITY: str(len(arguments))})


def list_of(members: Sequence[Value], tail: Value = NIL) -> Value:
    """The list of these members."""
    for member in reversed(members):
        tail = compound(PAIR, [member, tail])
    return tail


def text_of(constant: str) -> str:
    """The name of an atom, or the digits of a number."""
    return str(ast.literal_eval(constant)) if constant[0] in "'\"" else constant


def parts_of(term: Value) -> tuple[str | None, list[Value]]:
    """The functor and the arguments. A variable has no functor."""
    if isinstance(term, Variable):
        return None, []
    if isinstance(term, str):
        return text_of(term), []
    arguments: list[Value] = []
    while (feature := f"ARG{len(arguments) + 1}") in term.features:
        arguments.append(term.features[feature])
    return text_of(term.features[NAME]), arguments


def members_of(term: Value) -> tuple[list[Value], Value]:
    """The members of a list, and its tail, which is `NIL` for a proper one."""
    members, seen = [], set()
    while (parts := parts_of(term))[0] == PAIR and len(parts[1]) == 2 and term not in seen:
        seen.add(term)
        member, term = parts[1]
        members.append(member)
    return members, term


def show_term(term: Value) -> str:
    """The term as Prolog writes it, but with brackets around each operator within another."""
    texts: list[str] = []
    names: dict[Variable, str] = {}
    above: set[Structure] = set()
    stack: list[Value] = [term]
    while stack and len(texts) < _LONGEST:
        value = stack.pop()
        if isinstance(value, tuple):  # punctuation, and the term that it ends
            texts.append(value[0])
            above.difference_update(value[1:])
        elif isinstance(value, Variable):
            texts.append(value.name[1:] or names.setdefault(value, f"_{len(names) + 1}"))
        elif isinstance(value, str):
            texts.append(_spelled(text_of(value)) if value[0] not in "-0123456789" else value)
        elif value in above:
            texts.append("...")  # it holds itself
        else:
            above.add(value)
            stack += [("", value), *reversed(_pieces(value))]
    return "".join(texts) + "..." * bool(stack)


def _pieces(term: Structure) -> list[Value]:
    name, arguments = parts_of(term)
    if name == PAIR and len(arguments) == 2:
        members, tail = members_of(term)
        return [("[",), *_commas(members), *([] if tail == NIL else [("|",), tail]), ("]",)]
    if name == STRING and len(arguments) == 1:
        return [(f'"{parts_of(arguments[0])[0]}"',)]
    if _is_infix(term):
        left, right = ([("(",), each, (")",)] if _is_infix(each) else [each] for each in arguments)
        return [*left, (name,), *right]
    head = (_spelled(str(name)),)
    return [head, ("(",), *_commas(arguments), (")",)] if arguments else [head]


def _is_infix(term: Value) -> bool:
    name, arguments = parts_of(term)
    return len(arguments) == 2 and re.fullmatch(_SIGNS, str(name)) is not None


def _commas(values: list[Value]) -> list[Value]:
    return [piece for value in values for piece in ((",",), value)][1:]


def _spelled(name: str) -> str:
    is_plain = re.fullmatch(rf"\[\]|!|-?\d+\.\d+|{_SIGNS}", name) or (
        name[:1].isalpha() and not name[0].isupper() and re.fullmatch(r"\w+", name)
    )
    return name if is_plain else "'" + re.sub(r"[\\']", r"\\\g<0>", name) + "'"
