"""Smoothing a lexicon, so that it has room for words and uses that were never seen.

Rare words show what new ones will be like. The tags of a class are those of its rare words, mixed
with those of the next wider class.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, Generic, TypeVar

import attrs

from abstractgrammar.derived.classes import ClassedGrammar
from abstractgrammar.derived.rule_lists import Refitted
from abstractgrammar.derived.treebank import part_of
from abstractgrammar.errors import Error, GrammarError
from abstractgrammar.inputs.scores import fits_float
from abstractgrammar.inputs.unknown_words import ANY_WORD, WordClasses, is_class, spelling_classes
from abstractgrammar.inputs.words import Word
from abstractgrammar.parser import Grammar
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.protocol import AbstractGrammar, Terminal
from abstractgrammar.rules import Rule

Tag = TypeVar("Tag", bound=Hashable)
Shares = dict[Tag, float]

_RARE = 10  # the most uses of a rare word
_CLASS_SIZE = 10  # the fewest rare words in a class
# How many observations each of these counts for, beside what was seen:
_WIDER_CLASS, _OWN_CLASS, _WHOLE_TAG = 5.0, 0.5, 20
# To smooth with a smaller share of a word, a class or a tag would only slow the parser down.
_LEAST_OF_WORD, _LEAST_OF_CLASS, _LEAST_OF_TAG = 0.06, 0.01, 0.03


class _Classes(Generic[Tag]):
    """The classes of a lexicon that gives each word's uses by tag, and the tags of each class."""

    def __init__(self, words: Mapping[Word, Mapping[Tag, float]]) -> None:
        self._words = words
        totals = {word: sum(tags.values()) for word, tags in words.items()}
        fewest = min(totals.values())
        self.rare = {
            word: spelling_classes(word, words)
            for word, total in totals.items()
            if total <= max(_RARE, fewest)
        }
        sizes = Counter(name for names in self.rare.values() for name in names)
        seen: defaultdict[str, Shares[Tag]] = defaultdict(_counts)
        wider: dict[str, str] = {}
        self._new: Counter[str] = Counter()
        for word, names in self.rare.items():
            names[1:] = [name for name in names[1:] if sizes[name] >= _CLASS_SIZE]
            wider.update(zip(names[1:], names, strict=False))
            self._new[names[-1]] += totals[word] == fewest
            for name in names:
                for tag, count in words[word].items():
                    seen[name][tag] += count / totals[word]
        self._tags = {ANY_WORD: _mixed(seen[ANY_WORD], {}, 0, 0)}
        for name, above in wider.items():
            self._tags[name] = _mixed(seen[name], self._tags[above], _WIDER_CLASS, _LEAST_OF_CLASS)

    def expected(self) -> Iterator[tuple[str, Tag, float]]:
        """The uses of each class by tag in new text: about those of the words seen just once."""
        for name, tags in self._tags.items():
            uses = self._new[name] + 1 / len(self._tags)
            yield from ((name, tag, uses * share) for tag, share in tags.items())

    def smoothed(self, word: Word) -> Shares[Tag]:
        """The uses of a rare word, of which some go to the other tags of its class."""
        seen = self._words[word]
        shares = _mixed(seen, self._tags[self.rare[word][-1]], _OWN_CLASS, _LEAST_OF_WORD)
        return {tag: sum(seen.values()) * share for tag, share in shares.items()}


def _counts() -> Shares[Any]:
    return defaultdict(float)


def _mixed(
    seen: Mapping[Tag, float], prior: Shares[Tag], weight: float, least: float
) -> Shares[Tag]:
    """A distribution from counts and `weight` more from a prior, without its slightest guesses."""
    cutoff = least * (sum(seen.values()) + weight) / (weight or 1)
    counts = {
        tag: seen.get(tag, 0) + weight * prior.get(tag, 0)
        for tag in {**seen, **prior}
        if tag in seen or prior[tag] >= cutoff
    }
    total = sum(counts.values())
    return {tag: count / total for tag, count in counts.items()}


def smoothed_lexicon(
    uses: Mapping[tuple[str, Word], float], tag_of: Mapping[str, str]
) -> Iterator[tuple[str, str | Terminal, float]]:
    """Rules with their counts, in place of the uses of each word by each variant of a tag.

    The variants of a tag share one category for its rare words and classes, which keeps the
    grammar small. No word is both there and right below a variant, so no tree is found twice.
    """
    words: defaultdict[Word, Shares[str]] = defaultdict(_counts)
    for (variant, word), count in uses.items():
        words[word][tag_of[variant]] += count
    classes = _Classes(words)
    shared: defaultdict[str, Shares[Word]] = defaultdict(_counts)
    for word in classes.rare:
        for tag, count in classes.smoothed(word).items():
            shared[tag][word] += count
    for name, tag, count in classes.expected():
        shared[tag][name] += count

    variants: defaultdict[str, Shares[str | Terminal]] = defaultdict(_counts)
    tags: defaultdict[str, Shares[str | Terminal]] = defaultdict(_counts)
    for (variant, word), count in uses.items():
        tag = tag_of[variant]
        child = part_of(tag, "-rare") if word in classes.rare else Terminal(word)
        variants[variant][child] += count
        tags[tag][child] += count
    growth: Shares[str | Terminal] = {}  # the classes add to the uses of rare words
    for tag, counts in shared.items():
        rare = part_of(tag, "-rare")
        growth[rare] = sum(counts.values()) / tags[tag][rare]
        yield from ((rare, Terminal(word), count) for word, count in counts.items())
    for variant, seen in variants.items():
        whole = tags[tag_of[variant]]
        size, total = _WHOLE_TAG / sum(whole.values()), sum(seen.values())
        is_common = total >= _LEAST_OF_TAG * sum(whole.values())
        mixed = {
            child: (seen[child] + size * n) * growth.get(child, 1)
            for child, n in whole.items()
            if is_common or seen[child] or child in growth
        }
        scale = total / sum(mixed.values())
        yield from ((variant, child, count * scale) for child, count in mixed.items())


def with_word_classes(grammar: Grammar, share: float = 0.05) -> AbstractGrammar:
    """A grammar that reads each word which it lacks as a class, chosen by the word's spelling.

    If the grammar has words such as `<unk>` or `<unk-capital>`, those are its classes, and its
    rules stay as they are. Otherwise its rules are listed, and each that has just one word gives
    some of its weight to like rules for classes. The total weight stays the same.

    Args:
        grammar: A grammar of any formalism that has `terminals()`.
        share: How much of its weight each such rule gives up.
    """
    if not isinstance(share, int | float) or not 0 < share < 1:
        raise Error(f"the share is a number between 0 and 1; got {share!r}")
    source = prepared(grammar)
    if source.capabilities.word_class:
        return source.grammar
    if any(map(is_class, source.capabilities.vocabulary("giving it word classes"))):
        return ClassedGrammar(source.grammar)
    listing = source.listing()
    rules: list[Rule] = []
    words: defaultdict[Word, dict[Rule, float]] = defaultdict(dict)
    given: defaultdict[Rule, float] = defaultdict(float)
    examples: dict[Rule, Rule] = {}
    for rule in listing.rules:
        if not fits_float(kept := rule.weight):
            raise GrammarError("a weight does not fit a float, so it cannot be shared with classes")
        own = [child.word for child in rule.children if isinstance(child, Terminal)]
        if len(own) == 1 and rule.weight:
            frame = attrs.evolve(_with_word(rule, ANY_WORD), weight=1.0, label=None)
            words[own[0]][frame] = 1.0
            given[frame] += share * rule.weight
            examples.setdefault(frame, rule)
            kept *= 1 - share
        rules.append(attrs.evolve(rule, weight=kept))
    if not words:
        raise GrammarError("word classes need a rule with just one word, and the grammar has none")
    expected: defaultdict[Rule, Shares[str]] = defaultdict(dict)
    for name, frame, count in _Classes(words).expected():
        expected[frame][name] = count
    for frame, example in examples.items():
        counts = expected[frame] or {ANY_WORD: 1.0}
        unit = given[frame] / sum(counts.values())
        rules += [attrs.evolve(_with_word(example, c), weight=unit * n) for c, n in counts.items()]
    classed = Refitted(rules, listing.starts, listing)
    classed.word_class = WordClasses(classed.terminals())
    return classed


def _with_word(rule: Rule, word: Word) -> Rule:
    children = [Terminal(word) if isinstance(each, Terminal) else each for each in rule.children]
    return attrs.evolve(rule, children=children)
