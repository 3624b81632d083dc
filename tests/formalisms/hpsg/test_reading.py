"""TDL and the other files: what is read, and how a mistake is shown."""

import random
import shutil
import sys
from contextlib import suppress

import pytest
from damage import edited
from small_hpsg import SMALL_HPSG

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.files.registry import examples
from abstractgrammar.playground.website import menu


def with_block(kind, text):
    end = kind.split()[0]
    return f"{SMALL_HPSG}:begin :{kind}.\n{text}\n:end :{end}.\n"


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(examples()["hpsg"].grammar.parent, tmp_path, dirs_exist_ok=True)
    return tmp_path


def change(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


@pytest.mark.parametrize(
    ("kind", "line", "cause"),
    [
        ("type", "x := sign & [ HEAD noun ▸STEM list ].", "expected ',' or ']'"),
        ("type", "x := sign & [ STEM < noun ▸noun > ].", "the end of the list"),
        ("type", "x := sign & [ HEAD ▸].", "expected a type"),
        ("type", "x := sign ▸y := sign.", "expected a dot"),
        ("type", "x ▸sign.", "expected ':=' or ':+'"),
        ("type", 'x := sign & [ STEM < ▸"x > ].', "this quote is never closed"),
        ("type", "x := sign & ▸$.", "unexpected character"),
        ("type", "x := sign & [ HEAD ▸/ noun ].", "defaults"),
        ("type", "x := sign & [ STEM ▸^" + "a" * 60 + " ].", "token mapping"),
        ("type", "x := sign & [ HEAD ▸nuon ].", "nuon is not defined; did you mean noun?"),
        ("type", "x := sign & [ CONT.▸HOOKS hook ].", "feature HOOKS; did you mean HOOK?"),
        ("type", "x := *top* & [ ▸HEAD noun ].", "introduced by both sign and x"),
        ("type", "▸x :+ [ F noun ].", "x is not defined"),
        ("type", "▸x := x.", "its own supertype"),
        ("type", "▸x := *top* & [ F x ].", "x cannot be expanded: it would contain itself"),
        ("type", "▸x := cons & [ REST #1 & [ REST #1 ] ].", "a part of itself"),
        ("type", "x := sign & [ HEAD adj & ▸noun ].", "at HEAD, adj and noun have no common"),
        ("type", '▸:include "more".', "read from a file"),
        ("instance :status lex-entry", "▸x := sign.", "a list of strings at STEM"),
        ("instance :status rule", "▸x := sign.", "must list its daughters"),
        ("instance :status lex-rule", "x := %suffix (▸!v s) sign & [ ARGS < sign > ].", "set !v"),
    ],
)
def test_a_mistake_has_its_place(kind, line, cause):
    with pytest.raises(ag.ReadError) as caught:
        ag.loads(with_block(kind, line.replace("▸", "")))
    assert cause in caught.value.cause
    place = SMALL_HPSG.count("\n") + 2, line.index("▸") + 1
    assert (caught.value.line, caught.value.column) == place


@pytest.mark.parametrize(
    ("file", "old", "new", "blamed", "cause"),
    [
        ("types.tdl", "sg := number", "sg := numbr", "types.tdl", "numbr is not defined"),
        ("types.tdl", "sg := number.", ':include "english".', "types.tdl", "includes itself"),
        ("english.tdl", '"types"', '"kinds"', "english.tdl", "no file"),
        ("config.tdl", ":= STEM.", ":= STEM", "config.tdl", "expected a dot"),
        ("config.tdl", ":= root.", ":= top.", "config.tdl", "no instance top"),
        ("semi.vpm", "sg <> sg", "sg <> sg pl", "semi.vpm", "expected 1 value"),
        ("irregular.tab", " goose", "", "irregular.tab", "a form, a rule and a stem"),
        ("tokens.rpp", "]+", "", "config.tdl", "tokens.rpp cannot be read"),
        ("tokens.rpp", "; White", "<tokens.rpp\n;", "tokens.rpp", "includes itself"),
    ],
)
def test_a_mistake_names_its_file(folder, file, old, new, blamed, cause):
    change(folder / file, old, new)
    with pytest.raises(ag.ReadError, match=cause) as caught:
        ag.load(folder / "config.tdl")
    assert caught.value.file == str(folder / blamed)
    assert caught.value.excerpt.endswith("^")


def test_an_addendum_reaches_subtypes_that_were_read_before():
    grammar = ag.loads(with_block("type", 'sign :+ [ HEAD noun ] """Even adjectives.""".')
                       .replace("HEAD adj", "HEAD head"))  # fmt: skip
    assert ag.parse(grammar, "fine")


def test_an_entry_may_be_named_like_a_rule_or_a_root():
    entries = 'root := sign & [ STEM < "root" > ]. join := sign & [ STEM < "join" > ].'
    forest = ag.parse(ag.loads(with_block("instance :status lex-entry", entries)), "join root")
    assert forest.best().tree("rules").bracket() == "(join (join join) (root root))"
    assert forest.best().meaning()


def test_what_is_not_supported_is_named():
    with pytest.warns(ag.GrammarWarning, match="token mapping is not supported"):
        grammar = ag.loads(with_block("instance :status token-mapping-rule", ':include "tmr".'))
    assert ag.parse(grammar, "fine café")


def test_the_tokeniser_has_modules_and_includes_in_any_encoding(folder):
    (folder / "tokens.rpp").write_text(">on\n>off\n<split.rpp\n", "utf-16")
    (folder / "split.rpp").write_text(":[ /]\n", "utf-8-sig")
    (folder / "on.rpp").write_text("!ö\to\n", "utf-8")
    (folder / "off.rpp").write_text("!x\ty\n", "utf-8")
    change(folder / "config.tdl", "orth-path", 'preprocessor-modules := "on.rpp".\north-path')
    assert ag.load(folder / "config.tdl").tokenise("The/föx") == ["the", "fox"]


def test_loading_leaves_the_syntax_of_other_libraries_alone():
    regex = pytest.importorskip("regex")
    ag.load("example:hpsg")
    assert regex.compile("[[]").match("[")  # NLTK has such sets, which the later syntax refuses


def test_a_part_of_a_grammar_is_refused(folder):
    with pytest.raises(ag.ReadError, match=r"name its ace/config\.tdl"):
        ag.load(folder / "types.tdl")


def test_damaged_files_are_read_or_refused(folder):
    rng, files = random.Random(0), sorted(folder.iterdir())
    pieces = ["", ":=", ":+", "<!", "!>", "#1", '"""', "...", *' \n.,&<>[]#"()%!^/*\\']
    for path in files * 3:
        text = path.read_text("utf-8")
        edits = [(rng.randrange(9999), rng.randrange(3), rng.choice(pieces)) for _ in range(2)]
        path.write_bytes(edited(text, edits))
        with suppress(ag.Error), pytest.MonkeyPatch.context() as patch:
            patch.setattr(ag.Source, "warn", lambda *_: None)
            assert ag.load(folder / "config.tdl").startcategories() == ["root"]
        path.write_text(text, "utf-8")


def test_without_pydelphin_only_loading_fails(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "delphin.tdl", None)
    assert run(["examples"]) == 0
    assert "example:hpsg" in capsys.readouterr().out
    assert menu()
    with pytest.raises(ag.ReadError, match=r"abstractgrammar\[hpsg\]"):
        ag.load("example:hpsg")
