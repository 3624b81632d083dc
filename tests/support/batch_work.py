"""Work for batches, in a module that worker processes can import."""

import os
import signal
import warnings
from pathlib import Path

import abstractgrammar as ag
from abstractgrammar.limits import check_time


class Witness:
    """A context that notes in a folder each process that unpickles it."""

    def __init__(self, folder):
        self.folder = Path(folder)

    def __setstate__(self, state):
        vars(self).update(state)
        with (self.folder / "arrivals").open("a") as file:
            print(os.getpid(), file=file)

    def arrivals(self):
        path = self.folder / "arrivals"
        return path.read_text().split() if path.exists() else []


class UnloadableError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def work(witness, sentence):
    """Twice the sentence, unless it names a mishap."""
    if sentence == "die once" and not (witness.folder / "died").exists():
        (witness.folder / "died").touch()
        sentence = "die"
    if sentence == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if sentence == "refuse":
        raise ag.ReadError("no", "file", 3)
    if sentence == "crash":
        raise UnloadableError("this", "that")
    if sentence == "exhaust":
        raise MemoryError
    if sentence == "warn":
        warnings.warn("odd", ag.GrammarWarning, stacklevel=1)
    if sentence == "print":
        print("noise")
    while sentence == "spin":
        check_time()
    return (x for x in ()) if sentence == "unpicklable" else sentence * 2
