"""What the page's worker answers. Questions and answers are JSON, and need no browser."""

import json

from abstractgrammar.playground.colours import colours
from abstractgrammar.playground.editors import failure, remarks
from abstractgrammar.playground.languages import next_words
from abstractgrammar.playground.panes import PANES
from abstractgrammar.playground.questions import Cache, Question, Record

_TOPICS = {"colours": colours, "next": next_words} | {pane.name: pane.answer for pane in PANES}


class Answerer:
    """Answers questions about the page's state, and keeps the last grammar of each editor."""

    def __init__(self) -> None:
        self._cache: Cache = {}

    def answer_json(self, question: str) -> str:
        """`answer`, from text to text."""
        return json.dumps(self.answer(**json.loads(question)))

    def answer(self, topic: str, state: Record, run: int = 0) -> Record:
        """The answer on "colours", "next" or a pane. If there is none, it holds an `error`."""
        question = Question(state, run, self._cache)
        with remarks() as said:
            try:
                found = _TOPICS[topic](question)
            except (Exception, SystemExit) as error:
                found = {"error": failure(error)}
        return found | {"remarks": list(dict.fromkeys([*question.remarks, *said]))}
