"""Definite Clause Grammars: `np(Num) --> det(Num), noun(Num).` They are data, and are never run.

Without arguments such a grammar is context-free, and with them it is a feature grammar. Either way
a sentence has as many derivations as Prolog has proofs, and left recursion does no harm.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any

from typing_extensions import override

import abstractgrammar as ag
from formalisms.cfg.grammar import CFG
from formalisms.common.doubts import checked_starts
from formalisms.features.dcg_bodies import Bodies, Row
from formalisms.features.grammar import FeatureGrammar
from formalisms.features.productions import Category, Production
from formalisms.features.prolog_reading import ANY_TOKEN, ARROW, END, SKIP, TermReader
from formalisms.features.prolog_terms import ARITY, compound, members_of, parts_of, show_term
from formalisms.features.structures import Frozen, Structure, Value, Variable, freeze

_COPY = "COPY"  # a feature that only tells two clauses apart


class DefiniteClauseGrammar(FeatureGrammar):
    """A feature grammar whose categories are shown as Prolog's terms."""

    @override
    def show_category(self, category: Category) -> str:
        return show_term(category.structure)

    @override
    def category_matrix(self, category: Category) -> Any:
        return None

    @override
    def tree_views(self) -> dict[str, Any]:
        """None of a feature grammar's, which would show the terms as feature structures."""
        return {}

    @override
    def __reduce__(self) -> tuple[Any, ...]:
        return DefiniteClauseGrammar, (self.productions, self.start)

    @override
    def __repr__(self) -> str:
        rules, start = len(self.productions), show_term(self.start)
        return f"<DefiniteClauseGrammar: {rules:,} rules, start {start}>"


def read(source: ag.Source, start: str | None) -> CFG | FeatureGrammar:
    """Read a grammar, whose start is the first rule's category with any arguments."""
    written, facts = _clauses(source)
    bodies = Bodies(source, facts)
    found = [(at, row) for at, head, body in written for row in bodies.rows(head, body, at)]
    offsets, rows = [at for at, _ in found], [row for _, row in found]
    arities = _arities(rows)

    def name(term: Value) -> Hashable:
        if isinstance(term, ag.Terminal):
            return term
        functor, arguments = parts_of(term)
        is_shared = len(arities.get(functor, ())) > 1
        return f"{functor}//{len(arguments)}" if is_shared else functor

    pattern = _start(start, arities, rows or [written[0][1:2]]) if written else None
    skeleton = [ag.Rule(name(head), [*map(name, children)]) for head, *children in rows]
    chosen = None if pattern is None else str(name(pattern))
    starts = checked_starts(source, skeleton, offsets, chosen, [], lambda _: (), has_quotes=False)
    if all(each == [0] for each in arities.values()) and not parts_of(pattern)[1]:
        return CFG(skeleton, starts)

    def category(term: Value) -> Any:
        if isinstance(term, ag.Terminal):
            return term
        functor, arguments = parts_of(term)
        structure = compound(str(functor), arguments)
        if arities[functor] == [len(arguments)]:
            del structure.features[ARITY]
        return structure

    structures = [[*map(category, row)] for row in rows]
    return DefiniteClauseGrammar(_productions(structures, skeleton), category(pattern))


def _clauses(source: ag.Source) -> tuple[list[tuple[int, Value, Value]], dict[Any, Any]]:
    """The grammar's rules, each with its offset; and the facts, for goals to look up."""
    scanner = ag.Scanner(source, SKIP)
    reader, rules = TermReader(scanner), []
    facts: dict[tuple[str | None, int], list[Frozen] | None] = {}
    while not scanner.at_end():
        offset, reader.variables = scanner.offset, {}
        tokens = set(_tokens_of_clause(scanner))
        end = scanner.offset
        scanner.move_to(offset)
        if any(re.fullmatch(ARROW, token) for token in tokens) and not scanner.peek(":-|\\?-"):
            head = reader.term(1199)
            scanner.expect(ARROW, "'-->' after the category")
            rules.append((offset, head, reader.term(1199)))
            scanner.expect(END, "a comma or a full stop")
            continue
        with suppress(ag.ReadError):  # the rest of a program is not our concern
            if scanner.accept(":-"):
                _declare(reader.term(), reader)
            else:
                head = reader.term(1199)
                name, arguments = parts_of(head)
                if not scanner.peek(END):
                    facts[name, len(arguments)] = None
                elif (known := facts.setdefault((name, len(arguments)), [])) is not None:
                    known.append(freeze([head], {}))
                if name in ("->", "=") or (scanner.peek("[^.:]") and ":-" not in tokens):
                    source.warn("this is no rule with -->, and is passed over", offset)
        scanner.move_to(end)
    return rules, facts


def _tokens_of_clause(scanner: ag.Scanner) -> Iterator[str]:
    while not scanner.accept(END):
        if scanner.at_end():
            scanner.fail("expected a full stop", len(scanner.source.text.rstrip()))
        what = "comment" if scanner.peek("/") else "quote"
        yield (scanner.accept(ANY_TOKEN) or scanner.fail(f"this {what} is never closed"))[0]


def _declare(directive: Value, reader: TermReader) -> None:
    queue = [directive]
    for each in queue:
        match parts_of(each):
            case ",", both:
                queue += both
            case "op", [str(priority), str(kind), names] if priority.isdigit():
                for name in members_of(names)[0] or [names]:
                    reader.declare(int(priority), kind, str(parts_of(name)[0]))


def _arities(rows: list[Row]) -> dict[str | None, list[int]]:
    """For each name, its numbers of arguments, with those of the heads first."""
    arities: defaultdict[str | None, dict[int, None]] = defaultdict(dict)
    for term in [*(row[0] for row in rows), *(child for row in rows for child in row[1:])]:
        if not isinstance(term, ag.Terminal):
            name, arguments = parts_of(term)
            arities[name][len(arguments)] = None
    return {name: list(numbers) for name, numbers in arities.items()}


def _start(start: str | None, arities: dict[str | None, list[int]], rows: list[Any]) -> Value:
    """A term such as `np(pl)`. A bare name, or `np//1`, allows any arguments."""
    if start is None:
        name, arguments = parts_of(rows[0][0])
        return compound(str(name), [Variable("?") for _ in arguments])
    scanner = ag.Scanner(ag.Source(start, "the start category"), SKIP)
    term = TermReader(scanner).term()
    scanner.expect(r"\Z", "the end of the category")
    name, arguments = parts_of(term)
    if name in ("/", "//") and len(arguments) == 2 and re.fullmatch(r"\d{1,3}", str(arguments[1])):
        name, count = parts_of(arguments[0])[0], int(arguments[1])
    else:
        known = arities.get(name, [0])
        count = len(arguments) or (0 if 0 in known else known[0])
    if name in arities and count not in arities[name]:
        scanner.fail(f"{name} has {arities[name][0]} argument(s), not {count}", 0)
    is_given = parts_of(term)[0] == name and arguments
    return term if is_given else compound(name or start, [Variable("?") for _ in range(count)])


def _productions(rows: list[Row], skeleton: list[ag.Rule]) -> Iterator[Production]:
    """A feature grammar counts rules once where they match alike, but Prolog counts each clause.

    So a later clause gets a feature of its own on a child, where nothing tests it. One without
    such a child can only be alike if it is a duplicate, and then its head gets the feature.
    """
    seen: Counter[Hashable] = Counter()
    texts: Counter[str] = Counter()
    for (head, *children), outline in zip(rows, skeleton, strict=True):
        body = ", ".join(map(_shown, children)) or "[]"
        texts[text := f"{show_term(head)} --> {body}"] += 1
        marked = next((child for child in children if isinstance(child, Structure)), head)
        seen[key := (outline, freeze([head], {}) if marked is head else None)] += 1
        if seen[key] > 1:
            marked.features[_COPY] = str(seen[key])
        label = text if texts[text] == 1 else f"{text} #{texts[text]}"
        yield Production(label, head, tuple(children))


def _shown(child: Value) -> str:
    is_word = isinstance(child, ag.Terminal)
    return f"[{show_term(repr(child.word))}]" if is_word else show_term(child)
