"""Small seeded automata over a and b, and an oracle for them that uses matrices, not ranges."""

import random

import numpy as np

import abstractgrammar as ag


def automaton(seed, cyclic):
    rng = random.Random(seed)
    states = list(range(rng.randint(1 if cyclic else 2, 3 if cyclic else 5)))
    if rng.random() < 0.5:  # a lattice's states need not be numbered in order
        states[1:] = rng.sample(states[1:], len(states) - 1)
    arcs = []
    for _ in range(rng.randint(2, 8)):
        ends = rng.choices(range(len(states)), k=2) if cyclic else rng.sample(range(len(states)), 2)
        if not cyclic or seed % 2:
            ends.sort()
        arcs.append((states[ends[0]], rng.choice("ab"), states[ends[1]], rng.choice([1, 0.5, 0.3])))
    finals = rng.sample(states, rng.randint(1, len(states)))
    return ag.Automaton(arcs, {state: rng.choice([1, 0.7]) for state in finals})


def weight_of(automaton, words, lift=float):
    """The summed weight of the paths that read `words`."""
    reached = {0: lift(1)}
    for word in words:
        before, reached = reached, {}
        for source, label, target, weight in automaton.arcs:
            if label == word and source in before:
                reached[target] = reached.get(target, 0) + before[source] * lift(weight)
    return sum(reached.get(state, 0) * lift(w) for state, w in automaton.finals.items())


def total_weight(rules, start, automaton, rounds=400):
    """The weight of the intersection, or None if iterating does not settle.

    A category's value is a tensor with two axes for each component: the sum, over its
    derivations, of the outer product of its strings' transition matrices.
    """
    size = automaton.size
    values = {ag.Terminal(word): np.zeros((size, size)) for word in "ab"}
    for source, word, target, weight in automaton.arcs:
        values[ag.Terminal(word)][source, target] += weight
    shapes = {rule.category: (size,) * 2 * rule.operation.dimension for rule in rules}
    values |= {category: np.zeros(shape) for category, shape in shapes.items()}
    for _ in range(rounds):
        new = {category: np.zeros(shape) for category, shape in shapes.items()}
        for rule in rules:
            new[rule.category] += rule.weight * _apply(
                rule, [values[c] for c in rule.children], size
            )
        if max(value.max() for value in new.values()) > 1e6:
            return None
        if all(np.allclose(new[each], values[each], rtol=1e-13, atol=0) for each in new):
            return sum(values[start][0, state] * w for state, w in automaton.finals.items())
        values |= new
    return None


def _apply(rule, children, size):
    everything = [[(i, j) for i, child in enumerate(children) for j in range(child.ndim // 2)]]
    axes, result, operands, axis = [[0] * child.ndim for child in children], [], [], 0
    for pieces in getattr(rule.operation, "components", everything):
        result += [axis, axis + (len(pieces) or 1)]
        if not pieces:
            operands += [np.eye(size), [axis, axis + 1]]
        for offset, (child, part) in enumerate(pieces, axis):
            axes[child][2 * part : 2 * part + 2] = offset, offset + 1
        axis = result[-1] + 1
    for child, own in zip(children, axes, strict=True):
        operands += [child, own]
    return np.einsum(*operands, result)
