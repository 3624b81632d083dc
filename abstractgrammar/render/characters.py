"""A user's words as something that can be shown: no control characters, and a known width."""

import re
import unicodedata

# Controls, line separators, changes of direction, and what XML or UTF-8 cannot hold.
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MARK = "\u200e"
# The blocks that Unicode sets aside for scripts that run from right to left.
_LEFTWARD = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
_WORD = rf"{_LEFTWARD}(?>[-_.\"'\u200c\u200d]?(?:{_LEFTWARD}|[0-9\u0300-\u036f]))*+"
LEFTWARD_PHRASE = re.compile(rf"{_MARK}?({_WORD}(?> (?>[-0-9.,:;?!%]++ )*+{_WORD})*+){_MARK}?")
_ENTITIES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#x27;", "$": "&#36;"}
)


def visible(text: str) -> str:
    """The text on one line, with each character that would act on the display spelt out.

    Each phrase that is written from right to left is put between two left-to-right marks.
    Otherwise a display would turn round the numbers, arrows and columns beside it as well.
    """
    text = _UNSHOWABLE.sub(lambda match: ascii(match[0])[1:-1], text)
    return text if text.isascii() else LEFTWARD_PHRASE.sub(f"{_MARK}\\1{_MARK}", text)


def escape_html(text: str) -> str:
    """The text for an element or attribute of HTML or SVG."""
    return visible(text).translate(_ENTITIES)


def cell_width(text: str) -> int:
    """The columns that the text takes in a terminal."""
    if text.isascii() or all(map(_is_narrow, text)):
        return len(text)  # without the time that Rich takes to load
    from rich.cells import cell_len

    return cell_len(text)


def padded(text: str, width: int, at_right: bool) -> str:
    """The text at the left or right of this many columns."""
    padding = " " * (width - cell_width(text))
    return padding + text if at_right else text + padding


def _is_narrow(character: str) -> bool:
    is_spacing = unicodedata.category(character) in ("Ll", "Lu", "Sm", "So", "Ps", "Pe", "No")
    is_wide = unicodedata.east_asian_width(character) in ("W", "F")
    return character.isascii() or (is_spacing and not is_wide)
