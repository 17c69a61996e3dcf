"""WOFF2 files as fontTools writes them, and their tables as it and we read them."""

from io import BytesIO
from pathlib import Path

from fontTools.ttLib import TTFont
from fontTools.ttLib.woff2 import WOFF2FlavorData

from vmetrics_build.compiled.containers.container import open_container
from vmetrics_build.compiled.containers.sfnt import join_tables


def compress(path, transformed=("glyf", "loca"), to="font.woff2"):
    font = TTFont(path, recalcBBoxes=False, recalcTimestamp=False)
    font.flavor, font.flavorData = "woff2", WOFF2FlavorData(transformedTables=transformed)
    font.save(to)
    return Path(to)


def stored_tables(path):
    """The transformed tables, without undoing the transform."""
    reader = TTFont(BytesIO(Path(path).read_bytes())).reader
    entries = reader.tables.items()
    return {
        tag: entry.loadData(reader.transformBuffer) for tag, entry in entries if entry.transformed
    }


def unpacked_by_us(path):
    return join_tables(open_container(Path(path)).fonts[0].tables)


def outlines(data):
    """Every field of every glyph of a font file, and its horizontal metrics, by fontTools."""
    font = TTFont(BytesIO(data))
    found = []
    for name in font.getGlyphOrder():
        fields = dict(vars(font["glyf"][name]))
        if "coordinates" in fields:
            fields["coordinates"] = fields["coordinates"].array
        found.append((fields, font["hmtx"][name]))
    return found
