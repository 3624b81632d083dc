"""What treebanks hold besides their words."""

import contextlib
import warnings

import pytest
from damage import EDITS, edited, seeded
from hypothesis import given

import abstractgrammar as ag
from abstractgrammar.files.treebanks import read_trees, treebank_text

AUTO = r"""ID=1 PARSER=GOLD NUMPARSE=1
(<T S 1 2> (<L NP N N bats NP>) (<T S\NP 0 2> (<L (S\NP)/NP V V see (S\NP_1)/NP_2>) (<L NP N N > NP>) ) )
"""  # noqa: E501
EXPORT = "#BOS 1\n#600 X -- -- 1000\nand X -- -- 500\n#1750 X -- -- 500\n#500 A -- -- 1000\n"


def read(text):
    lines = enumerate(map(treebank_text, text.split("\n")), start=1)
    return [tree.bracket() for _, tree in read_trees(lines, "trees")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("( (CODE <P_1>))\n( (S (N a) (CODE {note})) (ID tale,1))", ["(ROOT (S (N a)))"]),
        ("( (METADATA (AUTHOR x)) (S (N a)) (ID 1))", ["(ROOT (S (N a)))"]),
        ("(ROOT (CODE a) (ID b))", ["(ROOT (CODE a) (ID b))"]),
        ("( (S (CODE a) (ID b)))", ["(ROOT (S (CODE a) (ID b)))"]),
        ("(S\n (N a)) (p=1e-05)\n(S b) [0.5] (S c)", ["(S (N a))", "(S b)", "(S c)"]),
        ("(S\xa0a\xa0b (N 1\xa0000))", ["(S a b (N 1_000))"]),
        (EXPORT + "#1000 B -- -- 0\n#EOS", ["(ROOT (B (X #600) (A (X and) (X #1750))))"]),
        (AUTO, [r"(S (NP bats) (S\NP (-LRB-S\NP-RRB-/NP see) (NP >)))"]),
    ],
)
def test_only_words_are_read_as_words(text, expected):
    assert read(text) == expected


def test_words_in_brackets_of_their_own():
    trees = ["(S (N (owls)) (V hoot))"]
    with pytest.warns(ag.GrammarWarning, match="--leaves bracketed"):
        assert not ag.parse(ag.estimate(trees), "owls hoot")
    assert ag.parse(ag.estimate(trees, leaves="bracketed"), "owls hoot").log_inside() == 0


def test_another_kind_of_auto_file_is_refused_by_name():
    with pytest.raises(ag.ReadError, match="CCGbank's AUTO format"):
        read("(<L NP bats bat N O I-NP NP>)")


def test_damaged_files_are_read_or_refused(tmp_path):
    @seeded
    @given(EDITS)
    def check(edits):
        for text in AUTO, "( (S (N a\xa0b) (CODE c)) (ID 1)) (p=0.5)":
            (tmp_path / "trees").write_bytes(edited(text, edits))
            with contextlib.suppress(ag.Error), warnings.catch_warnings(action="ignore"):
                assert ag.estimate(tmp_path / "trees").rules

    check()
