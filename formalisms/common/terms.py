"""Lambda terms with the connectives of logic: building, reducing and printing them.

A term is a flat tuple of tokens, each operator before its operands, so nothing recurses on its
depth. A bound variable is the number of binders between it and its own (de Bruijn, "Lambda calculus
notation with nameless dummies"). So no variable can be captured, and terms that differ only in the
names of bound variables are equal. Any other token is a constant.
"""

import re
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import attrs

import abstractgrammar as ag

Term = tuple[Hashable, ...]
Renaming = Callable[[Hashable], Hashable]  # gives a new variable in place of a referent

VARIABLE = re.compile(r"[A-Za-z]\d*")

_MOST_STEPS = (
    1_000_000  # tokens that one meaning may pass over, besides ten for each it starts with
)


class Budget:
    """Bounds the work of finding one meaning, which can have no end or a huge result."""

    def __init__(self, size: int) -> None:
        self._left = _MOST_STEPS + 10 * size

    def spend(self, steps: int) -> None:
        """Raise if that is more than is left."""
        self._left -= steps
        if self._left < 0:
            raise ag.LimitError(
                "the meaning is too much work: it is huge, or its reduction has no end"
            )


@attrs.frozen(cache_hash=True)
class Operator:
    """A connective, or a binder with the name that its author gave to the variable."""

    symbol: str
    arity: int
    variable: str = attrs.field(default="", eq=False)


@attrs.frozen
class Bound:
    """A variable whose binder lies outside so many others."""

    index: int


APPLY, NOT, LAMBDA = Operator("()", 2), Operator("-", 1), Operator("\\", 1)
# A box of Discourse Representation Theory holds two lists: its referents and its conditions.
BOX, MERGE, LIST = Operator("DRS", 2), Operator("+", 2), "[]"


def applied(function: Term, *arguments: Term) -> Term:
    """The function applied to each argument in turn, and not yet reduced."""
    return (*[APPLY] * len(arguments), *function, *(t for each in arguments for t in each))


def abstracted(variables: Sequence[str], body: Term) -> Term:
    """Lambdas over a body, in which `Bound(0)` is the last of the variables."""
    return (*(Operator(LAMBDA.symbol, 1, name) for name in variables), *body)


def reduced(term: Term, budget: Budget | None = None, rename: Renaming | None = None) -> Term:
    """The beta-normal form. The leftmost redex goes first, which finds one if there is one."""
    budget = budget or Budget(len(term))
    budget.spend(len(term) // 4)  # a token that only passes through is cheaper than one rewritten
    done, waiting = list[Hashable](), list(reversed(term))  # the next token is the last
    while waiting:
        token = waiting.pop()
        if not (token == LAMBDA and done and done[-1] == APPLY):
            done.append(token)
            continue
        done.pop()
        body, argument, result = _take(waiting), _take(waiting), list[Hashable]()
        budget.spend(len(body) + len(argument))
        for piece in _substituted(body, argument):
            budget.spend(len(piece))
            result += piece
        waiting += reversed(result)
    return _merged(done, budget, rename or _numbering(term)) if BOX in done else tuple(done)


def _take(waiting: list[Hashable]) -> list[Hashable]:
    """Take the next whole term."""
    tokens, missing = [], 1
    while missing:
        tokens.append(token := waiting.pop())
        missing += token.arity - 1 if isinstance(token, Operator) else -1
    return tokens


def _numbering(term: Term) -> Renaming:
    """Renames a referent to its letter, with a number that the term does not use."""
    taken, numbers = set(term), count(2)

    def rename(old: Hashable) -> Hashable:
        return next(new for n in numbers if (new := f"{str(old)[0]}{n}") not in taken)

    return rename


def _merged(tokens: list[Hashable], budget: Budget, rename: Renaming) -> Term:
    """The term, with one box in place of each sum of two. Their referents stay distinct."""
    for place in reversed(range(len(tokens) - 1)):
        if tokens[place] == MERGE and tokens[place + 1] == BOX:
            other = end_of(tokens, place + 1)
            budget.spend(other - place)
            if tokens[other] != BOX:
                continue
            second = tokens[other : end_of(tokens, other)]
            taken = _introduced(tokens[place:other])
            new = {each: rename(each) for each in _introduced(second) if each in taken}
            tokens[other : other + len(second)] = [new.get(token, token) for token in second]
            box: list[Hashable] = [BOX]
            starts = [place + 2, other + 1]
            for _ in range(BOX.arity):
                ends = [end_of(tokens, start) for start in starts]
                box.append(Operator(LIST, sum(getattr(tokens[s], "arity", 0) for s in starts)))
                for start, end in zip(starts, ends, strict=True):
                    box += tokens[start + 1 : end]
                starts = ends
            budget.spend(len(box))
            tokens[place : starts[1]] = box
    return tuple(tokens)


def end_of(tokens: Sequence[Hashable], place: int) -> int:
    """Where the term that begins at `place` ends."""
    missing = 1
    while missing:
        token = tokens[place]
        missing += token.arity - 1 if isinstance(token, Operator) else -1
        place += 1
    return place


def _with_depths(tokens: Sequence[Hashable]) -> Iterator[tuple[Hashable, int]]:
    """Each token, with the number of binders above it."""
    depths = [0]
    for token in tokens:
        yield token, (depth := depths.pop())
        if isinstance(token, Operator):
            depths += [depth + bool(token.variable)] * token.arity


def _substituted(body: list[Hashable], argument: list[Hashable]) -> Iterator[list[Hashable]]:
    """The pieces of a lambda's body, with the argument in place of its variable."""
    for token, depth in _with_depths(body):
        if not isinstance(token, Bound) or token.index < depth:
            yield [token]
        elif token.index > depth:
            yield [Bound(token.index - 1)]
        else:
            yield [
                Bound(each.index + depth) if isinstance(each, Bound) and each.index >= own else each
                for each, own in _with_depths(argument)
            ]


class _Text(NamedTuple):
    """A printed term in pieces, so that adding to either end takes no copying."""

    pieces: deque[str]
    symbol: str  # of its outermost operator
    has_dot: bool


def show_term(term: Term, *, exact: bool = False) -> str:
    """The term as NLTK prints it. If `exact`, `a & (b & c)` keeps its inner brackets."""
    shown: list[_Text] = []
    for token in reversed(_named(term)):
        if not isinstance(token, Operator):
            shown.append(_joined("", str(token)))
            continue
        symbol, operands = token.symbol, [shown.pop() for _ in range(token.arity)]
        if symbol == LIST or token == BOX:
            opening, closing = ("DRS(", ")") if token == BOX else ("[", "]")
            members = [part for each in operands for part in (",", each)][1:]
            shown.append(_joined(symbol, opening, *members, closing))
        elif token.variable:
            (body,), opening = operands, symbol if token == LAMBDA else f"{symbol} "
            if body.symbol == symbol:
                body.pieces.popleft()  # its own opening
            gap = " " if body.symbol == symbol else "."
            shown.append(_joined(symbol, opening, token.variable, gap, body))
        elif token == NOT:
            shown.append(_joined(symbol, "-", *operands))
        elif token == APPLY:
            shown.append(_application(*operands))
        else:
            shown.append(_connected(symbol, *operands, exact=exact))
    return "".join(shown[0].pieces)


def _joined(symbol: str, *parts: str | _Text) -> _Text:
    """The parts in a row. The longest keeps its pieces, and the others are added to them."""
    texts = [_Text(deque([p]), "", "." in p) if isinstance(p, str) else p for p in parts]
    longest = max(range(len(texts)), key=lambda place: len(texts[place].pieces))
    pieces = texts[longest].pieces
    for text in reversed(texts[:longest]):
        pieces.extendleft(reversed(text.pieces))
    for text in texts[longest + 1 :]:
        pieces.extend(text.pieces)
    return _Text(pieces, symbol, any(text.has_dot for text in texts))


def _application(function: _Text, argument: _Text) -> _Text:
    if function.symbol == APPLY.symbol:
        function.pieces.pop()  # its closing bracket
        return _joined(APPLY.symbol, function, ",", argument, ")")
    head = ("(", function, ")") if function.symbol else (function,)
    return _joined(APPLY.symbol, *head, "(", argument, ")")


def _connected(symbol: str, left: _Text, right: _Text, *, exact: bool) -> _Text:
    if symbol in ("&", "|"):
        for side in (left,) if exact else (left, right):
            if side.symbol == symbol:  # it loses its brackets
                side.pieces.popleft()
                side.pieces.pop()
    elif symbol == "=" and left.has_dot and left.pieces[0] != "(" and left.symbol != APPLY.symbol:
        left = _joined("", "(", left, ")")  # a quantifier would reach over the sign
    return _joined(symbol, "(", left, f" {symbol} ", right, ")")


def _named(term: Term) -> list[Hashable]:
    """The tokens, with names for bound variables that hide no constant and no other variable."""
    taken = {token for token in term if isinstance(token, str)}
    scope: list[str] = []
    free: dict[str, int] = {}  # by letter: all lower numbers are taken
    tokens, functions = [], _binders_of_functions(term)
    for place, (token, depth) in enumerate(_with_depths(term)):
        for name in scope[depth:]:
            taken.discard(name)
            if name[1:].isdecimal() and name[0] in free:
                free[name[0]] = max(1, min(free[name[0]], int(name[1:])))
        del scope[depth:]
        if isinstance(token, Bound):
            token = scope[-1 - token.index]
        elif isinstance(token, Operator) and (name := token.variable):
            name = "F" if place in functions and name.islower() else name  # as NLTK demands
            if name in taken:
                number = next(
                    n for n in count(free.get(name[0], 1)) if f"{name[0]}{n}" not in taken
                )
                name, free[name[0]] = f"{name[0]}{number}", number + 1
            taken.add(name)
            scope.append(name)
            token = Operator(token.symbol, 1, name)
        tokens.append(token)
    return tokens


def _binders_of_functions(term: Term) -> set[int]:
    """The places of the binders whose variable is applied to something."""
    binders: list[int] = []
    found = set()
    for place, (token, depth) in enumerate(_with_depths(term)):
        del binders[depth:]
        if isinstance(token, Operator) and token.variable:
            binders.append(place)
        elif isinstance(token, Bound) and term[place - 1] == APPLY:
            found.add(binders[-1 - token.index])
    return found


def _introduced(tokens: Sequence[Hashable]) -> dict[Hashable, None]:
    """The referents of all boxes, in order."""
    return {
        each: None
        for place, token in enumerate(tokens)
        if token == BOX
        for each in tokens[place + 2 : end_of(tokens, place + 1)]
        if not isinstance(each, Operator | Bound)
    }


def referents(term: Term) -> set[Hashable]:
    """The names of the variables that nothing binds: those of boxes, and free ones.

    As in NLTK, a letter with perhaps some digits is a variable. A small letter that is applied
    cannot be one there, so `f` in `f(x)` is a constant.
    """
    names = {token for token in term if isinstance(token, str)}
    functions = {token for before, token in pairwise(term) if before == APPLY}
    free = {n for n in names if VARIABLE.fullmatch(n) and not (n.islower() and n in functions)}
    return {*free, *names.intersection(_introduced(term))}
