"""Where a glyph's ink lies in a column."""

from typing import NamedTuple


class Ink(NamedTuple):
    """A glyph's ink box as a reader sees it: `x` and `y` lead from its cell's centre to its own."""

    glyph: int
    x: float
    y: float
    width: float
    height: float
    glyph_width: int
    advance: int  # the height of the cell

    @property
    def top(self) -> float:
        """How far below the top of its cell the ink begins."""
        return self.advance / 2 - self.y - self.height / 2

    @property
    def bottom(self) -> float:
        """How far below the top of its cell the ink ends."""
        return self.top + self.height
