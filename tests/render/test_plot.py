import pytest

import abstractgrammar as ag


def test_the_figure_holds_the_tables_values():
    pytest.importorskip("matplotlib")
    table = ag.surprisal(ag.load("example:telescope"), "she saw the star")
    left, right = table.plot().axes
    for bars, column in zip(left.containers, ["surprisal", "entropy_reduction"], strict=True):
        assert [bar.get_height() for bar in bars][1:] == [row[column] for row in table[1:]]
    assert list(right.lines[0].get_ydata()) == [row["entropy"] for row in table]
    assert [text.get_text() for text in left.get_xticklabels()][1:] == ["she", "saw", "the", "star"]
