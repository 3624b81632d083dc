"""The `.dict` file, which says what each category of a translated grammar stands for.

t81 : (: v;: -case;: -f)
"""

from collections.abc import Hashable, Mapping
from functools import cached_property

import abstractgrammar as ag


class Dictionary:
    """The entries of a file. They are read when first needed, since parsing never needs them.

    Attributes:
        originals: The category for each name that is not the category's own.
    """

    def __init__(self, source: ag.Source) -> None:
        self.source = source
        self.originals: Mapping[Hashable, str] = {}

    @cached_property
    def entries(self) -> dict[Hashable, tuple[int, str]]:
        """Each category's entry, with its offset."""
        scanner = ag.Scanner(self.source, r"\s")
        entries: dict[Hashable, tuple[int, str]] = {}
        while not scanner.at_end():
            name = scanner.expect(r"\S+?(?=[ \t]*:[ \t]*\()|\S+", "a category")
            scanner.expect(":", f"':' after {name[0]}")
            entry = scanner.expect(r".*\S", f"what {name[0]} stands for")
            category = self.originals.get(name[0], name[0])
            if entries.setdefault(category, (entry.start(), entry[0]))[1] != entry[0]:
                scanner.fail(f"{name[0]} already has another entry", name.start())
        return entries
