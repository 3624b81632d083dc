"""Context-free rules as a reader finds them, before the whole file has told what they mean."""

from array import array
from collections.abc import Hashable, Iterable, Iterator

Entry = tuple[int, tuple[str, tuple[Hashable, ...]], float | None]  # an offset, a rule, its weight


class Entries:
    """A list of entries, kept in columns: tuples would take more room than the grammar itself."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.offsets = array("q")
        self.categories: list[str] = []
        self.children: list[tuple[Hashable, ...]] = []
        self.weights: list[float | None] = []
        for offset, (category, children), weight in entries:
            self.offsets.append(offset)
            self.categories.append(category)
            self.children.append(children)
            self.weights.append(weight)

    def __iter__(self) -> Iterator[Entry]:
        rules = zip(self.categories, self.children, strict=True)
        return zip(self.offsets, rules, self.weights, strict=True)
