"""Find out by shaping what GPOS does to a mark in a column. A reader sees the mark after that."""

import contextlib
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from ...errors import DamagedFontError, reading
from ...model.ink import Ink
from ...shaping.shaper import Shaper
from ...tables.layout_common import has_feature, has_feature_variations
from ...tables.lookup_coverage import covered_glyphs
from ..shape.texts import Occurrence


class GposMove(NamedTuple):
    """What GPOS does to a glyph in a column."""

    right: int
    up: int
    longer: int

    def of(self, ink: Ink) -> Ink:
        """Return where some ink lies after the move."""
        if self == UNMOVED:
            return ink
        y, advance = ink.y + self.up + self.longer / 2, ink.advance + self.longer
        return ink._replace(x=ink.x + self.right, y=y, advance=advance)


UNMOVED = GposMove(0, 0, 0)


class GposMoves:
    """Measures the moves of one face. Only the glyphs that `vert` covers in GPOS are shaped."""

    def __init__(self, shaper: Shaper) -> None:
        self._shaper = shaper

    def grouped(self, occurrences: list[Occurrence]) -> dict[GposMove, list[Occurrence]]:
        """Group the occurrences of one text by what GPOS does to its glyph."""
        shaped, moved = occurrences[0].shaped, self._covered
        if moved is not None and shaped.vertical not in moved:
            return {UNMOVED: occurrences}
        by_move = defaultdict(list)
        for occurrence in occurrences:
            placed = self._shaper.column(shaped.text, occurrence.style)[0]
            longer = placed.advance - self._shaper.advance_height(placed.glyph)
            by_move[GposMove(*self._shaper.moved_by_gpos(placed), longer)].append(occurrence)
        return by_move

    @cached_property
    def _covered(self) -> set[int] | None:
        """The glyphs that GPOS may move in a column, or None if that depends on the location."""
        gpos = self._shaper.font.tables.get("GPOS", b"")
        if has_feature_variations(gpos):
            return None
        if has_feature(gpos, "vert"):
            with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
                return covered_glyphs(gpos, "GPOS", "vert")
        return set()  # engines skip a damaged lookup
