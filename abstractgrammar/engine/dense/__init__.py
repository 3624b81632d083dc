"""Inside and outside passes as matrix products, for grammars with most of their possible rules.

`finding` detects such a grammar, and imports NumPy only if it finds one. `rules` arranges the rules
into matrices (`blocks`). `joins` applies one matrix to all spans of one width, and `passes` runs
the inside and outside passes over a sentence. `chart` leaves all other queries to the kernels.
"""
