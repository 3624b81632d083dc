"""From the body of a rule of a Definite Clause Grammar to rows of words and categories.

A disjunction gives a row for each branch. No goal is run, but one that only looks something up,
as in `noun --> [W], {noun(W)}`, gives a row for each answer that the file's facts hold.
"""

from collections.abc import Iterator, Mapping
from typing import NoReturn

import abstractgrammar as ag
from formalisms.features.prolog_terms import (
    NIL,
    PAIR,
    STRING,
    members_of,
    parts_of,
    show_term,
    text_of,
)
from formalisms.features.structures import (
    Bindings,
    Frozen,
    Structure,
    Value,
    Variable,
    freeze,
    resolved,
    thaw,
    unify,
    variables,
)

Row = list[Value]  # a head and its children; a word is an `ag.Terminal`
Facts = Mapping[tuple[str | None, int], list[Frozen] | None]  # None if the predicate has a rule

_MOST_STEPS = 1_000_000
_WARNINGS = 10
_REFUSED = {"\\+": "negation", "->": "if-then-else", "*->": "if-then-else", "call": "call"}

# What is left to do, and what has been found, are linked lists, which the branches share.
_Link = tuple[Value, bool, "_Link"] | None


class Bodies:
    """Unfolds the rules of one file."""

    def __init__(self, source: ag.Source, facts: Facts) -> None:
        self._source, self._facts = source, facts
        self._offset, self._steps = 0, 0
        self._warned: set[str] = set()

    def rows(self, head: Value, body: Value, offset: int) -> Iterator[Row]:
        """The rows of one rule, in the order in which Prolog would try them."""
        self._offset = offset
        if parts_of(head)[0] == ",":
            self._refuse("a rule that pushes words back, with a comma before -->, cannot be read")
        if parts_of(head)[0] in (None, PAIR, STRING, "[]", "{}") or str(head)[0] in "-0123456789":
            self._refuse(f"expected a category before -->, not {show_term(head)}")
        stack: list[tuple[_Link, _Link, Bindings]] = [((body, False, None), None, {})]
        while stack:
            pending, found, bindings = stack.pop()
            if (steps := self._steps + 1) > _MOST_STEPS:
                self._refuse("the disjunctions and goals up to here make too many rules")
            self._steps = steps
            if pending is None:
                yield self._row(head, found, bindings)
                continue
            term, is_goal, rest = pending
            name, arguments = parts_of(term)
            if name == "," and len(arguments) == 2:
                first, second = arguments
                stack.append(((first, is_goal, (second, is_goal, rest)), found, bindings))
            elif name == ";" and len(arguments) == 2 and not (is_goal and _is_test(arguments[0])):
                stack += [((each, is_goal, rest), found, bindings) for each in reversed(arguments)]
            elif name == "!":
                self._warn("the cut ! is left out, so a sentence may have parses that it prevents")
                stack.append((rest, found, bindings))
            elif is_goal:
                stack += [(rest, found, each) for each in reversed(self._answers(term, bindings))]
            elif name == "{}":
                stack.append(((arguments[0], True, rest) if arguments else rest, found, bindings))
            else:
                for child, is_word in self._children(term):
                    found = child, is_word, found
                stack.append((rest, found, bindings))

    def _children(self, term: Value) -> list[tuple[Value, bool]]:
        name, arguments = parts_of(term)
        if name is None or (name in _REFUSED and arguments):
            what = _REFUSED.get(str(name), "a variable in place of a category")
            self._refuse(f"{what} needs Prolog to be run, which is never done: {show_term(term)}")
        if name == STRING:
            self._warn(
                "a string is read as one word for each character; for one word, write a list"
            )
            return [(repr(character), True) for character in text_of(arguments[0])]
        if name != PAIR and term != NIL:
            return [(term, False)]
        members, tail = members_of(term)
        if tail != NIL:
            self._refuse(f"the list of words {show_term(term)} has an open end")
        return [(member, True) for member in members]

    def _answers(self, goal: Value, bindings: Bindings) -> list[Bindings]:
        name, arguments = parts_of(goal)
        key, shown = (name, len(arguments)), show_term(goal)
        listed, tail = members_of(resolved(arguments[-1], bindings)) if arguments else ([], None)
        if facts := self._facts.get(key):
            pairs = [(goal, thaw(fact)[0]) for fact in facts]
        elif key == ("=", 2):
            pairs = [(arguments[0], arguments[1])]
        elif key == ("member", 2) and tail == NIL:
            pairs = [(arguments[0], member) for member in listed]
        elif key in (("true", 0), ("fail", 0), ("false", 0)):
            return [bindings] * (name == "true")
        else:
            self._warn(f"the goal {{{shown}}} is not run, and is taken to be true")
            return [bindings]
        if "" not in self._warned:
            self._warned.add("")
            cause = (
                f"a goal such as {{{shown}}} is not run, but its answers are filled into the rule"
            )
            self._source.warn(cause, self._offset)
        self._steps += len(pairs)
        tried = ((pair, dict(bindings)) for pair in pairs)
        return [extended for pair, extended in tried if unify(*pair, extended)]

    def _row(self, head: Value, found: _Link, bindings: Bindings) -> Row:
        children: list[tuple[Value, bool]] = []
        while found:
            child, is_word, found = found
            children.append((child, is_word))
        if len(children) > self._source.limits.nesting:
            raise self._source.limits.exceeded("nesting", "children in one rule")
        self._steps += len(children)
        terms, are_words = zip((head, False), *reversed(children), strict=True)
        names = {resolved(each, bindings): each.name for each in variables(*terms)}
        filled = thaw(freeze(terms, bindings, names))
        return [
            self._word(t) if is_word else t for t, is_word in zip(filled, are_words, strict=True)
        ]

    def _word(self, term: Value) -> ag.Terminal:
        if isinstance(term, Variable):
            self._refuse(
                f"[{show_term(term)}] would be any word; list the words in rules, or in facts that "
                "a goal of this rule looks up"
            )
        name, arguments = parts_of(term)
        if name == STRING:
            return ag.Terminal(text_of(arguments[0]))
        if isinstance(term, Structure):
            self._refuse(f"a word is an atom or a number, and {show_term(term)} is neither")
        return ag.Terminal(name)

    def _refuse(self, cause: str) -> NoReturn:
        raise self._source.error(cause, self._offset)

    def _warn(self, cause: str) -> None:
        if cause not in self._warned and len(self._warned) <= _WARNINGS:
            self._warned.add(cause)
            more = "; further goals are not listed" if len(self._warned) > _WARNINGS else ""
            self._source.warn(cause + more, self._offset)


def _is_test(term: Value) -> bool:
    return parts_of(term)[0] in ("->", "*->")
