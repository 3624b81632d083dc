"""Small runs of training and parsing, whose results release 1439b7d stored in tests/released."""

from pathlib import Path

from plugins import Dependencies, hinted

import abstractgrammar as ag

FOLDER = Path(__file__).parents[1] / "released" / "1439b7d"

# For each run: what makes its grammar, its corpus, and further arguments of `train`.
RUNS = {
    "dep": (lambda: ag.load(FOLDER / "grammar.dep"), ["Kim sees Sam", "Kim sees"], {}),
    "regular": (lambda: ag.load(FOLDER / "regular.cfg"), ["a a b", "b a", "b"], {}),
    "listed": (lambda: ag.list_rules(ag.load(FOLDER / "regular.cfg")), ["a a b", "b a"], {}),
    "features": (lambda: ag.load(FOLDER / "meanings.fcfg"), ["Kim sleeps", "owls hoot"], {}),
    "ellipsis": (lambda: ag.load("example:ellipsis"), ["Kim will sing and Sam will #"], {}),
    "bracketed": (
        lambda: ag.loads("S -> S 'a' [0.3] | 'a' S [0.3] | 'a' [0.4]"),
        ["((a a) a) a", "a a"],
        {"bracketed": True},
    ),
    "part": (lambda: hinted(Dependencies(), only_concatenates=True), ["w1 w2", "w2 w3 w1"], {}),
}
