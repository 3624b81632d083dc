import pytest

import abstractgrammar as ag

SENTENCE = "what the cooks cooked"


@pytest.fixture
def translated(tmp_path):
    ag.save(ag.load("example:cooks"), tmp_path / "g.mcfg")
    return tmp_path / "g.mcfg"


def test_the_dictionary_adds_views_and_changes_nothing_else(translated):
    derivation = ag.parse(ag.load(translated), SENTENCE).best()
    assert derivation.tree("mg") == ag.parse(ag.load("example:cooks"), SENTENCE).best().tree()
    translated.with_suffix(".dict").unlink()
    without = ag.parse(ag.load(translated), SENTENCE).best()
    assert without.tree() == derivation.tree()
    with pytest.raises(ag.Error, match="no view 'mg'"):
        without.tree("mg")


def test_converting_again_carries_the_dictionary_along(translated, tmp_path):
    ag.save(ag.load(translated), tmp_path / "h.mcfg", "clauses")
    entries = [sorted((tmp_path / f"{name}.dict").read_text().splitlines()) for name in "gh"]
    assert entries[0] == entries[1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(:: n)", "(:: v)", "no Minimalist operation"),
        ("(:: n)", "(:: n;: -k)", "no Minimalist operation"),
        ("(:: n)", "(:: = n)", "expected a feature after '='"),
        ("(:: n)", "noun", "expected features"),
        (" : (:: n)", "", "expected ':'"),
        ("(:: n)", "(:: n)\nt0 : (:: x)", "t0 already has another entry"),
        ("t", "u", "do not cover"),
    ],
)
def test_a_dictionary_that_does_not_fit_spoils_only_its_views(translated, old, new, cause):
    dictionary = translated.with_suffix(".dict")
    dictionary.write_text(dictionary.read_text().replace(old, new))
    derivation = ag.parse(ag.load(translated), SENTENCE).best()
    with pytest.raises(ag.ReadError, match=rf"g\.dict.*{cause}"):
        derivation.tree("xbar")


def test_an_unreadable_dictionary_is_passed_over(translated):
    translated.with_suffix(".dict").write_bytes(b"\x01\x02\x03")
    with pytest.warns(ag.GrammarWarning, match="the dictionary is not used"):
        assert ag.parse(ag.load(translated), SENTENCE)
