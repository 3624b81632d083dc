"""What to do with each sentence, here or in a worker."""

from collections.abc import Callable
from typing import Any, NamedTuple

from abstractgrammar.errors import Error, LimitError
from abstractgrammar.limits import time_limit


class Job(NamedTuple):
    """All that a worker needs, but for the sentences."""

    function: Callable[[Any, Any], Any]
    context: Any
    timeout: float | None

    def answer(self, sentence: object) -> Any:
        """The function's result, or the `Error` that it raised."""
        try:
            with time_limit(self.timeout):
                return self.function(self.context, sentence)
        except Error as error:
            return error
        except MemoryError:
            return LimitError("out of memory; a lower --max-chart-items stops sooner")
