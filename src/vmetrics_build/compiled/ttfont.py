"""Move between a fontTools TTFont in memory and the table bytes that the core works on."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from fontTools.ttLib import TTFont, newTable

from ..errors import VMetricsError, reading
from ..model.arrays import Buffer, OptionalInts, unset
from ..model.face import VERTICAL_TABLES
from ..model.metrics import PartialMetrics
from ..tables.maxp import MAXP, encode_maxp
from .faces import OUTLINES, READ_TABLES, CompiledFont, read_faces
from .names import GlyphNames

# Compiling each of these updates a later one, so they go first and in this order.
_FIRST = ("glyf", "loca", "CFF ", "CFF2", "hmtx", "hhea", "vmtx", "vhea", "head")
_HEADERS = ("head", "hhea", "vhea")
# Only `--vertical-forms` and its finding look at these.
_FOR_FORMS = (
    "kern",
    "kerx",
    "JSTF",
    "mort",
    "morx",
    "SVG ",
    "hdmx",
    "LTSH",
    "Silf",
    "Zapf",
    "TSI0",
    "TSI2",
    "TSI5",
    "meta",
    "name",
)


def read_ttfont(font: TTFont, threads: int, *, hold_origins: bool = False) -> CompiledFont:
    """Read a TTFont as it would be saved.

    With `hold_origins`, a glyph whose outline was edited keeps its origin instead of its top side
    bearing.
    """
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
    (compiled,) = read_faces([tables], threads)
    compiled.names.order = order

    values = compiled.face.stored.values
    if hold_origins and "VORG" not in tables:
        values = _hold_origins(font, compiled, old_tops, threads)
    values = values.without(np.isin(order, added)) if added else values
    return replace(
        compiled, face=replace(compiled.face, stored=replace(compiled.face.stored, values=values))
    )


def store_tables(font: TTFont, changes: Mapping[str, Buffer | None]) -> None:
    """Put changed tables into a TTFont. None removes a table."""
    with _staying_lazy(font, keep=changes):
        if maxp := changes.get("maxp"):
            _add_glyphs(font, changes, MAXP.get(maxp, "numGlyphs"))
            changes = {tag: changes[tag] for tag in changes.keys() - {"maxp", "post"}}
        # fontTools reads glyf by loca, loca by head, and a metrics table by its header.
        for tag in sorted(changes, key=lambda tag: (tag not in _HEADERS, tag != "loca", tag)):
            if (data := changes[tag]) is None:
                del font[tag]
            elif tag == "glyf":
                _update_glyf(font, data)
            else:
                font[tag] = table = newTable(tag)
                table.decompile(bytes(data), font)


def _add_glyphs(font: TTFont, changes: Mapping[str, Buffer | None], count: int) -> None:
    """Extend the glyph order. fontTools writes post's names from it."""
    from .harfbuzz import open_font, stored_name

    order = list(font.getGlyphOrder())
    font.get("post")
    tables = {tag: data for tag in ("maxp", "post", "CFF ") if (data := changes.get(tag))}
    engine, taken = open_font(tables), set(order)
    if "CFF " in tables:
        order = GlyphNames(tables | {"head": font.getTableData("head")}, count).order
    for glyph in range(len(order), count):
        name = stored_name(engine, glyph) or f"glyph{glyph:05d}"
        while name in taken:
            name += "_"
        order.append(name)
    font["maxp"].numGlyphs = count
    font.setGlyphOrder(order)


@contextmanager
def _staying_lazy(font: TTFont, keep: Iterable[str] = ()) -> Iterator[None]:
    """Unload the tables that fontTools loads meanwhile, or saving would recompile them."""
    loaded = {*font.tables, *keep, *VERTICAL_TABLES, "hhea", "hmtx", "head"}
    try:
        yield
    finally:
        for tag in set(font.tables) - loaded:
            del font.tables[tag]


def _compile(font: TTFont, glyph_count: int) -> dict[str, Buffer]:
    if glyph_count > 0xFFFF:
        raise VMetricsError("fonts with more than 65,535 glyphs are not supported")
    # A new font's maxp is incomplete until it is saved, and only the count matters here.
    tables: dict[str, Buffer] = {"maxp": encode_maxp(glyph_count)}
    recalc_boxes, recalc_timestamp = font.recalcBBoxes, font.recalcTimestamp
    try:
        for tag in dict.fromkeys([*_FIRST, *READ_TABLES, *_FOR_FORMS]):
            if tag in font:
                # Only glyf's headers must be as saving will make them; the rest we compute.
                font.recalcBBoxes = recalc_boxes and tag == "glyf"
                font.recalcTimestamp = False
                tables[tag] = font.getTableData(tag)
    finally:
        font.recalcBBoxes, font.recalcTimestamp = recalc_boxes, recalc_timestamp
    return tables


def _add_blank_records(font: TTFont, order: list[str]) -> list[str]:
    """Give vmtx a blank record for each glyph added since it was loaded, and return their names.

    fontTools cannot compile a vmtx that lacks a glyph.
    """
    if not font.isLoaded("vmtx"):
        return []
    metrics = font["vmtx"].metrics
    added = [name for name in order if name not in metrics]
    metrics.update(dict.fromkeys(added, (0, 0)))
    return added


def _header_tops(font: TTFont, order: list[str]) -> OptionalInts:
    """Each unpacked glyph's yMax as its header has it, before compiling recalculates that."""
    if not font.isLoaded("glyf"):
        return unset(len(order))
    glyphs = font["glyf"].glyphs
    return np.array([getattr(glyphs[name], "yMax", None) for name in order], float)


def _hold_origins(
    font: TTFont, compiled: CompiledFont, old_tops: OptionalInts, threads: int
) -> PartialMetrics:
    stored = compiled.face.stored
    edited = np.isfinite(old_tops) & (old_tops != compiled.face.glyphs.bounds.y_max)
    origin = np.where(edited, stored.top_side_bearing + old_tops, stored.values.origin)
    if font.reader is not None and "vmtx" in font.reader and any(map(font.isLoaded, OUTLINES)):
        # A glyph that was replaced has no old header, but the file it came from has.
        on_disk = {tag: font.reader[tag] for tag in font.reader.tables}
        before = read_faces([on_disk], threads)[0].face.stored
        if (count := len(before.top_side_bearing)) <= len(origin):
            untouched = before.top_side_bearing == stored.top_side_bearing[:count]
            untouched &= before.values.advance == stored.values.advance[:count]
            origin[:count] = np.where(untouched, before.values.origin, origin[:count])
    return replace(stored.values, origin=origin)


def _update_glyf(font: TTFont, glyf: Buffer) -> None:
    """Add new glyphs, and copy flags onto the old glyph objects, which the caller may hold."""
    patched = newTable("glyf")
    patched.decompile(bytes(glyf), font)
    for name in font.getGlyphOrder():
        if name not in font["glyf"].glyphs:
            font["glyf"].glyphs[name] = patched[name]
            maxp, (points, contours) = font["maxp"], patched[name].getMaxpValues()
            maxp.maxPoints = max(getattr(maxp, "maxPoints", 0), points)
            maxp.maxContours = max(getattr(maxp, "maxContours", 0), contours)
        elif patched.glyphs[name].isComposite():
            for old, new in zip(
                font["glyf"][name].components, patched[name].components, strict=True
            ):
                old.flags = new.flags
