"""What a phrase must remember of its gaps and antecedents, and how they find each other.

A phrase guesses that it is an antecedent. A gap and its antecedent are then *open* up to the lowest
rule above both, where they are linked. The antecedent closes with its last gap. Each step has just
one place, so each choice of antecedents is derived once.

The categories that may be elided are numbered, and such a number is a *kind*.
"""

from collections.abc import Hashable, Iterator
from itertools import product
from typing import NamedTuple

import attrs

from formalisms.common.starts import reachable


class Antecedent(NamedTuple):
    """An open antecedent. It `holds` those open gaps that lie in it, perhaps through other gaps."""

    kind: int
    holds: tuple[int, ...]


class Open(NamedTuple):
    """The kinds of a phrase's gaps whose antecedents are outside it, and its open antecedents."""

    gaps: tuple[int, ...] = ()
    antecedents: tuple[Antecedent, ...] = ()


CLOSED = Open()


@attrs.frozen(cache_hash=True)
class Marked:
    """The category of a phrase that has gaps, `gap_count` in all, or an open antecedent."""

    category: Hashable
    gap_count: int
    open: Open


class Linking(NamedTuple):
    """What one rule does with the open gaps and antecedents of its children.

    Both are numbered through all of `parts`. The phrase itself is the antecedent after the last.

    Attributes:
        parts: What is open in each child in which anything is.
        links: For each gap, its antecedent; or None if it stays open.
        gaps: Those that stay open, in the order of `result`; likewise `antecedents`.
    """

    parts: tuple[Open, ...]
    links: tuple[int | None, ...]
    gaps: tuple[int, ...]
    antecedents: tuple[int, ...]
    result: Open


@attrs.frozen(cache_hash=True)
class Linked:
    """The label of a rule in or below which something is open. `rule` is its own label."""

    rule: Hashable
    linking: Linking


GAP = "gap"  # the label of the rule that reads the cue


def plain(symbol: Hashable) -> Hashable:
    """A symbol as the wrapped grammar knows it."""
    return symbol.category if isinstance(symbol, Marked) else symbol


def linkings(parts: tuple[Open, ...], own_kind: int | None, room: int) -> Iterator[Linking]:
    """Every way to go on, for a phrase of `own_kind` with at most `room` gaps outside it."""
    gaps: list[tuple[int, int]] = []  # each with the number of its child
    antecedents: list[tuple[int, Antecedent]] = []
    for child, part in enumerate(parts):
        for kind, holds in part.antecedents:
            antecedents.append((child, Antecedent(kind, tuple(len(gaps) + gap for gap in holds))))
        gaps += [(child, kind) for kind in part.gaps]
    candidates = [
        [n for n, (owner, each) in enumerate(antecedents) if owner != child and each.kind == kind]
        for child, kind in gaps
    ]
    for links in product(*([None, *numbers] for numbers in candidates)):
        # An antecedent holds its own gaps, and those in their antecedents, and so on.
        through = [(g, antecedents[to][1].holds) for g, to in enumerate(links) if to is not None]
        held = [reachable(each.holds, through) for _, each in antecedents]
        if any(link is not None and gap in held[link] for gap, link in enumerate(links)):
            continue
        unlinked = sorted((g for g, to in enumerate(links) if to is None), key=lambda g: gaps[g][1])
        offered = [
            Antecedent(each.kind, tuple(new for new, old in enumerate(unlinked) if old in inside))
            for (_, each), inside in zip(antecedents, held, strict=True)
        ]
        stays = [(False, True) if number in links else (True,) for number in range(len(offered))]
        if own_kind is not None:
            offered.append(Antecedent(own_kind, tuple(range(len(unlinked)))))
            stays.append((False, True))
        for staying in product(*stays):
            if sum(staying) <= room:
                kept = sorted((n for n, s in enumerate(staying) if s), key=offered.__getitem__)
                result = Open(tuple(gaps[g][1] for g in unlinked), tuple(offered[n] for n in kept))
                yield Linking(parts, links, tuple(unlinked), tuple(kept), result)
