"""The peers' side of each measurement. Each runs in its own environment."""

import math
from functools import partial
from pathlib import Path
from typing import Any

from measuring import Solver, serve


def disco_dop(path: Path, *, k: int, discontinuous: bool = False) -> Solver:
    from discodop import kbest, pcfg, plcfrs
    from discodop.containers import Grammar

    grammar = Grammar(path.read_text(), path.with_suffix(".lex").read_text(), start="ROOT")

    def solve(words: list[str]) -> list[float]:
        chart, _ = (plcfrs if discontinuous else pcfg).parse(words, grammar)
        return [-cost for _, cost in kbest.lazykbest(chart, k)[0]]

    return solve


def nltk_chart(path: Path) -> Solver:
    """Only the chart is timed: NLTK counts by building every tree, which is slower still."""
    import nltk
    from nltk.parse.earleychart import IncrementalLeftCornerChartParser

    grammar = nltk.CFG.fromstring(path.read_text("latin-1"))
    parser = IncrementalLeftCornerChartParser(grammar)

    def solve(words: list[str]) -> bool:
        try:
            chart = parser.chart_parse(words)
        except ValueError:  # an unknown word
            return False
        return any(chart.select(start=0, end=len(words), lhs=grammar.start(), is_complete=True))

    return solve


def genlm(path: Path, *, weighted: bool) -> Solver:
    import nltk
    from genlm.grammar import CFG, Float
    from genlm.grammar.parse.earley import Earley

    source = (nltk.PCFG if weighted else nltk.CFG).fromstring(path.read_text("latin-1"))

    def name(symbol: Any) -> str:
        return symbol if isinstance(symbol, str) else f"<{symbol}>"

    rules = source.productions()
    words = {symbol for rule in rules for symbol in rule.rhs() if isinstance(symbol, str)}
    grammar = CFG(Float, name(source.start()), words)
    for rule in rules:
        grammar.add(rule.prob() if weighted else 1.0, name(rule.lhs()), *map(name, rule.rhs()))
    parser = Earley(grammar)

    def solve(sentence: list[str]) -> float:
        total = parser(tuple(sentence))
        parser.clear_cache()
        return math.log(total) if weighted else total

    return solve


if __name__ == "__main__":
    serve(
        {
            "pcfg-best": partial(disco_dop, k=1),
            "pcfg-ten-best": partial(disco_dop, k=10),
            "plcfrs-best": partial(disco_dop, k=1, discontinuous=True),
            "nltk-chart": nltk_chart,
            "genlm-inside": partial(genlm, weighted=True),
            "genlm-count": partial(genlm, weighted=False),
        }
    )
