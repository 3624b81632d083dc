"""Grammars and trees to and from NLTK."""

from collections import Counter
from collections.abc import Hashable
from itertools import count
from typing import Any

from abstractgrammar.derived.rule_lists import Listing
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.files.loading import loads
from abstractgrammar.files.registry import notations
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Leaf, Tree, is_in_order
from abstractgrammar.forest.views import view_names
from abstractgrammar.interop import nltk_features
from abstractgrammar.parser import Grammar, Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import AbstractGrammar, Category, Symbol, Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.support.walks import fold
from abstractgrammar.transform.conversion import check_weights_fit, dumps
from abstractgrammar.transform.normal_form import surface_children

_FEATURES = "fcfg"  # the notation by which feature grammars pass, since they are a plugin
_NEED = "NLTK's grammars are context-free"


def from_nltk(thing: Any) -> Any:
    """NLTK's `CFG`, `PCFG` or `FeatureGrammar` as a grammar, or an `nltk.Tree` as a `Tree`."""
    nltk = _import_nltk()
    if isinstance(thing, nltk.Tree):
        return _tree_from(nltk, thing)
    if isinstance(thing, nltk.grammar.FeatureGrammar):
        return loads(nltk_features.text_of(nltk, thing), _FEATURES)
    if not isinstance(thing, nltk.CFG):
        kind = type(thing).__name__
        raise Error(f"from_nltk takes NLTK's CFG, PCFG, FeatureGrammar or Tree; got {kind}")

    def symbol(part: Any) -> Symbol:
        return part.symbol() if isinstance(part, nltk.Nonterminal) else Terminal(part)

    is_weighted = isinstance(thing, nltk.PCFG)
    # As in NLTK's chart parser, a production without a weight counts once however often it occurs.
    productions = thing.productions() if is_weighted else dict.fromkeys(thing.productions())
    rules = [
        Rule(symbol(each.lhs()), map(symbol, each.rhs()), each.prob() if is_weighted else 1.0)
        for each in productions
    ]
    return RuleGrammar(rules, [symbol(thing.start())])


def to_nltk(thing: Grammar | Derivation | Tree) -> Any:
    """A derivation or tree as an `nltk.Tree`, or a grammar as an `nltk.CFG` or `nltk.PCFG`.

    NLTK's trees have no crossing branches, so words out of order become `position=word`.
    A grammar may be of any formalism, if each of its categories is one string. A feature grammar
    becomes a `FeatureGrammar`, and the labels of its derivations become feature structures.
    """
    nltk = _import_nltk()
    if isinstance(thing, Derivation):
        words = [node.word for node in thing.walk() if isinstance(node, Terminal)]
        if not _has_features(thing.grammar):
            return _tree_to(nltk, thing.tree(), words)
        view = "meanings" if "meanings" in view_names(thing.grammar) else "derivation"
        return nltk_features.with_structures(nltk, _tree_to(nltk, thing.tree(view), words))
    if isinstance(thing, Tree):
        return _tree_to(nltk, thing, [leaf.label for leaf in thing.leaves()])
    if not isinstance(thing, AbstractGrammar | Parser):
        raise Error(f"to_nltk takes a grammar, Derivation or Tree; got {type(thing).__name__}")
    grammar = prepared(thing)
    if _has_features(grammar.grammar):
        return nltk_features.grammar_of(nltk, dumps(grammar.grammar, _FEATURES))
    check_weights_fit(grammar.grammar)
    return _grammar_to(nltk, grammar.listing(trim=not grammar.capabilities.written_rules))


def _has_features(grammar: object) -> bool:
    """Whether it is the kind of grammar that NLTK's notation for features is read as."""
    known = _FEATURES in notations()
    return known and isinstance(grammar, type(loads("S ->", _FEATURES)))


def _import_nltk() -> Any:
    try:
        import nltk
    except ImportError:
        raise Error("converting to or from NLTK needs the package nltk: pip install nltk") from None
    return nltk


def _tree_from(nltk: Any, root: Any) -> Tree:
    positions = count()

    def on_leaf(leaf: object) -> Tree | Leaf:
        if isinstance(leaf, tuple) and len(leaf) == 2:  # a chunker's word and tag
            return Tree(_label(nltk, leaf[1]), [on_leaf(leaf[0])])
        return Leaf(str(leaf), (next(positions),))

    def on_node(node: Any, children: list[Tree | Leaf]) -> Tree:
        return Tree(_label(nltk, node.label()), children)

    return fold(root, on_leaf, on_node, lambda node: node if isinstance(node, nltk.Tree) else None)


def _label(nltk: Any, label: object) -> str:
    return repr(label) if isinstance(label, nltk.FeatStruct) else str(label)  # on one line


def _tree_to(nltk: Any, tree: Tree, words: list[Hashable]) -> Any:
    if not is_in_order(tree):
        words = [f"{','.join(map(str, leaf.positions))}={leaf.label}" for leaf in tree.leaves()]
    unread = iter(words)

    def on_node(node: Tree, children: list[Any]) -> Any:
        return nltk.Tree(node.label + ("" if node.index is None else f"-{node.index}"), children)

    return fold(tree, lambda _: next(unread), on_node)


def _grammar_to(nltk: Any, listing: Listing) -> Any:
    if not listing.rules:
        raise GrammarError("this grammar derives nothing, and NLTK's need at least one rule")
    rules, starts = list(listing.rules), listing.starts
    used = (symbol for rule in rules for symbol in (rule.category, *rule.children))
    categories = [s for s in dict.fromkeys([*starts, *used]) if not isinstance(s, Terminal)]
    names = {category: listing.show_category(category) for category in categories}
    start: Category = starts[0] if len(starts) == 1 else object()
    if len(starts) != 1:
        names[start] = "START"
        rules[:0] = [Rule(start, [each]) for each in starts]
    symbols = {category: nltk.Nonterminal(name) for category, name in _distinct(names).items()}

    def sides(rule: Rule) -> tuple[Any, list[Any]]:
        children = surface_children(rule, listing, _NEED)
        right = [c.word if isinstance(c, Terminal) else symbols[c] for c in children]
        return symbols[rule.category], right

    if all(rule.weight == 1 for rule in rules):
        return nltk.CFG(symbols[start], [nltk.Production(*sides(rule)) for rule in rules])
    productions = [nltk.ProbabilisticProduction(*sides(rule), prob=rule.weight) for rule in rules]
    try:
        return nltk.PCFG(symbols[start], productions)
    except ValueError as error:
        raise GrammarError(
            "NLTK's PCFG needs one start category, and weights that sum to 1 for each category "
            f"({error}); renormalise(grammar) gives such weights"
        ) from None


def _distinct(names: dict[Category, str]) -> dict[Category, str]:
    """The names, numbered where two categories print alike."""
    taken, uses = set(names.values()), Counter[str]()
    distinct = {}
    for category, name in names.items():
        uses[name] += 1
        distinct[category] = name
        if uses[name] > 1:
            numbered = (f"{name}_{number}" for number in count(uses[name]))
            distinct[category] = next(each for each in numbered if each not in taken)
            taken.add(distinct[category])
    return distinct
