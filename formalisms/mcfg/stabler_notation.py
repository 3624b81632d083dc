"""The notation of Stabler's "A TD-beam recognizer for MCFG", in both of its spellings.

    AC --> A(0,0) C(1,0) AC(0,1)(1,1), 0.5
    0.500000: AC --> A(0,) C(1,)

A child has a pair (k,i) for each of its components: it is piece i of the result's component k.
"""

import re
from collections.abc import Hashable, Iterator

import abstractgrammar as ag
from formalisms.cfg import ccpc_notation
from formalisms.common.clauses import Clause
from formalisms.common.draft import Draft
from formalisms.common.helpers import add_helpers
from formalisms.common.spelling import weighted
from formalisms.common.starts import Declared
from formalisms.mcfg import notes
from formalisms.mcfg.building import Entry, Written
from formalisms.mcfg.grammar import MCFG

_PLACE = r"\([ \t]*+(\d{1,4})[ \t]*+,[ \t]*+(\d{1,9}|-1|)[ \t]*+\)"


def recognises(source: ag.Source) -> bool:
    """Whether a child has a place in round brackets, or a weight is set off in either way."""
    text = ccpc_notation.without_comments(source)
    pattern = rf"(?m){_PLACE}|^[ \t]*+[-\d.,]++:|(?:{ccpc_notation.ARROW})[ \t]*+,"
    return re.search(ccpc_notation.ARROW, text) is not None and re.search(pattern, text) is not None


def read(source: ag.Source, start: str | None) -> MCFG:
    """Read a grammar. The first rule's category is the start."""
    return notes.read(source, start, _entries)


def _entries(scanner: ag.Scanner, declared: Declared) -> Iterator[Entry]:
    for offset, category, weight in ccpc_notation.rule_heads(scanner, declared):
        rule = _rule(scanner, category)
        if weight is None and scanner.accept(",") and (weight := scanner.weight()) is None:
            scanner.fail("expected a weight after the comma")
        yield offset, rule, weight


def _rule(scanner: ag.Scanner, category: str) -> Written:
    if (word := ccpc_notation.read_word(scanner)) is not None:
        return Written(category, tuple(word), ag.CONCATENATE)
    children: list[Hashable] = []
    sizes: list[int] = []
    places: dict[tuple[int, int], tuple[int, int]] = {}
    offset = scanner.offset
    while name := scanner.accept(ccpc_notation.CATEGORY):
        size = 0
        while pair := scanner.accept(_PLACE):
            place = (int(pair[1]), max(int(pair[2] or 0), 0))
            if place in places:
                scanner.fail(
                    f"the rule for {category} fills the place {pair[0]} twice", pair.start()
                )
            places[place] = (len(children), size)
            size += 1
        if not size:
            scanner.fail(f"expected a place such as (0,1) after {name[0]}")
        children.append(name[0])
        sizes.append(size)
    if not children:
        scanner.fail("expected a category or a word after the arrow")
    components: list[list[tuple[int, int]]] = [[] for _ in range(max(places)[0] + 1)]
    for (component, position), piece in sorted(places.items()):
        if position != len(components[component]):
            missing = f"({component},{len(components[component])})"
            scanner.fail(f"the rule for {category} leaves the place {missing} unfilled", offset)
        components[component].append(piece)
    return Written(category, tuple(children), ag.TupleOperation(components), tuple(sizes))


def write(grammar: ag.AbstractGrammar) -> dict[str, str]:
    """Write a grammar that neither copies nor erases, in the first spelling."""
    draft = Draft(grammar, ccpc_notation.WRITABLE)
    draft.require_linear()
    draft.warn_of_losses()
    draft.clauses.sort(key=lambda clause: clause.category not in draft.starts)
    helpers = add_helpers(draft, binary=False)
    clauses = [*draft.clauses, *helpers]
    lines = [f"{clause.category} --> {_right_side(clause, draft)}" for clause in clauses]
    # Rules for words alone look like Albro's, unless they have weights.
    is_lexicon = all(clause.is_lexical() for clause in clauses)
    lines = weighted(lines, [clause.weight for clause in clauses], "{}, {}", always=is_lexicon)
    for place in range(len(draft.clauses), len(lines)):
        lines[place] += f" {notes.HELPER}"
    return draft.files([f"%start {' '.join(draft.starts)}"] * (len(draft.starts) > 1) + lines)


def _right_side(clause: Clause, draft: Draft) -> str:
    if clause.is_lexical():
        return ccpc_notation.right_side(clause)
    places = {
        piece: f"({component},{position})"
        for component, string in enumerate(clause.components)
        for position, piece in enumerate(string)
    }
    return " ".join(
        str(name) + "".join(places[child, part] for part in range(draft.sizes[name]))
        for child, name in enumerate(clause.children)
    )
