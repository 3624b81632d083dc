"""A prepared grammar: the grammar, with all that has been learnt of it.

Every public function takes a grammar or a `Parser`, and works with what `prepared` gives for it.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from abstractgrammar.capabilities import Capabilities, capabilities_of
from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.derived.tags import MOST_WIDENED, Names, TaggedGrammar
from abstractgrammar.derived.trimming import trimmed
from abstractgrammar.engine.chart import Chart
from abstractgrammar.engine.runner import Estimate, Runner
from abstractgrammar.engine.running import EngineName, check_engine, has_compiled_engine
from abstractgrammar.engine.scoring import CategoryIndex
from abstractgrammar.engine.tabling import QUICK, Tabling
from abstractgrammar.errors import Error
from abstractgrammar.forest.packed import Forest
from abstractgrammar.inputs.automaton import Automaton, span_scores_of, tagged_words
from abstractgrammar.inputs.scores import Tag, is_forbidden
from abstractgrammar.inputs.unknown_words import read_input
from abstractgrammar.inputs.words import Word
from abstractgrammar.limits import DEFAULT_LIMITS, Limits
from abstractgrammar.prepared.listing import list_tables, list_written, run_category
from abstractgrammar.protocol import AbstractGrammar, Completion, Terminal, check_grammar
from abstractgrammar.support.memos import Keeper
from abstractgrammar.support.questions import ask_distinct

Input = str | Iterable[Word] | Automaton

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from abstractgrammar.prepared.numbering import RuleNumbers

_FEW_RULES = 100_000
_lent: ContextVar["Prepared | None"] = ContextVar("lent", default=None)


def as_automaton(sentence: Input) -> Automaton:
    """Any input as an automaton. For a text, `Prepared.automaton` asks the grammar instead."""
    return sentence if isinstance(sentence, Automaton) else Automaton.sentence(sentence)


class Prepared(Keeper):
    """A grammar, its capabilities, limits and tables, and what features keep. Threads may share it.

    With `for_many` inputs, a list of rules of moderate size is tabled whole at once.
    """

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
        self.capabilities = capabilities = capabilities_of(grammar)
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

    def words(self, sentence: str | Iterable[Word]) -> tuple[Word, ...]:
        """See `Capabilities.words`."""
        return self.capabilities.words(sentence)

    def automaton(self, sentence: Input) -> Automaton:
        """Any input as an automaton. A text is cut into words as the grammar wants."""
        return as_automaton(self.words(sentence) if isinstance(sentence, str) else sentence)

    def chart(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Chart:
        """Parse. Unless `prune` is False, items that can be in no parse may be left out."""
        automaton = self._read(automaton)
        return self.runner(automaton, prune=prune, afresh=afresh).run(automaton, prune=prune)

    def runner(self, automaton: Automaton, *, prune: bool = True, afresh: bool = False) -> Runner:
        """See `Tabling.runner`."""
        return self._tabling_for(automaton).runner(automaton, prune=prune, afresh=afresh)

    def plan(self, automaton: Automaton) -> str:
        """See `Parser.plan`."""
        automaton = self._read(automaton)
        (tabling := self._tabling_for(automaton)).admit(automaton)
        tables = tabling.choose(automaton).reason
        return f"tables: {tables}\nengine: {self.runner(automaton).describe(automaton)}"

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

    def _read(self, automaton: Automaton) -> Automaton:
        """An input as the grammar reads it, once all that it says has been checked."""
        if scores := span_scores_of(automaton):
            self.check_categories(scores.keys, "span_scores")
            check_brackets(self.capabilities, automaton)
        for place, tag, _, _ in automaton.arcs if tagged_words(automaton) else ():
            if isinstance(tag, Tag) and not self.tagged().knows(tag.key):
                raise unknown_category(f"tags[{place}]", tag.key, self.tagged().tags())
        return read_input(self.capabilities, automaton)

    def _tabling_for(self, automaton: Automaton) -> Tabling:
        if tagged_words(automaton) is None:
            return self.tabling
        keys = (tag.key for _, tag, _, _ in automaton.arcs if isinstance(tag, Tag))
        return self.kept(_tablings_for_tags)(self.tagged().for_tags(keys))

    def parse(self, sentence: Input) -> Forest:
        """See `Parser.parse`."""
        return Forest(self.chart(self.automaton(sentence)), self.grammar, self)

    def search(self, automaton: Automaton, search: Estimate, beam: int) -> tuple[Chart, bool]:
        """A chart that holds the best derivations, and whether the beam may have lost them."""
        automaton = self._read(automaton)
        # What a beam keeps depends on the program, which must then owe nothing to other inputs.
        is_whole = self._is_whole and tagged_words(automaton) is None
        runner = self.runner(automaton, afresh=bool(beam) and not is_whole)
        return runner.search(automaton, search, beam)

    def with_entry(self, made: Completion, children: Sequence[object]) -> Completion:
        """See `TaggedGrammar.with_entry`."""
        with self.tabling.locked():
            return self.tagged().with_entry(made, children)

    def full_listing(self, *, trim: bool = True) -> Listing:
        """See `list_rules`. A grammar is listed only once."""
        return self.kept(_full_listing, bool(trim))

    def listing(self, *, trim: bool = True) -> Listing:
        """The listing, less the rules that new weights have forbidden."""
        return self.kept(_listing, bool(trim))

    def rule_numbers(self) -> "RuleNumbers":
        """The way back from a chart to the rules of the full listing."""
        return self.kept(_rule_numbers)

    def rule_marginals(self, chart: Chart | None) -> "NDArray[np.float64]":
        """See `Forest.rule_marginals`. There is no chart if the input was rejected."""
        import numpy as np

        if chart is None:
            return np.zeros(len(self.full_listing().rules))
        return self.rule_numbers().marginals(chart)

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


def check_brackets(offered: Capabilities, automaton: Automaton) -> None:
    """Raise if an input has brackets, and the grammar cannot tell which trees cross them."""
    scores = span_scores_of(automaton)
    if scores and scores.brackets is not None and (reason := offered.why_no_brackets):
        raise Error(f"this grammar takes no brackets: {reason}")


def _full_listing(grammar: Prepared, trim: bool) -> Listing:
    if grammar.capabilities.written_rules:
        return list_written(grammar.capabilities, trim=trim)
    return list_tables(grammar.tabling.whole("listing the rules").tables, trim=trim)


def _listing(grammar: Prepared, trim: bool) -> Listing:
    full = grammar.full_listing(trim=trim)
    rules, starts = [rule for rule in full.rules if not is_forbidden(rule.weight)], [*full.starts]
    if len(rules) == len(full.rules):
        return full
    if trim:
        rules, starts = trimmed(rules, starts)
    return Listing(rules, starts, grammar.grammar)


def _rule_numbers(grammar: Prepared) -> "RuleNumbers":
    from abstractgrammar.prepared.numbering import RuleNumbers

    listed = grammar.full_listing().rules
    helpers = {rule.category for rule in listed if rule.label is None}
    with grammar.tabling.locked():
        states = grammar.tabling.whole("listing the rules").tables.states if helpers else []
        runs = {state: run for n, state in enumerate(states) if (run := run_category(n)) in helpers}
        rules = [(rule.label or rule.category, rule.children) for rule in listed]
        return RuleNumbers(grammar.capabilities, rules, runs)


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
    return CategoryIndex(((s, s) for s in every if not isinstance(s, Terminal)), offered).named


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

    def known_categories(inner: Any) -> Names | None:
        own = grammar if inner is grammar.grammar else Prepared(inner, "python", grammar.limits)
        return own.known_categories()

    return TaggedGrammar(grammar.grammar, known_categories)


def _tablings_for_tags(grammar: Prepared) -> Callable[[TaggedGrammar], Tabling]:
    @lru_cache(MOST_WIDENED)
    def tabling(tagged: TaggedGrammar) -> Tabling:
        return Tabling(capabilities_of(tagged), grammar.limits, grammar.engine)

    return tabling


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
        offered = capabilities_of(given, afresh=True)
        return Prepared(offered.grammar, engine, limits)
    engine = own.engine if engine == "auto" else engine
    limits = own.limits if limits is DEFAULT_LIMITS else limits
    if (engine, limits) == (own.engine, own.limits):
        return own
    return Prepared(own.grammar, engine, limits)


def prepared_for_many(given: object, engine: EngineName, limits: Limits) -> Prepared:
    """Like `prepared`, but always new, and meant for many inputs."""
    once = prepared(given, engine, limits)
    return Prepared(once.grammar, once.engine, once.limits, for_many=True)
