"""An exception inside a plugin reaches the user with the method and arguments that raised it."""

import runpy

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.testing import check_grammar

PLUGIN = """
import abstractgrammar as ag

class Faulty:
    def startstates(self): return ["start"]
    def startcategories(self): return ["S"]
    def tran_possible(self, state, symbol): return state == "start" and symbol == ag.Terminal("a")
    def tran(self, state, symbol): return "end"
    def comp(self, state): return [ag.Completion("S")] if state == "end" else []
    def terminals(self): return ["a"]
    def {method}(self, *arguments):
        {body}
"""
RAISES, RAISES_LATE = "return 1 / 0", "yield 1 / 0"
CALLS = [
    ("startstates()", RAISES),
    ("startcategories()", RAISES_LATE),
    ("tran_possible('start', Terminal('a'))", RAISES),
    ("tran('start', Terminal('a'))", RAISES),
    ("comp('start')", RAISES),
    ("comp('start')", RAISES_LATE),
    ("terminals()", RAISES_LATE),
    ("next_symbols('end')", "return None if arguments == ('start',) else 1 / 0"),
    ("symbol_classes(Terminal('a'))", "return [] if 'vocab' in repr(arguments) else 1 / 0"),
    ("may_erase()", RAISES),
    ("explore_ahead()", RAISES),
]


@pytest.fixture(params=CALLS, ids=lambda call: call[0])
def faulty(request, tmp_path):
    """A file with a plugin, and the message that its fault should give."""
    call, body = request.param
    path = tmp_path / "faulty.py"
    path.write_text(PLUGIN.format(method=call.partition("(")[0], body=body))
    return path, f"Faulty.{call} raised ZeroDivisionError: division by zero"


def test_in_python(faulty, engine):
    path, message = faulty
    with pytest.raises(ag.PluginError) as caught:
        ag.parse(runpy.run_path(path)["Faulty"](), "a", engine)
    assert str(caught.value) == message
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_through_the_command(faulty, capsys):
    path, message = faulty
    assert run(["parse", f"{path}:Faulty", "a"]) == 2
    printed = capsys.readouterr().err
    assert message in printed
    assert "Traceback" not in printed


def test_in_the_conformance_check(faulty):
    path, message = faulty
    with pytest.raises(ag.Error, match=message.partition("(")[0]) as caught:
        check_grammar(runpy.run_path(path)["Faulty"]())
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("method", "body", "message"),
    [
        ("show_category", RAISES, "show_category("),
        ("tree_views", RAISES, "Faulty.tree_views() raised ZeroDivisionError"),
        ("tree_views", "return []", "must return a dict"),
        ("tree_views", "return {'derivation': lambda _: 1 / 0}", "raised ZeroDivisionError"),
        ("tree_views", "return {'derivation': lambda _: 3}", "must return an ag.Tree; got 3"),
        ("tree_views", "return {'derivation': lambda _: ag.Tree('S', 'a')}", "a Leaf for a word"),
    ],
)
@pytest.mark.parametrize("command", [["parse"], ["trace", "--format", "html"]])
def test_faulty_drawing_code_is_named(tmp_path, capsys, method, body, message, command):
    path = tmp_path / "faulty.py"
    path.write_text(PLUGIN.format(method=method, body=body))
    assert run([*command, f"{path}:Faulty", "a"]) == 2
    assert message in capsys.readouterr().err
