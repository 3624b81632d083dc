"""What `ambiguity` finds, and how it is put into words."""

from collections.abc import Callable
from typing import Any, NamedTuple

import attrs

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.generation.enumeration import Sentence
from abstractgrammar.generation.rule_text import EMPTY_STRING, rule_text, symbol_text
from abstractgrammar.protocol import Terminal
from abstractgrammar.support.wording import counted, quoted


class Parting(NamedTuple):
    """The topmost place where two derivations differ, as text.

    Attributes:
        words: Those below it. Where they are several strings, … stands between them.
        rules: The rule that each derivation has there.
        divisions: The words as each derivation shares them out among that rule's children.
    """

    words: str
    rules: tuple[str, str]
    divisions: tuple[str, str]


@attrs.frozen(kw_only=True, repr=False)
class Ambiguity:
    """What `ambiguity` finds. `str()` gives a report.

    Attributes:
        verdict: "ambiguous", "unambiguous" or "unknown".
        sentence: The words of an ambiguous sentence, or None.
        count: Its number of derivations, which may be `math.inf`.
        derivations: Two of them.
        parting: Where those two differ.
        proof: Why no sentence is ambiguous, or None.
        searched_length: No sentence of up to so many words is ambiguous. None if none was listed.
        sentences_tried: How many longer sentences were parsed, and had one derivation.
        notes: Why the search ended, and what it left out.
    """

    verdict: str
    sentence: Sentence | None
    count: int | float | None
    derivations: list[Derivation]
    parting: Parting | None
    proof: str | None
    searched_length: int | None
    sentences_tried: int
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """The findings as plain data, with the derivations in brackets."""
        return attrs.asdict(self, recurse=False) | {
            "sentence": None if self.sentence is None else " ".join(map(str, self.sentence)),
            "derivations": [each.bracket() for each in self.derivations],
            "parting": self.parting._asdict() if self.parting else None,
        }

    def __repr__(self) -> str:
        return "\n".join(report_lines(self, Derivation.bracket))


def report_lines(found: Ambiguity, draw: Callable[[Derivation], str]) -> list[str]:
    """The report, with each derivation as `draw` gives it."""
    if found.proof:
        return [f"unambiguous: {found.proof}"]
    if found.sentence is None or found.parting is None:
        lines = ["unknown: neither an ambiguous sentence nor a proof was found"]
        if found.searched_length is not None:
            lines.append(
                f"no sentence of up to {counted(found.searched_length, 'word')} is ambiguous"
            )
        if found.sentences_tried:
            lines.append(f"{counted(found.sentences_tried, 'other sentence')} had one derivation")
        return lines + found.notes
    text, parting = " ".join(map(str, found.sentence)), found.parting
    named = quoted(text) if text else "the empty sentence"
    lines = [f"ambiguous: {named} has {counted(found.count or 0, 'derivation')}"]
    for derivation in found.derivations:
        lines += ["", *draw(derivation).split("\n")]
    lines += ["", f"they part at {quoted(parting.words) if parting.words else 'an empty phrase'}:"]
    for ordinal, rule, division in zip(("first ", "second"), *parting[1:], strict=True):
        lines += [f"  {ordinal}  {rule}", f"          {division}"]
    if len({*zip(*parting[1:], strict=True)}) == 1:
        lines.append("these are two rules that read alike")
    return lines


def parting_of(one: Derivation, other: Derivation) -> Parting:
    """Go down as long as both have the same rule, and give its children the same words."""
    while one.completion == other.completion and _children(one) == _children(other):
        pairs = zip(one.children, other.children, strict=True)
        first, second = next(((a, b) for a, b in pairs if a != b), (None, None))
        if not (isinstance(first, Derivation) and isinstance(second, Derivation)):
            break
        one, other = first, second
    rules = _rule_at(one), _rule_at(other)
    return Parting(_words(one), rules, (_division(one), _division(other)))


def _children(node: Derivation) -> list[object]:
    return [c if isinstance(c, Terminal) else (c.category, c.evaluate()) for c in node.children]


def _rule_at(node: Derivation) -> str:
    children = [child if isinstance(child, Terminal) else child.category for child in node.children]
    return rule_text(node.completion, children, capabilities_of(node.grammar))


def _words(node: Derivation) -> str:
    value = node.evaluate()
    if not (isinstance(value, tuple) and all(isinstance(string, tuple) for string in value)):
        return str(value)  # of another algebra
    return " … ".join(" ".join(map(str, string)) for string in value if string)


def _division(node: Derivation) -> str:
    offered = capabilities_of(node.grammar)
    parts = (
        offered.show(child)
        if isinstance(child, Terminal)
        else f"[{symbol_text(child.category, offered)} {_words(child) or EMPTY_STRING}]"
        for child in node.children
    )
    return " ".join(parts) or EMPTY_STRING
