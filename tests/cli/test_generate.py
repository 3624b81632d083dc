import json
import subprocess
import sys

import pytest

from abstractgrammar.cli.main import run


def generate(capsys, *arguments):
    status = run(["generate", *map(str, arguments)])
    out, err = capsys.readouterr()
    return status, out.splitlines(), err


def test_bounds(capsys):
    expected = (0, ["", "a a", "b b"], "")
    assert generate(capsys, "example:copy-tag", "--max-length", 3) == expected
    assert generate(capsys, "example:copy-tag", "--limit", 3) == expected
    _, lines, _ = generate(capsys, "example:copy-mg", "--limit", 2, "--format", "json")
    assert list(map(json.loads, lines)) == [{"sentence": ""}, {"sentence": "a a"}]


def test_the_bare_command_gives_a_finite_language_whole_and_a_glimpse_of_another(capsys, tmp_path):
    (tmp_path / "g.cfg").write_text("S -> X X X X X X X X\nX -> 'a' | 'b'")
    status, lines, err = generate(capsys, tmp_path / "g.cfg")
    assert (status, len(lines), err) == (0, 256, "")
    for name, shown in (("copy-mcfg", 100), ("doubling", 6)):
        status, lines, err = generate(capsys, f"example:{name}")
        assert (status, len(lines)) == (0, shown)
        assert f"only the first {shown} " in err


def test_no_sentence_is_a_clean_no(capsys):
    status, lines, err = generate(capsys, "example:telescope", "--max-length", 1)
    assert (status, lines) == (1, []) and "no sentence" in err


def test_samples_repeat_with_a_seed(capsys):
    first = generate(capsys, "example:telescope", "--sample", 9, "--seed", 4)
    assert first == generate(capsys, "example:telescope", "--sample", 9, "--seed", 4)
    assert (first[0], len(first[1])) == (0, 9)


@pytest.mark.parametrize(
    "options", ["--seed 1", "--sample 1 --limit 1", "--limit -1", "--all --timeout 0.000001"]
)
def test_mistakes(capsys, options):
    status, _, err = generate(capsys, "example:copy-mg", *options.split())
    assert status == 2 and err


def test_a_closed_pipe_ends_it_quietly():
    command = [sys.executable, "-m", "abstractgrammar", "generate", "example:arithmetic", "--all"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"1\n"
        process.stdout.close()
        assert process.wait(60) == 141
        assert process.stderr.read() == b""
