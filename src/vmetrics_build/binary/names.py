"""Glyph names, read only when something asks for one: parsing 65,535 of them is slow."""

from functools import cached_property
from io import BytesIO
from typing import Any

from ..model import Data, Tables


def as_ttfont(tables: Tables, glyph_order: list[str] | None = None) -> Any:
    """A fontTools view of the tables, which decompiles each on first use."""
    from fontTools.ttLib import TTFont

    font = TTFont(recalcBBoxes=False, recalcTimestamp=False, lazy=True)
    font.reader = _Reader(tables)
    font._tableCache = None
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
        try:
            order = list(as_ttfont(self._tables).getGlyphOrder())
        except Exception:  # names only label glyphs, so damaged ones must not stop a repair
            order = []
        return order[: self._count] + [f"gid{glyph}" for glyph in range(len(order), self._count)]

    def __call__(self, glyph: int) -> str:
        return self.order[glyph]


class _Reader:
    """What TTFont needs of an SFNTReader."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.file = BytesIO()

    def __contains__(self, tag: str) -> bool:
        return tag in self.tables

    def __getitem__(self, tag: str) -> Data:
        return bytes(self.tables[tag])

    def keys(self) -> list[str]:
        return list(self.tables)
