"""Prefix probabilities, surprisal, entropy and next words, from charts that read left to right.

`incremental` is the entry point. `model` turns the grammar into rules of at most two children
(`binary`) and chooses a chart: the compiled one in `kernel`, the plain Python one in `earley`, or
`reparsing` for operations outside the tuple algebra. Start with `earley`, which explains the
method.
"""
