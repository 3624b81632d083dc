"""The compiled engine. `engine` chooses a kernel, and `native.pyx` includes their sources.

The span kernel (`span_*.pxi`) is CKY, for plain concatenation on a sentence. All other rules and
inputs go to the kernels over tuples of ranges.
"""
