"""The hierarchy and unification, against sets and against a plain unifier."""

import random
from itertools import combinations, product

import pytest
from small_hpsg import SMALL_HPSG

import abstractgrammar as ag
from formalisms.hpsg.description import describe
from formalisms.hpsg.expansion import Types
from formalisms.hpsg.hierarchy import TOP, Hierarchy
from formalisms.hpsg.structures import Graph


def built(types, instances):
    text = f"{SMALL_HPSG}:begin :type. {types} :end :type. :begin :instance. {instances}"
    description = describe(ag.Source(text + " :end :instance."), None)
    signature = Types(description.types)
    return signature, lambda name: signature.instance(description.instances[name])


@pytest.mark.parametrize("seed", range(5))
def test_a_meet_has_just_the_common_subtypes(seed):
    rng, parents, above = random.Random(seed), {}, {TOP: {TOP}}
    for name in "abcdefghijkl":
        parents[name] = rng.sample(list(above), min(len(above), rng.randint(1, 3)))
        above[name] = {name}.union(*(above[each] for each in parents[name]))
    hierarchy = Hierarchy(parents)
    for one, two, three in combinations(above, 3):
        meet = hierarchy.meet(one, two)
        meet = meet and hierarchy.meet(meet, three)
        below = {name for name in above if meet and hierarchy.subsumes(meet, name)}
        assert below == {name for name in above if above[name] >= {one, two, three}}
        assert meet is None or Hierarchy(parents).meet(meet, TOP) == meet  # as in another process


PATHS = ["A.X", "A.Y", "B.X", "B.Y"]
VALUES = {"atom": {1, 2, 3}, "low": {1, 2}, "high": {2, 3}, "one": {1}, "two": {2}, "three": {3}}
PAIRS = """atom := *top*. low := atom. high := atom. one := low. two := low & high. three := high.
pair := *top* & [ X atom, Y atom ]. twins := pair & [ X #1, Y #1 ].
box := *top* & [ A pair, B pair ].
"""


def random_condition(rng):
    """TDL, and the same as a test of an assignment of numbers to the paths."""
    (one, other), value = rng.sample(PATHS, 2), rng.choice(list(VALUES))
    return rng.choice(
        [
            (f"{one} {value}", lambda v: v[one] in VALUES[value]),
            (f"{one} {value}", lambda v: v[one] in VALUES[value]),
            (f"{one} #{one[::2]}{other[::2]}, {other} #{one[::2]}{other[::2]}",
             lambda v: v[one] == v[other]),
            (f"{one[0]} twins", lambda v: v[f"{one[0]}.X"] == v[f"{one[0]}.Y"]),
        ]
    )  # fmt: skip


def test_unification_keeps_the_models_that_both_structures_have():
    rng, cases = random.Random(0), []
    models = [dict(zip(PATHS, each, strict=True)) for each in product([1, 2, 3], repeat=4)]
    while len(cases) < 25:
        texts, tests = zip(*(random_condition(rng) for _ in range(4)), strict=True)
        if fitting := {i for i, model in enumerate(models) if all(t(model) for t in tests)}:
            cases.append((f"i{len(cases)} := box & [ {', '.join(texts)} ].", fitting))
    signature, instance = built(PAIRS, " ".join(text for text, _ in cases))
    structures, failures = [instance(f"i{n}") for n in range(len(cases))], 0
    for one, other in combinations(range(len(cases)), 2):
        graph, common = Graph(signature), cases[one][1] & cases[other][1]
        root = graph.add(structures[one])
        assert graph.unify(root, graph.add(structures[other])) == bool(common)
        failures += not common
        for path in PATHS if common else ():
            result = Graph(signature)
            value = result.follow(result.add(graph.freeze(root)), path.split("."))
            assert VALUES[result.type_of(value)] == {models[i][path] for i in common}
    assert 20 < failures < 280


COPYING = """copied := list & [ COPY list, END list ].
cons-copied := copied & cons &
  [ FIRST #f, REST copied & [ COPY #r, END #e ], COPY < #f . #r >, END #e ].
null-copied := copied & null & [ COPY #e, END #e ].
"""


def test_a_node_with_a_new_type_gets_its_constraint():
    signature, instance = built(COPYING, 'x := copied & < "a", "b" > & [ END < "c" > ].')
    graph = Graph(signature)
    items = graph.items(graph.follow(graph.add(instance("x")), ["COPY"]))
    assert list(map(graph.type_of, items)) == ['"a"', '"b"', '"c"']


def test_a_computation_without_end_is_stopped(monkeypatch):
    monkeypatch.setattr("formalisms.hpsg.structures._MOST_NODES", 2000)
    _, instance = built(COPYING, 'x := copied & [ FIRST "a", REST #r, COPY #r ].')
    with pytest.raises(ag.LimitError, match="for ever"):
        instance("x")
