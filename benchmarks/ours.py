"""Our side of each measurement."""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from measuring import Solver, serve

import abstractgrammar as ag
from abstractgrammar.parser import parser_for
from abstractgrammar.prepared.grammar import Prepared


def weight_of(best: ag.Derivation | None) -> list[float]:
    return [] if best is None else [best.log_weight]


QUESTIONS: dict[str, Callable[[ag.Forest], Any]] = {
    "best": lambda forest: weight_of(forest.best()),
    "ten-best": lambda forest: [each.log_weight for each in forest.kbest(10)],
    "inside": ag.Forest.log_inside,
    "count": ag.Forest.count,
}


def loader(question: str, make: Callable[..., ag.Parser] = ag.Parser) -> Callable[[Path], Solver]:
    def load(path: Path) -> Solver:
        parser = make(ag.load(path), "compiled")
        return lambda words: QUESTIONS[question](parser.parse(words))

    return load


def search_loader(path: Path) -> Solver:
    parser = ag.Parser(ag.load(path), "compiled")
    return lambda words: weight_of(parser.best(words).derivation)


def plugin_loader(*, warm: bool) -> Callable[[Path], Solver]:
    """The grammar with its five methods alone. Its tables are warmed on scrambled sentences."""

    def load(path: Path) -> Solver:
        methods = ("startstates", "startcategories", "tran_possible", "tran", "comp")
        grammar = ag.load(path)
        plugin: Any = SimpleNamespace(**{name: getattr(grammar, name) for name in methods})
        parser = ag.Parser(plugin, "compiled")
        if warm:
            for line in path.with_name("sentences.txt").read_text().splitlines():
                parser.parse(sorted(line.split()))
        return lambda words: QUESTIONS["best"](parser.parse(words))

    return load


if __name__ == "__main__":
    serve(
        {question: loader(question) for question in QUESTIONS}
        | {"best-on-demand": loader("best", lambda *given: parser_for(Prepared(*given)))}
        | {"search": search_loader}
        | {"plugin": plugin_loader(warm=True), "plugin-cold": plugin_loader(warm=False)}
    )
