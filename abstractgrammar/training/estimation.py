"""A grammar read off trees: each local tree is a rule, weighted by its relative frequency."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple, cast

from abstractgrammar.algebra.operation import Operation
from abstractgrammar.algebra.tuples import CONCATENATE, Piece, TupleOperation
from abstractgrammar.derived.rule_lists import unused_name
from abstractgrammar.derived.treebank import TreebankGrammar, is_part, part_of
from abstractgrammar.errors import Error, ReadError
from abstractgrammar.files.decoding import normalise
from abstractgrammar.files.leaves import LEAVES, LeafReader, placed, positions_of, without_lemmas
from abstractgrammar.files.lines import read_lines
from abstractgrammar.files.treebanks import ROOT, read_trees, treebank_path, treebank_text
from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.forest.tree import Leaf, Tree
from abstractgrammar.limits import DEFAULT_LIMITS, Limits, check_time
from abstractgrammar.protocol import Terminal
from abstractgrammar.rules import Rule, RuleGrammar
from abstractgrammar.support.memos import collector_paused
from abstractgrammar.support.walks import fold
from abstractgrammar.training.generalising import Annotator, Generalisation
from abstractgrammar.training.lexicon import smoothed_lexicon

Span = tuple[int, int]

_FRAGMENTS = 1e-6  # the probability of a sentence that is only a row of phrases
_FRAGMENT_USES = 0.005  # for each tree, that a rule needs for its phrase to stand in such a row


class _Label(NamedTuple):
    """A label stands for another category with each number of components."""

    text: str
    fan_out: int


class _Built(NamedTuple):
    symbol: _Label | Terminal
    spans: list[Span]  # none, if it covers no word


_Local = tuple[_Label, tuple[_Label | Terminal, ...], Operation]


@collector_paused()
def estimate(
    trees: str | os.PathLike[str] | Iterable[str | Tree | Derivation],
    *,
    encoding: str | None = None,
    leaves: Literal["auto", "verbatim", "lemmas", "bracketed"] = "auto",
    generalise: bool = False,
    drop_traces: bool | None = None,
    drop_function_tags: bool | None = None,
    parents: int | None = None,
    history: int | None = None,
    splits: bool | None = None,
    word_classes: bool | None = None,
    fragments: bool | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> RuleGrammar:
    """The maximum-likelihood grammar of a treebank, or with `generalise`, one for new text.

    A constituent `VP` in two pieces is of the category `VP_2`, and so on. If the trees differ in
    their top label, a category `ROOT` is added above them.

    Args:
        trees: A treebank's file or `example:NAME`; or trees, each in brackets, a `Tree` or a
            `Derivation`.
        encoding: The file's encoding; by default, detected.
        leaves: With "verbatim", every leaf is a word as it stands. Otherwise `-NONE-` leaves
            are left out and `#LRB#` is `(`; and in `(tag word lemma)` the lemma is left out,
            always with "lemmas", and with "auto" if the treebank plainly has that form. With
            "bracketed", a node without children is a word, as in `(N (owls))`.
        generalise: Take each of the following steps that is left at None, with 1 for a number.
            Derivations still print in the treebank's shape, and `restore` gives them in it.
        drop_traces: Leave out `-NONE-` leaves without a warning, whatever `leaves` is.
        drop_function_tags: Read `NP-SBJ-1` as `NP`.
        parents: Annotate each phrase with the labels of so many ancestors.
        history: Binarise, and let a child depend on only so many of those before it.
        splits: Tell labels apart by what lies below them, and give frequent words their own tags.
        word_classes: Smooth the lexicon, and read unknown words as classes by their spelling.
        fragments: Let any row of phrases be a sentence, with a very small probability.
        limits: `file_size` bounds each line of the file.
    """
    if leaves not in LEAVES:
        raise Error(f"leaves is one of {', '.join(LEAVES)}; got {leaves!r}")
    name = os.fspath(trees) if isinstance(trees, str | os.PathLike) else "the treebank"
    steps = Generalisation.of(
        generalise,
        drop_traces=drop_traces,
        drop_function_tags=drop_function_tags,
        parents=parents,
        history=history,
        splits=splits,
        word_classes=word_classes,
        fragments=fragments,
    )
    reader = LeafReader(leaves, name, steps.drop_traces)
    kept: list[Tree] = []
    uses: Counter[_Local] = Counter()
    tops: Counter[_Label] = Counter()
    for file, line, tree in _trees(trees, encoding, limits):
        check_time()
        positions = positions_of(tree, file, line)
        if line is not None:  # it was read from text
            tree, positions = reader.spoken(tree, positions)
        if steps.renames or steps.drop_function_tags:
            tree = placed(tree, positions, steps.drop_function_tags)
        if steps.renames:
            kept.append(tree)
        else:
            tops[_count(tree, iter(positions), uses)] += 1
    if not tops and not kept:
        raise Error(f"{name} holds no tree")
    has_lemmas = reader.finish()
    if steps.renames:
        return _generalised(map(without_lemmas, kept) if has_lemmas else kept, steps)
    return RuleGrammar(*_rules(_uses_without_lemmas(uses) if has_lemmas else uses, tops))


def _generalised(trees: Iterable[Tree], steps: Generalisation) -> TreebankGrammar:
    annotator = Annotator(trees, steps)
    uses: Counter[_Local] = Counter()
    tops = Counter(
        _count(tree, (leaf.positions[0] for leaf in tree.leaves()), uses)
        for tree in annotator.trees()
    )
    counts: dict[_Local, float] = dict(uses)
    if steps.word_classes:
        lexicon = {
            (label.text, child.word): counts.pop((label, children, operation))
            for label, children, operation in uses
            for child in children
            if isinstance(child, Terminal)
        }
        for tag, below, count in smoothed_lexicon(lexicon, annotator.tags) if lexicon else ():
            symbol = below if isinstance(below, Terminal) else _Label(below, 1)
            counts[_Label(tag, 1), (symbol,), CONCATENATE] = count
    if steps.fragments:
        counts |= _fragments(uses, tops)
    return TreebankGrammar(*_rules(counts, tops), classes=steps.word_classes)


def _fragments(uses: Counter[_Local], tops: Counter[_Label]) -> dict[_Local, float]:
    """Rules by which the commonest top label is any row of common phrases and tags."""
    ((top, sentences),) = tops.most_common(1)
    row = _Label(part_of(top.text, "-fragments"), 1)
    pieces: Counter[_Label] = Counter()
    for (label, children, _), count in uses.items():
        is_tag = any(isinstance(child, Terminal) for child in children)
        is_whole = label.fan_out == 1 and children and not is_part(label.text)
        if is_tag or (is_whole and label not in tops and count >= _FRAGMENT_USES * sentences):
            pieces[label] += count
    rules: dict[_Local, float] = {(top, (row,), CONCATENATE): _FRAGMENTS * sentences}
    for piece, count in pieces.items():
        rules[row, (piece, row), CONCATENATE] = rules[row, (piece,), CONCATENATE] = count
    return rules if pieces else {}


def _uses_without_lemmas(uses: Counter[_Local]) -> Counter[_Local]:
    kept: Counter[_Local] = Counter()
    for (label, children, operation), count in uses.items():
        is_pair = operation is CONCATENATE and [*map(type, children)] == [Terminal, Terminal]
        kept[label, children[:1] if is_pair else children, operation] += count
    return kept


def _trees(
    given: str | os.PathLike[str] | Iterable[str | Tree | Derivation],
    encoding: str | None,
    limits: Limits,
) -> Iterator[tuple[str, int | None, Tree]]:
    if isinstance(given, str | os.PathLike):
        path = os.fspath(given)
        if path.lstrip().startswith("(") and not os.path.lexists(path):
            raise Error("a str names a file of trees; give trees in brackets as a list of str")
        file = "<stdin>" if path == "-" else path
        read = read_trees(
            read_lines(treebank_path(path), encoding, limits, spell=treebank_text), file
        )
        yield from ((file, *found) for found in read)
        return
    if not isinstance(given, Iterable):
        raise Error(f"a treebank is a file's name or a list of trees; got {given!r}")
    for number, each in enumerate(given, start=1):
        name = f"<tree {number}>"
        if isinstance(each, str):
            normalise(each, name)  # only to refuse what is binary
            lines = enumerate(map(treebank_text, each.splitlines()), start=1)
            yield from ((name, *found) for found in read_trees(lines, name))
        elif isinstance(each, Tree | Derivation):
            yield name, None, each if isinstance(each, Tree) else each.tree()
        else:
            raise ReadError(f"expected a str, a Tree or a Derivation; got {each!r}", name)


def _count(tree: Tree, positions: Iterator[int], uses: Counter[_Local]) -> _Label:
    """Count a tree's rules from the leaves up, and give its top label."""

    def on_leaf(leaf: Leaf) -> _Built:
        return _Built(Terminal(leaf.label), [(position := next(positions), position + 1)])

    def on_node(node: Tree, below: list[_Built]) -> _Built:
        spans, operation = _join(children := _by_first_word(below))
        label = _Label(node.label, operation.dimension)
        uses[label, tuple(child.symbol for child in children), operation] += 1
        return _Built(label, spans)

    return cast(_Label, fold(tree, on_leaf, on_node).symbol)


def _by_first_word(children: list[_Built]) -> list[_Built]:
    """One order for a rule's children, however they were written. An empty one stays put."""
    placed = iter(sorted((child for child in children if child.spans), key=lambda c: c.spans))
    return [next(placed) if child.spans else child for child in children]


def _join(children: list[_Built]) -> tuple[list[Span], Operation]:
    """The stretches that the children cover together, and the operation that builds them."""
    pieces: list[tuple[Span, Piece]] = []
    end = min((child.spans[0][0] for child in children if child.spans), default=0)
    for place, child in enumerate(children):
        own = child.spans or [(end, end)]
        pieces += [(span, (place, part)) for part, span in enumerate(own)]
        end = own[0][1]
    spans: list[Span] = []
    components: list[list[Piece]] = []
    for span, piece in sorted(pieces):
        if spans and spans[-1][1] == span[0]:
            spans[-1] = (spans[-1][0], span[1])
            components[-1].append(piece)
        else:
            spans.append(span)
            components.append([piece])
    is_plain = len(spans) <= 1 and len(pieces) == len(children)
    covered = [span for span in spans if span[0] < span[1]]
    return covered, CONCATENATE if is_plain else TupleOperation(components)


def _rules(uses: Mapping[_Local, float], tops: Counter[_Label]) -> tuple[list[Rule], list[str]]:
    """The rules, weighted by relative frequency, and the start category."""
    totals: defaultdict[_Label, float] = defaultdict(float)
    for (label, _, _), count in uses.items():
        totals[label] += count
    names = _names(totals)
    start = names[next(iter(tops))]
    rules: dict[str, list[Rule]] = {start: []}
    if len(tops) > 1:
        start = unused_name(ROOT, names.values(), "_")
        rules = {start: [Rule(start, [names[top]], n / tops.total()) for top, n in tops.items()]}
    for (label, children, operation), count in uses.items():
        symbols = [child if isinstance(child, Terminal) else names[child] for child in children]
        rule = Rule(names[label], symbols, count / totals[label], operation)
        rules.setdefault(names[label], []).append(rule)
    return [rule for group in rules.values() for rule in group], [start]


def _names(labels: Iterable[_Label]) -> dict[_Label, str]:
    """A name for each category. A label that already ends in its fan-out is left as it is."""
    names: dict[_Label, str] = {}
    taken: set[str] = set()

    def is_marked(label: _Label) -> bool:
        return label.text.endswith(f"_{label.fan_out}")

    for label in sorted(labels, key=lambda label: (not is_marked(label), label.fan_out)):
        is_ready = label.fan_out == 1 or is_marked(label)
        name = label.text if is_ready else f"{label.text}_{label.fan_out}"
        names[label] = unused_name(name, taken, f"_{label.fan_out}")
        taken.add(names[label])
    return names
