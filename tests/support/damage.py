"""Seeded damage to the text of a file. FUZZ_EXAMPLES sets the number of tries."""

import os
import re

from hypothesis import HealthCheck, settings, strategies as st

seeded = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "30")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

_SIGNS = r"""
    -> --> → :- :: => <= << >> -s-> -m-> | [ ] ( ) { } ' " ‘ ’ “ ” \ / , . ; : @ ! * # % = + - − ε
    0 1 9 01 0,1 1e999 1e-999 1/0 nan inf 0x1p3 ² ٣ [] [0,0] (0,) (* *) /* S N var @NA @SA{ null
    %start %version %raise %rules %degree %unadjoined startCategory( <eps> @name @helper @start
    ?x < > (1) ->(1) *type* *slash* all & DRS
    %sides x= |< (0.5) \u00e9 \x41 #BOS #EOS #500 500 %% -NONE- @starts @no-escapes
"""
_PIECE = st.sampled_from([*_SIGNS.split(), "", "", " ", "\n", "9" * 5000]) | st.text(max_size=2)
EDITS = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 3), _PIECE), max_size=4)


def edited(text, edits):
    """Each edit puts a piece in place of a few tokens, so that most of the file stays readable."""
    tokens = re.findall(r"\w+|[^\w]", text)
    for place, length, piece in edits:
        place %= len(tokens) + 1
        tokens[place : place + length] = [piece]
    return "".join(tokens).encode()
