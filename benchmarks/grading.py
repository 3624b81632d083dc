"""The CPU time to grade 200 small submissions: right, ambiguous, wrong and unreadable ones.

Run it as `python benchmarks/grading.py`.
"""

import os
import subprocess
import sys
from collections import Counter
from json import loads
from pathlib import Path
from tempfile import TemporaryDirectory

EXERCISE = """version = 1
kind = "grammar"
task = "Write a grammar for the language."
max_length = 20
reference.text = "{}"
"""
# A reference, and answers in which # stands for a number, so that no two files are the same.
CLASSES = {
    "n a's and n b's": (
        "S -> 'a' S 'b' | 'a' 'b'",
        "S# -> 'a' T\nT -> S# 'b' | 'b'",
        "S# -> 'a' S# 'b' | 'a' 'b' | A\nA -> 'a' A 'b' | 'a' 'b'",
        "S#(x y) :- P(x, y).\nP('a' x, 'b' y) :- P(x, y).\nP('a', 'b').",
        "%start s#\na :: =t s#\nb :: t\nb :: L=s# t",
        "S# -> 'a' S# | S# 'b' | 'a' 'b'",
        "S# -> 'a' S# 'b' | ε",
        "S# -> 'a' 'b' | 'a' 'a' 'b' 'b'",
        "S# -> 'a' S# 'b",
    ),
    "balanced brackets": (
        "S -> 'a' S 'b' S | ε",
        "S# -> S# 'a' S# 'b' | ε",
        "S# -> S# S# | 'a' S# 'b' | ε",
        "S# -> T | ε\nT -> T T | 'a' T 'b' | 'a' 'b'",
        "S# -> 'a' S# 'b' | ε",
        "S# -> S# S# | 'a' S# 'b' | 'b' S# 'a' | ε",
    ),
}


def main() -> None:
    for name, (reference, *answers) in CLASSES.items():
        with TemporaryDirectory() as folder:
            Path(folder, "e.toml").write_text(EXERCISE.format(reference), "utf-8")
            files = [f"{number}.txt" for number in range(200)]
            for number, file in enumerate(files):
                text = answers[number % len(answers)].replace("#", str(number))
                Path(folder, file).write_text(text, "utf-8")
            command = [sys.executable, "-m", "abstractgrammar", "grade", "--format", "json"]
            before = sum(os.times()[2:4])
            done = subprocess.run([*command, "e.toml", *files], cwd=folder, capture_output=True)
            verdicts = Counter(loads(line)["verdict"] for line in done.stdout.splitlines())
            print(f"{name}: {sum(os.times()[2:4]) - before:.1f} s; {dict(verdicts)}")


if __name__ == "__main__":
    main()
