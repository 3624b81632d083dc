"""What is fitted: a grammar's rules, each with the parameter that is its weight."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cache, cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from typing_extensions import override

from abstractgrammar.algebra.tuples import CONCATENATE
from abstractgrammar.capabilities import Capabilities, Parameter, capabilities_of
from abstractgrammar.derived.rule_lists import Added, DerivedRules, Refitted, own_label
from abstractgrammar.derived.trimming import trimmed
from abstractgrammar.errors import GrammarError
from abstractgrammar.inputs.scores import fits_float, log
from abstractgrammar.prepared.grammar import Prepared
from abstractgrammar.prepared.listing import list_tables
from abstractgrammar.protocol import AbstractGrammar, Completion, Symbol, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.components import Numbering
from abstractgrammar.support.ordering import plain_name, readable_name, stable_text
from abstractgrammar.support.questions import completions_after, describe_call
from abstractgrammar.training.discovery import Discovery

Vector = NDArray[np.float64]

FIXED = -1  # in place of a parameter's number


class Model:
    """The parameters of a grammar, or of its `part`, numbered. A vector has a weight for each.

    Attributes:
        is_tied: Whether the grammar names its parameters. If not, each rule is one, and each
            category a distribution.
        given: The weights that the grammar came with.
        distribution_of: For each parameter, the number of its distribution.
        parameter_of: For each rule, the number of its parameter, or FIXED.
    """

    def __init__(self, grammar: Prepared, part: Discovery | None = None) -> None:
        self.source, self.part, self.is_tied = grammar, part, has_parameters(grammar)
        if part is None:
            self._listing = grammar.listing(trim=False)
        else:
            self._listing = list_tables(part.tables, trim=False)
        self._rules, self._starts = trimmed(self._listing.rules, self._listing.starts)
        if not self._starts:
            raise GrammarError("the grammar derives no sentence, so it cannot be trained")
        given: dict[Parameter, float] = {}
        if self.is_tied:
            for rule in self._listing.rules:
                if (parameter := self._ask_parameter(rule)) is not None:
                    given.setdefault(parameter, rule.weight)
            used = [self._ask_parameter(rule) for rule in self._rules]
        else:
            self._add_one_start()
            given = {(rule.category, i): rule.weight for i, rule in enumerate(self._rules)}
            used = list(given)
        if not given:
            raise GrammarError("every weight of the grammar is fixed, so there is nothing to train")
        self.parameters, self.given = list(given), np.array(list(given.values()), dtype=np.float64)
        number, groups = Numbering(given), Numbering[Hashable]()
        self.parameter_of = np.array([FIXED if each is None else number[each] for each in used])
        self.distribution_of = np.array([groups[name] for name, _ in given])
        if not all(map(fits_float, given.values())):
            self.given = self._scaled(np.array(list(map(log, given.values()))))
        self._merged = self._merged_rules() if self.is_tied else set()

    def _scaled(self, log_weights: Vector) -> Vector:
        """Weights that fit no float, each divided by the greatest of its distribution."""
        greatest = np.full(self.distribution_of.max() + 1, np.finfo(np.float64).min)
        np.maximum.at(greatest, self.distribution_of, log_weights)
        return np.asarray(np.exp(log_weights - greatest[self.distribution_of]))

    def _merged_rules(self) -> set[int]:
        """The rules that repeat another and its parameter, and that `with_weights` leaves out."""
        alike = defaultdict(list)
        for number, rule in enumerate(self._rules):
            if (parameter := self.parameter_of[number]) != FIXED:
                alike[rule.category, rule.children, rule.operation, parameter].append(number)
        repeated = [numbers for numbers in alike.values() if len(numbers) > 1]
        before, after = self.source.grammar, self.grammar(self.given) if repeated else None
        merged = set()
        for first, *others in repeated:
            children = self._rules[first].children
            if len(completions_after(after, children)) < len(completions_after(before, children)):
                merged.update(others)
        return merged

    def _ask_parameter(self, rule: Rule) -> Parameter | None:
        name_parameter = self.source.capabilities.parameter
        if not (name_parameter and isinstance(rule.label, Completion)):
            return None  # the listing added it, for a run of children
        parameter = name_parameter(rule.label)
        try:
            hash(parameter)
            if parameter is None or (isinstance(parameter, tuple) and len(parameter) == 2):
                return parameter
        except TypeError:
            pass
        raise GrammarError(
            f"{describe_call(self.source.grammar, 'parameter', rule.label)} must give None or a "
            f"hashable pair (distribution, outcome); got {parameter!r}"
        )

    def _add_one_start(self) -> None:
        """Without a distribution over start categories, the total weight would be their number."""
        if len(self._starts) > 1:
            top = Added.start(self._listing.show_category(rule.category) for rule in self._rules)
            self._rules[:0] = [Rule(top, [start]) for start in self._starts]
            self._starts = [top]

    def totals(self, values: Vector) -> Vector:
        """For each parameter, the sum of the values of its whole distribution."""
        sums = np.bincount(self.distribution_of, values)
        return np.asarray(sums[self.distribution_of], dtype=np.float64)

    def normalised(self, values: Vector, otherwise: Vector) -> Vector:
        """Each value's share of its distribution; `otherwise` in one whose values are all 0."""
        totals = self.totals(values)
        return np.divide(values, totals, out=otherwise.copy(), where=totals > 0)

    def first_weights(self, factors: Sequence[float]) -> Vector:
        """The given ones, times these, as distributions. A part may leave room for the rest."""
        values = self.given.copy()
        for number in self._merged:
            values[self.parameter_of[number]] += self._rules[number].weight
        values *= factors
        weights = self.normalised(values, values)
        return np.minimum(weights, values) if self.part else weights

    def numbered(self, weights: Vector | None) -> RuleGrammar:
        """The grammar to parse with, labelled with rule numbers; with None, all rules weigh 1.

        Its categories are numbers, so any worker can unpickle it without the grammar's code.
        """
        rules, starts = self._numbered
        if weights is None:
            rules = [attrs.evolve(rule, weight=1.0) for rule in rules]
        else:
            rules = self._weighed(rules, weights)
        offered = capabilities_of(self._listing)
        pairs = zip(self._rules, self._numbered[0], strict=True)
        helpers = {new.category for old, new in pairs if offered.is_helper(old.category)}
        kept = [rule for rule in rules if rule.label not in self._merged]
        return _Numbered(kept, starts, helpers, self.source.capabilities)

    @cached_property
    def prepared(self) -> Prepared:
        """The numbered grammar whose rules all weigh 1, with the source's engine and limits."""
        return Prepared(self.numbered(None), self.source.engine, self.source.limits, for_many=True)

    def log_weights(self, weights: Vector) -> Vector:
        """The log weight of each rule, by its number."""
        with np.errstate(divide="ignore"):
            logs: Vector = np.log(weights)[self.parameter_of]
        for number in np.flatnonzero(self.parameter_of == FIXED):
            logs[number] = log(self._rules[number].weight)
        return logs

    def _weighed(self, rules: Sequence[Rule], weights: Vector) -> list[Rule]:
        """The rules with these weights, but for those that then weigh 0."""
        values = weights.tolist()
        changed = (
            rule if number == FIXED else attrs.evolve(rule, weight=values[number])
            for rule, number in zip(rules, self.parameter_of.tolist(), strict=True)
        )
        return [rule for rule in changed if rule.weight]

    @cached_property
    def _numbered(self) -> tuple[list[Rule], list[Symbol]]:
        numbers = Numbering[Symbol]()

        def number(symbol: Symbol) -> Symbol:
            return symbol if isinstance(symbol, Terminal) else numbers[symbol]

        rules = [
            Rule(number(r.category), map(number, r.children), r.weight, r.operation, label=i)
            for i, r in enumerate(self._rules)
        ]
        return rules, list(map(number, self._starts))

    def grammar(self, weights: Vector) -> AbstractGrammar:
        """The grammar to hand to the user."""
        if with_weights := self.source.capabilities.with_weights:
            values = dict(zip(self.parameters, weights.tolist(), strict=True))
            grammar: AbstractGrammar = with_weights(_Outcomes(values) if self.part else values)
            if grammar is None:
                name = type(self.source.grammar).__name__
                raise GrammarError(f"{name}.with_weights must return a new grammar; got None")
            return grammar
        rules, _ = trimmed(self._weighed(self._rules, weights), self._starts)
        return Refitted(rules, self._starts, self._listing)

    def names(self, *, as_str: bool = False) -> list[tuple[str, str]]:
        """Each parameter's distribution and outcome as text, no two alike.

        With `as_str`, a tuple or record is spelt as `str` has it, as files of version 1 may.
        """

        @cache
        def show(category: Symbol) -> str:
            name = self._listing.show_category(category)
            return plain_name(category) if as_str and name == readable_name(category) else name

        if self.is_tied:
            texts = [(_text(group), _text(outcome)) for group, outcome in self.parameters]
        else:
            texts = [(show(rule.category), _right_side(rule, show)) for rule in self._rules]
        seen: Counter[tuple[str, str]] = Counter()
        names = []
        for text in texts:
            seen[text] += 1
            names.append(text if seen[text] == 1 else (text[0], f"{text[1]} #{seen[text]}"))
        return names

    def digest(self) -> str:
        """Differs between models that would train differently."""
        rules, starts = self._numbered
        content = [(r.category, r.children, float(r.weight), r.operation) for r in rules]
        arrays = (self.given, self.parameter_of, self.distribution_of)
        text = stable_text((content, starts, [array.tolist() for array in arrays]))
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


class _Numbered(DerivedRules):
    """Numbered rules. Of their source, they keep only what reading an input needs."""

    def __init__(
        self, rules: list[Rule], starts: list[Symbol], helpers: set[Symbol], offered: Capabilities
    ) -> None:
        super().__init__(rules, starts, None)
        self._helpers, self.why_no_brackets = helpers, offered.why_no_brackets
        if offered.word_class:
            self.word_class = offered.grammar.word_class

    @override
    def source_category(self, category: Symbol) -> Symbol | None:
        return None if category in self._helpers else category


def _right_side(rule: Rule, show: Callable[[Symbol], str]) -> str:
    parts = [
        f"'{_text(child.word)}'" if isinstance(child, Terminal) else show(child)
        for child in rule.children
    ] or ["ε"]
    if rule.operation is not CONCATENATE:
        parts.append(stable_text(rule.operation))
    if (label := own_label(rule.label)) is not None:
        parts.append(f"({_text(label)})")
    return " ".join(parts)


def _text(value: object) -> str:
    return value if isinstance(value, str) else stable_text(value)


def has_parameters(grammar: Prepared) -> bool:
    """Whether a grammar names its parameters. Raises if it has only half of what that takes."""
    offered = grammar.capabilities
    if bool(offered.parameter) != bool(offered.with_weights):
        raise GrammarError(
            "training with parameters needs both parameter() and with_weights(): add the method "
            f"{'with_weights' if offered.parameter else 'parameter'}() to "
            f"{type(grammar.grammar).__name__}"
        )
    return bool(offered.parameter)


class _Outcomes(dict[Parameter, float]):
    """Weights for a part of a grammar. The other outcomes of its distributions are left with 0."""

    @cached_property
    def _distributions(self) -> set[Hashable]:
        return {distribution for distribution, _ in self}

    def __contains__(self, key: object) -> bool:
        return isinstance(key, tuple) and len(key) == 2 and key[0] in self._distributions

    def __missing__(self, key: Parameter) -> float:
        if key not in self:
            raise KeyError(key)
        return 0.0

    @override
    def get(self, key: Parameter, default: Any = None, /) -> Any:
        return self[key] if key in self else default  # noqa: SIM401
