"""Everything the rules know about one compiled face."""

from dataclasses import dataclass
from typing import Protocol

from .borrowing import Borrowing
from .model import Glyphs, Ints, Lines, Mask
from .stored import Stored
from .tables.header import Header


@dataclass(frozen=True)
class Horizontal:
    header: Header
    advance: Ints
    bearing: Ints
    box: tuple[int, ...]  # head's xMin, yMin, xMax, yMax
    italic_angle: float | None


class Motion(Protocol):
    """What varies across a variable font's design space. Asked glyph by glyph, as it is slow."""

    def advances_vary(self, glyphs: Ints) -> Mask: ...

    def origins_vary(self, glyphs: Ints) -> Mask: ...

    def widths_vary(self, glyphs: Ints) -> Mask: ...

    def em_box_varies(self, basis: str) -> bool: ...


@dataclass(frozen=True, eq=False)
class Face:
    glyphs: Glyphs
    lines: Lines
    is_cff: bool
    stored: Stored
    horizontal: Horizontal
    borrowing: Borrowing
    motion: Motion | None

    @property
    def rounding(self) -> int:
        """How far a stored value may lie from ours: tools round CFF bounds in different ways."""
        return int(self.is_cff)
