"""A grammar's own way to cut text into words: its REPP file, applied by PyDelphin."""

import warnings
from pathlib import Path
from typing import Any

from formalisms.hpsg.config import Place, Settings


class Tokeniser:
    """Without rules, it splits on white space."""

    def __init__(self, rules: Any = None) -> None:
        self._rules = rules

    @classmethod
    def of(cls, settings: Settings) -> "Tokeniser":
        """The `preprocessor`, with its `preprocessor-modules` switched on."""
        if not (names := settings.words("preprocessor")):
            return cls()
        place = settings.place("preprocessor")
        path = place.path(names[0])
        _refuse_circles(path, place)
        with warnings.catch_warnings(action="ignore"):  # of a library that it can do without
            from delphin.repp import REPP

            try:
                modules = map(place.path, settings.words("preprocessor-modules"))
                active = {each.stem: REPP.from_file(each) for each in modules}
                rules = REPP.from_file(path, modules=active, active=active)
                rules.tokenize("a")  # the pattern that splits is compiled only now
            except Exception as error:  # which kind depends on the library of regular expressions
                raise place.error(f"{path.name} cannot be read: {error}") from None
        return cls(rules)

    def __call__(self, text: str) -> list[str]:
        """The words in small letters, since stems and affixes match in any case."""
        if self._rules is None:
            return text.lower().split()
        return [token.form.lower() for token in self._rules.tokenize(text.strip()).tokens]


def _refuse_circles(top: Path, place: Place) -> None:
    """PyDelphin would read for ever if a file included itself."""
    chains: list[tuple[Path, ...]] = [(top.resolve(),)]
    while chains:
        chain = chains.pop()
        for _, line in place.open(str(chain[-1])).lines():
            if line.startswith("<"):
                inner = place.path(str(top.resolve().parent / line[1:].rstrip())).resolve()
                if inner in chain:
                    raise place.error(f"{inner.name} includes itself")
                chains.append((*chain, inner))
