import dataclasses
import itertools
import operator
from fractions import Fraction

import numpy as np
import pytest

import abstractgrammar as ag
from abstractgrammar.testing import BrokenLaw, check_semiring
from abstractgrammar.testing.laws import LAWS


def semiring(**changes):
    """The real numbers, with these members changed."""
    members = {
        "zero": 0.0,
        "one": 1.0,
        "plus": operator.add,
        "times": operator.mul,
        "lift": lambda completion: completion.weight,
    } | changes
    kept = {name: staticmethod(m) if callable(m) else m for name, m in members.items()}
    return type("Mine", (), {name: m for name, m in kept.items() if m is not None})()


def unless_special(usual, other):
    """`other`, but as `usual` at zero and one, so that the identities hold."""
    return lambda a, b: usual(a, b) if {a, b} & {0.0, 1.0} else other(a, b)


def strings(**changes):
    members = {
        "zero": frozenset(),
        "one": frozenset([""]),
        "plus": operator.or_,
        "times": lambda a, b: frozenset(x + y for x in a for y in b),
        "lift": lambda completion: frozenset([completion.category]),
    }
    return semiring(**members | changes)


@dataclasses.dataclass
class Boxed:
    value: float


BROKEN = [
    ("members", "lacks lift", semiring(lift=None)),
    ("pure", "changes an argument", strings(zero=set(), plus=operator.ior)),
    ("pure", "and then", semiring(lift=lambda _, turns=itertools.count(): next(turns))),  # noqa: B008
    ("zero", "with a = 0.5: zero + a is 0 but a is 0.5", semiring(zero=0, plus=min)),
    ("one", "one * a is 1.0", semiring(one=2.0)),
    ("annihilation", "zero * a is 0.5", semiring(one=0.0, plus=max, times=operator.add)),
    ("commutative plus", "a + b is 0.5 but b + a is 0.3", semiring(plus=lambda a, b: a or b)),
    ("associative plus", "(a + b) + c", semiring(plus=lambda a, b: abs(a - b))),
    ("associative times", "(a * b) * c", semiring(times=unless_special(operator.mul, pow))),
    ("distributive", "a * (b + c) is 0.375", semiring(plus=lambda a, b: a + b - a * b)),
    ("star", "star(a) is 1.5", semiring(star=lambda a: 1 + a)),
]


@pytest.mark.parametrize(("law", "example", "broken"), BROKEN, ids=[each[0] for each in BROKEN])
def test_a_broken_semiring_fails_its_law(law, example, broken):
    with pytest.raises(BrokenLaw) as caught:
        check_semiring(broken)
    assert caught.value.law == law
    assert example in str(caught.value)


def test_every_law_of_semirings_is_broken_above():
    assert {each[0] for each in BROKEN} == set(itertools.dropwhile("members".__ne__, LAWS))


@pytest.mark.parametrize(
    "sound",
    [
        ag.BOOLEAN,
        ag.COUNTING,
        ag.LOG_INSIDE,
        ag.LOG_VITERBI,
        semiring(star=lambda a: 1 / (1 - a)),
        semiring(zero=0, one=1, lift=lambda completion: Fraction(completion.weight)),
        strings(),
        semiring(
            zero=np.zeros((2, 2)),
            one=np.eye(2),
            times=operator.matmul,
            lift=lambda completion: np.array([[completion.weight, 1], [0.1, 0]]),
        ),
        semiring(
            zero=Boxed(0.0),
            one=Boxed(1.0),
            plus=lambda a, b: Boxed(a.value + b.value),
            times=lambda a, b: Boxed(a.value * b.value),
            lift=lambda completion: Boxed(completion.weight),
        ),
    ],
)
def test_sound_semirings_pass(sound):
    assert check_semiring(sound) is None


def test_values_and_equality_can_be_given():
    viterbi = semiring(plus=max)
    check_semiring(viterbi)
    with pytest.raises(BrokenLaw, match="a = -1"):
        check_semiring(viterbi, values=[-1.0])
    lists = strings(
        zero=[], one=[""], plus=operator.add, times=lambda a, b: [x + y for x in a for y in b]
    )
    lists.lift = lambda completion: [completion.rule]
    with pytest.raises(BrokenLaw, match="commutative plus"):
        check_semiring(lists)
    check_semiring(lists, equal=lambda a, b: sorted(a) == sorted(b))


def test_an_exception_names_the_call():
    by_rule = semiring(lift=lambda completion: {"mine": 0.5}[completion.rule])
    with pytest.raises(ag.PluginError, match=r"Mine\.lift\(Completion\(category='S'.*KeyError"):
        check_semiring(by_rule)
    check_semiring(by_rule, completions=[ag.Completion("S", "mine", 0.5)])
