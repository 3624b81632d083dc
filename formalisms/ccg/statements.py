"""The statements of a CCG lexicon, and the categories in them."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple

import attrs

import abstractgrammar as ag
from formalisms.ccg.categories import Argument, Category, opposite
from formalisms.ccg.combinators import Combinators
from formalisms.ccg.meanings import Sense
from formalisms.common.pasted import ARROW, DASH
from formalisms.common.term_notation import read_term

_SKIP = r"[^\S\n]+|#[^\n]*"
_NAME = r"[^\W\d_][\w']*+"
_PUNCTUATION = "[,.:;]"  # CCGbank's categories for these marks, which need no declaration
_PRIMITIVE = f"{_NAME}|{_PUNCTUATION}"
# A comma or a dot after a slash is a restriction if a category follows it, and otherwise is one.
_SLASH = rf"([/\\∖])(_|[.,]{{0,2}}(?=[^\S\n]*+(?:\(|{_PRIMITIVE}))|)"
ENTRY_ARROW = rf"[-=]++>|=?{ARROW}"
_HEAD = rf"([^\s#]*?[^\s#=-])[ \t]*+(::|∷|{ENTRY_ARROW})"
# Square brackets hold features, such as [sg] or [3sg], unless they hold a weight.
_FEATURES = rf"\[[ \t]*+(?!(?i:nan|infinity)[ \t]*+\])\d*+(?![eE](?:\+|{DASH})?\d)[^\W\d]"
_DIRECTIVES = "%degree, %max-slashes, %normal-form, %raise, %rules, %start, %step or %version"
_RAISED = r"expected the form T/(T\X) or T\(T/X), without variables"
_MOST_SLASHES = 100  # in a written category; matching recurses on those that are nested


class Entry(NamedTuple):
    """A line of the lexicon."""

    word: str
    category: Category
    weight: float = 1.0


def as_category(given: object, *, is_raised: bool = False) -> Category:
    """A category that is given as text, in which every name is a primitive."""
    if isinstance(given, Category):
        return given
    if not isinstance(given, str):
        raise ag.GrammarError(f"a category is a str such as 'S/NP'; got {given!r}")
    source = ag.Source(given)
    primitives = dict.fromkeys(re.findall(_NAME, source.text))
    try:
        category = Reader(source, primitives, {}).only_category()
    except ag.ReadError as error:
        raise ag.GrammarError(f"in the category {given}: {error.cause}") from None
    if is_raised and not _is_raised(category):
        raise ag.GrammarError(f"in the raised category {given}: {_RAISED}")
    return category


def as_entry(given: Any) -> tuple[Entry, Sense | None]:
    """An entry that is given as a tuple, and its meaning."""
    match given:
        case [word, category, *weight] if len(weight) < 2:
            return Entry(word, as_category(category), *weight), None
        case [word, category, weight, Sense() | None as sense]:
            return Entry(word, as_category(category), weight), sense
        case [word, category, weight, str(meaning)]:
            source = ag.Source(meaning)
            try:
                sense = Sense(read_term(source, 0, len(source.text)))
            except ag.ReadError as error:
                raise ag.GrammarError(f"in the meaning {meaning}: {error.cause}") from None
            return Entry(word, as_category(category), weight), sense
    raise ag.GrammarError(
        "an entry is (word, category) or (word, category, weight), or that with a meaning as "
        f"text; got {given!r}"
    )


class Reader:
    def __init__(
        self, source: ag.Source, primitives: dict[str, None], families: dict[str, Category]
    ) -> None:
        self.source, self.scanner = source, ag.Scanner(source, _SKIP)
        self.primitives, self.families = primitives, families
        self.starts: list[Category] = []
        self.raisings: list[Category] = []
        self.combinators = Combinators()
        self.steps: dict[tuple[str, ...], float] = {}
        self._deferred: list[tuple[str, int]] = []

    def entries(self) -> Iterator[tuple[int, tuple[str, Category, Sense | None], float | None]]:
        scanner = self.scanner
        while not scanner.at_end():
            if scanner.accept(r"\n"):
                continue
            if scanner.accept(f":{DASH}"):
                self._primitives()
            elif head := scanner.accept(_HEAD):
                category = self.category()
                braces = scanner.accept(r"\{([^}\n]*)\}")
                if head[2] in ("::", "∷"):
                    self.families[head[1]] = category
                else:
                    self._check_word(head[1], head.start())
                    sense = self._sense(*braces.span(1)) if braces else None
                    yield head.start(), (head[1], category, sense), scanner.bracketed_weight()
            elif scanner.peek("%"):
                self._directive()
            else:
                scanner.fail("expected ':- primitives', 'Family :: category' or 'word => category'")
            scanner.expect(r"\n|\Z", "the end of the line")
        for name, offset in self._deferred:
            scanner.move_to(offset)
            self._categories_of(name)

    def _sense(self, start: int, end: int) -> Sense | None:
        try:
            return Sense(read_term(self.source, start, end))
        except ag.ReadError as error:  # a lexicon with meanings in another syntax still parses
            self.source.warn(f"this meaning is left out: {error.cause}", start)
            return None

    def _check_word(self, word: str, offset: int) -> None:
        if word in ("ε", "ϵ"):
            self.source.warn(f"{word} is read as a word: a CCG has no silent entries", offset)
        elif len(word) > 2 and word[0] in "'\"‘’“”„" and word[-1] in "'\"’”“":
            self.source.warn(f"the quotes are read as part of the word {word}", offset)

    def only_category(self) -> Category:
        category = self.category()
        self.scanner.expect(r"\Z", "the end of the category")
        return category

    def category(self, depth: int = 0) -> Category:
        """Slashes group to the left."""
        scanner = self.scanner
        category = self._operand(depth)
        arguments = list(category.arguments)
        while slash := scanner.accept(_SLASH):
            restrictions = "".join(mark for mark in "_.," if mark in slash[2])
            arguments.append(
                Argument(slash[1].replace("∖", "\\"), self._operand(depth), restrictions)
            )
        category = category.seeking(tuple(arguments))
        if category.slashes > _MOST_SLASHES:
            scanner.fail(f"this category has more than {_MOST_SLASHES} slashes")
        return category

    def _operand(self, depth: int) -> Category:
        scanner = self.scanner
        if scanner.accept(r"\("):
            if depth >= self.source.limits.nesting:
                raise self.source.limits.exceeded("nesting", f"brackets in {self.source.name}")
            if depth >= _MOST_SLASHES:
                scanner.fail(f"this category has more than {_MOST_SLASHES} levels of brackets")
            category = self.category(depth + 1)
            scanner.expect(r"\)", "a slash or ')'")
            return category
        name = scanner.expect(_PRIMITIVE, "a category")
        features = self._features() if scanner.peek(_FEATURES) else ()
        if name[0] == "var" or name[0] in self.families:
            if features:
                self.source.warn(f"{name[0]} is no primitive: its features are ignored", name.end())
            return Category(0) if name[0] == "var" else self.families[name[0]]
        if name[0] not in self.primitives and not re.fullmatch(_PUNCTUATION, name[0]):
            known = {each.lower(): each for each in [*self.primitives, *self.families]}
            near = get_close_matches(name[0][:100].lower(), known, n=1)
            advice = f"did you mean {known[near[0]]}?" if near else "declare it above, after ':-'"
            scanner.fail(f"{name[0]} is no primitive category or family; {advice}", name.start())
        return Category(name[0], features)

    def _features(self) -> tuple[str, ...]:
        features: set[str] = set()
        while self.scanner.expect(r"[,\]]" if features else r"\[", "',' or ']'")[0] != "]":
            features.add(self.scanner.expect(r"\w[\w+-]*+=\?\w++|\w[\w=+-]*", "a feature")[0])
        return tuple(sorted(features))

    def _primitives(self) -> None:
        while True:
            self.primitives[self.scanner.expect(_PRIMITIVE, "a primitive category")[0]] = None
            if not self.scanner.accept(",") or self.scanner.peek(r"\n|\Z"):
                return

    def _directive(self) -> None:
        scanner, offset = self.scanner, self.scanner.offset
        pattern = r"%(degree|max-slashes|normal-form|raise|rules|start|step|version)(?![\w-])"
        name = scanner.expect(pattern, _DIRECTIVES)[1]
        value: Any = True
        if name in ("raise", "start"):
            # Read last, since the line may stand above the primitives and families that it uses.
            self._deferred.append((name, scanner.offset))
            scanner.accept(r"[^\n]*")
            return
        if name == "step":
            self._step(offset)
            return
        if name == "rules":
            value = scanner.expect(r"[^\n#]+", "the names of rules")[0].replace(",", " ")
        elif name != "normal-form":
            value = int(scanner.expect(r"[0-9]{1,9}", f"a number after %{name}")[0])
        if name != "version":
            try:
                self.combinators = attrs.evolve(self.combinators, **{name.replace("-", "_"): value})
            except ag.GrammarError as error:
                scanner.fail(str(error), offset)

    def _step(self, offset: int) -> None:
        """The rest of `%step < S = NP + S\\NP [0.75]`, or of `%step start S [0.5]`."""
        scanner = self.scanner
        step = [scanner.expect(r"start\b|[<>]\w*", "the name of a rule, such as >B, or start")[0]]
        step.append(scanner.expect(r"[^\s#]+", "a category")[0])
        if step[0] != "start":
            scanner.expect("=", "'=' and the children")
            step.append(scanner.expect(r"[^\s#]+", "a category")[0])
            if scanner.accept(r"\+"):
                step.append(scanner.expect(r"[^\s#]+", "a category")[0])
        if (weight := scanner.bracketed_weight()) is None:
            scanner.fail("expected the weight of the step, such as [0.5]")
        if tuple(step) in self.steps:
            scanner.fail("this step has been given before", offset)
        self.steps[tuple(step)] = weight

    def _categories_of(self, directive: str) -> None:
        scanner = self.scanner
        while True:
            offset, category = scanner.offset, self.category()
            if directive == "raise" and not _is_raised(category):
                scanner.fail(_RAISED, offset)
            (self.starts if directive == "start" else self.raisings).append(category)
            if scanner.peek(r"\n|\Z"):
                return


def _is_raised(category: Category) -> bool:
    if not category.is_ground or not category.arguments:
        return False
    slot = category.arguments[-1]
    functor = slot.category
    return (
        bool(functor.arguments)
        and functor.arguments[-1].slash == opposite(slot.slash)
        and functor.result() == category.result()
    )
