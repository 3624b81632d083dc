import pickle
import pkgutil
import pydoc
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import abstractgrammar as ag
import formalisms
from abstractgrammar import capabilities

REFERENCE = Path(__file__).parents[1] / "docs" / "reference"
PACKAGES = [each.name for each in pkgutil.iter_modules(formalisms.__path__, "formalisms.")]
FORMALISMS = [package for package in map(import_module, PACKAGES) if hasattr(package, "__all__")]


def test_every_public_name_exists_and_is_in_the_reference():
    page = (REFERENCE / "api.md").read_text("utf-8")
    rows = "\n".join(line for line in page.splitlines() if line.startswith("|"))
    assert sorted(re.findall(r"`(\w+)`", rows)) == sorted(ag.__all__)
    assert all(getattr(ag, name).__doc__ for name in ag.__all__)


def test_every_public_module_is_in_the_reference():
    shown = re.findall(r"(?m)^::: (\S+)$", (REFERENCE / "api.md").read_text("utf-8"))
    public = {package.__name__ for package in FORMALISMS}
    public |= {"abstractgrammar", "abstractgrammar.testing"}
    assert public - set(shown) == set()


def test_every_capability_is_in_the_guide():
    guide = (REFERENCE / "protocol.md").read_text("utf-8")
    assert [name for name in capabilities.NAMES if f"`{name}(" not in guide] == []


def test_loading_a_grammar_leaves_the_modules_of_other_formalisms_alone():
    code = (
        "import sys, abstractgrammar as ag; ag.load('example:cooks');"
        "print(*{m.split('.')[1] for m in sys.modules if re.match(r'formalisms\\.\\w+\\.', m)})"
    )
    command = [sys.executable, "-c", f"import re; {code}"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True)
    assert set(printed.stdout.split()) == {"common", "minimalist"}


def test_a_name_that_a_formalism_lacks_is_an_import_error():
    with pytest.raises(ImportError, match="Missing"):
        from formalisms.cfg import Missing  # noqa: F401


@pytest.mark.parametrize("package", FORMALISMS, ids=lambda package: package.__name__)
def test_a_formalism_shows_its_public_names_to_dir_and_help(package):
    assert {*package.__all__, "__name__"} <= set(dir(package))
    manual = pydoc.plain(pydoc.render_doc(package))
    assert [name for name in package.__all__ if not re.search(rf"\b{name}(\(| =)", manual)] == []


@pytest.mark.parametrize("name", ["abstract_cfg", "ccg", "mcfg", "minimalist", "pcw", "tag"])
def test_a_formalism_can_be_sent_to_another_process(name):
    formalism = import_module(f"formalisms.{name}").FORMALISM
    assert pickle.loads(pickle.dumps(formalism)) == formalism


def test_a_short_parse_imports_nothing_heavy():
    code = (
        "import sys; from abstractgrammar.cli.main import run;"
        "run(['parse', 'example:cooks', 'what the cooks cooked', '--score', 'count,inside']);"
        "print({'jinja2', 'matplotlib', 'networkx', 'nltk', 'numpy', 'scipy'} & set(sys.modules))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert printed.stdout.splitlines()[-1] == "set()"
