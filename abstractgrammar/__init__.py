"""Parsing as deduction: one exact chart parser for any grammar formalism.

    >>> import abstractgrammar as ag
    >>> ag.parse(ag.load("example:cooks"), "what the cooks cooked").count()
    1

The names in `__all__` are the public face. Modules below this one are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.corpus.batch import map_sentences
from abstractgrammar.display import Displayable
from abstractgrammar.errors import (
    Error,
    GrammarError,
    GrammarWarning,
    LimitError,
    PluginError,
    ReadError,
)
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.packed import Forest
from abstractgrammar.forest.tree import Leaf, Tree
from abstractgrammar.inputs import Automaton
from abstractgrammar.limits import Limits, time_limit
from abstractgrammar.parser import Parser, parse
from abstractgrammar.protocol import AbstractGrammar, Completion, Terminal
from abstractgrammar.reading.formalism import Example, Formalism, Notation
from abstractgrammar.reading.loading import load, loads
from abstractgrammar.reading.scanner import Scanner
from abstractgrammar.reading.source import Source
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.semirings.builtin import BOOLEAN, COUNTING, LOG_INSIDE, LOG_VITERBI
from abstractgrammar.semirings.protocol import Semiring
from abstractgrammar.table import Table

if TYPE_CHECKING:
    from abstractgrammar.algebra.calls import Call
    from abstractgrammar.analysis.check import check
    from abstractgrammar.analysis.comparison import compare
    from abstractgrammar.analysis.conversion import dumps, save
    from abstractgrammar.analysis.generation import generate, sample
    from abstractgrammar.analysis.incremental import IncrementalParser
    from abstractgrammar.analysis.intersection import intersect
    from abstractgrammar.analysis.listing import list_rules
    from abstractgrammar.analysis.normal_form import chomsky_normal_form
    from abstractgrammar.analysis.surprisal import surprisal
    from abstractgrammar.analysis.training import load_weights, train
    from abstractgrammar.analysis.treebank import estimate
    from abstractgrammar.analysis.visible import most_probable_tree
    from abstractgrammar.analysis.weights import renormalise
    from abstractgrammar.interop.nltk import from_nltk, to_nltk
    from abstractgrammar.reading.lattice import load_lattice
    from abstractgrammar.render.drawing import draw
    from abstractgrammar.search.beam import beam_search
    from abstractgrammar.teaching.explanation import explain
    from abstractgrammar.teaching.trace import trace

# Imported on first use, so that a short parse does not wait for them.
_LAZY = {
    "Call": "algebra.calls",
    "IncrementalParser": "analysis.incremental",
    "beam_search": "search.beam",
    "check": "analysis.check",
    "chomsky_normal_form": "analysis.normal_form",
    "compare": "analysis.comparison",
    "draw": "render.drawing",
    "dumps": "analysis.conversion",
    "estimate": "analysis.treebank",
    "explain": "teaching.explanation",
    "from_nltk": "interop.nltk",
    "generate": "analysis.generation",
    "intersect": "analysis.intersection",
    "list_rules": "analysis.listing",
    "load_weights": "analysis.training",
    "load_lattice": "reading.lattice",
    "most_probable_tree": "analysis.visible",
    "renormalise": "analysis.weights",
    "sample": "analysis.generation",
    "save": "analysis.conversion",
    "surprisal": "analysis.surprisal",
    "to_nltk": "interop.nltk",
    "trace": "teaching.trace",
    "train": "analysis.training",
}

__all__ = [
    "BOOLEAN",
    "CONCATENATE",
    "COUNTING",
    "LOG_INSIDE",
    "LOG_VITERBI",
    "AbstractGrammar",
    "Automaton",
    "Call",
    "Completion",
    "Derivation",
    "Displayable",
    "Error",
    "Example",
    "Forest",
    "Formalism",
    "GrammarError",
    "GrammarWarning",
    "IncrementalParser",
    "Leaf",
    "LimitError",
    "Limits",
    "Notation",
    "Operation",
    "Parser",
    "PluginError",
    "ReadError",
    "Rule",
    "RuleGrammar",
    "Scanner",
    "Semiring",
    "Source",
    "Table",
    "Terminal",
    "Tree",
    "TupleOperation",
    "beam_search",
    "check",
    "chomsky_normal_form",
    "compare",
    "draw",
    "dumps",
    "estimate",
    "explain",
    "from_nltk",
    "generate",
    "intersect",
    "list_rules",
    "load",
    "load_lattice",
    "load_weights",
    "loads",
    "map_sentences",
    "most_probable_tree",
    "parse",
    "renormalise",
    "sample",
    "save",
    "surprisal",
    "time_limit",
    "to_nltk",
    "trace",
    "train",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
