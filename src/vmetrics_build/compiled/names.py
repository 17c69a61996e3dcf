"""Glyph names, read only when something asks for one: parsing 65,535 of them is slow."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from io import BytesIO
from typing import TYPE_CHECKING

from ..model.arrays import Tables
from ..tables.glyph_sets import GLYPH_IDS
from .containers.sfnt import join_tables

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont

_LEXABLE = re.compile(r"[A-Za-z_.][A-Za-z0-9_.+*:^~!/-]*")
_NAME_SOURCES = ("head", "maxp", "post", "cmap", "CFF ")


def as_ttfont(tables: Tables, glyph_order: list[str] | None = None) -> TTFont:
    """Open the tables with fontTools, which decompiles each one when it is first used."""
    from fontTools.ttLib import TTFont

    stream = BytesIO(join_tables(tables))
    font = TTFont(stream, recalcBBoxes=False, recalcTimestamp=False, lazy=True)
    if glyph_order is not None:
        font.setGlyphOrder(glyph_order)
    return font


def numbered_font(glyph_count: int, *, lazy: bool | None = None) -> TTFont:
    """Return an empty font that names each glyph by its ID, for working on a single table."""
    from fontTools.ttLib import TTFont

    font = TTFont(recalcBBoxes=False, lazy=lazy)
    font.setGlyphOrder(list(map(str, range(glyph_count))))
    return font


@cache
def layout_font() -> TTFont:
    """Return the numbered font that all layout tables share. They may name any glyph ID."""
    font = numbered_font(GLYPH_IDS)
    font.getReverseGlyphMap()  # which its copies then share
    return font


class GlyphNames:
    """The font's own names, or those fontTools makes up from the character map."""

    def __init__(self, tables: Tables, count: int) -> None:
        self._tables = tables
        self._count = count

    @cached_property
    def order(self) -> list[str]:
        """Every glyph's name, by glyph ID."""
        import logging

        # fontTools logs each oddity of post and head. They do not concern our users.
        log = logging.getLogger("fontTools.ttLib")
        level = log.level
        log.setLevel(logging.CRITICAL)
        try:
            needed = {tag: self._tables[tag] for tag in _NAME_SOURCES if tag in self._tables}
            order = list(as_ttfont(needed).getGlyphOrder())
        except Exception:  # names only label glyphs, so damaged ones must not stop a repair
            order = []
        finally:
            log.setLevel(level)
        return order[: self._count] + [f"gid{glyph}" for glyph in range(len(order), self._count)]

    def __call__(self, glyph: int) -> str:
        """Return one glyph's name. HarfBuzz finds it in post without reading all the others."""
        has_read_all = "order" in vars(self)
        if not has_read_all and (name := self._from_post(glyph)):
            return name
        return self.order[glyph]

    @cached_property
    def _from_post(self) -> Callable[[int], str | None]:
        if "CFF " in self._tables or "post" not in self._tables:
            return lambda glyph: None
        from .harfbuzz import open_font, stored_name

        return partial(stored_name, open_font({tag: self._tables[tag] for tag in ("maxp", "post")}))


def cid_name(cid: int) -> str:
    """Return the name that fontTools gives a CID."""
    return f"cid{cid:05d}" if cid else ".notdef"


def feature_names(names: Sequence[str]) -> list[str]:
    """Return a spelling of each glyph that an overrides file reads back as that glyph."""
    ids = {name: glyph for glyph, name in enumerate(names)}
    spellings = []
    for glyph, name in enumerate(names):
        if ids[name] != glyph or not _LEXABLE.fullmatch(name) or name == "include":
            name = f"gid{glyph}"
            while name in ids:
                name = f"gid0{name[3:]}"
        elif name.startswith("cid") and name[3:].isdigit() and cid_name(int(name[3:])) == name:
            name = f"\\{int(name[3:])}"
        spellings.append(name)
    return spellings
