"""The compiled engine: a kernel for plain concatenation, and one for tuples of ranges."""
