"""Word lattices and other automata in AT&T text format, as OpenFst, HFST and foma print it.

    SOURCE TARGET LABEL [WEIGHT]            an arc of an acceptor
    SOURCE TARGET INPUT OUTPUT [WEIGHT]     an arc of a transducer
    STATE [WEIGHT]                          a final state

The state that the first line begins with is the start.
"""

import math
import os
import re
from typing import Literal, NamedTuple

from abstractgrammar.errors import Error
from abstractgrammar.files.empty_arcs import EndlessCycleError, LogArc, without_empty_arcs
from abstractgrammar.files.foreign import foreign_refusal
from abstractgrammar.files.scanner import MINUS, Scanner
from abstractgrammar.files.source import Source
from abstractgrammar.inputs.automaton import Automaton
from abstractgrammar.inputs.scores import log
from abstractgrammar.limits import DEFAULT_LIMITS, Limits

WEIGHTS = ("cost", "probability")
LABELS = ("auto", "acceptor", "input", "output")
_EPSILONS = ("<eps>", "<epsilon>", "<EPS>", "@0@", "@_EPSILON_SYMBOL_@", "ε", "ϵ")
_INTEGER = re.compile(r"[0-9]{1,100}")
_LIKE_A_NUMBER = re.compile(
    rf"[-+{MINUS}]?(?:[.\d][-+{MINUS}.,/\deE]*|(?i:inf|infinity|nan)|∞|BadNumber)"
)


class _Field(NamedTuple):
    text: str
    offset: int


def load_lattice(
    path: str | os.PathLike[str],
    *,
    weights: Literal["cost", "probability"] = "cost",
    labels: Literal["auto", "acceptor", "input", "output"] = "auto",
    symbols: str | os.PathLike[str] | None = None,
    epsilon: str | None = None,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Automaton:
    """Read an automaton in AT&T text format. Empty arcs are joined to the others.

    Args:
        path: The file.
        weights: A "cost" is a negated natural logarithm; a "probability" is any plain weight.
        labels: Whether the file is an "acceptor", or a transducer with the words on its "input"
            or "output" side. By default this is told from the columns.
        symbols: A symbol table, with a word and its number on each line, for numeric labels.
        epsilon: The label of empty arcs, in place of `<eps>`, `@0@` and the other usual ones.
        encoding: The files' encoding; by default, detected.
        limits: Bounds on the size of the file and of the automaton.
    """
    for option, value, choices in (("weights", weights, WEIGHTS), ("labels", labels, LABELS)):
        if value not in choices:
            raise Error(f"{option} is one of {', '.join(choices)}; got {value!r}")
    source = Source.from_file(path, encoding, limits)
    if refusal := foreign_refusal(source.text, source.name):
        raise refusal
    lines = [line for line in _fields(source) if not line[0].text.startswith("#")]
    if not lines:
        raise source.error("the file is empty")
    ends = [[_state(source, field) for field in line[: 1 + (len(line) > 2)]] for line in lines]
    arc_lines = [line for line in lines if len(line) > 2]
    table = None if symbols is None else Source.from_file(symbols, encoding, limits)
    if labels == "auto" and table is not None and _numbers_its_words(arc_lines, _symbols(table)):
        labels = "input"
    column, width = _columns(source, arc_lines, labels)
    words = iter(_words(source, [line[column] for line in arc_lines], table, epsilon))
    scanner = Scanner(source, skip=" ")
    arcs: list[LogArc] = []
    finals: dict[int, float] = {}
    for line, states in zip(lines, ends, strict=True):
        written = line[width if len(states) == 2 else 1 :]
        weight = _log_weight(scanner, written[0], weights) if written else 0.0
        if len(states) == 2:
            arcs.append(LogArc(states[0], next(words), states[1], weight))
        elif finals.setdefault(states[0], weight) != weight:
            raise source.error("this state already has another final weight", line[0].offset)
    if not finals:
        raise source.error("no state is final; add a line that holds just its number")
    try:
        return without_empty_arcs(ends[0][0], arcs, finals, source)
    except EndlessCycleError as cycle:
        place = next(line[0].offset for line in arc_lines if int(line[0].text) == cycle.state)
        cause = f"a cycle of empty arcs leads to state {cycle.state} in infinitely many ways"
        if any(arc.log_weight for arc in arcs):
            raise source.error(f"{cause}, whose weights have no finite sum", place) from None
        source.warn(f"{cause}; as there are no weights, they count as one", place)
        return without_empty_arcs(ends[0][0], arcs, finals, source, count_once=True)


def _fields(source: Source) -> list[list[_Field]]:
    return [
        [_Field(match[0], offset + match.start()) for match in re.finditer(r"\S+", line)]
        for offset, line in source.lines()
    ]


def _state(source: Source, field: _Field) -> int:
    if field.text == "--":
        raise source.error("a second automaton begins here; a file may hold one", field.offset)
    if not _INTEGER.fullmatch(field.text):
        raise source.error(f"expected a state's number, not {field.text[:40]!r}", field.offset)
    return int(field.text)


def _columns(source: Source, lines: list[list[_Field]], labels: str) -> tuple[int, int]:
    """The column of the words, and the number of columns before the weight."""
    is_acceptor = _is_acceptor(source, lines) if labels == "auto" else labels == "acceptor"
    width, form = (3, "LABEL") if is_acceptor else (4, "INPUT OUTPUT")
    for line in lines:
        if not width <= len(line) <= width + 1:
            cause = f"expected SOURCE TARGET {form} [WEIGHT], not {len(line)} fields"
            raise source.error(cause, line[0].offset)
    unequal = (line for line in lines if line[2].text != line[3].text)
    if labels == "auto" and not is_acceptor and (first := next(unequal, None)):
        cause = "this transducer's sides differ, and its input is read; choose a side"
        source.warn(f"{cause} with --lattice-labels or labels=", first[0].offset)
    return 3 if labels == "output" else 2, width


def _is_acceptor(source: Source, lines: list[list[_Field]]) -> bool:
    """Four fields may be either kind of arc, so all lines are consulted."""
    for line in lines:
        if len(line) != 4:
            return len(line) == 3
    if all(line[2].text == line[3].text for line in lines):
        return False
    if all(_INTEGER.fullmatch(field.text) for line in lines for field in line[2:]):
        raise source.error(
            "cannot tell whether the fourth field is a weight or an output label; "
            "say acceptor, input or output with --lattice-labels or labels=",
            lines[0][3].offset,
        )
    if _may_be_output_numbers(source, lines):
        source.warn(
            "the fourth field is read as a weight, but may be the number of an output label, as "
            "fstprint --isymbols gives it; say acceptor or input with --lattice-labels or labels=",
            lines[0][3].offset,
        )
    return all(_LIKE_A_NUMBER.fullmatch(line[3].text) for line in lines)


def _may_be_output_numbers(source: Source, lines: list[list[_Field]]) -> bool:
    """Whether each fourth field is whole, and follows fstprint's tab or goes with its word."""
    pairs = {(line[2].text, line[3].text) for line in lines}
    is_printed = source.text[lines[0][3].offset - 1] == "\t"
    are_whole = all(_INTEGER.fullmatch(number) for _, number in pairs)
    return are_whole and (is_printed or len(dict(pairs)) == len(pairs))


def _numbers_its_words(lines: list[list[_Field]], names: dict[int, str]) -> bool:
    """Whether each arc has a word, and then that word's number in the symbol table."""
    pairs = {(name, str(number)) for number, name in names.items()}
    return all(len(line) > 3 and (line[2].text, line[3].text) in pairs for line in lines)


def _words(
    source: Source, labels: list[_Field], table: Source | None, epsilon: str | None
) -> list[str | None]:
    """The word of each label, or None if it is empty."""
    empty = set(_EPSILONS if epsilon is None else [epsilon])
    words = [label.text for label in labels]
    is_numeric = all(map(_INTEGER.fullmatch, words))
    if table is not None:
        names = _symbols(table)
        empty.add(names.setdefault(0, _EPSILONS[0]))
        for index, label in enumerate(labels if is_numeric else ()):
            if int(label.text) not in names:
                raise source.error(f"the label {label.text} is not in {table.name}", label.offset)
            words[index] = names[int(label.text)]
    elif is_numeric and epsilon is None and "0" in words:
        cause = "the label 0 is read as a word; if labels are numbered, give their symbol table"
        source.warn(f"{cause} with --lattice-symbols or symbols=", labels[words.index("0")].offset)
    return [None if word in empty else word for word in words]


def _symbols(table: Source) -> dict[int, str]:
    names: dict[int, str] = {}
    if not table.text.strip():
        raise table.error("the file is empty")
    for line in _fields(table):
        if len(line) != 2 or not _INTEGER.fullmatch(line[1].text):
            raise table.error("expected a symbol and its number", line[0].offset)
        if names.setdefault(int(line[1].text), line[0].text) != line[0].text:
            raise table.error("another symbol has this number", line[1].offset)
    return names


def _log_weight(scanner: Scanner, field: _Field, weights: str) -> float:
    if weights == "probability":
        return log(scanner.weight_from(*field))
    if field.text.lower().removeprefix("+") in ("inf", "infinity", "∞"):
        return -math.inf
    if field.text.startswith(("-", *MINUS)):
        return scanner.weight_from(field.text[1:], field.offset)
    return -scanner.weight_from(*field)
