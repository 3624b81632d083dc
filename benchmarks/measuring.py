"""One measurement in a process of its own. It runs in the peers' environments too."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Solver = Callable[[list[str]], Any]


def serve(loaders: dict[str, Callable[[Path], Solver]]) -> None:
    """Do the job on standard input, and print what it took."""
    job = json.load(sys.stdin)
    began = time.process_time()
    solve = loaders[job["task"]](Path(job["grammar"]))
    loaded = time.process_time()
    answers = [solve(words) for words in job["sentences"]]
    done = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    result = {"load": loaded - began, "parse": done - loaded, "mb": megabytes, "answers": answers}
    print(json.dumps(result))


def measure(
    python: str | Path, script: str, task: str, grammar: Path, sentences: list[list[str]]
) -> dict[str, Any]:
    """Have a script that calls `serve` do one job."""
    job = json.dumps({"task": task, "grammar": str(grammar), "sentences": sentences})
    command = [str(python), str(Path(__file__).with_name(script))]
    done = subprocess.run(command, input=job, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])
