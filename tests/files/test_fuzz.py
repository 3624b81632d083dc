"""Whatever a file holds, a reader either reads it or raises `ag.Error`.

For a longer search, set FUZZ_EXAMPLES to the number of files for each reader.
"""

from contextlib import suppress

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given, strategies as st
from sample_files import GRAMMARS, SAMPLES, read, save, text_of

import abstractgrammar as ag

pytestmark = pytest.mark.filterwarnings("ignore::abstractgrammar.GrammarWarning")


@pytest.mark.parametrize("reader", SAMPLES)
def test_a_damaged_file_is_read_or_refused(reader, tmp_path):
    text, lexicon = text_of(reader, tmp_path), SAMPLES[reader].lexicon

    @seeded
    @given(EDITS, EDITS if lexicon else st.just([]), st.just(b"") | st.binary(max_size=3))
    def check(edits, lexicon_edits, ending):
        path = save(reader, tmp_path, edited(text, edits) + ending, edited(lexicon, lexicon_edits))
        for notation in [None, reader] if reader in GRAMMARS else [None]:
            with suppress(ag.Error):
                found = ag.load(path, notation) if reader in GRAMMARS else read(reader, path)
                assert reader not in GRAMMARS or list(found.startcategories())

    check()


def test_a_damaged_checkpoint_is_read_or_refused(tmp_path):
    grammar, path = ag.loads("S -> 'a' S | 'a'"), tmp_path / "checkpoint"
    ag.train(grammar, ["a a", "b"], rounds=1, checkpoint=path)
    text = path.read_text(encoding="utf-8")

    @seeded
    @given(EDITS)
    def check(edits):
        path.write_bytes(edited(text, edits))
        with suppress(ag.Error):
            trained = ag.train(grammar, ["a a", "b"], rounds=1, checkpoint=path).grammar
            assert list(trained.terminals()) == ["a"]

    check()
