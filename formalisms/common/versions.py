"""The `%version` line of the notations that are our own."""

import re

import abstractgrammar as ag

VERSION = 1
VERSION_LINE = f"%version {VERSION}"


def check_version(source: ag.Source, latest: int = VERSION) -> None:
    """Refuse a file of a later version. To the rest of a reader, the line is a comment."""
    for line in re.finditer(r"(?m)^[ \t]*+%version\b[ \t]*+([^\s#%]*)", source.text):
        if not re.fullmatch("[1-9][0-9]{0,8}", line[1]):
            raise source.error(
                f"expected a version such as {VERSION} after %version", line.start(1)
            )
        if int(line[1]) > latest:
            cause = (
                f"this file is in version {line[1]} of its notation, but only version {latest} "
                "can be read; upgrade abstractgrammar"
            )
            raise source.error(cause, line.start(1))
