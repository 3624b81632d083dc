"""Comments that record how a grammar was made to fit NLTK, so that reading can undo it."""

import json
import re
from collections.abc import Hashable

import abstractgrammar as ag
from formalisms.cfg.entries import Entries, Entry
from formalisms.common.starts import Declared

STARTS = "@starts"  # the start category only stands above several
ONCE = "@once"  # of this category's rules that match the same children, only the first counts


def name_note(name: str, original: str) -> str:
    """The note that says what a name stands for."""
    return f"@name {name} {json.dumps(original, ensure_ascii=False)}"


def once_note(category: str) -> str:
    """The note that keeps a category's rules from counting the same children twice."""
    return f"{ONCE} {json.dumps(category, ensure_ascii=False)}"


def counted_once(source: ag.Source, entries: Entries) -> set[str]:
    """The categories whose rules have no weights, and those that a note names."""
    weighted = {category for _, (category, _), weight in entries if weight is not None}
    notes = re.finditer(rf'(?m)^[ \t]*+# {ONCE} (".*")[ \t]*+$', source.text)
    noted = {_name_in(source, note, 1) for note in notes}
    return set(entries.categories) - weighted | noted


def noted_names(source: ag.Source, pattern: str) -> dict[Hashable, str]:
    """What each name stands for, by the notes whose two groups hold a name and its original."""
    return {note[1]: _name_in(source, note, 2) for note in re.finditer(pattern, source.text)}


def _name_in(source: ag.Source, note: re.Match[str], group: int) -> str:
    try:
        return str(json.loads(note[group]))
    except ValueError:
        raise source.error("expected a name in double quotes", note.start(group)) from None


def restored(source: ag.Source, entries: Entries, declared: Declared) -> Entries:
    """The entries under their original names. `declared` gets the original start categories."""
    if "# @" not in source.text:
        return entries
    if re.search(rf"(?m)^[ \t]*+# {STARTS}[ \t]*+$", source.text) and len(declared) == 1:
        top = declared[0][1]
        above = [entry for entry in entries if entry[1][0] == top or top in entry[1][1]]
        if above and all(_only_names_a_start(entry, top) for entry in above):
            declared[:] = [(offset, str(children[0])) for offset, (_, children), _ in above]
            entries = Entries(entry for entry in entries if entry[1][0] != top)
    originals = noted_names(source, r'(?m)^[ \t]*+# @name (\S+) (".*")[ \t]*+$')
    declared[:] = [(offset, originals.get(name, name)) for offset, name in declared]
    return Entries(
        (offset, (originals.get(head, head), tuple([originals.get(c, c) for c in body])), weight)
        for offset, (head, body), weight in entries
    )


def _only_names_a_start(entry: Entry, top: str) -> bool:
    _, (_, children), weight = entry
    return weight in (None, 1) and [*map(type, children)] == [str] and children[0] != top
