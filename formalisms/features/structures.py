"""Feature structures as graphs, and their unification.

A value is an atom, a `Variable`, a `Structure` or a `Compound`. An atom is its own spelling, so
`3` and `'3'` differ. Unifying changes no value: what it learns goes into `Bindings`. `freeze` then
makes a flat tuple of the result, which is equal for equal graphs. Nothing recurses on their depth.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from formalisms.common.terms import reduced

Value = Any
Bindings = dict[Value, Value]  # what each variable or structure has become
Frozen = tuple[tuple[Any, tuple[Any, ...]], ...]  # rows of a head and values; an int is a row
Path = tuple[str, ...]

NAME, SLASH, LENGTH = "*type*", "*slash*", "*length*"  # of `NP`, `S/NP` and the list `[a, b]`
REFERENT = "$"  # begins the name of a term's free variable or referent, as ? and @ do others
TRUE, FALSE = "True", "False"
TUPLE, SET, CONCATENATION, UNION, FORMULA = "(,)", "{,}", "(+)", "{+}", "<>"


class Variable:
    """An unknown value. Two variables differ even if their names do not."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name


class Structure:
    """Values by feature. Where two features hold the same structure, that is re-entrance."""

    __slots__ = ("features",)

    def __init__(self, features: dict[str, Value]) -> None:
        self.features = features


class Compound:
    """A tuple, set or sum of values, or the tokens of a term. It unifies only with its equal."""

    __slots__ = ("kind", "parts")

    def __init__(self, kind: str, parts: Iterable[Value]) -> None:
        self.kind, self.parts = kind, tuple(parts)


def unify(first: Value, second: Value, bindings: Bindings) -> bool:
    """Add to `bindings` what makes two values one. If that fails, they are of no more use."""
    pairs, compounds = [(first, second)], []
    for one, other in pairs:
        while one in bindings:
            one = bindings[one]
        while other in bindings:
            other = bindings[other]
        if one is other:
            continue
        if type(other) is Variable:
            one, other = other, one
        if type(one) is Variable:
            if type(other) is Compound and one in _held(other, bindings):
                return False
            bindings[one] = other
        elif type(one) is type(other) is Structure:
            ours, theirs = one.features, other.features
            # A category without a slash has no gap, and a list is no other kind of structure.
            if (SLASH in ours) != (SLASH in theirs) or (LENGTH in ours) != (LENGTH in theirs):
                return False
            bindings[one] = bindings[other] = Structure(ours | theirs)
            pairs += [(v, w) for name, v in ours.items() if (w := theirs.get(name, v)) != v]
        elif type(one) is type(other) is Compound:
            compounds.append((one, other))  # their variables may yet be bound
        elif one != other:
            return False
    return not compounds or all(_equate(a, b, bindings) for a, b in compounds)


def _equate(first: Compound, second: Compound, bindings: Bindings) -> bool:
    """Whether two compounds are equal. Their referents become one, if those have the same names."""
    (form, ours), (other_form, theirs) = (
        _identity(evaluated(each, bindings), bindings) for each in (first, second)
    )
    if form != other_form or len(ours) != len(theirs):
        return False
    for pair in zip(ours, theirs, strict=True):
        one, other = (resolved(each, bindings) for each in pair)
        if one is not other:
            if not (is_referent(one) and is_referent(other)):
                return False
            bindings[one] = other
    return True


def is_referent(value: Value) -> bool:
    """Whether it is a variable of logic, which is new in each use of a rule and has no value."""
    return type(value) is Variable and value.name[0] == REFERENT


def resolved(value: Value, bindings: Bindings) -> Value:
    """What a value has become."""
    while value in bindings:
        value = bindings[value]
    return value


def paths(root: Value) -> Iterator[tuple[Path, Value]]:
    """Each value below a structure with its path, shortest first. No structure is entered twice."""
    queue: list[tuple[Path, Value]] = [((), root)]
    seen = set()
    for path, value in queue:
        yield path, value
        if type(value) is Structure and value not in seen:
            seen.add(value)
            queue += [((*path, name), below) for name, below in value.features.items()]


def variables(*roots: Value) -> list[Variable]:
    """Each use of a variable in these values."""
    queue, seen = list(roots), set()
    for value in queue:
        if type(value) is Compound:
            queue += value.parts
        elif type(value) is Structure and value not in seen:
            seen.add(value)
            queue += [each for each in value.features.values() if type(each) is not str]
    return [value for value in queue if type(value) is Variable]


def is_open(value: Value) -> bool:
    """Whether it holds a variable that may yet get a value."""
    return not all(map(is_referent, variables(value)))


def freeze(
    roots: Iterable[Value], bindings: Bindings, names: Mapping[Variable, str] | None = None
) -> Frozen:
    """The values as they have become. Only referents and the variables in `names` keep a name."""
    rows: list[tuple[Any, Any]] = [(None, roots)]
    numbers: dict[Value, int] = {}

    def entry(value: Value) -> Any:
        while value in bindings:
            value = bindings[value]
        kind = type(value)
        if kind is str:
            return value
        if value in numbers:
            return numbers[value]
        if kind is Structure:
            numbers[value], features = len(rows), value.features
            order = tuple(sorted(features))
            rows.append((order, map(features.__getitem__, order)))
        elif kind is Variable:
            numbers[value] = len(rows)
            name = value.name if value.name[0] == REFERENT else value.name[0]
            rows.append(((names and names.get(value)) or name, ()))
        elif kind is Compound:
            value = evaluated(value, bindings)
            rows.append((value.kind, value.parts))
        else:
            return value
        return len(rows) - 1

    # The rows grow while they are read.
    return tuple(
        [(head, tuple([v if type(v) is str else entry(v) for v in row])) for head, row in rows]
    )


def thaw(frozen: Frozen) -> tuple[Value, ...]:
    """New values like those that were frozen."""
    made: list[Any] = [
        Structure({})
        if type(head) is tuple
        else Variable(head)
        if head and head[0] in ("?", "@", REFERENT)
        else Compound(head, ())
        for head, _ in frozen
    ]
    for value, (head, row) in zip(made, frozen, strict=True):
        if row:
            values = [made[each] if type(each) is int else each for each in row]
            if type(head) is tuple:
                value.features = dict(zip(head, values, strict=True))
            else:
                value.parts = tuple(values)
    roots: tuple[Value, ...] = made[0].parts
    return roots


def evaluated(compound: Compound, bindings: Bindings) -> Compound:
    """A term reduced, a sum added up if all its parts are known, and a set put in order."""
    kind, parts = compound.kind, list[Value]()
    if kind == TUPLE:
        return compound
    for part in compound.parts:
        part = resolved(part, bindings)
        if type(part) is Compound and kind != SET and part.kind == kind:
            part = evaluated(part, bindings) if kind != FORMULA else _filled(part, bindings)
            parts += part.parts if part.kind == kind else [part]
        else:
            parts.append(part)
    if kind == FORMULA:
        return Compound(kind, reduced(tuple(parts), rename=_renamed))
    if kind != SET and not any(type(part) is Variable for part in parts):
        kind, terms, parts = TUPLE if kind == CONCATENATION else SET, parts, []
        for term in terms:
            parts += term.parts if type(term) is Compound and term.kind == kind else [term]
    if kind in (SET, UNION):
        distinct = {_identity(part, bindings): part for part in parts}
        parts = [distinct[key] for key in sorted(distinct, key=lambda key: repr(key[0]))]
    return Compound(kind, parts)


def _renamed(value: Value) -> Value:
    return Variable(value.name) if is_referent(value) else value


def _filled(formula: Compound, bindings: Bindings) -> Compound:
    """A term within a term. Unless it has variables to fill, it is reduced with the rest."""
    return evaluated(formula, bindings) if is_open(formula) else formula


def _identity(value: Value, bindings: Bindings) -> tuple[Frozen, tuple[Variable, ...]]:
    """What equal values share: their form, and their very variables."""
    return freeze([value], bindings), tuple(dict.fromkeys(_held(value, bindings)))


def _held(value: Value, bindings: Bindings) -> list[Variable]:
    """The unbound variables of a compound, but for those within structures."""
    queue = [resolved(value, bindings)]
    for each in queue:
        if type(each) is Compound:
            queue += [resolved(part, bindings) for part in each.parts]
    return [each for each in queue if type(each) is Variable]
