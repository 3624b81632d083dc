"""Small grammars of tuples in which nearly everything combines, with inputs of any size."""

import random

SOURCE, TARGET = "abcd", "wxyz"
STRAIGHT, INVERTED = 0.3, 0.2


def pair_weight(source: str, target: str) -> float:
    """The weight of a word with its translation. One of them may be "", for no word."""
    return (1 + (3 * sum(map(ord, source)) + sum(map(ord, target))) % 7) / 200


def inversion_transduction() -> str:
    """One category, which derives a sentence and its translation, read as `source | target`."""
    pairs = [(s, t) for s in ["", *SOURCE] for t in ["", *TARGET] if s or t]
    return "\n".join(
        [
            'S(x "|" y) :- A(x, y) [1].',
            f"A(x u, y v) :- A(x, y), A(u, v) [{STRAIGHT}].",
            f"A(x u, v y) :- A(x, y), A(u, v) [{INVERTED}].",
            *(f"A({_quoted(s)}, {_quoted(t)}) [{pair_weight(s, t)}]." for s, t in pairs),
        ]
    )


def sentence_pair(length: int) -> tuple[list[str], list[str]]:
    rng = random.Random(length)
    return rng.choices(SOURCE, k=length), rng.choices(TARGET, k=length)


def _quoted(word: str) -> str:
    return f'"{word}"' if word else ""


TAG = """\
%version 1
leaf:  (S a)           [0.5]
left:  (S a (S S*))    [0.1]
right: (S (S S*) a)    [0.1]
wrap:  (S a (S S*) a)  [0.1]
both:  (S (S S*) S!)   [0.1]
%unadjoined S          [0.6]
"""

MINIMALIST = """\
%start C
a :: C        [0.3]
a :: C -f     [0.1]
a :: C -g     [0.1]
a :: =C C     [0.2]
a :: =C =C C  [0.1]
a :: =C +f C  [0.1]
a :: =C +g C  [0.1]
a :: =C C -f  [0.05]
a :: =C C -g  [0.05]
"""
