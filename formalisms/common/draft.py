"""Any finite grammar on its way into a file: clauses, with names that the notation can spell."""

import re
from collections.abc import Callable, Hashable, Iterator
from itertools import count
from typing import Any

import abstractgrammar as ag
from formalisms.common.clauses import Clause, String, as_clauses, sizes_of
from formalisms.common.sources import has_meanings
from formalisms.common.spelling import Names, plain_name, spell_words, survives_reading, warn


class Draft:
    """A grammar's rules, in which every category and word is a string.

    Args:
        grammar: Any grammar whose rules can be listed.
        name_pattern: The names of categories that the notation can spell.
        has_codes: Whether it can write any character by its code.

    Attributes:
        listing: The grammar's own rules.
        clauses: The rules, in the grammar's order.
        starts: The start categories, each of one component.
        sizes: Each category's number of components.
        renamed: For each name that stands in for a string, that string.
        dictionary: What the grammar's `dictionary_entry` says of each category.
    """

    def __init__(
        self, grammar: ag.AbstractGrammar, name_pattern: str, *, has_codes: bool = False
    ) -> None:
        # What the author wrote is kept whole; what is discovered, only where it is of use.
        listing = ag.list_rules(grammar, trim=not hasattr(grammar, "written_rules"))
        self.listing, clauses = listing, as_clauses(listing.rules)
        defined = {clause.category for clause in clauses}
        starts = [start for start in listing.starts if start in defined]
        if not starts:
            raise ag.GrammarError("it derives no sentence, and a file needs a rule to start from")
        sizes = sizes_of(clauses)
        entries = {each: entry for each in sizes if (entry := listing.dictionary_entry(each))}
        fits = re.compile(name_pattern).fullmatch
        names: dict[Hashable, str] = {
            c: c for c in sizes if isinstance(c, str) and fits(c) and survives_reading(c)
        }
        self.names = Names(names)
        numbers = count()
        for category in sizes:
            if category in names:
                continue
            shown = listing.show_category(category)
            if category in entries:
                shown = f"t{next(numbers)}"
            is_fit = fits(shown) and survives_reading(shown)
            name = self.names.fresh(shown if is_fit else plain_name(shown))
            names[category] = name if fits(name) else self.names.fresh(plain_name(shown))
        self.renamed = {
            new: old for old, new in names.items() if isinstance(old, str) and old != new
        }
        self.dictionary = {names[category]: entry for category, entry in entries.items()}
        self.sizes: dict[Hashable, int] = {names[each]: size for each, size in sizes.items()}
        self.starts = [names[start] for start in starts]
        self.clauses = list(_spelled(clauses, names.__getitem__, has_codes))
        is_translated = any(start in entries and not isinstance(start, str) for start in starts)
        if is_translated or any(sizes[start] != 1 for start in starts):
            self.add_start("S")

    def add_start(self, stem: str) -> None:
        """Put one new start category above those that there are."""
        name = self.names.fresh(stem)
        self.clauses[:0] = [
            Clause(name, (start,), (tuple((0, part) for part in range(self.sizes[start])),))
            for start in self.starts
        ]
        self.starts, self.sizes[name] = [name], 1

    def rename(self, old: str, stem: str) -> None:
        """Give a category another name."""
        new = self.names.fresh(stem)

        def name(category: Any) -> Any:
            return new if category == old else category

        self.clauses = [
            clause._replace(category=name(clause.category), children=(*map(name, clause.children),))
            for clause in self.clauses
        ]
        self.starts = list(map(name, self.starts))
        self.sizes = {name(category): size for category, size in self.sizes.items()}
        self.dictionary = {name(category): entry for category, entry in self.dictionary.items()}
        self.renamed[new] = self.renamed.pop(old, old)
        self.names.release(old)

    def require_linear(self) -> None:
        """Refuse a rule that copies or erases."""
        for clause in self.clauses:
            pieces = clause.pieces()
            if len(set(pieces)) < len(pieces):
                raise self.refusal(clause, "copies a component")
            if len(pieces) < sum(self.sizes[child] for child in clause.children):
                raise self.refusal(clause, "erases a component")

    def require_context_free(self) -> None:
        """Refuse a grammar that is not context-free; put each rule's children in their order."""
        for category, size in self.sizes.items():
            if size != 1:
                shown = self.dictionary.get(str(category), category)
                raise ag.GrammarError(f"it is not context-free: {shown} has {size} components")
        self.require_linear()
        self.clauses = list(map(_in_order, self.clauses))

    def refusal(self, clause: Clause, problem: str) -> ag.GrammarError:
        """The error for a rule that the notation cannot hold."""
        children = [*clause.children, *(f'"{each.word}"' for each in clause.words())]
        rule = f"{clause.category} --> {' '.join(map(str, children)) or 'ε'}"
        return ag.GrammarError(f"the rule {rule} {problem}")

    def warn_of_losses(
        self, *, keeps_levels: bool = False, keeps_names: bool = False, keeps_meanings: bool = False
    ) -> None:
        """Warn of levels of visibility, original names and meanings, unless the file has them."""
        if not keeps_meanings and has_meanings(self.listing):
            warn("the meanings are left out; the grammar's own notation keeps them")
        if not keeps_levels and (hidden := sum(clause.level != 0 for clause in self.clauses)):
            warn(
                f"the levels of visibility of {hidden:,} rule(s) are left out; "
                "the notations clauses and pcw keep them"
            )
        if not keeps_names and self.renamed:
            (new, old), *others = self.renamed.items()
            more = f", and {len(others):,} more are renamed" if others else ""
            warn(f"the category {old!r} is written as {new}{more}")

    def files(self, lines: list[str]) -> dict[str, str]:
        """The text of the grammar file, and of the dictionary if there is one."""
        files = {"": "".join(f"{line}\n" for line in lines)}
        if self.dictionary:
            files[".dict"] = "".join(f"{name} : {text}\n" for name, text in self.dictionary.items())
        return files


def symbols(clause: Clause) -> list[Hashable]:
    """The right-hand side of a context-free clause."""
    (string,) = clause.components
    return [part if isinstance(part, ag.Terminal) else clause.children[part[0]] for part in string]


def _in_order(clause: Clause) -> Clause:
    place = count()
    string = [p if isinstance(p, ag.Terminal) else (next(place), 0) for p in clause.components[0]]
    children = [clause.children[child] for child, _ in clause.pieces()]
    return clause._replace(children=tuple(children), components=(tuple(string),))


def _spelled(
    clauses: list[Clause], name: Callable[[Hashable], str], has_codes: bool
) -> Iterator[Clause]:
    texts = spell_words((each.word for c in clauses for each in c.words()), has_codes=has_codes)
    other = {ag.Terminal(word): ag.Terminal(text) for word, text in texts.items() if word != text}

    def spelled(string: String) -> String:
        return tuple(other.get(p, p) if isinstance(p, ag.Terminal) else p for p in string)

    for category, children, components, weight, level in clauses:
        strings = tuple(map(spelled, components)) if other else components
        yield Clause(name(category), tuple(map(name, children)), strings, weight, level)
