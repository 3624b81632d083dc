"""The conformance check for a grammar or a semiring of your own.

>>> import abstractgrammar as ag
>>> from abstractgrammar.testing import check_grammar, check_semiring
>>> check_grammar(ag.load("example:cooks")).is_complete
True
>>> check_semiring(ag.LOG_INSIDE)
"""

from abstractgrammar.testing.grammars import Coverage, check_grammar
from abstractgrammar.testing.laws import BrokenLaw
from abstractgrammar.testing.semirings import check_semiring

__all__ = ["BrokenLaw", "Coverage", "check_grammar", "check_semiring"]
