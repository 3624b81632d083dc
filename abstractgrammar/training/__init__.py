"""Fitting a grammar's weights to a corpus of sentences."""
