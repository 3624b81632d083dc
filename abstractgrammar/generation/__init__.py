"""Sentences from a grammar: all of them, shortest first, or random ones."""
