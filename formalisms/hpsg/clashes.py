"""Why a sentence is rejected: the rules that came nearest to joining its pieces.

Most rules fail on most neighbours, for many reasons at once. So unification goes on past a clash,
and the attempts with about the fewest clashes are reported. An empty list counts twice, since it
mostly shows that the rule is not meant for these signs. Wider attempts come first, and then those
whose clash lies deeper, as one of agreement does.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from formalisms.hpsg.automaton import Automaton, Sign
from formalisms.hpsg.signs import Rule, Signs
from formalisms.hpsg.structures import Graph

_MOST_ATTEMPTS, _MOST_CLASHES, _MOST_REMARKS = 5_000, 4, 3


class _Piece(NamedTuple):
    start: int
    end: int
    sign: Sign


class _Miss(NamedTuple):
    cost: int
    width: int
    depth: int
    pieces: Sequence[_Piece]
    opening: str
    clash: str


def clashes(
    signs: Signs,
    automaton: Automaton,
    words: Sequence[Hashable],
    constituents: Sequence[tuple[Any, Any]],
    show: Callable[[Sign], str],
) -> list[str]:
    """A line for each of the nearest misses."""
    pieces = [
        _Piece(start, start + len(string), sign)
        for sign, (string,) in constituents
        for start in range(len(words))
        if tuple(words[start : start + len(string)]) == tuple(string)
    ]
    spelled = [each for each in pieces if each.sign.is_spelled]
    attempts = list(islice(_affixes(signs, automaton, pieces, spelled), _MOST_ATTEMPTS))
    whole = [each for each in spelled if each.end - each.start == len(words)]
    misses = list(_roots(signs, whole[:_MOST_ATTEMPTS]))
    if not whole:
        attempts = attempts or list(islice(_joins(signs, spelled), _MOST_ATTEMPTS))
    highest = _MOST_CLASHES
    for rule, daughters in attempts:
        graph = rule.graph.copy()
        for node, piece in zip(rule.daughters, daughters, strict=True):
            if len(graph.clashes) <= highest:
                graph.unify(node, graph.add(piece.sign.structure), highest)
        if 0 < len(graph.clashes) <= highest:
            verb = "join" if len(daughters) > 1 else "apply to"
            misses.append(
                _miss(signs, graph, rule.daughters, daughters, f"{rule.name} cannot {verb}")
            )
            highest = min(highest, misses[-1].cost + 1)

    lowest = min((each.cost for each in misses), default=0)
    misses = [each for each in misses if each.cost <= lowest + 1]
    misses.sort(key=lambda each: (-each.width, each.cost, -each.depth))
    remarks: dict[str, str] = {}
    for miss in misses:
        is_as_good = miss.cost <= misses[0].cost and miss.depth >= misses[0].depth
        if is_as_good and len(remarks) < _MOST_REMARKS:
            texts = (
                f"{show(sign)} {' '.join(map(str, words[start:end]))!r}"
                for start, end, sign in miss.pieces
            )
            remarks.setdefault(miss.clash, f"{miss.opening} {' and '.join(texts)}: {miss.clash}")
    return list(remarks.values())


def _miss(
    signs: Signs, graph: Graph, nodes: Sequence[int], pieces: Sequence[_Piece], opening: str
) -> _Miss:
    path, one, other = graph.clash(*nodes)
    # Of the paths to a shared value, one through SYNSEM or its like says the most.
    main = signs.settings.features("semantics-path")[:1]
    inner = [below for node in nodes if (below := graph.follow(node, main)) is not None]
    if (rest := graph.clash(*inner)[0]) and len(rest) <= len(path) + 2:
        path = (*main, *rest)
    clash = f"{one} clashes with {other} at {'.'.join(path) or 'the top'}"
    width = pieces[-1].end - pieces[0].start
    cost = sum(1 + any(signs.is_empty_list(graph.types[n]) for n in c) for c in graph.clashes)
    return _Miss(cost, width, len(path), pieces, opening, clash)


def _roots(signs: Signs, whole: Sequence[_Piece]) -> Iterator[_Miss]:
    for piece in whole:
        for name, root in signs.roots.items():
            graph = Graph(signs.signature)
            node = graph.add(root)
            if not graph.unify(node, graph.add(piece.sign.structure), _MOST_CLASHES):
                yield _miss(signs, graph, [node], [piece], f"{name} does not accept")


def _affixes(
    signs: Signs, automaton: Automaton, pieces: Sequence[_Piece], spelled: Sequence[_Piece]
) -> Iterator[tuple[Rule, Sequence[_Piece]]]:
    """The next affix of each stem, in the words that were never fully spelled."""
    done, rules = {each.end for each in spelled}, {rule.name: rule for rule in signs.rules}
    for piece in pieces:
        if piece.end not in done and (spelling := piece.sign.spelling):
            for name, _ in automaton.analysis(spelling.word).get(spelling.form, ()):
                yield rules[name], [piece]


def _joins(signs: Signs, pieces: Sequence[_Piece]) -> Iterator[tuple[Rule, Sequence[_Piece]]]:
    """Each rule with each run of neighbours that makes no phrase, the widest first."""
    at: dict[tuple[int, int], list[_Piece]] = {}
    for piece in pieces:
        at.setdefault(piece[:2], []).append(piece)
    length = max((end for _, end in at), default=0)

    def runs(start: int, end: int, size: int) -> Iterator[list[_Piece]]:
        if size == 1:
            yield from ([piece] for piece in at.get((start, end), ()))
        for middle in range(start + 1, end) if size > 1 else ():
            for first in at.get((start, middle), ()):
                yield from ([first, *rest] for rest in runs(middle, end, size - 1))

    sizes = sorted({len(rule.daughters) for rule in signs.rules} - {1})
    for width in range(length, 1, -1):
        for start in range(length - width + 1):
            if any(left <= start and start + width <= right for left, right in at):
                continue
            for run in (run for size in sizes for run in runs(start, start + width, size)):
                yield from ((rule, run) for rule in signs.rules if len(rule.daughters) == len(run))
