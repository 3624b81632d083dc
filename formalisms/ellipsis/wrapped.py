"""What the wrapped grammar offers. This module is the only place that looks for its methods."""

from collections.abc import Hashable
from types import SimpleNamespace
from typing import Any

import abstractgrammar as ag

# The wrapper has one of these only if the wrapped grammar does.
UNCHANGED = ("may_erase", "why_endless")
ADAPTED = ("terminals", "next_symbols", "is_start_category", "meaning", "word_class")
TRAINED = ("parameter", "with_weights")
_HINTS = ("written_rules", "only_concatenates", "explore_ahead", "symbol_classes")
_TEXTS = ("show_category", "show_state", "explain_rejection", "tree_views")


class Wrapped(SimpleNamespace):
    """A `grammar`, and each of the optional methods above, which is None if it lacks it."""

    def __init__(self, grammar: Any) -> None:
        names = (*UNCHANGED, *ADAPTED, *TRAINED, *_HINTS, *_TEXTS)
        super().__init__(grammar=grammar, **{name: getattr(grammar, name, None) for name in names})

    def __reduce__(self) -> tuple[Any, ...]:
        return Wrapped, (self.grammar,)

    def show(self, category: Hashable) -> str:
        """A category as the grammar prints it."""
        if self.show_category:
            return str(self.show_category(category))
        if type(category) is str:
            return category
        return ag.Derivation(ag.Completion(category)).tree().label

    def classes(self, symbol: Hashable) -> Any:
        """Those of a symbol, if the grammar has any."""
        return self.symbol_classes(symbol) if self.symbol_classes else ()
