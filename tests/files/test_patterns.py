"""Before Python 3.11.5, `(?:...)*+` keeps what a failed round has read. `(?>...)*+` does not."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
TOKEN = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]])*\]|\(\?>|\(|\)(?:(?:[*+?]|\{\d*,\d*\})\+)?")


def has_possessive_plain_group(pattern):
    opened = []
    for token in TOKEN.findall(pattern):
        if token[0] == "(":
            opened.append(token)
        elif token[0] == ")" and opened and opened.pop() == "(" and token != ")":
            return True
    return False


def texts(path):
    """Each string in a module, with a letter for whatever an f-string fills in."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.JoinedStr):
            yield "".join(p.value if isinstance(p, ast.Constant) else "x" for p in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def test_the_search_knows_such_a_group():
    assert has_possessive_plain_group(r"(?:(?!::)[^\s(])++")
    assert not has_possessive_plain_group(r"(?>(?!::)[^\s(])++\)*+")


def test_every_possessive_group_is_atomic():
    paths = [*ROOT.glob("abstractgrammar/**/*.py"), *ROOT.glob("formalisms/**/*.py")]
    found = {text for path in paths for text in texts(path) if has_possessive_plain_group(text)}
    assert found <= {"()*+?"}  # the operators of regular rules, which are no pattern
