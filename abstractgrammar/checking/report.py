"""What can be told of a grammar without a sentence."""

import math
import sys
from collections.abc import Iterable, Sequence

import attrs

from abstractgrammar.checking import structure
from abstractgrammar.derived.trimming import productive_rules, reachable_rules
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import Category, Symbol, Terminal
from abstractgrammar.rules import Rule
from abstractgrammar.transform.operations import dimensions_of
from abstractgrammar.weights.branching import Verdict, show_weight
from abstractgrammar.weights.filtered import weights_to_report

_SHOWN = 8  # names of one kind, in the text
_MARGIN, _LINE = 18, 80
_RENORMALISABLE = (Verdict.DEFICIENT, Verdict.EXCESSIVE, Verdict.INCONSISTENT)


@attrs.frozen(kw_only=True, repr=False)
class Report:
    """What `check` finds. Categories and words are given as the grammar prints them.

    Attributes:
        rules: How many rules the grammar lists; likewise `categories` and `words`.
        useless_rules: How many rules are part of no sentence.
        undefined: Categories that are used, but have no rule.
        unproductive: Categories that have rules, but no finished derivation.
        unreachable: Productive categories that are part of no sentence.
        unused_words: Words that are in no derivation of a sentence.
        cycles: Groups of categories that derive themselves without adding a word.
        fan_out: The most components of a category that is part of a sentence.
        rank: The most children, words apart, of a rule that is part of one.
        complexity: A k for which parsing n words takes O(nᵏ) steps, or None if unknown.
        log_total_weight: The natural log of the summed weight of all derivations.
        spectral_radius: That of the fertility matrix, with the weights as written.
        condition_number: How much a cycle can magnify a relative error in the weights.
        entropy: That of the renormalised derivations, in bits. None if there are none, or if the
            grammar is ill-conditioned.
        verdict: One word on the weights, which `diagnosis` explains.
    """

    rules: int
    categories: int
    words: int
    start_categories: list[str]
    empty_rules: int
    useless_rules: int
    undefined: list[str]
    unproductive: list[str]
    unreachable: list[str]
    unused_words: list[str]
    cycles: list[list[str]]
    fan_out: int
    rank: int
    complexity: int | None
    is_weighted: bool
    log_total_weight: float
    spectral_radius: float
    condition_number: float | None
    entropy: float | None
    verdict: str
    diagnosis: str

    @property
    def total_weight(self) -> float | None:
        """The total as a plain number, or None if a float cannot hold it."""
        log_total = self.log_total_weight
        fits = abs(log_total) < -math.log(sys.float_info.min)
        return math.exp(log_total) if fits or math.isinf(log_total) else None

    def __repr__(self) -> str:
        groups = [
            " <-> ".join(cycle[:_SHOWN]) + " ..." * (len(cycle) > _SHOWN) for cycle in self.cycles
        ]
        lines = {
            "rules": f"{self.rules:,} ({self.empty_rules:,} empty, {self.useless_rules:,} useless)",
            "categories": f"{self.categories:,}",
            "words": f"{self.words:,}",
            "start": _some(self.start_categories),
            "undefined": _some(self.undefined),
            "unproductive": _some(self.unproductive),
            "unreachable": _some(self.unreachable),
            "unused words": _some(self.unused_words),
            "cycles": _some(groups),
            "fan-out": self.fan_out,
            "rank": self.rank,
            "complexity": "unknown" if self.complexity is None else f"O(n^{self.complexity})",
            "total weight": show_weight(self.log_total_weight),
            "spectral radius": f"{self.spectral_radius:.10g}",
            "condition number": _figure(self.condition_number, "{:.4g}"),
            "entropy": _figure(self.entropy, "{:.10g} bits"),
        }
        notes = [self.diagnosis]
        if not self.is_weighted and self.verdict in (Verdict.DIVERGENT, Verdict.EXCESSIVE):
            notes.append("it has no weights, so that total is the number of its derivations")
        elif self.verdict in _RENORMALISABLE:
            notes.append("renormalising makes it proper; the entropy is that of the result")
        figures = [f"{name:{_MARGIN}}{value}" for name, value in lines.items()]
        return "\n".join([*figures, "", *notes])


def _some(names: Sequence[str]) -> str:
    """The first few names: on one line if they fit and can be told apart, or else one to a line."""
    shown = list(names[:_SHOWN])
    is_plain = not any(" " in name or "," in name for name in shown)
    if len(names) > _SHOWN:
        shown.append(f"and {len(names) - _SHOWN:,} more")
    line = ", ".join(shown) or "none"
    return line if is_plain and len(line) <= _LINE else ("\n" + " " * _MARGIN).join(shown)


def _figure(value: float | None, form: str) -> str:
    return "undefined" if value is None else form.format(value)


def check(grammar: Grammar, *, limits: Limits = DEFAULT_LIMITS) -> Report:
    """Report on a grammar's size, useless parts, cycles, parsing complexity and weights."""
    source = prepared(grammar, limits=limits)
    listing, offered = source.listing(trim=False), source.capabilities
    rules = list(listing.rules)
    productive = productive_rules(rules)
    useful = reachable_rules(productive, listing.starts)
    defined = dict.fromkeys(rule.category for rule in rules)
    # Without written rules, start categories are often all forms that a sentence might take.
    is_written = offered.written_rules is not None
    starts = [start for start in listing.starts if start in defined or is_written or not useful]
    used = dict.fromkeys([*starts, *_children(rules)])
    vocabulary = offered.terminals() if offered.terminals else []
    known = dict.fromkeys([*map(Terminal, vocabulary), *defined, *used])
    words = [symbol for symbol in known if isinstance(symbol, Terminal)]
    dimensions = dimensions_of(useful)

    def names(symbols: Iterable[Symbol], but: Iterable[Symbol] = ()) -> list[str]:
        excluded = set(but)
        return [listing.show_category(s) for s in dict.fromkeys(symbols) if s not in excluded]

    weights = weights_to_report(listing, source.limits)
    verdict, diagnosis = weights.diagnosis
    has_total = math.isfinite(weights.log_total)
    return Report(
        rules=len(rules),
        categories=len(known) - len(words),
        words=len(words),
        start_categories=names(starts),
        empty_rules=sum(not rule.children for rule in rules),
        useless_rules=len(rules) - len(useful),
        undefined=names(used, but=[*defined, *words]),
        unproductive=names(defined, but=_heads(productive)),
        unreachable=names(_heads(productive), but=_heads(useful)),
        unused_words=names(words, but=_children(useful)),
        cycles=[names(cycle) for cycle in structure.cycles(useful, listing.starts)],
        fan_out=max(dimensions.values(), default=0),
        rank=max((sum(child in defined for child in rule.children) for rule in useful), default=0),
        complexity=structure.complexity(useful, dimensions),
        is_weighted=any(rule.weight != 1 for rule in rules),
        log_total_weight=weights.log_total,
        spectral_radius=weights.spectral_radius,
        condition_number=weights.condition_number if has_total else None,
        entropy=weights.entropy if has_total and verdict != Verdict.ILL_CONDITIONED else None,
        verdict=str(verdict),
        diagnosis=diagnosis,
    )


def _heads(rules: Iterable[Rule]) -> list[Category]:
    return [rule.category for rule in rules]


def _children(rules: Iterable[Rule]) -> list[Symbol]:
    return [child for rule in rules for child in rule.children]
