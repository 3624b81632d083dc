"""The memory load of one derivation. Drawing it needs this module, but not the parser."""

import attrs

from abstractgrammar.forest.derivation import Derivation
from abstractgrammar.support.display import Displayable
from abstractgrammar.support.table import Table

MEASURES = ("max_tenure", "sum_tenure", "boxed", "max_size", "sum_size", "movers")
TRIVIAL_TENURE = 2  # a second sister waits this long while the first is scanned


@attrs.frozen
class MemoryLoad(Displayable):
    """The memory that one derivation takes. `draw` shows it with each node's index and outdex.

    Attributes:
        derivation: The derivation that was measured.
        max_tenure: The greatest of the tenures above 2, or 0.
        sum_tenure: Their sum.
        boxed: Their number.
        max_size: The greatest size: a mover's index, less that of the node where it last lands.
            Like the next two, it is None if the grammar does not say what moves.
        sum_size: The sum of the sizes.
        movers: Their number.
        nodes: A row for each node, parents first: its number `node`, that of its `mother`, and
            its `label`, `category`, `index`, `outdex`, `tenure` and `size`.
    """

    derivation: Derivation
    max_tenure: int
    sum_tenure: int
    boxed: int
    max_size: int | None
    sum_size: int | None
    movers: int | None
    nodes: Table = attrs.field(repr=False, eq=False)

    def to_dict(self) -> dict[str, int | None]:
        """The six measures by name."""
        return {name: getattr(self, name) for name in MEASURES}
