# distutils: language = c++
# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The chart of earley.py, compiled, for the grammars that monotone.py produces.

Those have no empty components. So a column is built in two phases: completion, from the nearest
origin to the farthest, and then prediction. All cycles within a column are linear, and are solved
by Gaussian elimination. On context-free rules this is Stolcke's algorithm.

columns.pxi defines the data structures, and reader.pxi is the entry point.
"""

include "../../engine/kernels/support.pxi"
include "../../engine/kernels/components.pxi"
include "../../engine/kernels/values.pxi"
include "weight_entropy.pxi"
include "elimination.pxi"
include "flow.pxi"
include "memory.pxi"
include "columns.pxi"
include "prediction.pxi"
include "completion.pxi"
include "reader.pxi"
