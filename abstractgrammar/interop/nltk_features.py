"""NLTK's feature grammars as text and back. What NLTK prints of one cannot always be read."""

import re
from collections import Counter
from typing import Any

from abstractgrammar.errors import GrammarError


def text_of(nltk: Any, grammar: Any) -> str:
    """A `FeatureGrammar` in its notation."""

    def symbol(part: Any) -> str:
        if isinstance(part, nltk.FeatStruct):
            return _Speller(nltk, part).value(part)
        if not isinstance(part, str):
            raise GrammarError(f"expected a feature structure or a word in a rule; got {part!r}")
        return "'" + re.sub(r"['\\]", r"\\\g<0>", part) + "'"

    lines = [f"% start {symbol(grammar.start())}"]
    for rule in grammar.productions():
        lines.append(" ".join([symbol(rule.lhs()), "->", *map(symbol, rule.rhs())]))
    return "\n".join(lines)


def grammar_of(nltk: Any, text: str) -> Any:
    """The `FeatureGrammar` of a text that we wrote."""
    if re.search(r"(?m) \[[\d.]+\]$", text):
        raise GrammarError("NLTK's feature grammars have no weights, and this one has")
    try:
        return nltk.grammar.FeatureGrammar.fromstring(text, logic_parser=_logic_parser(nltk, text))
    except ValueError as error:
        raise GrammarError(f"NLTK cannot hold this grammar: {error}") from None


def with_structures(nltk: Any, tree: Any) -> Any:
    """The tree, with each label read as a feature structure."""
    nodes = [tree]
    for node in nodes:
        nodes += [child for child in node if isinstance(child, nltk.Tree)]
    reader = nltk.featstruct.FeatStructReader(
        fdict_class=nltk.grammar.FeatStructNonterminal,
        logic_parser=_logic_parser(nltk, " ".join(node.label() for node in nodes)),
    )
    for node in nodes:
        try:
            node.set_label(reader.fromstring(node.label()))
        except ValueError as error:
            raise GrammarError(f"NLTK cannot hold this category: {error}") from None
    return tree


def _logic_parser(nltk: Any, text: str) -> Any:
    """NLTK reads the boxes of Discourse Representation Theory with a parser of their own."""
    return nltk.sem.drt.DrtParser() if "DRS([" in text else nltk.sem.logic.LogicParser()


class _Speller:
    """Spells one category, with a tag on each structure that it holds twice."""

    def __init__(self, nltk: Any, category: Any) -> None:
        self._nltk, self._tags = nltk, dict[int, int]()
        parts = (each.values() if isinstance(each, dict) else each for each in category.walk())
        self._uses = Counter([id(category), *(id(value) for each in parts for value in each)])

    def value(self, value: Any) -> str:
        structures, logic = self._nltk.featstruct, self._nltk.sem.logic
        if isinstance(value, structures.FeatStruct):
            return self._structure(value)
        if isinstance(value, logic.Variable):
            return str(value.name)
        if isinstance(value, logic.Expression):
            return f"<{value}>"
        if isinstance(value, tuple | frozenset):
            is_sum = isinstance(value, structures.FeatureValueConcat | structures.FeatureValueUnion)
            members, sign = list(map(self.value, value)), " + " if is_sum else ", "
            if isinstance(value, tuple):
                return f"({sign.join(members)})"
            return f"{{{sign.join(sorted(members))}}}"
        if value is None or isinstance(value, str | int):
            return repr(value)
        raise GrammarError(f"the value {value!r} of a feature is of no kind that a file can hold")

    def _structure(self, structure: Any) -> str:
        if id(structure) in self._tags:
            return f"->({self._tags[id(structure)]})"
        tag = ""
        if self._uses[id(structure)] > 1:
            tag = f"({self._tags.setdefault(id(structure), len(self._tags) + 1)})"
        if not isinstance(structure, dict):
            return f"{tag}[{', '.join(map(self.value, structure))}]"
        features, special = dict(structure), self._nltk.featstruct
        name, gap = features.pop(special.TYPE, ""), features.pop(special.SLASH, False)
        spelled = [(feature, self.value(value)) for feature, value in features.items()]
        inner = ", ".join(f"{f}{'' if v.startswith('->') else '='}{v}" for f, v in spelled)
        return f"{tag}{name}[{inner}]" + ("" if gap is False else f"/{self.value(gap)}")
