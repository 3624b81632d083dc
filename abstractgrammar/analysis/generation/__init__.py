"""Sentences from a grammar: all of them, shortest first, or random ones."""

from abstractgrammar.analysis.generation.enumeration import generate
from abstractgrammar.analysis.generation.sampling import sample

__all__ = ["generate", "sample"]
