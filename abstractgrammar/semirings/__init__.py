"""Semirings, and the evaluation of a hypergraph in one, cycles included."""
