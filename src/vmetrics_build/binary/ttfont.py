"""Move between a fontTools TTFont in memory and the table bytes that the core works on."""

import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from fontTools.ttLib import TTFont, newTable

from ..errors import VMetricsError, reading
from ..model import Data, Partial, Values, unset
from ..stored import VERTICAL_TABLES
from .faces import OUTLINES, FontFace, read_faces

# In compiling order: each of the first few updates a later one.
_TAGS = (
    *("glyf", "loca", "CFF ", "CFF2", "hmtx", "hhea", "vmtx", "vhea", "head", "VORG", "cmap"),
    *("OS/2", "post", "BASE", "GDEF", "GSUB", "fvar", "gvar", "HVAR", "VVAR", "MVAR", "DSIG"),
    *("VARC", "GLYF", "MAXP", "HMTX", "CBDT", "EBDT", "sbix"),
)


def read_ttfont(font: Any, threads: int, *, hold_origins: bool = False) -> FontFace:
    """`hold_origins` keeps an edited glyph's origin where it was, rather than its bearing."""
    if not isinstance(font, TTFont):
        raise VMetricsError(f"expected a fontTools TTFont, not {type(font).__name__}")
    with _staying_lazy(font), reading("the font in memory"):
        order = list(font.getGlyphOrder())
        old_tops = _header_tops(font, order)
        added = _add_blank_records(font, order)
        try:
            tables = _compile(font, len(order))
        finally:
            for name in added:
                del font["vmtx"].metrics[name]
    (read,) = read_faces([tables], threads)
    read.names.order = order

    values = read.face.stored.values
    if hold_origins and "VORG" not in tables:
        values = _hold_origins(font, read, old_tops, threads)
    values = values.without(np.isin(order, added)) if added else values
    return replace(read, face=replace(read.face, stored=replace(read.face.stored, values=values)))


def store_tables(font: Any, changes: Mapping[str, Data | None]) -> None:
    with _staying_lazy(font):
        # Headers first: fontTools reads each metrics table by its header's count.
        for tag in sorted(changes, key=lambda tag: tag.endswith("mtx")):
            if (data := changes[tag]) is None:
                del font[tag]
            elif tag == "glyf":
                _copy_component_flags(font, data)
            else:
                font[tag] = table = newTable(tag)
                table.decompile(bytes(data), font)


@contextmanager
def _staying_lazy(font: Any) -> Iterator[None]:
    """Unload what fontTools loads by the way, as it would recompile all that on saving."""
    loaded = {*font.tables, *VERTICAL_TABLES, "hhea", "hmtx", "head"}
    try:
        yield
    finally:
        for tag in set(font.tables) - loaded:
            del font.tables[tag]


def _compile(font: Any, glyph_count: int) -> dict[str, Data]:
    if glyph_count > 0xFFFF:
        raise VMetricsError("fonts with more than 65,535 glyphs are not supported")
    # A new font's maxp is incomplete until it is saved, and only the count matters here.
    tables: dict[str, Data] = {"maxp": struct.pack(">LH", 0x5000, glyph_count)}
    settings = font.recalcBBoxes, font.recalcTimestamp
    try:
        for tag in _TAGS:
            if tag in font:
                # Only glyf's headers must be as saving will make them; the rest we compute.
                font.recalcBBoxes, font.recalcTimestamp = settings[0] and tag == "glyf", False
                tables[tag] = font.getTableData(tag)
    finally:
        font.recalcBBoxes, font.recalcTimestamp = settings
    return tables


def _add_blank_records(font: Any, order: list[str]) -> list[str]:
    """fontTools cannot compile a vmtx that lacks a glyph added since it was loaded."""
    if not font.isLoaded("vmtx"):
        return []
    metrics = font["vmtx"].metrics
    added = [name for name in order if name not in metrics]
    metrics.update(dict.fromkeys(added, (0, 0)))
    return added


def _header_tops(font: Any, order: list[str]) -> Partial:
    """Each unpacked glyph's yMax as its header has it, before compiling recalculates that."""
    if not font.isLoaded("glyf"):
        return unset(len(order))
    glyphs = font["glyf"].glyphs
    return np.array([getattr(glyphs[name], "yMax", None) for name in order], float)


def _hold_origins(font: Any, read: FontFace, old_tops: Partial, threads: int) -> Values:
    stored = read.face.stored
    edited = np.isfinite(old_tops) & (old_tops != read.face.glyphs.bounds.y_max)
    origin = np.where(edited, stored.bearing + old_tops, stored.values.origin)
    if font.reader is not None and "vmtx" in font.reader and any(map(font.isLoaded, OUTLINES)):
        # A glyph that was replaced has no old header, but the file it came from has.
        on_disk = {tag: font.reader[tag] for tag in (*_TAGS, "maxp") if tag in font.reader}
        before = read_faces([on_disk], threads)[0].face.stored
        if (count := len(before.bearing)) <= len(origin):
            untouched = before.bearing == stored.bearing[:count]
            untouched &= before.values.advance == stored.values.advance[:count]
            origin[:count] = np.where(untouched, before.values.origin, origin[:count])
    return replace(stored.values, origin=origin)


def _copy_component_flags(font: Any, glyf: Data) -> None:
    """Onto the existing glyph objects, which the caller may still hold."""
    patched = newTable("glyf")
    patched.decompile(bytes(glyf), font)
    for name in font.getGlyphOrder():
        if patched.glyphs[name].isComposite():
            for old, new in zip(
                font["glyf"][name].components, patched[name].components, strict=True
            ):
                old.flags = new.flags
