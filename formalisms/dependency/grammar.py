"""Head automata as rules over split heads.

For a head h, a dependent d, and a move from the state q to the state r:

    ROOT          -> left[h] right[h]
    left[h,start] -> ε                     right[h,start] -> h
    arc[d←h,r]    -> right[d] left[h,q]    arc[h,r→d]     -> right[h,q] left[d]
    left[h,r]     -> left[d] arc[d←h,r]    right[h,r]     -> arc[h,r→d] right[d]
    left[h]       -> left[h,q]             right[h]       -> right[h,q]    if it stops in q
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping

import attrs
from typing_extensions import override

import abstractgrammar as ag
from formalisms.common.spelling import quote
from formalisms.dependency.automata import LEFT, RIGHT, SIDES, START, Move, spell
from formalisms.dependency.halves import Arc, Choice, Half, Sentence, dependency_tree, halves_tree

Weighted = Mapping[str, float] | Iterable[str]
Parameter = tuple[Hashable, Hashable]


class DependencyGrammar(ag.RuleGrammar, ag.DerivedGrammar):
    """A grammar of projective dependency trees, with two head automata for each tag.

        DependencyGrammar(["sleeps"], [Move("sleeps", "left", "Kim", label="nsubj", target="full")])

    Args:
        roots: The tags that can head a sentence: a list, or a dict of their weights.
        moves: Those of all automata. An automaton stops in any state that has none.
        words: For a tag, its words: a list, or a dict of their weights. A tag without an entry
            is its own word.
    """

    why_no_brackets = (
        "it parses the two sides of a head apart, so no step sees a whole phrase and could tell "
        "whether that crosses a bracket"
    )

    def __init__(
        self, roots: Weighted, moves: Iterable[Move], words: Mapping[str, Weighted] | None = None
    ) -> None:
        self.roots, self.moves = with_weights_of("roots", roots), tuple(moves)
        if not isinstance(words, Mapping | None):
            raise ag.GrammarError(f"words is a dict with the words of each tag; got {words!r}")
        self.words = {
            _checked("words", tag): with_weights_of(f"words[{tag!r}]", entries)
            for tag, entries in (words or {}).items()
        }
        for move in self.moves:
            if not isinstance(move, Move):
                raise ag.GrammarError(f"moves is a list of Moves; got {move!r} in it")
        named = [tag for move in self.moves for tag in (move.head, move.dependent)]
        self.tags = tuple(
            tag for tag in dict.fromkeys([*self.roots, *named, *self.words]) if tag is not None
        )
        rules = [*self._root_rules(), *self._automaton_rules(), *self._word_rules()]
        for choice, times in Counter(rule.label for rule in rules if rule.label).items():
            if times > 1 and isinstance(choice, Choice):
                raise ag.GrammarError(f"moves has {choice.distribution} = {choice.outcome} twice")
        ag.RuleGrammar.__init__(self, rules, [Sentence()])
        ag.DerivedGrammar.__init__(self, None)  # its rules come from automata, not from a grammar

    def _root_rules(self) -> Iterator[ag.Rule]:
        label = "root" if any(move.label for move in self.moves) else ""
        for tag, weight in self.roots.items():
            halves = [Half(tag, side) for side in SIDES]
            yield ag.Rule(Sentence(), halves, weight, label=Choice("root", spell(tag), label))

    def _automaton_rules(self) -> Iterator[ag.Rule]:
        for tag in self.tags:
            yield ag.Rule(Half(tag, LEFT, START), [])
            yield ag.Rule(Half(tag, RIGHT, START), [tag])
        reached = dict.fromkeys(Half(tag, side, START) for tag in self.tags for side in SIDES)
        arcs: dict[Arc, None] = {}
        for move in self.moves:
            before, after = (Half(move.head, move.side, q) for q in (move.state, move.target))
            choice = Choice(move.source(), move.action(), move.label)
            reached[after] = None
            if move.dependent is None:
                yield ag.Rule(after, [before], move.weight, label=choice)
            else:
                arcs[arc := Arc(after, move.dependent)] = None
                inner = Half(move.dependent, RIGHT if move.side == LEFT else LEFT)
                yield ag.Rule(arc, _outwards(move.side, before, inner), move.weight, label=choice)
        for arc in arcs:
            outer = Half(arc.dependent, arc.into.side)
            yield ag.Rule(arc.into, _outwards(arc.into.side, arc, outer))
        with_moves = {Half(move.head, move.side, move.state) for move in self.moves}
        for half in reached:
            if half.state is not None and half not in with_moves:
                yield ag.Rule(Half(half.head, half.side), [half])

    def _word_rules(self) -> Iterator[ag.Rule]:
        for tag in self.tags:
            if tag not in self.words:
                yield ag.Rule(tag, [ag.Terminal(tag)])
            for word, weight in self.words.get(tag, {}).items():
                yield ag.Rule(tag, [ag.Terminal(word)], weight, label=Choice(*_of_word(tag, word)))

    def only_concatenates(self) -> bool:
        """The trees are projective."""
        return True

    @override
    def tree_views(self) -> Mapping[str, Callable[[ag.Derivation], ag.Tree]]:
        """The arcs, and the rules behind them."""
        # A grammar that is made from this one keeps every view but "derivation".
        return {"derivation": dependency_tree, "arcs": dependency_tree, "halves": halves_tree}

    def parameter(self, completion: ag.Completion) -> Parameter | None:
        """The root, the words of each tag, and the moves from each state are distributions."""
        return completion.rule[:2] if isinstance(completion.rule, Choice) else None

    def with_weights(self, weights: Mapping[Parameter, float]) -> "DependencyGrammar":
        """A grammar like this one, in which these choices have these weights."""
        roots = {tag: weights.get(("root", spell(tag)), old) for tag, old in self.roots.items()}
        moves = [
            attrs.evolve(move, weight=weights.get((move.source(), move.action()), move.weight))
            for move in self.moves
        ]
        words = {
            tag: {word: weights.get(_of_word(tag, word), old) for word, old in entries.items()}
            for tag, entries in self.words.items()
        }
        return DependencyGrammar(roots, moves, words)

    def __repr__(self) -> str:
        return f"<DependencyGrammar: {len(self.tags):,} tags, {len(self.moves):,} moves>"


def with_weights_of(argument: str, given: Weighted) -> dict[str, float]:
    """Names with their weights, which are 1 if none are given."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ag.GrammarError(f"{argument} is a list, or a dict of weights; got {given!r}")
    names = [_checked(argument, name) for name in given]
    if not names:
        raise ag.GrammarError(f"{argument} is empty")
    if isinstance(given, Mapping):
        return {name: ag.Completion(name, weight=given[name]).weight for name in names}  # checked
    return dict.fromkeys(sorted(names) if isinstance(given, set | frozenset) else names, 1.0)


def _checked(argument: str, name: object) -> str:
    if not isinstance(name, str):
        raise ag.GrammarError(f"each name in {argument} is a str; got {name!r}")
    return name


def _of_word(tag: str, word: str) -> tuple[str, str]:
    return spell(tag), quote(word)


def _outwards(side: str, near: Hashable, far: Hashable) -> list[Hashable]:
    return [far, near] if side == LEFT else [near, far]
