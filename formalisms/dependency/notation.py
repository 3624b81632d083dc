"""The `.dep` notation. Each statement lists the choices of one distribution.

root = VERB
VERB = "sleeps" [0.4] | "dreams" [0.6]
VERB left = NOUN as nsubj then full
VERB left full = ADV [0.1] | stop [0.9]
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import attrs

import abstractgrammar as ag
from formalisms.common.doubts import warn_of_twins
from formalisms.common.spelling import decimal, read_back, spell_words
from formalisms.common.versions import VERSION_LINE, check_version
from formalisms.dependency.automata import KEYWORDS, START, Move
from formalisms.dependency.grammar import DependencyGrammar
from formalisms.dependency.halves import Choice

_NAME_END = r"(?=[\s=|\[\]#%]|\Z)"
_NAME = r"[^\s=|\[\]#%]++"
_SPACE = r"[^\S\n]++|[#%][^\n]*+"
_BAR = r"(?>\s++|[#%][^\n]*+)*+\|(?>\s++|[#%][^\n]*+)*+"  # a line may break on either side
_START_LINE = r"(?m)^[ \t]*+%start[ \t]++(\S++)"
_LINE_WIDTH = 100


@attrs.frozen
class _Root:
    tag: str


@attrs.frozen
class _Word:
    tag: str
    word: str


Entry = _Root | _Word | Move


def read(source: ag.Source, start: str | None) -> DependencyGrammar:
    """The grammar of a source. With `start`, that tag is the only root."""
    check_version(source)
    roots: dict[str, float] = {}
    words: defaultdict[str, dict[str, float]] = defaultdict(dict)
    moves: list[Move] = []
    offsets: dict[Entry, int] = {}
    for offset, entry, weight in source.settle_weights(_entries(ag.Scanner(source, _SPACE))):
        if offsets.setdefault(entry, offset) != offset:
            raise source.error("this choice is written twice; give it one weight", offset)
        if isinstance(entry, _Root):
            roots[entry.tag] = weight
        elif isinstance(entry, _Word):
            words[entry.tag][entry.word] = weight
        else:
            moves.append(attrs.evolve(entry, weight=weight))
    declared = None if start is not None else re.search(_START_LINE, source.text)
    start = declared[1] if declared else start
    if not roots and start is None:
        raise source.error("no tag can head a sentence; add a line such as: root = VERB")
    grammar = DependencyGrammar(roots if start is None else [start], moves, words)
    if start is not None and not any(start in _tags(entry) for entry in offsets):
        place = declared.start(1) if declared else None
        raise source.error(f"the start {start} is no tag of this grammar", place)
    _warn_of_doubts(source, offsets)
    return grammar


def _entries(scanner: ag.Scanner) -> Iterator[tuple[int, Entry, float | None]]:
    while not scanner.at_end():
        if scanner.accept(r"\n"):
            continue
        tag = None if _keyword(scanner, "root") else _name(scanner, "a tag, or root")
        side = None if tag is None else _keyword(scanner, "left|right")
        state = START if not side or scanner.peek(r"=|\n|\Z") else _name(scanner, "a state or '='")
        scanner.expect("=", "'='" if side or tag is None else "left, right or '='")
        while True:
            offset = scanner.offset
            entry: Entry
            if tag is None:
                entry = _Root(_name(scanner, "a tag"))
            elif side is None:
                entry = _Word(tag, _name(scanner, "a word", keywords=()))
            else:
                entry = _move(scanner, tag, side, state)
            yield offset, entry, scanner.bracketed_weight()
            if not scanner.accept(_BAR):
                break
        scanner.expect(r"\n|\Z", "'|' or the end of the line")


def _move(scanner: ag.Scanner, head: str, side: str, state: str) -> Move:
    if _keyword(scanner, "stop"):
        return Move(head, side, state=state)
    if _keyword(scanner, "then"):
        return Move(head, side, state=state, target=_name(scanner, "a state after then"))
    dependent = _name(scanner, "a tag, then or stop")
    label = _name(scanner, "a label", keywords=()) if _keyword(scanner, "as") else ""
    target = _name(scanner, "a state after then") if _keyword(scanner, "then") else None
    return Move(head, side, dependent, label=label, state=state, target=target)


def _keyword(scanner: ag.Scanner, pattern: str) -> str | None:
    match = scanner.accept(f"(?:{pattern}){_NAME_END}")
    return match[0] if match else None


def _name(scanner: ag.Scanner, what: str, keywords: tuple[str, ...] = KEYWORDS) -> str:
    offset, name = scanner.offset, scanner.quoted()
    if name is None:
        name = scanner.expect(_NAME, what)[0]
        if name in keywords:
            scanner.fail(f"expected {what}; as a name, {name} needs quotes", offset)
    if not name.strip():
        scanner.fail(f"expected {what} between the quotes", offset)
    return name


def _tags(entry: Entry) -> list[str]:
    return (
        [*filter(None, [entry.head, entry.dependent])] if isinstance(entry, Move) else [entry.tag]
    )


def _warn_of_doubts(source: ag.Source, offsets: dict[Entry, int]) -> None:
    """A misspelt tag would be a word of its own, and a misspelt state one that stops."""
    moves = [entry for entry in offsets if isinstance(entry, Move)]
    with_words = dict.fromkeys(entry.tag for entry in offsets if isinstance(entry, _Word))
    others: dict[str, int] = {}
    for entry, offset in offsets.items():
        for tag in _tags(entry):
            if tag not in with_words:
                others.setdefault(tag, offset)
    rest = warn_of_twins(source, others, with_words, "the tag {} has no words")
    if with_words and (tag := next(filter(str.isupper, rest), "")):
        source.warn(f"the tag {tag} has no words, so it is its own word", others[tag])
    reached = {(move.head, move.side, move.target) for move in moves}
    for move in moves:
        if move.state != START and (move.head, move.side, move.state) not in reached:
            source.warn(f"no move leads to the state {move.source()}", offsets[move])
            break


def write(grammar: ag.AbstractGrammar) -> str:
    """One statement for each distribution."""
    if not isinstance(grammar, DependencyGrammar):
        raise ag.GrammarError("it is not made of head automata")
    spell_words(grammar.terminals())
    is_weighted = any(rule.weight != 1 for rule in grammar.rules)
    statements: defaultdict[str, list[str]] = defaultdict(list)
    for rule in grammar.rules:
        if isinstance(choice := rule.label, Choice):
            weight = f" [{decimal(rule.weight)}]" if is_weighted else ""
            statements[choice.distribution].append(choice.outcome + weight)
    lines = [VERSION_LINE]
    for distribution, outcomes in statements.items():
        line = f"{distribution} = {' | '.join(outcomes)}"
        lines.append(
            line if len(line) <= _LINE_WIDTH else f"{distribution} = " + "\n  | ".join(outcomes)
        )
    return read_back("".join(f"{line}\n" for line in lines), read, grammar)
