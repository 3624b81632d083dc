"""Parsing as deduction: one exact chart parser for any grammar formalism.

    >>> import abstractgrammar as ag
    >>> ag.parse(ag.load("example:cooks"), "what the cooks cooked").count()
    1

The names in `__all__` are the public face. Modules below this one are private.
"""

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, TupleOperation
from abstractgrammar.corpus.batch import map_sentences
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

__all__ = [
    "BOOLEAN",
    "CONCATENATE",
    "COUNTING",
    "LOG_INSIDE",
    "LOG_VITERBI",
    "AbstractGrammar",
    "Automaton",
    "Completion",
    "Derivation",
    "Error",
    "Example",
    "Forest",
    "Formalism",
    "GrammarError",
    "GrammarWarning",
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
    "Terminal",
    "Tree",
    "TupleOperation",
    "load",
    "loads",
    "map_sentences",
    "parse",
    "time_limit",
]
