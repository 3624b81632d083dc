"""Running the installed command as a user would."""

import json
import subprocess
import sys


def run(*arguments, **options):
    command = [sys.executable, "-m", "abstractgrammar", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]
