"""Readers that owe nothing to our code. Each gives {glyph name: (advance, origin)}."""

import math
from io import BytesIO
from pathlib import Path

import freetype
import uharfbuzz as hb
from fontTools.ttLib import TTFont

from .fonts import raw_tables
from .sanitizer import ots_complaints_about


def glyph_order(path, face=0):
    # Closed at once, as Windows cannot replace a file that is open.
    with TTFont(path, fontNumber=face, lazy=True) as font:
        return font.getGlyphOrder()


def harfbuzz(path, face=0, **location):
    font = hb.Font(hb.Face(Path(path).read_bytes(), face))
    font.set_variations(location)
    return {
        name: (-font.get_glyph_v_advance(glyph), font.get_glyph_v_origin(glyph)[1])
        for glyph, name in enumerate(glyph_order(path, face))
    }


def shape(path, text, language="und", **location):
    """(glyph name, advance) for each glyph of the text, set from top to bottom."""
    font, buffer = hb.Font(hb.Face(Path(path).read_bytes())), hb.Buffer()
    font.set_variations(location)
    buffer.add_str(text)
    buffer.direction, buffer.language = "ttb", language
    buffer.guess_segment_properties()
    hb.shape(font, buffer)
    return [
        (font.glyph_to_string(info.codepoint), -position.y_advance)
        for info, position in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    ]


def free_type(path, *coordinates):
    face, metrics = freetype.Face(BytesIO(Path(path).read_bytes())), {}
    if coordinates:
        face.set_var_design_coords(coordinates)
    # Not FT_LOAD_NO_SCALE, under which FreeType gets a CFF font's top side bearing wrong.
    face.set_pixel_sizes(face.units_per_EM, face.units_per_EM)
    is_cff = face.get_format() == b"CFF"
    for glyph, name in enumerate(glyph_order(path)):
        face.load_glyph(glyph, freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP)
        slot = face.glyph
        top = math.ceil(
            (slot.outline.get_bbox().yMax if is_cff else slot.metrics.horiBearingY) / 64
        )
        metrics[name] = slot.metrics.vertAdvance // 64, slot.metrics.vertBearingY // 64 + top
    return metrics


def vmtx(path, face=0):
    """(advance, top side bearing), as fontTools reads them."""
    return TTFont(path, fontNumber=face)["vmtx"].metrics


def ots_complaints(path):
    return ots_complaints_about(Path(path).read_bytes())


def changed_tables(before, after, face=0):
    """The tags whose bytes differ, head's checksum adjustment aside."""
    old, new = raw_tables(before, face), raw_tables(after, face)
    for tables in (old, new):
        tables["head"] = tables["head"][:8] + tables["head"][12:]
    return {tag for tag in old.keys() | new.keys() if old.get(tag) != new.get(tag)}


def baselines(path, script="Hani", **location):
    """BASE as HarfBuzz reads it: for each axis, the baselines by tag."""
    font = hb.Font(hb.Face(Path(path).read_bytes()))
    font.set_variations(location)
    tags = ("icfb", "icft", "ideo", "idtp", "romn", "hang")
    found = (
        {tag: font.get_layout_baseline(tag, way, script.lower(), "dflt") for tag in tags}
        for way in ("LTR", "TTB")
    )
    return tuple({tag: at for tag, at in axis.items() if at is not None} for axis in found)


def line_extents(path, script):
    """The horizontal MinMax that BASE gives a script, by language. It falls back on DFLT."""
    records = TTFont(path)["BASE"].table.HorizAxis.BaseScriptList.BaseScriptRecord
    tables = {record.BaseScriptTag: record.BaseScript for record in records}
    table = tables.get(script.lower()) or tables["DFLT"]
    found = {None: table.DefaultMinMax} | {
        record.BaseLangSysTag: record.MinMax for record in table.BaseLangSysRecord
    }
    return {
        tag: (at.MinCoord.Coordinate, at.MaxCoord.Coordinate) for tag, at in found.items() if at
    }
