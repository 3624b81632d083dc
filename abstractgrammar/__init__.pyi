# The public names. `__init__.py` reads this list, and imports each when it is first used.

from .algebra.calls import Call as Call
from .algebra.operation import Operation as Operation
from .algebra.tuples import CONCATENATE as CONCATENATE, TupleOperation as TupleOperation
from .beam.beam import BeamResult as BeamResult, beam_search as beam_search
from .beam.load import memory_contrasts as memory_contrasts, memory_loads as memory_loads
from .beam.measures import MemoryLoad as MemoryLoad
from .checking.ambiguity import ambiguity as ambiguity
from .checking.ambiguity_report import Ambiguity as Ambiguity
from .checking.lookahead import lookahead as lookahead
from .checking.lookahead_report import Lookahead as Lookahead
from .checking.report import Report as Report, check as check
from .comparison.findings import Comparison as Comparison
from .comparison.running import compare as compare
from .corpus.batch import map_sentences as map_sentences
from .derived.grammar import DerivedGrammar as DerivedGrammar
from .derived.rule_lists import Listing as Listing
from .errors import (
    Error as Error,
    GrammarError as GrammarError,
    GrammarWarning as GrammarWarning,
    LimitError as LimitError,
    PluginError as PluginError,
    ReadError as ReadError,
)
from .exercises.grades import Grade as Grade
from .exercises.grading import grade as grade
from .exercises.results import SuiteResult as SuiteResult
from .exercises.running import covering_suite as covering_suite, run_suite as run_suite
from .files.conllu import (
    ConlluSentence as ConlluSentence,
    load_conllu as load_conllu,
    save_conllu as save_conllu,
)
from .files.formalism import Example as Example, Formalism as Formalism, Notation as Notation
from .files.lattice import load_lattice as load_lattice
from .files.loading import load as load, loads as loads
from .files.scanner import Scanner as Scanner
from .files.source import Source as Source
from .forest.dependencies import DependencyTree as DependencyTree
from .forest.derivation import Derivation as Derivation
from .forest.packed import Forest as Forest
from .forest.tree import Leaf as Leaf, Tree as Tree
from .generation.enumeration import generate as generate
from .generation.sampling import sample as sample
from .generation.translation import Translation as Translation, translate as translate
from .inputs.automaton import Automaton as Automaton
from .interop.nltk import from_nltk as from_nltk, to_nltk as to_nltk
from .interop.torch import torch_log_inside as torch_log_inside
from .limits import Limits as Limits, time_limit as time_limit
from .parser import BestParse as BestParse, Parser as Parser, parse as parse
from .prefixes.incremental import IncrementalParser as IncrementalParser
from .prefixes.next_words import next_words as next_words
from .prefixes.surprisal import SurprisalTable as SurprisalTable, surprisal as surprisal
from .protocol import (
    AbstractGrammar as AbstractGrammar,
    Completion as Completion,
    Terminal as Terminal,
)
from .rejections.edits import Repair as Repair
from .rejections.explaining import explain as explain
from .rejections.explanation import Explanation as Explanation
from .rejections.nearest import nearest as nearest
from .render.drawing import draw as draw
from .rules import Rule as Rule, RuleGrammar as RuleGrammar
from .semirings.builtin import (
    BOOLEAN as BOOLEAN,
    COUNTING as COUNTING,
    LOG_INSIDE as LOG_INSIDE,
    LOG_VITERBI as LOG_VITERBI,
)
from .semirings.protocol import Semiring as Semiring
from .support.display import Displayable as Displayable
from .support.table import Table as Table
from .systems.checking import SystemCheck as SystemCheck
from .systems.system import DeductionSystem as DeductionSystem, compare_systems as compare_systems
from .tracing.steps import Step as Step, TraceItem as TraceItem
from .tracing.trace import Trace as Trace, trace as trace
from .training.estimation import estimate as estimate
from .training.lexicon import with_word_classes as with_word_classes
from .training.result import Training as Training, train as train
from .training.weight_files import load_weights as load_weights
from .transform.conversion import dumps as dumps, save as save
from .transform.listing import list_rules as list_rules
from .transform.normal_form import (
    NormalForm as NormalForm,
    chomsky_normal_form as chomsky_normal_form,
)
from .transform.visible import VisibleTree as VisibleTree, most_probable_tree as most_probable_tree
from .weights.branching import renormalise as renormalise
from .weights.conditioning import intersect as intersect
