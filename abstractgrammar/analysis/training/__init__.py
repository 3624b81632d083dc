"""Fitting a grammar's weights to a corpus of sentences."""

from abstractgrammar.analysis.training.result import Training, train
from abstractgrammar.analysis.training.weight_files import load_weights

__all__ = ["Training", "load_weights", "train"]
