r"""NLTK's lexicon notation, `likes => (S\NP)/NP`, with weights and lines that choose the rules."""

import attrs

import abstractgrammar as ag
from formalisms.ccg.categories import Category
from formalisms.ccg.grammar import CCG
from formalisms.ccg.statements import ENTRY_ARROW, Reader
from formalisms.ccg.steps import START, VERSION, SteppedCCG
from formalisms.common.doubts import warn_of_comment_sign
from formalisms.common.starts import doubt_default_start
from formalisms.common.versions import check_version


def read(source: ag.Source, start: str | None) -> CCG | SteppedCCG:
    """Read a lexicon. Without `%start`, the first primitive category is the start."""
    check_version(source, VERSION)
    warn_of_comment_sign(source, "#", ENTRY_ARROW, "a word cannot hold this sign")
    reader = Reader(source, {}, {})
    settled = list(source.settle_weights(reader.entries()))
    lines = [(word, category, weight, sense) for _, (word, category, sense), weight in settled]
    if not lines:
        raise source.error("the file holds no words, such as: sleeps => S\\NP")
    if not (reader.starts or reader.primitives):
        raise source.error("the file declares no primitive categories, such as: :- S, NP")
    starts = reader.starts or [Category(next(iter(reader.primitives)))]
    if start is not None:
        try:
            starts = [Reader(ag.Source(start), reader.primitives, reader.families).only_category()]
        except ag.ReadError as error:
            raise source.error(f"in the start category {start}: {error.cause}") from None
    elif not reader.starts and (first := lines[0][1]).is_ground:
        uses = ((c.target, [part.target for part in c.walk()]) for _, c, _, _ in lines)
        doubt_default_start(source, starts[0].target, first.target, settled[0][0], uses)
    grammar = CCG(lines, starts, raisings=reader.raisings, **attrs.asdict(reader.combinators))
    steps = {step: w for step, w in reader.steps.items() if start is None or step[0] != START}
    return SteppedCCG(grammar, steps) if reader.steps else grammar
