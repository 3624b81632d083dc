"""An exercise, and its file: TOML with a task, and with what a right answer must do.

All that can be wrong with an exercise is found here, so that no student is blamed for it.
"""

import os
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from abstractgrammar.errors import Error
from abstractgrammar.exercises.keys import Keys
from abstractgrammar.exercises.normal_forms import NORMAL_FORMS
from abstractgrammar.exercises.submissions import read_grammar
from abstractgrammar.exercises.suites import Case, read_suite
from abstractgrammar.files.loading import EXAMPLE, load
from abstractgrammar.files.registry import formalisms, notations, unknown
from abstractgrammar.files.source import Source
from abstractgrammar.files.treebanks import read_trees
from abstractgrammar.forest.tree import Tree, is_in_order, shorten
from abstractgrammar.limits import time_limit
from abstractgrammar.parser import Parser
from abstractgrammar.prepared.grammar import prepared
from abstractgrammar.rules import RuleGrammar
from abstractgrammar.support.wording import listed
from abstractgrammar.systems.reading import read_system
from abstractgrammar.transform.listing import listing_within
from abstractgrammar.transform.normal_form import chomsky_normal_form

VERSION = 1
_SHARED_KEYS = ("version", "kind", "task", "max_length", "timeout", "points", "normal_form")
_KEYS = {
    "grammar": (
        *_SHARED_KEYS,
        "reference",
        "suite",
        "formalism",
        "unambiguous",
        "trees",
        "notation",
    ),
    "system": (*_SHARED_KEYS, "grammars", "items"),
}
_DEFAULT_LENGTH, _DEFAULT_SECONDS = {"grammar": 12, "system": 4}, {"grammar": 10, "system": 60}
_LONGEST, _LARGEST = 1_000, 1_000_000
_SECONDS_TO_LIST = 60


class Trial(NamedTuple):
    """A grammar on which a system is tried. The feedback quotes none that is in a file."""

    title: str
    parser: Parser
    is_secret: bool


@attrs.frozen(kw_only=True, eq=False)
class Exercise:
    """The keys of the file, with its grammars read. The manual describes each key.

    Attributes:
        items: The text of each form of item, by its shape.
        files: Those that were read for it.
    """

    kind: str
    task: str
    max_length: int
    timeout: float
    points: float
    normal_form: str | None
    reference: Parser | None = None
    suite: tuple[Case, ...] = ()
    formalisms: tuple[str, ...] = ()
    notation: str | None = None
    unambiguous: bool = False
    trees: tuple[Tree, ...] = ()
    grammars: tuple[Trial, ...] = ()
    items: dict[str, str] = attrs.Factory(dict)
    files: tuple[Path, ...] = ()


def bundled_exercises() -> dict[str, Path]:
    """The file of each `example:NAME`."""
    return {path.stem: path for path in sorted((Path(__file__).parent / "examples").glob("*.toml"))}


def load_exercise(path: str | os.PathLike[str]) -> Exercise:
    """The exercise in a file, or `example:NAME`."""
    if isinstance(path, str) and path.startswith(EXAMPLE):
        if (name := path.removeprefix(EXAMPLE)) not in (bundled := bundled_exercises()):
            raise unknown("bundled exercise", name, bundled)
        path = bundled[name]
    return _Reader(Source.from_file(path), Path(path)).read()


def read_exercise(text: str) -> Exercise:
    """The exercise in a text, which can name no file."""
    return _Reader(Source(text, "the exercise"), None).read()


class _Reader:
    def __init__(self, source: Source, path: Path | None) -> None:
        self._keys, self._path, self._files = Keys(source), path, [path] if path else []

    def read(self) -> Exercise:
        version = self._keys.needed("version", int, f"a number; write version = {VERSION}")
        if version != VERSION:
            advice = "; upgrade abstractgrammar" * (version > VERSION)
            cause = f"this exercise is in version {version}, but only version {VERSION} can be read"
            raise self._keys.error("version", cause + advice)
        kind = self._keys.needed("kind", str, '"grammar" or "system"')
        self._keys.check_choice("kind", kind, _KEYS)
        self._check_keys(kind)
        form = self._keys.get("normal_form", str, "a name in quotes", None)
        self._keys.check_choice(
            "normal_form", form, NORMAL_FORMS if kind == "grammar" else ["chomsky"]
        )
        return Exercise(
            kind=kind,
            task=self._keys.needed(
                "task", str, "the text that the student reads, in quotes"
            ).strip(),
            max_length=self._keys.number("max_length", int, _DEFAULT_LENGTH[kind], _LONGEST),
            timeout=self._keys.number("timeout", float, _DEFAULT_SECONDS[kind], _LARGEST),
            points=self._keys.number("points", float, 1, _LARGEST),
            normal_form=form,
            **(self._about_grammar() if kind == "grammar" else self._about_system(form)),
            files=tuple(self._files),
        )

    def _about_grammar(self) -> dict[str, Any]:
        reference, suite = None, self._suite()
        if "reference" in self._keys.values:
            reference = self._grammar("reference", self._keys.values["reference"])
            with self._keys.blaming("suite"):
                for case in suite:
                    if case.is_grammatical is (not reference.parse(case.sentence)):
                        raise Error(f'it disagrees with the reference on "{case.text}"')
        elif not suite:
            raise self._keys.source.error("an exercise of this kind needs a reference, or a suite")
        names = self._keys.texts("formalism")
        written = [name for name, formalism in formalisms().items() if formalism.notations]
        for name in names:
            self._keys.check_choice("formalism", name, written)
        notation = self._keys.get("notation", str, "a name in quotes", None)
        self._keys.check_choice(
            "notation", notation, [n for n, e in notations().items() if not e.needs]
        )
        return {
            "notation": notation,
            "reference": reference,
            "suite": suite,
            "formalisms": tuple(names),
            "unambiguous": self._keys.get("unambiguous", bool, "true or false", False),
            "trees": tuple(self._trees(reference)),
        }

    def _about_system(self, form: str | None) -> dict[str, Any]:
        grammars, items = [], {}
        for value in self._keys.needed("grammars", list, 'a list such as ["example:telescope"]'):
            parser = self._grammar("grammars", value)
            with self._keys.blaming("grammars"), time_limit(_SECONDS_TO_LIST):
                parser = Parser(chomsky_normal_form(parser)) if form else parser
                prepared(parser).listing()
            is_file = isinstance(value, str) and not value.startswith(EXAMPLE)
            name = f" {value}" if isinstance(value, str) else "\n" + value["text"].strip()
            title = f"the {'Chomsky normal form of the ' * bool(form)}grammar{name}"
            grammars.append(Trial(title, parser, is_secret=is_file))
        if not grammars:
            raise self._keys.error("grammars", "grammars needs at least one grammar")
        for text in self._keys.texts("items"):
            try:
                whole = f"item {text}\nitem [0]\ngoal {text}\naxiom: => [0]"
                system = read_system(Source(whole), "")
            except Error:
                cause = f'expected an item such as "[A, i, j]"; got {shorten(text)!r}'
                raise self._keys.error("items", cause) from None
            items[system.goals[0].conclusion.shape] = text
        return {"grammars": tuple(grammars), "items": items}

    def _grammar(self, key: str, value: object) -> Parser:
        is_text = (
            isinstance(value, dict)
            and {"text"} <= value.keys() <= {"text", "notation"}
            and all(isinstance(each, str) for each in value.values())
        )
        if not is_text and not isinstance(value, str):
            forms = (
                'a file\'s name in quotes, "example:NAME", or { text = "...", notation = "..." }'
            )
            raise self._keys.error(key, f"in {key}, a grammar is {forms}")
        with self._keys.blaming(key), time_limit(_SECONDS_TO_LIST):
            if isinstance(value, dict):
                parser = Parser(read_grammar(value["text"], notation=value.get("notation")).grammar)
            else:
                name = str(value)
                parser = Parser(load(name if name.startswith(EXAMPLE) else self._beside(name)))
            listing, is_whole = listing_within(prepared(parser), 1)
            if is_whole and not listing.rules:
                raise Error("the grammar has no sentence")
        return parser

    def _suite(self) -> tuple[Case, ...]:
        if (value := self._keys.values.get("suite")) is None:
            return ()
        lines = self._keys.texts("suite")
        with self._keys.blaming("suite"):
            suite = self._beside(value) if isinstance(value, str) else lines
            if not (cases := read_suite(suite, prepared(RuleGrammar([], ["S"])))):
                raise Error("it has no sentence")
        return tuple(sorted(cases, key=lambda case: len(case.text.split())))

    def _trees(self, reference: Parser | None) -> Iterator[Tree]:
        for text in self._keys.texts("trees"):
            with self._keys.blaming("trees"):
                trees = [tree for _, tree in read_trees(enumerate(text.split("\n"), 1), "<text>")]
                if len(trees) != 1 or not is_in_order(trees[0]):
                    raise Error(f"expected one tree such as (S (A a) b); got {shorten(text)!r}")
                words = [leaf.label for leaf in trees[0].leaves()]
                if reference and not reference.parse(words):
                    raise Error(f'the reference rejects "{" ".join(words)}"')
            yield trees[0]

    def _beside(self, name: str) -> Path:
        if self._path is None:
            raise Error(f"{name} is a file, but this exercise has none beside it; give its text")
        if "\0" in name or "\n" in name:
            raise Error("this is no file's name; a grammar itself is written as { text = '...' }")
        self._files.append(self._path.parent / name)
        return self._files[-1]

    def _check_keys(self, kind: str) -> None:
        for key in (key for key in self._keys.values if key not in _KEYS[kind]):
            close = get_close_matches(key, _KEYS[kind], 1)
            advice = f"perhaps {close[0]}" if close else f"it has {listed(_KEYS[kind], 'and', 20)}"
            raise self._keys.error(
                key, f'an exercise of kind "{kind}" has no key {key!r}; {advice}'
            )
