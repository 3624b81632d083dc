"""A grammar that reads tags in place of words.

A tagged input has an arc for each tag of each word. `TagRules` makes the tag's category of such an
arc, and `TaggedGrammar` puts those rules beside the grammar's own. So the engines need to know
nothing of tags, and tables made for one sentence serve the next.

Tags name the user's categories. So their rules are found in the innermost grammar, and each
derived grammar makes its own change to them: under ellipsis, a tagged phrase can be an antecedent.

A grammar that can read a category from text takes any as a tag. If its rules depend on its lexicon,
as type raising does in a CCG, it is asked for the grammar that suits the tags of each sentence.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import attrs
from typing_extensions import override

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.derived.grammar import DerivedGrammar, Replacements, sources
from abstractgrammar.derived.tag_rules import OfTag, TagRules, is_tag, of_tag
from abstractgrammar.inputs.scores import Bare
from abstractgrammar.protocol import Category, Completion, State, Symbol, Terminal
from abstractgrammar.support.questions import ask, ask_all, ask_distinct, completions_after

Names = Mapping[Hashable, Sequence[Category]]
KnownCategories = Callable[[Any], Names | None]  # of a grammar; None if they cannot be listed

MOST_WIDENED = 32  # grammars for tags outside the lexicon that are cached


@attrs.frozen(cache_hash=True)
class _Lexical:
    """A state of the grammar that only words have led to. If one was tagged, it makes nothing."""

    state: State
    is_replaced: bool


@attrs.frozen(cache_hash=True)
class _OnTagRule:
    """A state of the tag rules. It completes nothing while it has read only plain words."""

    state: State
    is_lexical: bool


class TaggedGrammar(DerivedGrammar):
    """The source's rules, but for the lexicon of a tagged word; and beside them the tag rules."""

    def __init__(self, source: Any, known: KnownCategories) -> None:
        super().__init__(source)
        self._known = partial(known, source)
        self._is_listed = any(capabilities_of(each).written_rules for each in sources(source))
        self._widened = lru_cache(MOST_WIDENED)(partial(_widened, source, known))
        self._tag_side = capabilities_of(self._tag_rules_of(source, known))

    def _tag_rules_of(self, grammar: Any, known: KnownCategories) -> Any:
        if isinstance(grammar, DerivedGrammar):
            changed = grammar._with_tag_rules(partial(self._tag_rules_of, grammar.source, known))
            if changed is not None:
                return changed
        self._innermost = TagRules(capabilities_of(grammar), known, self._is_listed)
        return self._innermost

    def knows(self, key: Hashable) -> bool:
        """Whether this is a tag of the grammar."""
        if key in self._innermost.names:
            return True
        # A list of rules may have left out a category of its source, with all rules that use it.
        known = self._known() if self._offered.derived and self._offered.written_rules else None
        is_kept = known is None or key in known or str(key) in known
        return is_kept and bool(self._innermost.completions(key))

    def for_tags(self, keys: Iterable[Hashable]) -> "TaggedGrammar":
        """The grammar with all rules that these tags call for. Usually that is this one."""
        *_, innermost = sources(self.source)
        widen = capabilities_of(innermost).with_categories
        read = map(self._innermost.read, dict.fromkeys(keys)) if widen else ()
        if not (widen and (categories := [each for each in read if each is not None])):
            return self
        return self if (wider := widen(categories)) is innermost else self._widened(wider)

    def tags(self) -> list[Hashable]:
        """The tags that are likeliest to be meant."""
        return [*self._innermost.names, *self._innermost.lexicon]

    def with_entry(self, made: Completion, children: Sequence[object]) -> Completion:
        """A tag's rule with the label of its word's own entry, if there is just one such."""
        if type(made) is not OfTag or len(children) != 1 or type(children[0]) is not Terminal:
            return made
        entries = completions_after(self.source, children)
        labels = {entry.rule for entry in entries if entry.category == made.category}
        is_certain = len(labels) == 1 and not self._innermost.names
        return of_tag(made, labels.pop(), made.weight) if is_certain else made

    @override
    def replacements(self) -> Replacements:
        withheld = ("terminals", "written_rules", "rule_arrays", "show_state")
        return super().replacements() | dict.fromkeys(withheld)

    @override
    def startstates(self) -> Iterable[State]:
        own = ask_distinct(self.source, "startstates")
        for_tags = ask_distinct(self._tag_side.grammar, "startstates")
        return [*(_Lexical(s, False) for s in own), *(_OnTagRule(s, True) for s in for_tags)]

    @override
    def tran_possible(self, state: State, symbol: Symbol) -> bool:
        if type(state) is _OnTagRule:
            return bool(self._tag_side.grammar.tran_possible(state.state, own_symbol(symbol)))
        if is_tag(symbol) or (_is_bare(symbol) and self._innermost.names):
            return False
        return bool(self.source.tran_possible(own_state(state), own_symbol(symbol)))

    @override
    def tran(self, state: State, symbol: Symbol) -> State:
        is_word = type(symbol) is Terminal and not is_tag(symbol)
        if type(state) is _OnTagRule:
            after = ask(self._tag_side.grammar, "tran", state.state, own_symbol(symbol))
            return _OnTagRule(after, state.is_lexical and is_word)
        target: State = ask(self.source, "tran", own_state(state), own_symbol(symbol))
        if type(state) is _Lexical and is_word:
            return _Lexical(target, state.is_replaced or _is_bare(symbol))
        return target

    @override
    def comp(self, state: State) -> Iterable[Completion]:
        match state:
            case _Lexical(is_replaced=True) | _OnTagRule(is_lexical=True):
                return []
            case _OnTagRule(inner):
                found = ask_all(self._tag_side.grammar, "comp", inner)
                return [of_tag(made, made.rule, made.weight) for made in found]
        return ask_all(self.source, "comp", own_state(state))

    def next_symbols(self, state: State) -> Iterable[Hashable] | None:
        side, inner = self._offered, own_state(state)
        if type(state) is _OnTagRule:
            side, inner = self._tag_side, state.state
        return side.next_symbols(inner) if side.next_symbols else None

    def symbol_classes(self, symbol: Symbol) -> Iterable[Hashable]:
        if is_tag(symbol):
            return []
        plain = own_symbol(symbol)
        classes = [] if plain is symbol else [plain]
        for side in self._offered, self._tag_side:
            classes += side.symbol_classes(plain) if side.symbol_classes else []
        return classes

    def may_erase(self) -> bool:
        return False


def _widened(grammar: Any, known: KnownCategories, innermost: Any) -> TaggedGrammar:
    """The tagged grammar that is derived in the same way from another innermost one."""
    for derived in reversed([*sources(grammar)][:-1]):
        innermost = derived._with_source(innermost)
    return TaggedGrammar(innermost, known)


def own_state(state: State) -> State:
    """A state as the grammar knows it, whether or not the input was tagged."""
    return state.state if type(state) is _Lexical else state


def own_symbol(symbol: Any) -> Symbol:
    """A symbol as the grammar knows it, whether or not the input was tagged."""
    return Terminal(symbol.word.word) if _is_bare(symbol) else symbol


def _is_bare(symbol: Symbol) -> bool:
    return type(symbol) is Terminal and type(symbol.word) is Bare
