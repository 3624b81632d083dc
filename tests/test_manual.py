"""The manual agrees with the commands, and its tables of contents with its pages."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import command_reference
import pytest
from command_line import run

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def test_the_command_reference_is_current():
    written = command_reference.PAGE.read_text("utf-8")
    assert written == command_reference.page_text(), "run tests/support/command_reference.py"


def linked_from(page):
    links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    targets = {page.parent / link for link in links}
    assert [target for target in targets if not target.exists()] == []
    return targets


def test_the_readme_leads_to_the_index_and_that_to_every_page():
    assert DOCS / "index.md" in linked_from(ROOT / "README.md")
    assert set(DOCS.rglob("*.md")) - linked_from(DOCS / "index.md") == {DOCS / "index.md"}


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_javascript_example_keeps_every_digit_of_a_count():
    page = (DOCS / "how-to" / "ecosystem.md").read_text("utf-8")
    (example,) = re.findall(r"(?ms)^```javascript\n(.*?)^```$", page)
    sum_of_41 = " + ".join(["1"] * 41)
    line = run("parse", "example:arithmetic", sum_of_41, "--score=count", "--format=json").stdout
    script = f"const line = process.argv[1];\n{example}console.log(String(count));"
    printed = subprocess.check_output(["node", "-e", script, line], text=True)
    assert int(printed) == math.comb(80, 40) // 41  # the 40th Catalan number
