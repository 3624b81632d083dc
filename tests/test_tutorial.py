"""The notebook is the tutorial's page, and its cells run and draw."""

import ast

import nbformat
from tutorial_notebook import NOTEBOOK, notebook_text


def test_the_notebook_is_made_from_the_page():
    is_current = NOTEBOOK.read_text("utf-8") == notebook_text()
    assert is_current, "run: python tests/support/tutorial_notebook.py"


def test_the_notebook_runs_and_draws(tmp_path, monkeypatch):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    monkeypatch.chdir(tmp_path)
    names, pictures = {}, []
    for cell in notebook.cells:
        if cell.cell_type == "code":
            code = ast.parse(cell.source)
            last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
            exec(compile(code, cell.id, "exec"), names)
            shown = last and eval(ast.unparse(last), names)
            if hasattr(shown, "_repr_html_"):
                pictures.append(shown._repr_html_())
    for picture, tag in zip(pictures, ("<iframe", "<svg", "<table"), strict=True):
        assert tag in picture
