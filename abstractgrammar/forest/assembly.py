"""From a choice of hyperedges in the chart to a derivation of the grammar."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import cast

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.engine.chart import ACCEPT, ARC, ROOT, Chart, Node, RankedWay
from abstractgrammar.engine.program import NONE, Kind
from abstractgrammar.forest.derivation import Derivation, at_states
from abstractgrammar.inputs.automaton import has_loop, span_scores_of
from abstractgrammar.inputs.scores import log
from abstractgrammar.inputs.unknown_words import written_words
from abstractgrammar.limits import check_time
from abstractgrammar.protocol import Category, Completion, Terminal
from abstractgrammar.support.memos import collector_paused


class Proof:
    """One way to build a node, with one proof of each tail. Proofs share their parts."""

    __slots__ = ("built", "finish", "move", "node", "tails")

    def __init__(self, node: Node, move: int, finish: int, tails: Sequence["Proof"]) -> None:
        self.node, self.move, self.finish, self.tails = node, move, finish, tails
        self.built: Derivation | Terminal | None = None


@collector_paused()
def greedy_proof(chart: Chart) -> Proof | None:
    """The root's proof by the first ranked way of each node; None if that leads round a circle."""
    chosen: dict[Node, RankedWay] = {}
    proofs: dict[Node, Proof] = {}
    stack = [ROOT]
    while stack:
        node = stack[-1]
        if node not in chosen:
            check_time()
            chosen[node] = way = next(chart.ranked(node))
            for tail in way[3]:
                if tail not in chosen:
                    stack.append(tail)
                elif tail not in proofs:
                    return None
        elif stack.pop() not in proofs:
            _, move, finish, tails = chosen[node]
            proofs[node] = Proof(node, move, finish, [proofs[tail] for tail in tails])
    return proofs[ROOT]


@collector_paused()
def assemble(
    chart: Chart,
    root: Proof,
    grammar: object,
    with_entry: Callable[[Completion, Sequence[object]], Completion] | None = None,
) -> Derivation:
    """The derivation that a proof of the root stands for. Edges dissolve into their rule.

    For a tagged input, `with_entry` gives a tag's rule the label of its word's own entry.
    """
    is_sentence = chart.automaton.words is not None
    is_scored = span_scores_of(chart.automaton) is not None
    dissolved = capabilities_of(grammar).dissolved
    (top,) = children_of(chart, root)
    stack = [(top, children_of(chart, top))]
    while stack:
        proof, children = stack[-1]
        unbuilt = [(child, children_of(chart, child)) for child in children if child.built is None]
        if unbuilt:
            stack += unbuilt
            continue
        stack.pop()
        if _is_word(chart, proof):
            proof.built = _word(chart, proof)
        else:
            parts = cast(list[Derivation | Terminal], [child.built for child in children])
            made = chart.program.completions[proof.finish]
            proof.built = Derivation(
                with_entry(made, parts) if with_entry else made, parts, grammar
            )
            if is_scored:
                proof.built.log_weight += chart.score(proof.node)
            if dissolved:
                proof.built.children = tuple(_without(dissolved, parts))
    derivation = cast(Derivation, top.built)
    if is_sentence:
        return _placed(chart, root, derivation)
    # The path's weight belongs to the whole parse, not to a subtree that others may share.
    whole = Derivation(derivation.completion, derivation.children, grammar)
    whole.log_weight = derivation.log_weight + _log_path_weight(chart, root)
    return _placed(chart, root, whole)


def _placed(chart: Chart, root: Proof, derivation: Derivation) -> Derivation:
    """The derivation with the order of its words, where its operations may not tell that."""
    if not chart.program.uses_other_algebra or has_loop(chart.automaton):
        return derivation
    starts, stack = [], [root]
    while stack:
        proof = stack.pop()
        stack += reversed(proof.tails)
        if proof.move == ARC:
            starts.append(chart.automaton.arcs[proof.finish].source)
    return at_states(derivation, starts)


def _word(chart: Chart, proof: Proof) -> Terminal:
    """A leaf with the user's word, though the grammar may have read its class."""
    read, arcs = cast(Terminal, chart.meaning(proof.node)), chart.automaton.arcs
    written = written_words(chart.automaton)
    if written is None or not (span := chart.item(proof.node).ranges[0]):
        return read
    if chart.automaton.words is not None:
        return Terminal(written[span[0]])
    fitting = [i for i, arc in enumerate(arcs) if arc[:3] == (span[0], read.word, span[1])]
    if not fitting:  # it was read through a tag
        return read
    return Terminal(written[proof.finish if proof.move == ARC else fitting[0]])


def _without(
    dissolved: Container[Category], parts: list[Derivation | Terminal]
) -> Iterator[Derivation | Terminal]:
    for part in parts:
        if isinstance(part, Derivation) and part.category in dissolved:
            yield from part.children
        else:
            yield part


def _is_word(chart: Chart, proof: Proof) -> bool:
    if proof.move == ARC:
        return True
    return proof.finish == NONE and not proof.tails and chart.kind(proof.node) == Kind.WORD


def children_of(chart: Chart, proof: Proof) -> list[Proof]:
    """The proofs of the words and constituents that lie just below, through any edges."""
    children, stack = [], list(proof.tails)
    while stack:
        tail = stack.pop()
        if tail.finish != NONE or _is_word(chart, tail):
            children.append(tail)
        else:
            stack += tail.tails
    return children[::-1]


def _log_path_weight(chart: Chart, root: Proof) -> float:
    total, stack = 0.0, [root]
    while stack:
        proof = stack.pop()
        stack += proof.tails
        if proof.move == ARC:
            total += log(chart.automaton.arcs[proof.finish].weight)
        elif proof.move == ACCEPT:
            total += log(chart.automaton.finals[proof.finish])
    return total
