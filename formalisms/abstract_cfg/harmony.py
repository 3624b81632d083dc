"""Tonal harmony: a chord is prolonged, or prepared by another, in the same way in every key."""

from functools import partial
from typing import NamedTuple

import abstractgrammar as ag
from formalisms.abstract_cfg.grammar import Function, RewriteGrammar

PIECE = "Piece"

# Two spellings for each of the twelve roots, so that transposing never changes a probability.
_SPELLINGS = [
    pair.split("/")
    for pair in "C/B# Db/C# D/C## Eb/D# E/Fb F/E# F#/Gb G/F## Ab/G# A/G## Bb/A# B/Cb".split()  # noqa: SIM905
]
_NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII"]
# For each degree, the semitones above the tonic and the seventh chord.
_MAJOR = [(0, "maj7"), (2, "m7"), (4, "m7"), (5, "maj7"), (7, "7"), (9, "m7"), (11, "m7b5")]
_MINOR = [(0, "m7"), (2, "m7b5"), (3, "maj7"), (5, "m7"), (7, "7"), (8, "maj7"), (10, "7")]
_TRIADS = {"maj7": "", "7": "", "m7": "m", "m7b5": "dim"}


class Key(NamedTuple):
    """One of the 24 keys. Its tonic is counted in semitones above C."""

    tonic: int
    is_minor: bool

    def __str__(self) -> str:
        return _SPELLINGS[self.tonic][0] + "m" * self.is_minor


class Chord(NamedTuple):
    """A chord as it sounds, whatever its spelling and its role."""

    root: int
    quality: str

    @property
    def is_minor(self) -> bool:
        """Whether a seventh chord has a minor third."""
        return self.quality in ("m7", "m7b5")

    def __str__(self) -> str:
        return f"{_SPELLINGS[self.root][0]}:{self.quality or 'maj'}"


class Degree(NamedTuple):
    """The role of a chord: a step of a key's scale, from 1 to 7."""

    step: int
    key: Key

    @property
    def chord(self) -> Chord:
        """The seventh chord on this step."""
        semitones, quality = (_MINOR if self.key.is_minor else _MAJOR)[self.step - 1]
        return Chord((self.key.tonic + semitones) % 12, quality)

    def __str__(self) -> str:
        numeral = _NUMERALS[self.step - 1]
        return f"{numeral.lower() if self.chord.is_minor else numeral}/{self.key}"


def prolong(degree: Degree) -> list[Degree]:
    """I → I I"""
    return [degree, degree]


def prepare_by_fifth(degree: Degree) -> list[Degree]:
    """I → V I, V → ii V, and so on round the key's circle of fifths."""
    return [Degree((degree.step + 3) % 7 + 1, degree.key), degree]


def prepare_by_subdominant(degree: Degree) -> list[Degree] | None:
    """I → IV I and V → IV V"""
    return [Degree(4, degree.key), degree] if degree.step in (1, 5) else None


def prepare_by_applied_dominant(degree: Degree) -> list[Degree] | None:
    """Any chord but the tonic may follow the dominant of its own key."""
    own_key = Key(degree.chord.root, degree.chord.is_minor)
    return [Degree(5, own_key), degree] if degree.step != 1 else None


def seventh(degree: Degree) -> list[Chord]:
    """The degree sounds as a seventh chord."""
    return [degree.chord]


def triad(degree: Degree) -> list[Chord]:
    """The degree sounds as a triad."""
    return [Chord(degree.chord.root, _TRIADS[degree.chord.quality])]


def _choose_key(key: Key, category: object) -> list[Degree] | None:
    return [Degree(1, key)] if category == PIECE else None


def _spell(which: int, chord: Chord) -> list[ag.Terminal]:
    return [ag.Terminal(_SPELLINGS[chord.root][which] + chord.quality)]


def _only(kind: type, function: Function) -> Function:
    return lambda category: function(category) if isinstance(category, kind) else None


def _distribution(category: object) -> str | None:
    if not isinstance(category, Degree):
        return None  # no corpus should teach that some key or spelling is impossible
    return {1: "tonic", 5: "dominant"}.get(category.step, "other")


def harmony() -> RewriteGrammar:
    """The grammar `example:harmony`. Its weights are illustrative, not fitted to music."""
    keys = [Key(tonic, is_minor) for is_minor in (False, True) for tonic in range(12)]
    choices: dict[str, Function] = {f"key_{key}": partial(_choose_key, key) for key in keys}
    spellings = {
        "spell": _only(Chord, partial(_spell, 0)),
        "respell": _only(Chord, partial(_spell, 1)),
    }
    preparations = (prepare_by_fifth, prepare_by_subdominant, prepare_by_applied_dominant)
    rules = {f.__name__: _only(Degree, f) for f in (prolong, *preparations, seventh, triad)}
    shared = {"prolong": 0.1, "seventh": 0.4, "triad": 0.2}
    weights = {
        None: dict.fromkeys(choices, 1 / 24) | dict.fromkeys(spellings, 1 / 2),
        "tonic": shared | {"prepare_by_fifth": 0.25, "prepare_by_subdominant": 0.05},
        "dominant": shared
        | {
            "prepare_by_fifth": 0.2,
            "prepare_by_subdominant": 0.05,
            "prepare_by_applied_dominant": 0.05,
        },
        "other": shared | {"prepare_by_fifth": 0.2, "prepare_by_applied_dominant": 0.1},
    }
    return RewriteGrammar(
        {**choices, **rules, **spellings}, PIECE, distribution=_distribution, weights=weights
    )
