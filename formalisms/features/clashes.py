"""Why a rule did not apply: the feature on which its children disagree."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import abstractgrammar as ag
from formalisms.features.matching import Matcher
from formalisms.features.printing import name_of, show
from formalisms.features.productions import Category
from formalisms.features.structures import (
    FALSE,
    SLASH,
    TRUE,
    Bindings,
    Path,
    Structure,
    Value,
    Variable,
    freeze,
    paths,
    thaw,
    unify,
)

_MOST_REMARKS, _MOST_STEPS = 3, 20_000


class _Phrase(NamedTuple):
    category: Category | None  # None for a word
    start: int
    end: int
    words: tuple[Hashable, ...]

    def __str__(self) -> str:
        text = " ".join(map(str, self.words))
        return f"'{text}'" if text else f"an empty {self.category and self.category.name}"


_Index = dict[tuple[Hashable, int], list[_Phrase]]  # by name or word, and by start


def clashes(
    rules: Sequence[Matcher],
    goal: Category,
    words: Sequence[Hashable],
    constituents: Sequence[tuple[Category, Any]],
) -> list[str]:
    """The clashes that kept the longest phrases from being built."""
    index = _index(tuple(words), constituents)
    built = [each for found in index.values() for each in found if each.category]
    spans = {(each.start, each.end) for each in built}
    named = {(each.category.name, each.start, each.end) for each in built if each.category}
    ranked = [
        ((-len(words) - 1, False), 0, len(words), remark)
        for each in index.get((goal.name, 0), ())
        if each.end == len(words) and (remark := _unmet(goal.structure, each, "a sentence"))
    ]
    for rule, children in filter(None, islice(_runs(rules, index, len(words)), _MOST_STEPS)):
        start, end = children[0].start, children[-1].end
        is_inside = any(a <= start and end <= b and b - a > end - start for a, b in spans)
        if not is_inside and (name_of(rule.head), start, end) not in named:
            remark, is_demand = _clash(rule, children)
            ranked += [((start - end, is_demand), start, end, remark)] if remark else []
    remarks: dict[tuple[int, int], str] = {}
    for _, start, end, remark in sorted(ranked, key=lambda each: each[0]):
        if not any(a <= start and end <= b for a, b in remarks):
            remarks[start, end] = remark
    return list(dict.fromkeys(remarks.values()))[:_MOST_REMARKS]


def _index(words: tuple[Hashable, ...], constituents: Sequence[tuple[Category, Any]]) -> _Index:
    """A phrase can stand wherever its words do."""
    index: _Index = defaultdict(list)
    for start, word in enumerate(words):
        index[ag.Terminal(word), start].append(_Phrase(None, start, start + 1, (word,)))
    for category, (string,) in constituents:
        for start in range(len(words) - len(string) + 1):
            if words[start : (end := start + len(string))] == string:
                index[category.name, start].append(_Phrase(category, start, end, string))
    return index


def _runs(
    rules: Sequence[Matcher], index: _Index, length: int
) -> Iterator[tuple[Matcher, tuple[_Phrase, ...]] | None]:
    """Neighbours whose names are those of a rule's children; None for each step on the way.

    The rules take turns, so that a search that is cut short has looked at them all.
    """

    def search(rule: Matcher) -> Iterator[tuple[Matcher, tuple[_Phrase, ...]] | None]:
        stack = [
            (each,) for start in range(length) for each in index.get((rule.keys[0], start), ())
        ]
        stack.reverse()
        while stack:
            run: tuple[_Phrase, ...] = stack.pop()
            is_whole = len(run) == len(rule.keys)
            yield (rule, run) if is_whole and run[0].start < run[-1].end else None
            if not is_whole:
                following = index.get((rule.keys[len(run)], run[-1].end), [])
                stack += [(*run, each) for each in reversed(following)]  # type: ignore[misc]

    searches = [search(rule) for rule in rules if any(isinstance(key, str) for key in rule.keys)]
    for each in searches:  # the list grows while it is read
        for step in islice(each, 1):
            yield step
            searches.append(each)


def _clash(rule: Matcher, children: Sequence[_Phrase]) -> tuple[str, bool]:
    """What is wrong, or ""; and whether it is the rule itself that asks for something else."""
    pairs: list[tuple[Any, _Phrase]] = list(zip(rule.children, children, strict=True))
    for pattern, child in pairs:
        if remark := _unmet(pattern, child, f"the rule {_outline(rule)}"):
            # A gap fits between any two words, so that it is the wrong kind means nothing.
            return remark if child.start < child.end else "", True
    bindings: Bindings = {}
    for place, (pattern, child) in enumerate(pairs):
        if child.category is None:
            continue
        (wanted,) = thaw(freeze([pattern], bindings))
        if not unify(pattern, thaw(child.category.frozen)[0], bindings):
            path, expected, found = _difference(wanted, child.category.structure)
            for earlier, own_path in _sources(pairs[:place], pattern, path):
                first = f"{earlier} has {_feature(own_path, expected)}"
                return f"{first}, but {child} has {_feature(path, found)}", False
            break
    return "", False


def _unmet(pattern: Structure, phrase: _Phrase, asker: str) -> str:
    """What the phrase lacks of the pattern, or ""."""
    if phrase.category is None or unify(pattern, phrase.category.structure, {}):
        return ""
    path, expected, found = _difference(pattern, phrase.category.structure)
    if not path:
        return f"{asker} needs {show(pattern)}, but {phrase} is {phrase.category}"
    needs = f"{asker} needs {_feature(path, expected)}"
    return f"{needs}, but {phrase} has {_feature(path, found)}"


def _difference(first: Structure, second: Structure) -> tuple[Path, Value, Value]:
    """The shortest path to values that do not unify; empty if no single path is at fault."""
    queue: list[tuple[Path, Value, Value]] = [((), first, second)]
    seen = set()
    for path, one, other in queue:
        if not type(one) is type(other) is Structure:
            if not unify(one, other, {}):
                return path, one, other
        elif (one, other) not in seen:
            seen.add((one, other))
            ours, theirs = one.features, other.features
            if (SLASH in ours) != (SLASH in theirs):
                return (*path, SLASH), ours.get(SLASH), theirs.get(SLASH)
            queue += [((*path, n), ours[n], theirs[n]) for n in sorted(ours.keys() & theirs.keys())]
    return (), first, second


def _sources(
    earlier: Sequence[tuple[Any, _Phrase]], pattern: Structure, path: Path
) -> Iterator[tuple[_Phrase, Path]]:
    """The earlier children that gave a variable its value at this path, and where they hold it."""
    for prefix, variable in paths(pattern):
        if prefix and path[: len(prefix)] == prefix and type(variable) is not str:
            for other, phrase in earlier:
                for place, value in paths(other):
                    own = (*place, *path[len(prefix) :])
                    if value is variable and phrase.category and _holds(phrase.category, own):
                        yield phrase, own


def _holds(category: Category, path: Path) -> bool:
    value: Value = category.structure
    for name in path:
        value = value.features.get(name) if type(value) is Structure else None
    return value is not None and type(value) is not Variable


def _feature(path: Path, value: Value) -> str:
    name = ".".join("SLASH" if each == SLASH else each for each in path)
    if value is None:
        return f"no {name}"
    return {TRUE: f"+{name}", FALSE: f"-{name}"}.get(value) or f"{name}={show(value)}"


def _outline(rule: Matcher) -> str:
    keys = (repr(key.word) if isinstance(key, ag.Terminal) else str(key) for key in rule.keys)
    return f"{name_of(rule.head) or '[]'} -> {' '.join(keys)}"
