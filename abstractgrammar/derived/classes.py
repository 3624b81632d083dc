"""A grammar that reads each word which it lacks as one of its word classes."""

from inspect import getmembers_static, isfunction
from typing import Any

from typing_extensions import override

from abstractgrammar.capabilities import capabilities_of
from abstractgrammar.derived.grammar import DerivedGrammar, Replacements
from abstractgrammar.inputs.unknown_words import WordClasses


class ClassedGrammar(DerivedGrammar):
    """A grammar of any formalism whose lexicon has classes, with the capability to use them."""

    def __init__(self, source: Any) -> None:
        vocabulary = capabilities_of(source).vocabulary("reading words by their class")
        self.word_class = WordClasses(vocabulary)
        super().__init__(source)

    @override
    def _members_of_source(self) -> Replacements:
        # `load` gives this in place of the formalism's own grammar, so it has its `rules` too.
        plain = {
            name: getattr(self.source, name)
            for name, member in getmembers_static(self.source)
            if name[0] != "_" and (isfunction(member) or not hasattr(member, "__get__"))
        }
        return plain | super()._members_of_source()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassedGrammar) and self.source == other.source

    def __hash__(self) -> int:
        return hash(self.source)

    def __repr__(self) -> str:
        return f"{repr(self.source).removesuffix('>')}, with word classes>"
