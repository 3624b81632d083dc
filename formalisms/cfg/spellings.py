"""Words that a sentence may spell in more than one way. The grammar's rules have just one."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import attrs

import abstractgrammar as ag
from formalisms.cfg.characters import Characters, match_alike

G = TypeVar("G")

# White space parts the words of a sentence, so as a word it is typed as its picture.
PICTURES = {"␣": " ", "␉": "\t", "␊": "\n", "␍": "\r"}


@attrs.frozen
class Spellings:
    """The capability `word_class`, for a grammar whose words have other spellings.

    Attributes:
        known: The words that are read as they are.
        aliases: For another spelling, the word.
        caseless: The words that may be in any letter case, by their spelling in small letters.
    """

    known: frozenset[Hashable]
    aliases: Mapping[str, str]
    caseless: Mapping[str, str]

    @property
    def why_lost(self) -> str | None:
        """The warning of a writer. None if there are only pictures, which a reader gives again."""
        aliases = [pair for pair in self.aliases.items() if pair[0] not in PICTURES]
        cases = [(word.swapcase(), word) for word in self.caseless.values()]
        for other, word in [*cases, *aliases][:1]:
            return f"each word is written in one spelling, so {other!r} will not match {word!r}"
        return None

    def __call__(self, word: Hashable) -> str | None:
        if word in self.known or not isinstance(word, str):
            return None
        return self.aliases.get(word) or (
            self.caseless.get(word.lower()) if word.isascii() else None
        )


def with_spellings(
    grammar: G, aliases: Mapping[str, str] | None = None, caseless: Mapping[str, str] | None = None
) -> G:
    """Give a new grammar these other spellings, and the pictures of its white space."""
    made: Any = grammar
    tokens = {child for rule in made.rules for child in rule.children}
    known = frozenset(token.word for token in tokens if isinstance(token, ag.Terminal))
    aliases = dict(aliases or {})
    for picture, space in PICTURES.items():
        if space in aliases or any(match_alike(token, ag.Terminal(space)) for token in tokens):
            aliases[picture] = aliases.get(space, space)
        elif any(isinstance(token, Characters) and token.is_large for token in tokens):
            aliases[picture] = space  # or the picture would match a set that leaves the space out
    if aliases or caseless:
        made.word_class = Spellings(known, aliases, caseless or {})
    return grammar
