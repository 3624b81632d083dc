"""Any grammar's first rules as a table, found through the protocol with bounded work."""

from collections.abc import Iterable, Iterator
from itertools import islice

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.errors import Error
from abstractgrammar.generation.rule_text import operation_text
from abstractgrammar.limits import Limits
from abstractgrammar.protocol import AbstractGrammar, Completion, Symbol, Terminal
from abstractgrammar.render.boxes import EMPTY
from abstractgrammar.support.table import Table
from abstractgrammar.transform.listing import list_rules

_BUDGET = Limits(categories=1_000)

Rules = Iterable[tuple[Completion, tuple[Symbol, ...]]]


def rule_table(grammar: AbstractGrammar, most: int) -> tuple[Table, str]:
    """At most `most` rules, and a remark on those that are left out."""
    shown: object = grammar
    written = capabilities_of(grammar).written_rules
    try:
        if written:
            rules = written()
        else:
            shown = list_rules(grammar, limits=_BUDGET)
            # Words first, since they are what the author of such a grammar wrote.
            rules = sorted(shown.rules, key=lambda rule: not _is_lexical(rule.children))
    except Error:
        table = _table(grammar, islice(_short_rules(grammar, 100 * most), most))
        return table, "only rules of one word or none are shown: the rest are not quickly listed"
    pairs = [
        (rule.label if isinstance(rule.label, Completion) else rule.completion(), rule.children)
        for rule in rules[:most]
    ]
    return _table(shown, pairs), f"the first {most} of {len(rules):,} rules" * (len(rules) > most)


def _is_lexical(children: tuple[Symbol, ...]) -> bool:
    return all(isinstance(child, Terminal) for child in children)


def _short_rules(
    grammar: AbstractGrammar, most: int
) -> Iterator[tuple[Completion, tuple[Symbol, ...]]]:
    words = list(islice(capabilities_of(grammar).known_words() or (), most))
    for state in islice(grammar.startstates(), most):
        yield from ((completion, ()) for completion in grammar.comp(state))
        for word in map(Terminal, words):
            if grammar.tran_possible(state, word):
                yield from ((each, (word,)) for each in grammar.comp(grammar.tran(state, word)))


def _table(grammar: object, rules: Rules) -> Table:
    show = capabilities_of(grammar).show

    def child_text(child: Symbol) -> str:
        text = show(child)
        return f"‘{text}’" if isinstance(child, Terminal) else f"[{text}]" if " " in text else text

    rows = [
        {
            "category": show(made.category),
            "children": " ".join(map(child_text, children)) or EMPTY,
            "strings": operation_text(made.operation),
            "rule": made.rule if isinstance(made.rule, str) else "",
            "weight": made.weight,
        }
        for made, children in rules
    ]
    blanks = {"strings": "", "rule": "", "weight": 1}
    used = [key for key, blank in blanks.items() if any(row[key] != blank for row in rows)]
    return Table(["category", "children", *used], rows)
