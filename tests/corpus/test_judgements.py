import pytest

from abstractgrammar.corpus.judgements import read_judgement


@pytest.mark.parametrize(
    ("line", "words", "is_grammatical"),
    [
        ("a b", ("a", "b"), True),
        ("*a b", ("a", "b"), False),
        ("  * a * b", ("a", "*", "b"), False),
        ("*", (), False),
        (r"\* a", ("*", "a"), True),
        (r"*\*a", ("*a",), False),
        (r"\\*a", (r"\*a",), True),
        (r"\a", (r"\a",), True),
        (["*", 1], ("*", 1), True),
    ],
)
def test_marks(line, words, is_grammatical):
    assert read_judgement(line) == (words, is_grammatical)
