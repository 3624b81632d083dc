"""Hiero's notation, with one weight: `[X] ||| [X,1] de [X,2] ||| [X,2] of [X,1] ||| 0.4`."""

import re
from collections.abc import Hashable, Iterator
from functools import cache

import abstractgrammar as ag
from formalisms.common.doubts import check_children, check_lengths
from formalisms.common.starts import Declared, choose_starts, read_start_line
from formalisms.synchronous.grammar import SynchronousGrammar
from formalisms.synchronous.rules import SEPARATOR

_NAME = r"[^\s\[\],|]++"
_HEAD = re.compile(rf"[ \t]*+\[({_NAME})\][ \t]*+")
# As in cdec, a source may leave out a link's number, and a target its category.
_LINK = re.compile(rf"\[(?:([0-9]{{1,9}})|({_NAME})(?:,([0-9]{{1,9}}))?)\]")
_FORM = "[X] ||| source ||| target ||| weight"

Link = tuple[str | None, int | None]  # a category and a number
Rule = tuple[str, tuple[Hashable, ...], tuple[int | ag.Terminal, ...]]


def recognises(source: ag.Source) -> bool:
    """Whether a line begins with a category in square brackets and three bars."""
    return re.search(rf"(?m)^{_HEAD.pattern}\|\|\|", source.text) is not None


def read(source: ag.Source, start: str | None) -> SynchronousGrammar:
    """Read a grammar. Without `%start`, the first rule's category is the start."""
    declared: Declared = []
    entries = list(source.settle_weights(_entries(source, declared)))
    defined = dict.fromkeys(rule[0] for _, rule, _ in entries)
    starts = choose_starts(source, start, declared, defined)
    if len(starts) > 1:
        raise source.error("a synchronous grammar has one start category", declared[1][0])
    check_lengths(source, (len(rule[1]) + len(rule[2]) for _, rule, _ in entries))
    sides = {rule[1]: offset for offset, rule, _ in reversed(entries)}
    rules = [ag.Rule(None, side) for side in reversed(sides)]
    check_children(source, rules, [*reversed(sides.values())], defined, has_quotes=False)
    return SynchronousGrammar(((*rule, weight) for _, rule, weight in entries), starts[0])


def _entries(source: ag.Source, declared: Declared) -> Iterator[tuple[int, Rule, float | None]]:
    scanner, token = ag.Scanner(source, r"[ \t]+"), cache(_token)

    @cache  # many rules share a source side
    def source_side(text: str) -> tuple[tuple[Hashable, ...], dict[int, int]]:
        return _source_side(list(map(token, text.split())))

    for offset, line in source.lines():
        if line.lstrip()[0] in "#%":
            scanner.move_to(offset)
            if scanner.accept("#") or read_start_line(scanner, declared):
                continue
        fields = line.split(SEPARATOR)
        head, field = _HEAD.fullmatch(fields[0]), 0
        try:
            if not head or len(fields) not in (3, 4):
                raise ValueError(f"expected a rule of the form {_FORM}")
            field = 1
            symbols, places = source_side(fields[1])
            field = 2
            target = _target_side(list(map(token, fields[2].split())), symbols, places)
        except ValueError as mistake:
            before = sum(len(each) + len(SEPARATOR) for each in fields[:field])
            raise source.error(str(mistake), offset + before + bool(field)) from None
        weight = None
        if text := "".join(fields[3:]).strip():
            place = offset + line.rindex(text)
            if " " in text or "=" in text:
                raise source.error("expected one weight; combine the features into one", place)
            weight = scanner.weight_from(text, place)
        yield offset, (head[1], symbols, target), weight


def _token(text: str) -> Link | ag.Terminal:
    if link := _LINK.fullmatch(text):
        return link[2], int(number) if (number := link[1] or link[3]) else None
    return ag.Terminal(text)


def _source_side(tokens: list[Link | ag.Terminal]) -> tuple[tuple[Hashable, ...], dict[int, int]]:
    """Its symbols, and the place of each link among them."""
    places: dict[int, int] = {}
    for place, token in enumerate(tokens):
        if not isinstance(token, ag.Terminal):
            category, number = token
            if category is None:
                raise ValueError(f"a link in a source needs a category, as in [X,{number}]")
            if places.setdefault(len(places) + 1 if number is None else number, place) != place:
                raise ValueError("two links of this source have the same number")
    return tuple(t if isinstance(t, ag.Terminal) else t[0] for t in tokens), places


def _target_side(
    tokens: list[Link | ag.Terminal], symbols: tuple[Hashable, ...], places: dict[int, int]
) -> tuple[int | ag.Terminal, ...]:
    unused, target = dict(places), list[int | ag.Terminal]()
    for token in tokens:
        if isinstance(token, ag.Terminal):
            target.append(token)
            continue
        category, number = token
        if number is None:
            raise ValueError(f"a link in a target needs a number, as in [{category},1]")
        if number not in unused:
            fault = "is twice in the target" if number in places else "is not in the source"
            raise ValueError(f"link {number} {fault}")
        target.append(place := unused.pop(number))
        if category not in (None, symbols[place]):
            raise ValueError(f"link {number} is {symbols[place]} in the source, not {category}")
    if unused:
        raise ValueError(f"link {min(unused)} of the source is not in the target")
    return tuple(target)


def write(grammar: ag.AbstractGrammar) -> str:
    """A synchronous grammar, as it was read or trained."""
    if not isinstance(grammar, SynchronousGrammar):
        raise ag.GrammarError("it is no synchronous grammar, or has been changed into other rules")
    rules = grammar.weighted_rules()
    for symbol in {s: None for rule, _ in rules for s in (rule.category, *rule.source)}:
        if not isinstance(symbol, ag.Terminal) and not re.fullmatch(
            rf"(?!\d+$){_NAME}", str(symbol)
        ):
            raise ag.GrammarError(f"the category {symbol} is no plain name")
    for word in map(str, grammar.terminals()):
        if word != SEPARATOR and (
            word.split() != [word] or SEPARATOR in word or _LINK.fullmatch(word)
        ):
            raise ag.GrammarError(f"the word {word!r} would not be read as one word")
    lines = [] if grammar.start == rules[0][0].category else [f"%start {grammar.start}"]
    lines += [f"{rule} {SEPARATOR} {float(weight)!r}" for rule, weight in rules]
    return "\n".join([*lines, ""])
