"""A prepared grammar: the grammar, with all that has been learnt of it.

Every public function takes a grammar or a `Parser`, and works with what `prepared` gives for it.
"""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal

from abstractgrammar.capabilities import Capabilities
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.running import EngineName, Runner, check_engine, has_compiled_engine
from abstractgrammar.engine.scoring import by_name
from abstractgrammar.engine.tabling import QUICK, Tabling
from abstractgrammar.engine.tagged import Names, TaggedGrammar
from abstractgrammar.errors import Error
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs import Automaton, Word, span_scores_of, tagged_words
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.memory import Keeper
from abstractgrammar.protocol import AbstractGrammar, Terminal, check_grammar
from abstractgrammar.questions import ask_distinct
from abstractgrammar.scores import Tag
from abstractgrammar.unknown_words import read_input

Input = str | Iterable[Word] | Automaton
Search = Literal["astar", "knuth"]

_FEW_RULES = 100_000
_lent: ContextVar["Prepared | None"] = ContextVar("lent", default=None)


def as_automaton(sentence: Input) -> Automaton:
    """Any input as an automaton."""
    return sentence if isinstance(sentence, Automaton) else Automaton.sentence(sentence)


class Prepared(Keeper):
    """A grammar, its capabilities, limits and tables, and what features keep. Threads may share it.

    With `for_many` inputs, a list of rules of moderate size is tabled whole at once.
    """

    original: "Prepared | None" = None  # the one whose tables this uses, with other weights

    def __init__(
        self,
        grammar: AbstractGrammar,
        engine: EngineName = "auto",
        limits: Limits = DEFAULT_LIMITS,
        for_many: bool = False,
    ) -> None:
        super().__init__()
        check_grammar(grammar)
        check_engine(engine)
        self.grammar, self.engine, self.limits = grammar, engine, limits
        self.capabilities = capabilities = Capabilities(grammar)
        self.tabling = Tabling(capabilities, limits, engine)
        # The Python engine is slowed down by rules that a sentence does not need.
        self._is_whole = bool(
            for_many
            and engine != "python"
            and has_compiled_engine()
            and capabilities.terminals
            and capabilities.written_rules
            and len(capabilities.written_rules()) <= _FEW_RULES
        )
        if self._is_whole:
            self.tabling.prepare()

    def chart(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Chart:
        """Parse. Unless `prune` is False, items that can be in no parse may be left out."""
        automaton = read_input(self.capabilities, automaton)
        runner = self._reader(automaton).runner(automaton, prune=prune, afresh=afresh)
        return runner.run(automaton, prune=prune)

    def runner(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Runner:
        """See `Tabling.runner`."""
        return self.tabling.runner(automaton, prune=prune, afresh=afresh)

    def prepare(self) -> None:
        """See `Parser.prepare`."""
        self.tabling.prepare()

    def known_categories(self) -> Names | None:
        """Each category under itself and under its text; None if they are too many to list."""
        return self.kept(_known_categories)

    def check_categories(self, keys: Iterable[Hashable], argument: str) -> None:
        """Raise if a key is neither a category nor the text of one, as far as that can be told."""
        for key in keys:
            known = self.known_categories()
            if not isinstance(key, Hashable) or (known is not None and key not in known):
                raise unknown_category(argument, key, known or ())

    def tagged(self) -> TaggedGrammar:
        """The grammar that reads this one's tags in place of words."""
        return self.kept(_tagged)

    def _reader(self, automaton: Automaton) -> "Prepared":
        """What parses an input, once the categories that the input names have been checked."""
        if scores := span_scores_of(automaton):
            self.check_categories(scores.keys, "span_scores")
        if tagged_words(automaton) is None:
            return self
        for place, tag, _, _ in automaton.arcs:
            if isinstance(tag, Tag) and not self.tagged().knows(tag.key):
                raise unknown_category(f"tags[{place}]", tag.key, self.tagged().tags())
        return self.kept(_for_tags)

    def parse(self, sentence: Input) -> Forest:
        """See `Parser.parse`."""
        return Forest(self.chart(as_automaton(sentence)), self.grammar, self)

    def search(self, automaton: Automaton, search: Search, beam: int) -> tuple[Chart, bool]:
        """A chart that holds the best derivations, and whether the beam may have lost them."""
        from abstractgrammar.engine.best_first import search_best_first

        automaton = read_input(self.capabilities, automaton)
        # What a beam keeps depends on the program, which must then owe nothing to other inputs.
        reader = self._reader(automaton)
        runner = reader.runner(automaton, afresh=bool(beam) and not reader._is_whole)
        return search_best_first(runner, automaton, self.limits, search, beam)

    @contextmanager
    def lent(self) -> Iterator[AbstractGrammar]:
        """The bare grammar for a plugin's code. If that hands it back, it is prepared as here."""
        token = _lent.set(self)
        try:
            yield self.grammar
        finally:
            _lent.reset(token)

    def __reduce__(self) -> tuple[Any, ...]:
        # Tables are rebuilt on demand, so a copy needs only the recipe.
        return Prepared, (self.grammar, self.engine, self.limits, self._is_whole)


def _known_categories(grammar: Prepared) -> Names | None:
    offered = grammar.capabilities
    if offered.rule_arrays:
        symbols = offered.rule_arrays()[0]
    elif offered.written_rules:
        symbols = [s for rule in offered.written_rules() for s in (rule.category, *rule.children)]
    elif not offered.endless("") and (whole := grammar.tabling.whole_within(QUICK)):
        symbols = whole.tables.symbols
    else:
        return None
    every = dict.fromkeys([*symbols, *ask_distinct(grammar.grammar, "startcategories")])
    return by_name(((s, s) for s in every if not isinstance(s, Terminal)), offered.show)


def unknown_category(argument: str, key: object, known: Iterable[Hashable]) -> Error:
    """The error for a key in an argument that names no category."""
    from difflib import get_close_matches

    texts = [each for each in known if isinstance(each, str)]
    close = get_close_matches(str(key), texts, 1)
    advice = f"; did you mean {close[0]!r}?" if close else ""
    return Error(f"{argument}: the grammar has no category {key!r}{advice}")


def _tagged(grammar: Prepared) -> TaggedGrammar:
    if grammar.tabling.erases:
        raise Error("a grammar that erases takes no tagged input, since an erased word has no tags")
    return TaggedGrammar(grammar.capabilities, grammar.known_categories)


def _for_tags(grammar: Prepared) -> Prepared:
    return Prepared(grammar.tagged(), grammar.engine, grammar.limits)


def prepared(
    given: object, engine: EngineName = "auto", limits: Limits = DEFAULT_LIMITS
) -> Prepared:
    """What stands behind a `Parser`, or a grammar prepared for one use.

    An engine or limits other than the defaults take the place of a parser's own.
    """
    check_engine(engine)
    own = given if isinstance(given, Prepared) else getattr(given, "_prepared", None)
    if (lent := _lent.get()) and lent.grammar is given:
        own = lent
    if not isinstance(own, Prepared):
        return Prepared(given, engine, limits)  # type: ignore[arg-type]
    engine = own.engine if engine == "auto" else engine
    limits = own.limits if limits is DEFAULT_LIMITS else limits
    if (engine, limits) == (own.engine, own.limits):
        return own
    return Prepared(own.grammar, engine, limits)


def prepared_for_many(given: object, engine: EngineName, limits: Limits) -> Prepared:
    """Like `prepared`, but always new, and meant for many inputs."""
    once = prepared(given, engine, limits)
    return Prepared(once.grammar, once.engine, once.limits, for_many=True)
