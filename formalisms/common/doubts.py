"""What a notation allows, but an author is unlikely to mean."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import abstractgrammar as ag
from formalisms.common.pasted import DASH
from formalisms.common.starts import Declared, UsualStarts, choose_starts, doubt_default_start

EMPTY_SIGNS = "[∅Øλɛ]|<?eps(?:ilon)?>?"  # what papers also write for the empty string

_LISTED = 3
_ADVICE = {
    EMPTY_SIGNS: "the empty string is written ε",
    "[∣│｜¦]": "alternatives are separated by |",
    r"[({<]?\d*[.,]\d+[)}>]?": "if it is a weight, it is not written as this notation wants",
    r"[`'‘’‚«‹].+|.+[»›]": "if it is a word, put it in straight double quotes",
    "(?!I$)[A-Z][A-Z0-9_]*": "it derives nothing",
}


def check_lengths(source: ag.Source, lengths: Iterable[int]) -> None:
    """Refuse a huge rule. Each of its prefixes is a state, and they take quadratic memory."""
    if max(lengths, default=0) > source.limits.nesting:
        raise source.limits.exceeded("nesting", f"children in one rule of {source.name}")


def checked_starts(
    source: ag.Source,
    rules: Sequence[ag.Rule],
    offsets: Sequence[int],
    start: str | None,
    declared: Declared,
    usual_starts: UsualStarts,
    *,
    has_quotes: bool = True,
) -> list[str]:
    """The start categories of a file of rules, once those and the children have been checked."""
    defined = dict.fromkeys(rule.category for rule in rules)
    starts = choose_starts(source, start, declared, defined, usual_starts(defined))
    if start is None and not declared and offsets:
        uses = ((rule.category, rule.children) for rule in rules)
        doubt_default_start(source, starts[0], rules[0].category, offsets[0], uses)
    check_children(source, rules, offsets, defined, has_quotes=has_quotes)
    return starts


def check_children(
    source: ag.Source,
    rules: Sequence[ag.Rule],
    offsets: Sequence[int],
    defined: Collection[Hashable],
    *,
    has_quotes: bool = True,
) -> None:
    """Refuse a rule too long to index, and warn of children that nothing will match.

    There is an offset for each rule, or for as many of the first as lie in `source`.
    """
    children = [rule.children for rule in rules]
    check_lengths(source, map(len, children))
    symbols = set(chain.from_iterable(children))

    def first_uses(wanted: set[Hashable]) -> dict[Any, int]:
        places: dict[Any, int] = {}
        for offset, used in zip(offsets, children, strict=False) if wanted else ():
            for symbol in filter(wanted.__contains__, used):
                places.setdefault(symbol, offset)
        return places

    words = {s: str(s.word) for s in symbols if isinstance(s, ag.Terminal)}
    if not has_quotes:  # there a character such as a space may well be a word
        words = {terminal: word for terminal, word in words.items() if len(word) > 1}
    padded = first_uses({terminal for terminal, word in words.items() if word != word.strip()})
    for terminal, offset in islice(padded.items(), 1):
        source.warn(f"the word {terminal.word!r} has a space inside its quotes", offset)
    places = first_uses({s for s in symbols if isinstance(s, str) and s not in defined})
    others = warn_of_twins(source, places, map(str, defined), "the category {} has no rule")
    if others:
        first, *rest = others
        cause = f"the category {first} has no rule"
        if rest:
            cause += f" (nor has {listed(rest)})"
        fitting = (advice for form, advice in _ADVICE.items() if re.fullmatch(form, first))
        advice = next(fitting, "if it is a word, put it in quotes")
        source.warn(f"{cause}; {advice}" if has_quotes else cause, places[first])


def warn_of_twins(
    source: ag.Source, unknown: Mapping[str, int], known: Iterable[str], problem: str
) -> list[str]:
    """Warn of the first few unknown names that look like known ones, and return all others."""
    twins = {_looks(name): name for name in known} if unknown else {}
    alike = [name for name in unknown if _looks(name) in twins][:_LISTED]
    for name in alike:
        source.warn(f"{problem.format(name)}; did you mean {twins[_looks(name)]}?", unknown[name])
    return [name for name in unknown if name not in alike]


def _looks(name: str) -> str:
    """What is left of a name without its letter case and the shapes of its dashes and primes."""
    return (name if name.isascii() else re.sub("[’′ʹ´]", "'", re.sub(DASH, "-", name))).casefold()


def warn_of_comment_sign(source: ag.Source, signs: str, follows: str, advice: str) -> None:
    """Warn of a comment that would be a statement about the sign itself, as `# -> '#'` is."""
    if not any(sign in source.text for sign in signs):
        return
    if line := re.search(rf"(?m)^[ \t]*+([{signs}])[ \t]*+(?:{follows})", source.text):
        source.warn(f"{line[1]} begins a comment, so this line is not read; {advice}", line.start())


def listed(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more
