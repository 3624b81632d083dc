"""Derivations over the nodes of `transform.steps` that are cheap to change, and their growth."""

import random
from collections.abc import Sequence

import attrs

_EAGERNESS = 0.9
_CHOICES_PER_WORD = 30  # ends a growth that goes round rules which add no word


@attrs.frozen(eq=False, repr=False)
class Sketch:
    """A derivation, whose parts may be shared.

    Attributes:
        node: Its category or word, as `Steps` numbers them.
        rule: The number of its rule; None for a word, and for the root above a start category.
        size: How many words it gives to the sentence.
    """

    node: int
    rule: int | None
    children: tuple["Sketch", ...]
    size: int

    def with_child(self, place: int, child: "Sketch") -> "Sketch":
        """This derivation with one child replaced."""
        children = (*self.children[:place], child, *self.children[place + 1 :])
        return Sketch(self.node, self.rule, children, sum(each.size for each in children))

    def parts(self) -> list["Sketch"]:
        """Each distinct part once, after its children."""
        found: dict[Sketch, None] = {}
        stack = [self]
        while stack:
            if waiting := [child for child in stack[-1].children if child not in found]:
                stack += reversed(waiting)
            else:
                found[stack.pop()] = None
        return list(found)

    def places(self) -> list["Place"]:
        """This derivation and its parts, the nearest first. A part without words is not entered."""
        places: list[Place] = [(self, -1, 0)]
        for number, (part, _, _) in enumerate(places):
            if part.size:
                places += [(child, number, n) for n, child in enumerate(part.children)]
        return places


Place = tuple[Sketch, int, int]  # a part, the number of its parent's place, and which child it is


def replaced(places: Sequence[Place], number: int, part: Sketch) -> Sketch:
    """The whole derivation, with another part in one of its places."""
    while number:
        _, number, child = places[number]
        part = places[number][0].with_child(child, part)
    return part


class Growth:
    """Replaces shortest derivations by random ones, within a number of spare words.

    Each growth has a manner of its own. A cautious one often keeps the shortest rule, which lets
    the spare words reach the deep categories. An eager one prefers rules that can go on, and so
    uses up its words. It may also repeat its choices, which gives long runs and deep nesting.
    """

    def __init__(
        self,
        options: Sequence[Sequence[Sketch]],
        recursive: set[int],
        generator: random.Random,
        extra: int,
    ) -> None:
        self._options, self._recursive, self._generator = options, recursive, generator
        self._choices = _CHOICES_PER_WORD * (extra + 1)
        self.is_eager = generator.random() < 0.5
        self._caution = 0.0 if self.is_eager else generator.choice((0.0, 0.5, 0.8))
        self._repetition = generator.choice((0.0, 0.8, 1.0)) if self.is_eager else 0.0
        self._last: dict[int, Sketch] = {}

    def may_choose(self) -> bool:
        self._choices -= 1
        return self._choices >= 0

    def below(self, top: Sketch, spare: int, but: int | None = None) -> tuple[Sketch, int]:
        """A rule's derivation with its children grown, and the words that are still spare."""
        made, generator = [top], self._generator
        links: list[tuple[int, int]] = []  # for each after the first, its parent and its place
        waiting = [(0, place) for place in range(len(top.children)) if place != but]
        while waiting and self.may_choose():
            parent, place = waiting.pop(generator.randrange(len(waiting)))
            part = made[parent].children[place]
            if self._options[part.node]:
                if generator.random() >= self._caution:
                    most = part.size + spare
                    part = self._chosen(part.node, most)
                    spare = most - part.size
                waiting += [(len(made), each) for each in range(len(part.children))]
                made.append(part)
                links.append((parent, place))
        for parent, place in reversed(links):
            child = made.pop()
            made[parent] = made[parent].with_child(place, child)
        return made[0], spare

    def _chosen(self, node: int, most: int) -> Sketch:
        last = self._last.get(node)
        if last and last.size <= most and self._generator.random() < self._repetition:
            return last
        options = [each for each in self._options[node] if each.size <= most]
        if self.is_eager and self._generator.random() < _EAGERNESS:
            going_on = [o for o in options if any(c.node in self._recursive for c in o.children)]
            options = going_on or options
        self._last[node] = self._generator.choice(options)
        return self._last[node]
