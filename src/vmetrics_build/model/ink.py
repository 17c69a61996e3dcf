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
