"""Calls into a grammar's own code, with errors that say which call went wrong."""

import reprlib
from collections.abc import Iterable, Sized
from itertools import islice
from typing import Any

from abstractgrammar.errors import GrammarError, LimitError, plugin_failure
from abstractgrammar.limits import check_time
from abstractgrammar.support.ordering import in_order

_CHUNK, _MOST_YIELDED = 1000, 2_000_000

_short = reprlib.Repr()
_short.maxother = _short.maxstring = 120


def describe_call(grammar: object, method: str, *arguments: object) -> str:
    """The call as it would be written in Python."""
    return f"{type(grammar).__name__}.{method}({', '.join(map(_short.repr, arguments))})"


def failure(error: Exception, grammar: object, method: str, *arguments: object) -> Exception:
    """What to raise when a grammar's method raised `error`."""
    return plugin_failure(error, describe_call(grammar, method, *arguments))


def ask(grammar: object, method: str, *arguments: object) -> Any:
    """Call a method of the grammar."""
    try:
        return getattr(grammar, method)(*arguments)
    except Exception as error:
        raise failure(error, grammar, method, *arguments) from error


def ask_all(grammar: object, method: str, *arguments: object) -> list[Any]:
    """Call a method that gives an iterable, and list its values in a stable order."""
    return listed(ask(grammar, method, *arguments), grammar, method, *arguments)


def listed(answer: Iterable[Any], grammar: object, method: str, *arguments: object) -> list[Any]:
    """List what a method returned. A generator's own code only runs now."""
    if type(answer) is list:
        return answer
    if type(answer) is tuple or type(answer) is dict:
        return list(answer)
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        call = describe_call(grammar, method, *arguments)
        raise GrammarError(f"{call} must return a list or other iterable; got {answer!r}")
    try:
        if isinstance(answer, Sized):
            return in_order(answer)
        unread = iter(answer)
        values = list(islice(unread, _CHUNK))
        while _CHUNK <= len(values) <= _MOST_YIELDED and (chunk := list(islice(unread, _CHUNK))):
            check_time()
            values += chunk
    except Exception as error:
        raise failure(error, grammar, method, *arguments) from error
    if len(values) > _MOST_YIELDED:
        call = describe_call(grammar, method, *arguments)
        raise LimitError(f"{call} seems to yield without end; if it does not, return a list")
    return values


def ask_distinct(grammar: object, method: str) -> list[Any]:
    """Call a method that gives a set of hashable values, in whatever form."""
    values = ask_all(grammar, method)
    try:
        return list(dict.fromkeys(values))
    except TypeError as error:
        call = describe_call(grammar, method)
        raise GrammarError(f"{call} must give hashable values: {error}") from None


def ask_vocabulary(grammar: object, purpose: str) -> list[Any]:
    """The grammar's words, which `purpose` needs."""
    if getattr(grammar, "terminals", None) is None:
        source = grammar
        while source is not None:  # a derived grammar has the reason of the one it is made from
            if reason := getattr(source, "why_no_terminals", None):
                raise GrammarError(f"{purpose} needs a list of the grammar's words, but {reason}")
            source = getattr(source, "source", None)
        raise GrammarError(
            f"{purpose} needs the grammar's vocabulary: "
            f"add the method terminals() to {type(grammar).__name__}"
        )
    return ask_distinct(grammar, "terminals")


def states_after(grammar: object, children: Iterable[object]) -> list[Any]:
    """The states to which these children lead from a start state."""
    states = ask_distinct(grammar, "startstates")
    for child in children:
        possible = [state for state in states if ask(grammar, "tran_possible", state, child)]
        states = [ask(grammar, "tran", state, child) for state in possible]
    return states


def completions_after(grammar: object, children: Iterable[object]) -> list[Any]:
    """The completions of the rules with just these children."""
    states = states_after(grammar, children)
    return [completion for state in states for completion in ask_all(grammar, "comp", state)]
