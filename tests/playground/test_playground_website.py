"""The files, the folder and the server."""

import json
import re
import subprocess
import sys
import threading
import zipfile
from http.client import HTTPConnection
from io import BytesIO

import pytest

import abstractgrammar as ag
from abstractgrammar.cli.main import run
from abstractgrammar.playground.manual import cards
from abstractgrammar.playground.server import listen
from abstractgrammar.playground.website import PUBLIC_PYODIDE, first_state, website, write_website


@pytest.fixture(scope="module")
def site():
    return website()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_archive_needs_nothing_but_python(site, tmp_path):
    zipfile.ZipFile(BytesIO(site["python.zip"])).extractall(tmp_path)
    assert not list(tmp_path.rglob("*.so"))
    state = first_state() | {"second": "S -> '猫'", "maxLength": 3}
    program = f"""
import sys; sys.path.insert(0, {str(tmp_path)!a})
from abstractgrammar.playground.answers import Answerer
for topic in "parse", "comparison", "trace", "practice", "next", "generate", "surprisal":
    print(Answerer().answer(topic, {state!a}).get("error"))
print(Answerer().answer("parse", {state | {"grammar": "S -> '猫' ["}!a})["error"]["line"])
"""
    done = subprocess.run([sys.executable, "-ISB", "-c", program], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == ([*["None"] * 7, "1"], "")


def test_each_card_links_to_the_manual(site):
    links = re.findall(r'href="(manual-[^"#]+)#?([^"]*)"', site["index.html"].decode())
    assert len(links) == len(cards())
    assert all(f'id="{heading}' in site[page].decode() for page, heading in links)


def test_a_local_pyodide_takes_the_place_of_the_public_one(site, tmp_path):
    with pytest.raises(ag.Error, match="not a copy of Pyodide"):
        website(tmp_path)
    for name in "pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "numpy.whl", "diary.txt":
        (tmp_path / name).touch()
    packages = {name: {"file_name": f"{name}.whl", "depends": []} for name in ("numpy", "scipy")}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps({"packages": packages}))
    local = website(tmp_path)
    assert PUBLIC_PYODIDE.encode() in site["index.html"]
    assert b"https:" not in local["index.html"]
    assert b'"loadable": ["numpy"]' in local["index.html"]
    assert "pyodide/numpy.whl" in local
    assert "pyodide/diary.txt" not in local


def test_writing_replaces_only_what_it_wrote(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    write_website({"index.html": b"old", "in/a.js": b"a"}, tmp_path)
    write_website({"index.html": b"new", "in/a.js": b"a"}, tmp_path)
    assert (tmp_path / "index.html").read_text() == "new"
    assert (tmp_path / "notes.txt").read_text() == "mine"
    (tmp_path / "index.html").write_text("changed by hand")
    before = contents(tmp_path)
    for name in "index.html", "notes.txt", "in", "notes.txt/b.js":
        with pytest.raises(ag.Error):
            write_website({"in/a.js": b"b", name: b"newer"}, tmp_path)
    assert contents(tmp_path) == before


def test_the_command_writes_a_folder(site, tmp_path):
    assert run(["playground", "-o", str(tmp_path / "new" / "site")]) == 0
    assert all((tmp_path / "new" / "site" / name).read_bytes() == site[name] for name in site)


def test_the_server_has_only_its_own_files(site):
    with listen(site, 0) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        host, port = server.server_address

        def fetch(path, method="GET"):
            connection = HTTPConnection(host, port, timeout=10)
            connection.request(method, path)
            response = connection.getresponse()
            return response.status, response.read()

        try:
            assert host == "127.0.0.1"
            assert fetch("/?a=b") == (200, site["index.html"])
            for path in "/pyproject.toml", "/../pyproject.toml", "/%2e%2e/server.py", "/pyodide/":
                assert fetch(path)[0] == 404
            assert fetch("/", "POST")[0] == 501
            with pytest.raises(ag.Error, match=f"cannot serve on port {port}"):
                listen(site, port)
        finally:
            server.shutdown()
