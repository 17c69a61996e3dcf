"""Glyph names, read only when something asks for one: parsing 65,535 of them is slow."""

from __future__ import annotations

from functools import cached_property
from io import BytesIO
from typing import TYPE_CHECKING

from ..model.arrays import Tables
from .sfnt import join_tables

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont

_NAME_SOURCES = ("head", "maxp", "post", "cmap", "CFF ")


def as_ttfont(tables: Tables, glyph_order: list[str] | None = None) -> TTFont:
    """Open the tables with fontTools, which decompiles each one when it is first used."""
    from fontTools.ttLib import TTFont

    stream = BytesIO(join_tables(tables))
    font = TTFont(stream, recalcBBoxes=False, recalcTimestamp=False, lazy=True)
    if glyph_order is not None:
        font.setGlyphOrder(glyph_order)
    return font


class GlyphNames:
    """The font's own names, or those fontTools makes up from the character map."""

    def __init__(self, tables: Tables, count: int) -> None:
        self._tables = tables
        self._count = count

    @cached_property
    def order(self) -> list[str]:
        """Every glyph's name, by glyph ID."""
        try:
            needed = {tag: self._tables[tag] for tag in _NAME_SOURCES if tag in self._tables}
            order = list(as_ttfont(needed).getGlyphOrder())
        except Exception:  # names only label glyphs, so damaged ones must not stop a repair
            order = []
        return order[: self._count] + [f"gid{glyph}" for glyph in range(len(order), self._count)]

    def __call__(self, glyph: int) -> str:
        """Return one glyph's name."""
        return self.order[glyph]
