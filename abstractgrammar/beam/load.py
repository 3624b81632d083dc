"""What the top-down parser must hold in memory, and for how long.

The measures are those of Kobele, Gerth and Hale, "Memory resource allocation in top-down
Minimalist parsing", and of the work that followed it. A node's *index* is the step that predicts
it, and its *outdex* the step that expands or scans it. Its *tenure* is the difference.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from abstractgrammar.beam.measures import MEASURES, TRIVIAL_TENURE, MemoryLoad
from abstractgrammar.beam.order import Node, nodes_of, top_down_order
from abstractgrammar.capabilities import Capabilities, capabilities_of
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.inputs.words import Word, split_words
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import Terminal
from abstractgrammar.support.questions import describe_call
from abstractgrammar.support.table import Table

CONTRAST_COLUMNS = ("easier", "harder", "grammar", "measure", "of_easier", "of_harder", "verdict")
_NODE_COLUMNS = ("node", "mother", "label", "category", "index", "outdex", "tenure", "size")

Sentence = str | Iterable[Word]


def memory_loads(grammar: Grammar, sentence: Sentence, k: int = 1) -> list[MemoryLoad]:
    """The top-down parser's memory load for each of the `k` best derivations, best first.

    Args:
        grammar: A grammar of the tuple algebra, or a `Parser`.
        sentence: A str, split on white space, or any sequence of words.
        k: The most derivations to measure. A rejected sentence has none.
    """
    source = prepared(grammar)
    return list(map(_measure, source.parse(source.words(sentence)).kbest(k)))


def memory_contrasts(
    grammars: Mapping[str, Grammar], pairs: Iterable[tuple[Sentence, Sentence]]
) -> Table:
    """Which measure, under which grammar, predicts that one sentence is harder than another.

    Args:
        grammars: Each a grammar or a `Parser`, by name.
        pairs: Each an easier sentence and a harder one. Their best derivations are measured.

    Returns:
        A row for each pair, grammar and measure: `easier`, `harder`, `grammar`, `measure`, its
        values `of_easier` and `of_harder`, and a `verdict`. That is "predicted", "tie" or
        "reversed"; or "rejected" if the grammar rejects a sentence. A grammar that does not say
        what moves has rows for tenure only.
    """
    if not isinstance(grammars, Mapping):
        raise Error(f"grammars is a dict of grammars by name; got {type(grammars).__name__}")
    ready = {name: prepared(grammar) for name, grammar in grammars.items()}
    table = Table(CONTRAST_COLUMNS)
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise Error(f"a pair is an easier sentence and a harder one; got {pair!r}")
        texts = [" ".join(map(str, split_words(each))) for each in pair]
        for name, grammar in ready.items():
            sentences = list(map(grammar.words, pair))
            loads = [list(map(_measure, grammar.parse(words).kbest(1))) for words in sentences]
            for measure in MEASURES if grammar.capabilities.moved_phrases else MEASURES[:3]:
                values = [getattr(found[0], measure) if found else None for found in loads]
                row = (*texts, name, measure, *values, _verdict(*values))
                table.append(dict(zip(CONTRAST_COLUMNS, row, strict=True)))
    return table


def _verdict(easier: int | None, harder: int | None) -> str:
    if easier is None or harder is None:
        return "rejected"
    return "predicted" if easier < harder else "tie" if easier == harder else "reversed"


def _measure(derivation: Derivation) -> MemoryLoad:
    nodes, offered = nodes_of(derivation), capabilities_of(derivation.grammar)
    outdices = {node: step for step, node in enumerate(top_down_order(nodes), start=2)}
    indices = {n: 1 if node.mother is None else outdices[node.mother] for n, node in nodes.items()}
    sizes = {
        mover: indices[mover] - indices[landing]
        for mover, landing in _movements(offered, derivation, nodes)
    }
    table = Table(_NODE_COLUMNS)
    for number, node in nodes.items():
        index, outdex = indices[number], outdices[number]
        names = _names(node, offered)
        row = (number, node.mother, *names, index, outdex, outdex - index, sizes.get(number))
        table.append(dict(zip(_NODE_COLUMNS, row, strict=True)))
    tenures = [row["tenure"] for row in table if row["tenure"] > TRIVIAL_TENURE]
    of_sizes = _summary(list(sizes.values())) if offered.moved_phrases else (None, None, None)
    measures: dict[str, Any] = dict(zip(MEASURES, _summary(tenures) + of_sizes, strict=True))
    return MemoryLoad(derivation, nodes=table, **measures)


def _summary(values: list[int]) -> tuple[int, int, int]:
    return max(values, default=0), sum(values), len(values)


def _movements(
    offered: Capabilities, derivation: Derivation, nodes: dict[int, Node]
) -> Iterator[Any]:
    for pair in offered.moved_phrases(derivation) if offered.moved_phrases else ():
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not is_pair or not all(isinstance(end, int) and end in nodes for end in pair):
            call = describe_call(offered.grammar, "moved_phrases")
            raise GrammarError(f"{call} must give pairs of places in walk(); got {pair!r}")
        yield pair


def _names(node: Node, offered: Capabilities) -> tuple[str, str]:
    """A leaf's words or a rule's name, else the category; and the category."""
    content = node.content
    if isinstance(content, Terminal):
        return str(content.word), ""
    category = offered.show(content.category)
    if not node.children:
        return " ".join(map(str, content.words())) or "ε", category
    return (content.rule if isinstance(content.rule, str) else "") or category, category
