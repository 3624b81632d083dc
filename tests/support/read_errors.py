"""Where and why a reader refuses a text."""

import pytest

import abstractgrammar as ag


def assert_refused(text, notation, line, column, cause):
    with pytest.raises(ag.ReadError) as caught:
        ag.loads(text, notation)
    assert cause in caught.value.cause
    assert (caught.value.line, caught.value.column) == (line, column)
