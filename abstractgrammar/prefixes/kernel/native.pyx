# distutils: language = c++
# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The chart of earley.py, for the rules that monotone.py gives.

No component is empty there. So a column first completes, from the nearest origin to the farthest,
and then predicts, and all its cycles are linear. On context-free rules this is Stolcke's algorithm.
"""

include "../../engine/kernels/support.pxi"
include "../../engine/kernels/components.pxi"
include "../../engine/kernels/values.pxi"
include "masses.pxi"
include "elimination.pxi"
include "flow.pxi"
include "memory.pxi"
include "columns.pxi"
include "prediction.pxi"
include "completion.pxi"
include "reader.pxi"
