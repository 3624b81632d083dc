import pytest

import abstractgrammar as ag
from abstractgrammar.render.plot import surprisal_figure


def test_the_figure_holds_the_tables_values():
    pytest.importorskip("matplotlib")
    table = ag.surprisal(ag.load("example:telescope"), "she saw the star")
    left, right = table.plot().axes
    for bars, column in zip(left.containers, ["surprisal", "entropy_reduction"], strict=True):
        assert [bar.get_height() for bar in bars][1:] == [row[column] for row in table[1:]]
    assert list(right.lines[0].get_ydata()) == [row["entropy"] for row in table]
    assert [text.get_text() for text in left.get_xticklabels()][1:] == ["she", "saw", "the", "star"]


def test_panels_share_their_scales():
    pytest.importorskip("matplotlib")
    grammar = ag.load("example:telescope")
    tables = [ag.surprisal(grammar, each) for each in ("she", "she slept with a telescope")]
    axes = surprisal_figure(tables).axes
    scales = [(each.get_xlim(), each.get_ylim()) for each in axes]
    assert (scales[0], scales[2]) == (scales[1], scales[3])
    assert scales[0][1][1] >= max(row["surprisal"] for row in tables[1][1:])
