"""The playground's files, and writing them to a folder."""

import hashlib
import json
import os
import tomllib
from importlib.resources import files
from pathlib import Path

from abstractgrammar.engine.reference.orders import ORDERS
from abstractgrammar.errors import Error
from abstractgrammar.exercises.exercise import bundled_exercises
from abstractgrammar.exercises.normal_forms import NORMAL_FORMS
from abstractgrammar.files.formalism import Example
from abstractgrammar.files.loading import EXAMPLE
from abstractgrammar.files.output import write_atomically
from abstractgrammar.files.registry import examples, formalisms
from abstractgrammar.files.source import Source
from abstractgrammar.playground.archive import python_archive
from abstractgrammar.playground.editors import one_file_notations
from abstractgrammar.playground.exercises import FORM
from abstractgrammar.playground.manual import cards, manual_pages
from abstractgrammar.playground.panes import PANES
from abstractgrammar.semirings.components import reached
from abstractgrammar.support.wording import listed
from abstractgrammar.systems.system import SHIPPED, DeductionSystem
from abstractgrammar.tracing.trace import STRATEGIES

PYODIDE_VERSION = "314.0.8"
PUBLIC_PYODIDE = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
RECORD = ".playground-files.json"  # what was written, so that nothing else is ever replaced

Website = dict[str, bytes]

_FIRST_EXAMPLE = "telescope"
_ASSETS = files("abstractgrammar.playground") / "assets"
_PYODIDE_FILES = ("pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
_ON_REQUEST = ("numpy", "scipy", "networkx")


def website(pyodide: Path | None = None) -> Website:
    """Each file by its path. With a folder of Pyodide, the site holds all that it loads."""
    from jinja2 import Environment

    local, loadable = _local_pyodide(pyodide) if pyodide else ({}, list(_ON_REQUEST))
    template = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(
        (_ASSETS / "index.html").read_text("utf-8")
    )
    page = template.render(
        elsewhere="" if pyodide else PUBLIC_PYODIDE,
        notations=one_file_notations(),
        panes=PANES,
        cards=cards(),
        orders=ORDERS,
        normal_forms=NORMAL_FORMS,
        strategies=STRATEGIES,
        settings={
            "pyodide": "pyodide/" if pyodide else PUBLIC_PYODIDE,
            "loadable": loadable,
            "panes": {
                pane.name: {"fields": pane.fields, "editor": pane.editor and pane.editor.field}
                for pane in PANES
            },
            "examples": menu(),
            "exercises": exercise_menu(),
            "systems": [(name, str(DeductionSystem.load(name))) for name in SHIPPED],
            "state": first_state(),
        },
    )
    assets = [each for each in _ASSETS.iterdir() if each.name.endswith((".js", ".css"))]
    assets.append(files("abstractgrammar.render") / "assets" / "page.css")
    return {
        **{each.name: each.read_bytes() for each in assets},
        **{f"pyodide/{name}": content for name, content in local.items()},
        **manual_pages(),
        "python.zip": python_archive(),
        "index.html": page.encode(),
    }


def first_state() -> dict[str, object]:
    """All that the page holds when it is first opened. A link carries the same fields."""
    return {
        "notation": "",
        "python": (_ASSETS / "idlp.txt").read_text("utf-8"),
        "pythonSentence": "puella quoque rosam videt",
        "pane": PANES[0].name,
        **{pane.editor.field: "" for pane in PANES if pane.editor},
        **{pane.number.field: pane.number.first for pane in PANES if pane.number},
        "secondNotation": "",
        "normalForm": False,
        "order": "",  # that of the textbook
        "strategy": STRATEGIES[0],
        "view": "derivation",
        "rank": 1,
        "place": "",  # where the stepper stands
        "entries": "",  # of the chart that is being filled in
        "showsMissing": False,
        "exercise": "",  # the text of its file
        **FORM,
    } | _state_of(examples()[_FIRST_EXAMPLE])


def menu() -> list[dict[str, object]]:
    """The bundled examples, each with the fields of the state that it sets."""
    # An editor holds one file, so a formalism whose grammars always have several is left out.
    kinds = [
        k for k in formalisms().values() if not (k.notations and all(n.needs for n in k.notations))
    ]
    listed_examples = [each for kind in kinds for each in kind.examples]
    return [
        {"name": each.name, "description": each.description, "state": _state_of(each)}
        for each in sorted(listed_examples, key=lambda each: each.name != _FIRST_EXAMPLE)
    ]


def exercise_menu() -> list[dict[str, object]]:
    """The bundled exercises, each with the state in which a student begins."""
    entries: list[dict[str, object]] = []
    for name, path in bundled_exercises().items():
        keys = tomllib.loads(text := Source.from_file(path).text)
        task, kind = " ".join(keys["task"].split()), keys["kind"]
        state = {"exercise": text, "task": task, "answerIn": kind, "pane": "exercise"}
        state |= {"grammar": "", "sentence": ""}
        if kind == "system":  # a grammar on which to step through it
            state |= {"grammar": keys["grammars"][0]["text"], "normalForm": "normal_form" in keys}
        entries.append({"name": f"exercise:{name}", "state": state})
    return entries


def _state_of(example: Example) -> dict[str, object]:
    if isinstance(example.grammar, Path):
        text = Source.from_file(example.grammar).text
        return {"source": "grammar", "grammar": text, "notation": "", "sentence": example.sentence}
    name = json.dumps(EXAMPLE + example.name)
    code = f"import abstractgrammar as ag\n\ngrammar = ag.load({name})\n"
    return {"source": "python", "python": code, "pythonSentence": example.sentence}


def _local_pyodide(folder: Path) -> tuple[Website, list[str]]:
    """The files of Pyodide that the page may ask for, and the packages that are among them."""
    if absent := [name for name in _PYODIDE_FILES if not (folder / name).is_file()]:
        raise Error(
            f"{folder} is not a copy of Pyodide, since it has no {absent[0]}; "
            f"npm install pyodide@{PYODIDE_VERSION} makes one in node_modules/pyodide"
        )
    names = {*_PYODIDE_FILES, *(path.name for path in folder.glob("pyodide.asm.*js"))}
    loadable = []
    try:
        packages = json.loads((folder / "pyodide-lock.json").read_bytes())["packages"]
        for package in filter(packages.__contains__, _ON_REQUEST):
            needed = reached([package], lambda each: packages.get(each, {}).get("depends", ()))
            wheels = {Path(packages[each]["file_name"]).name for each in needed if each in packages}
            if all((folder / wheel).is_file() for wheel in wheels):
                names |= wheels
                loadable.append(package)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise Error(f"{folder / 'pyodide-lock.json'} is damaged") from None
    return {name: (folder / name).read_bytes() for name in sorted(names)}, loadable


def write_website(site: Website, folder: Path) -> None:
    """Write the files, or none if one would replace what an earlier call did not write."""
    ours = _written_before(folder / RECORD)
    digests = {name: _digest(content) for name, content in site.items()}
    in_the_way = {
        name
        for name, digest in digests.items()
        if os.path.lexists(path := folder / name)
        and not (path.is_file() and _digest(path.read_bytes()) in (digest, ours.get(name)))
    }
    parents = {(folder / name).parent for name in site}
    if blocked := [each for each in sorted(parents) if os.path.lexists(each) and not each.is_dir()]:
        raise Error(f"cannot write into {blocked[0]}: this is a file, not a folder")
    if in_the_way:
        raise Error(
            f"nothing was written, since {listed(sorted(in_the_way), 'and')} in {folder} would be "
            "lost; move what is in the way, or choose another folder"
        )
    for parent in parents:
        parent.mkdir(parents=True, exist_ok=True)
    for name, content in site.items():
        write_atomically(folder / name, content)
    write_atomically(folder / RECORD, json.dumps({"version": 1, "files": ours | digests}, indent=1))


def _written_before(record: Path) -> dict[str, str]:
    if not os.path.lexists(record):
        return {}
    try:
        content = json.loads(record.read_bytes())
        if content["version"] == 1:
            return dict(content["files"])
    except (ValueError, LookupError, TypeError):
        pass
    raise Error(f"{record} is damaged, or from a later release; move it, or choose another folder")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
