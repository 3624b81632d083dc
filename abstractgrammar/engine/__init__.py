"""The parsing engine: from a grammar's five methods to a chart.

1. `tables` stores the grammar's answers as integers. `tabling` chooses what to ask for an input.
2. `planning` compiles the tables into a `program`: inference steps with at most two premises.
3. The `reference` engine (plain Python) or the `kernels` (Cython) run the program on an input.
   For a grammar with most of its possible rules, `dense` uses matrix products.
4. Each of them returns a `chart`, the hypergraph from which scores and derivations are read.

Start reading at `reference/deduction.py`.
"""
