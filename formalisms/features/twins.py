"""Which rules may count once with another, and which meanings the parser needs to tell.

Two rules count once where they are equal after their variables are filled in. For two scopes of a
sentence, say, that depends on what the children mean. The meanings of those children must then stay
in their categories, and so must all from which they are built. Any other is still left out.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import combinations

import abstractgrammar as ag
from formalisms.common.starts import reachable
from formalisms.common.terms import APPLY, LAMBDA, MERGE, Term, end_of
from formalisms.features.printing import name_of
from formalisms.features.productions import Production
from formalisms.features.structures import (
    FORMULA,
    Compound,
    Structure,
    Value,
    Variable,
    freeze,
    is_referent,
    paths,
    variables,
)


def twin_groups(productions: Sequence[Production]) -> list[list[int]]:
    """The numbers of rules that have the same words, names of categories and names of features."""
    rows = [(each.head, *each.children) for each in productions]
    names = [tuple(p if isinstance(p, ag.Terminal) else name_of(p) for p in row) for row in rows]
    is_open = any(None in each for each in names)
    groups: dict[Hashable, list[int]] = {}
    for number, row in enumerate(rows):
        outline = tuple(p if isinstance(p, ag.Terminal) else frozenset(p.features) for p in row)
        groups.setdefault((is_open or names[number], outline), []).append(number)
    return [group for group in groups.values() if len(group) > 1]


def needed_meanings(
    productions: Sequence[Production], groups: Iterable[list[int]], features: Collection[str]
) -> tuple[set[int], set[int]]:
    """The rules that must read their children's meanings, and those that must pass theirs on."""
    compared: set[int] = set()
    for group in groups if features else ():
        if any(_read(productions[number], features) for number in group):
            forms = {number: _form(productions[number], features) for number in group}
            for one, other in combinations(group, 2):
                if forms[one] != forms[other] and _may_agree(productions[one], productions[other]):
                    compared |= {one, other}
    if not compared:
        return set(), set()
    reads = [_read(each, features) for each in productions]
    heads = [name_of(each.head) for each in productions]
    wanted = (name for number in compared for name in reads[number])
    needed = reachable(wanted, zip(heads, reads, strict=True))
    is_open = None in needed or None in heads  # a category without a name may be any other
    passing = {number for number, name in enumerate(heads) if is_open or name in needed}
    return compared | passing, passing


def _meanings(category: Structure, features: Collection[str]) -> Structure:
    return Structure({name: v for name, v in category.features.items() if name in features})


def _read(production: Production, features: Collection[str]) -> list[str | None]:
    """The names of the children whose meanings the rule picks up."""
    children = (each for each in production.children if isinstance(each, Structure))
    return [name_of(child) for child in children if variables(_meanings(child, features))]


def _form(production: Production, features: Collection[str]) -> Hashable:
    """What two rules share if they build the same meaning, whatever their children mean."""
    parts = (p for p in (production.head, *production.children) if isinstance(p, Structure))
    return freeze([_meanings(part, features) for part in parts], {})


def _may_agree(one: Production, other: Production) -> bool:
    """False if the rules differ in an atom, or in a part of a term that is never filled in."""
    for ours, theirs in zip((one.head, *one.children), (other.head, *other.children), strict=True):
        values = dict(paths(theirs))
        if any(path in values and _clash(value, values[path]) for path, value in paths(ours)):
            return False
    return True


def _clash(one: Value, other: Value) -> bool:
    if type(one) is type(other) is Compound and one.kind == other.kind == FORMULA:
        return _terms_clash(one.parts, other.parts)
    return type(one) is type(other) is str and one != other


def _terms_clash(one: Term, other: Term) -> bool:
    here = there = 0
    while here < len(one):
        if _may_change(one, here) or _may_change(other, there):
            here, there = end_of(one, here), end_of(other, there)
        elif _spelling(one[here]) != _spelling(other[there]):
            return True
        else:
            here, there = here + 1, there + 1
    return False


def _may_change(term: Term, place: int) -> bool:
    """Whether filling in and reducing can replace the first token of the term at this place."""
    head = next(at for at in range(place, len(term)) if term[at] != APPLY)
    is_hole = type(term[head]) is Variable and not is_referent(term[head])
    return is_hole or term[head] == MERGE or (term[head] == LAMBDA and head > place)


def _spelling(token: Hashable) -> Hashable:
    return token.name if isinstance(token, Variable) else token
