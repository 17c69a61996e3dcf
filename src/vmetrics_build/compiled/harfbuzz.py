"""Open a face's tables with HarfBuzz: to measure glyphs, read names or make a subset."""

import weakref
from collections.abc import Collection
from itertools import chain

import numpy as np
import uharfbuzz as hb

from ..model.arrays import Buffer, Ints, Tables
from ..model.glyphs import Bounds

NameId = hb.OTNameIdPredefined
FAMILY_NAMES = NameId.TYPOGRAPHIC_FAMILY, NameId.FONT_FAMILY
STYLE_NAMES = NameId.TYPOGRAPHIC_SUBFAMILY, NameId.FONT_SUBFAMILY

COLOR_TABLES = ("COLR", "CBDT", "sbix")
_NO_INK = (0, 0, 0, 0)
_COPIES: dict[int, bytes] = {}  # by the ID of a table, for as long as that table lives


def open_font(tables: Tables, without: Collection[str] = ()) -> hb.Font:
    """Return HarfBuzz's font. Only the tables that it asks for are copied."""
    copies: dict[str, bytes] = {}  # HarfBuzz does not keep them alive

    def table(_face: hb.Face, tag: str, _data: None) -> bytes | None:
        if tag not in tables or tag in without:
            return None
        if tag not in copies:
            copies[tag] = _as_bytes(tables[tag])
        return copies[tag]

    return hb.Font(hb.Face.create_for_tables(table, None))


def _as_bytes(table: Buffer) -> bytes:
    """Copy a table only once, however many faces and locations are opened with it."""
    if not isinstance(table, memoryview):
        return bytes(table)
    if id(table) not in _COPIES:
        _COPIES[id(table)] = bytes(table)
        weakref.finalize(table, _COPIES.pop, id(table), None)
    return _COPIES[id(table)]


def measure(font: hb.Font, glyphs: Ints) -> Bounds:
    """Return the boxes that HarfBuzz gives. For CFF, they include the curves' handles."""
    extents = [font.get_glyph_extents(glyph) or _NO_INK for glyph in glyphs.tolist()]
    left, top, width, height = np.fromiter(chain.from_iterable(extents), np.int64).reshape(-1, 4).T
    return Bounds(left, top + height, left + width, top, (width != 0) | (height != 0))


def measure_color_ink(tables: Tables, outlines: Bounds) -> Bounds | None:
    """Return the colour ink of the glyphs that have no outline, or None if there is none."""
    empty = np.flatnonzero(~outlines.inked)
    drawn = measure(open_font(tables), empty)
    if not drawn.inked.any():
        return None
    boxes = np.zeros((len(outlines.inked), 4))
    boxes[empty] = np.column_stack((drawn.x_min, drawn.y_min, drawn.x_max, drawn.y_max))
    return Bounds.around(boxes)


def stored_name(font: hb.Font, glyph: int) -> str | None:
    """Return the name that post or CFF gives this glyph and no other, if it is plain ASCII."""
    try:
        name: str | None = font.get_glyph_name(glyph)
    except UnicodeDecodeError:
        return None
    return name if name and name.isascii() and font.get_glyph_from_name(name) == glyph else None


def font_name(tables: Tables, *ids: int) -> str | None:
    """Return the first of these entries that the name table has."""
    return next(filter(None, map(open_font(tables).face.get_name, ids)), None)


def subset(font: bytes, characters: Collection[str]) -> bytes | None:
    """Return a font with some characters, every feature and no hints; or None if that fails."""
    request = hb.SubsetInput()
    request.unicode_set.update({ord(character) for character in characters})
    request.flags = hb.SubsetFlags.NO_HINTING | hb.SubsetFlags.NOTDEF_OUTLINE
    request.layout_feature_tag_set.clear()
    request.layout_feature_tag_set.invert()
    try:
        return bytes(hb.subset(hb.Face(font), request).blob.data)
    except RuntimeError:
        return None
