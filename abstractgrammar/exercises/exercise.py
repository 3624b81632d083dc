"""An exercise, and its file: TOML with a task, and with what a right answer must do.

All that can be wrong with an exercise is found here, so that no student is blamed for it.
"""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from abstractgrammar.errors import Error, ReadError
from abstractgrammar.exercises.normal_forms import NORMAL_FORMS
from abstractgrammar.exercises.submissions import read_grammar
from abstractgrammar.exercises.suites import Case, read_suite
from abstractgrammar.files.loading import EXAMPLE, load
from abstractgrammar.files.registry import formalisms, unknown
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
    "grammar": (*_SHARED_KEYS, "reference", "suite", "formalism", "unambiguous", "trees"),
    "system": (*_SHARED_KEYS, "grammars", "items"),
}
_DEFAULT_LENGTH, _DEFAULT_SECONDS = {"grammar": 12, "system": 4}, {"grammar": 10, "system": 60}
_LONGEST, _LARGEST = 1_000, 1_000_000
_SECONDS_TO_LIST = 60
_TOML_PLACE = re.compile(r"(.*) \(at line (\d+), column (\d+)\)", re.DOTALL)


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
        self._source, self._path, self._files = source, path, [path] if path else []
        try:
            self._values = tomllib.loads(source.text)
        except (ValueError, RecursionError) as error:
            found = _TOML_PLACE.fullmatch(str(error))
            line, column = (int(found[2]), int(found[3])) if found else (None, None)
            cause = (
                f"an exercise is written in TOML, but this is not: {found[1] if found else error}"
            )
            raise ReadError(cause, source.name, line, column) from None

    def read(self) -> Exercise:
        version = self._needed("version", int, f"a number; write version = {VERSION}")
        if version != VERSION:
            advice = "; upgrade abstractgrammar" * (version > VERSION)
            cause = f"this exercise is in version {version}, but only version {VERSION} can be read"
            raise self._error("version", cause + advice)
        kind = self._needed("kind", str, '"grammar" or "system"')
        self._check_choice("kind", kind, _KEYS)
        self._check_keys(kind)
        form = self._get("normal_form", str, "a name in quotes", None)
        self._check_choice("normal_form", form, NORMAL_FORMS if kind == "grammar" else ["chomsky"])
        return Exercise(
            kind=kind,
            task=self._needed("task", str, "the text that the student reads, in quotes").strip(),
            max_length=self._number("max_length", int, _DEFAULT_LENGTH[kind], _LONGEST),
            timeout=self._number("timeout", float, _DEFAULT_SECONDS[kind], _LARGEST),
            points=self._number("points", float, 1, _LARGEST),
            normal_form=form,
            **(self._about_grammar() if kind == "grammar" else self._about_system(form)),
            files=tuple(self._files),
        )

    def _about_grammar(self) -> dict[str, Any]:
        reference, suite = None, self._suite()
        if "reference" in self._values:
            reference = self._grammar("reference", self._values["reference"])
            with self._blaming("suite"):
                for case in suite:
                    if case.is_grammatical is (not reference.parse(case.sentence)):
                        raise Error(f'it disagrees with the reference on "{case.text}"')
        elif not suite:
            raise self._source.error("an exercise of this kind needs a reference, or a suite")
        names = self._texts("formalism")
        written = [name for name, formalism in formalisms().items() if formalism.notations]
        for name in names:
            self._check_choice("formalism", name, written)
        return {
            "reference": reference,
            "suite": suite,
            "formalisms": tuple(names),
            "unambiguous": self._get("unambiguous", bool, "true or false", False),
            "trees": tuple(self._trees(reference)),
        }

    def _about_system(self, form: str | None) -> dict[str, Any]:
        grammars, items = [], {}
        for value in self._needed("grammars", list, 'a list such as ["example:telescope"]'):
            parser = self._grammar("grammars", value)
            with self._blaming("grammars"), time_limit(_SECONDS_TO_LIST):
                parser = Parser(chomsky_normal_form(parser)) if form else parser
                prepared(parser).listing()
            is_file = isinstance(value, str) and not value.startswith(EXAMPLE)
            name = f" {value}" if isinstance(value, str) else "\n" + value["text"].strip()
            title = f"the {'Chomsky normal form of the ' * bool(form)}grammar{name}"
            grammars.append(Trial(title, parser, is_secret=is_file))
        if not grammars:
            raise self._error("grammars", "grammars needs at least one grammar")
        for text in self._texts("items"):
            try:
                whole = f"item {text}\nitem [0]\ngoal {text}\naxiom: => [0]"
                system = read_system(Source(whole), "")
            except Error:
                cause = f'expected an item such as "[A, i, j]"; got {shorten(text)!r}'
                raise self._error("items", cause) from None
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
            raise self._error(key, f"in {key}, a grammar is {forms}")
        with self._blaming(key), time_limit(_SECONDS_TO_LIST):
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
        if (value := self._values.get("suite")) is None:
            return ()
        lines = self._texts("suite")
        with self._blaming("suite"):
            suite = self._beside(value) if isinstance(value, str) else lines
            if not (cases := read_suite(suite, prepared(RuleGrammar([], ["S"])))):
                raise Error("it has no sentence")
        return tuple(sorted(cases, key=lambda case: len(case.text.split())))

    def _trees(self, reference: Parser | None) -> Iterator[Tree]:
        for text in self._texts("trees"):
            with self._blaming("trees"):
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
        for key in (key for key in self._values if key not in _KEYS[kind]):
            close = get_close_matches(key, _KEYS[kind], 1)
            advice = f"perhaps {close[0]}" if close else f"it has {listed(_KEYS[kind], 'and', 20)}"
            raise self._error(key, f'an exercise of kind "{kind}" has no key {key!r}; {advice}')

    def _check_choice(self, key: str, value: str | None, choices: Any) -> None:
        if value is not None and value not in choices:
            raise self._error(key, str(unknown(key.replace("_", " "), value, choices)))

    def _get(self, key: str, kind: type, what: str, default: object) -> Any:
        value = self._values.get(key, default)
        if key in self._values and type(value) not in (kind, int if kind is float else kind):
            raise self._error(key, f"{key} must be {what}")
        return value

    def _needed(self, key: str, kind: type, what: str) -> Any:
        if key not in self._values:
            raise self._source.error(f"the exercise lacks the key {key}, which is {what}")
        return self._get(key, kind, what, None)

    def _number(self, key: str, kind: type, default: int, most: int) -> Any:
        what = f"a {'whole ' * (kind is int)}number above 0, and at most {most}"
        if not 0 < (value := self._get(key, kind, what, default)) <= most:
            raise self._error(key, f"{key} must be {what}")
        return value

    def _texts(self, key: str) -> list[str]:
        value = self._values.get(key, [])
        texts = value if isinstance(value, list) else [value]
        if not all(isinstance(text, str) for text in texts):
            raise self._error(key, f"{key} must be a text in quotes, or a list of such")
        return texts

    @contextmanager
    def _blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except Error as error:
            place = self._error(key, "")
            cause = f"the {key} cannot be used: {error}".replace("<text>:", "in its text, line ")
            raise ReadError(cause, place.file, place.line, place.column) from error

    def _error(self, key: str, cause: str) -> ReadError:
        found = re.search(rf"(?m)^[ \t\[]*+({re.escape(key)})[ \t]*+[=.\]]", self._source.text)
        return self._source.error(cause, found.start(1) if found else None)
