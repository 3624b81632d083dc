"""Abstract Grammars (Harasim et al., "A generalized parsing framework for Abstract Grammars").

A rule is a partial function of a category. The parser works from the words up, so it needs the
functions' inverses: they are found by applying every function to every category in reach.
"""

import copy
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, Self

import attrs

import abstractgrammar as ag

Function = Callable[[Any], Any]
Parameter = tuple[Hashable, Hashable]  # a distribution, and the name of a function
Rewrite = tuple[Hashable, str, "ag.Call"]  # a category, a function's name, and its result


class RewriteGrammar(ag.RuleGrammar):
    """A grammar of rewrite functions. It keeps their results, so even lambdas can be pickled.

    Args:
        functions: A list of functions, or a dict of them by name. Each takes a category, and
            returns a list of categories and `ag.Terminal`s, an `ag.Call`, or None if undefined.
        start: The start category, or a list of several.
        distribution: Names the distribution over functions that a category uses; by default,
            each has its own. Training leaves the one named None as it is.
        weights: For each distribution, the weight of each function by name. By default all are 1.
        limits: Its `categories` bounds those that the functions may reach.
    """

    def __init__(
        self,
        functions: Iterable[Function] | Mapping[str, Function],
        start: Any,
        *,
        distribution: Callable[[Any], Hashable] | None = None,
        weights: Mapping[Any, Mapping[str, float]] | None = None,
        limits: ag.Limits | None = None,
    ) -> None:
        starts = start if isinstance(start, list) else [start]
        rewrites = list(_rewrites(_by_name(functions), starts, limits or ag.Limits()))
        dimensions = _dimensions(rewrites)
        for category in starts:
            if category not in dimensions:
                raise ag.GrammarError(f"no function rewrites the start category {category!r}")
        self._distributions = {
            category: _ask("distribution", distribution, category) if distribution else category
            for category in dimensions
        }
        rules = [
            ag.Rule(
                category,
                call.symbols(),
                1.0 if weights is None else _weight(weights, self._distributions[category], name),
                call.compose(dimensions),
                label=name,
            )
            for category, name, call in rewrites
        ]
        super().__init__(rules, starts)

    @property
    def weights(self) -> dict[Hashable, dict[Hashable, float]]:
        """For each distribution, the weight of each function by name."""
        weights: dict[Hashable, dict[Hashable, float]] = {}
        for rule in self.rules:
            weights.setdefault(self._distributions[rule.category], {})[rule.label] = rule.weight
        return weights

    def parameter(self, completion: ag.Completion) -> Parameter | None:
        """The category's distribution and the function's name; None if the weight is fixed."""
        distribution = self._distributions[completion.category]
        return None if distribution is None else (distribution, completion.rule)

    def with_weights(self, weights: Mapping[Parameter, float]) -> Self:
        """A grammar like this one, in which these parameters have these values."""
        parameters = [(self._distributions[rule.category], rule.label) for rule in self.rules]
        known = set(parameters)
        for parameter in weights:
            if parameter not in known:
                raise ag.GrammarError(f"{parameter!r} is no (distribution, function) of {self!r}")
        rules = [
            attrs.evolve(rule, weight=weights.get(parameter, rule.weight))
            for rule, parameter in zip(self.rules, parameters, strict=True)
        ]
        grammar = copy.copy(self)
        ag.RuleGrammar.__init__(grammar, rules, self.starts)
        return grammar


def _by_name(functions: Iterable[Function] | Mapping[str, Function]) -> Mapping[str, Function]:
    if isinstance(functions, Mapping):
        return functions
    if not isinstance(functions, Iterable) or isinstance(functions, set | frozenset):
        raise ag.GrammarError(f"the rewrite functions are a list or a dict; got {functions!r}")
    named: dict[str, Function] = {}
    for function in functions:
        name = getattr(function, "__name__", type(function).__name__)
        if name in named:
            raise ag.GrammarError(f"two functions are called {name}; give a dict of them by name")
        named[name] = function
    return named


def _rewrites(
    functions: Mapping[str, Function], starts: list[Hashable], limits: ag.Limits
) -> Iterator[Rewrite]:
    try:
        reached = dict.fromkeys(starts)
    except TypeError:
        raise ag.GrammarError(f"a start category must be hashable; got {starts!r}") from None
    queue = list(reached)
    for category in queue:
        for name, function in functions.items():
            result = _ask(name, function, category, may_be_list=True)
            if result is None:
                continue
            if type(result) is tuple:
                result = ag.Call(ag.CONCATENATE, *result)
            elif not isinstance(result, ag.Call):
                raise ag.GrammarError(
                    f"{name}({category!r}) must return a list of categories and Terminals, "
                    f"a Call or None; got {result!r}"
                )
            yield category, name, result
            for symbol in result.symbols():
                if symbol not in reached and not isinstance(symbol, ag.Terminal):
                    reached[symbol] = None
                    queue.append(symbol)
        if len(queue) > limits.categories:
            raise limits.exceeded("categories", "categories, perhaps infinitely many")


def _ask(name: str, function: Function, category: Hashable, *, may_be_list: bool = False) -> Any:
    """The hashable result of a user's function."""
    try:
        result = function(category)
    except Exception as error:
        message = f"{name}({category!r}) raised {type(error).__name__}: {error}"
        raise ag.PluginError(message) from error
    frozen = tuple(result) if may_be_list and isinstance(result, list) else result
    try:
        hash(frozen)
    except TypeError:
        message = f"{name}({category!r}) must give hashable values; got {result!r}"
        raise ag.GrammarError(message) from None
    return frozen


def _dimensions(rewrites: list[Rewrite]) -> dict[Hashable, int]:
    dimensions: dict[Hashable, int] = {}
    for category, name, call in rewrites:
        dimension = call.operation.dimension
        if dimensions.setdefault(category, dimension) != dimension:
            raise ag.GrammarError(
                f"the category {category!r} has {dimensions[category]} component(s), "
                f"but {name} gives it {dimension}"
            )
    return dimensions


def _weight(weights: Mapping[Any, Mapping[str, float]], distribution: Hashable, name: str) -> float:
    try:
        return weights[distribution][name]
    except (KeyError, TypeError):
        raise ag.GrammarError(
            f"the function {name} has no weight in the distribution {distribution!r}: "
            f"give weights={{{distribution!r}: {{{name!r}: ...}}}}"
        ) from None
