"""Set a table's fields by name, to any value, with nothing recalculated.

The names are the OpenType specification's, and the offsets follow from fontTools' formats.
"""

import struct

from fontTools.misc import sstruct
from fontTools.ttLib.tables._g_l_y_f import glyphHeaderFormat
from fontTools.ttLib.tables._h_e_a_d import headFormat
from fontTools.ttLib.tables._h_h_e_a import hheaFormat
from fontTools.ttLib.tables._p_o_s_t import postFormat
from fontTools.ttLib.tables._v_h_e_a import vheaFormat

from .fonts import raw_tables, replace_tables

_FORMATS = {"head": headFormat, "hhea": hheaFormat, "post": postFormat, "vhea": vheaFormat}
# Where fontTools has a name of its own. vhea's reserved fields are reserved1 to reserved4.
_FONTTOOLS_NAMES = {
    "head": {"checksumAdjustment": "checkSumAdjustment"},
    "hhea": {"ascender": "ascent", "descender": "descent"},
    "post": {"version": "formatType"},
    "vhea": {
        "version": "tableVersion",
        "vertTypoAscender": "ascent",
        "vertTypoDescender": "descent",
        "vertTypoLineGap": "lineGap",
        "numOfLongVerMetrics": "numberOfVMetrics",
    },
}
_COMPOSITE_FORMAT = glyphHeaderFormat + "\nflags: H\nglyphIndex: H"


def _set(data, layout, fields, start=0):
    end = start + sstruct.calcsize(layout)
    record = sstruct.unpack(layout, data[start:end])
    if unknown := fields.keys() - record.keys():
        raise KeyError(f"no field {sorted(unknown)} among {list(record)}")
    return data[:start] + sstruct.pack(layout, record | fields) + data[end:]


def set_fields(path, tag, **fields):
    """In head, hhea, post or vhea. A fixed-point field takes its value, such as -12 degrees."""
    fields = {_FONTTOOLS_NAMES[tag].get(name, name): value for name, value in fields.items()}
    return replace_tables(path, {tag: _set(raw_tables(path)[tag], _FORMATS[tag], fields)})


def _short_loca(tables):
    head = sstruct.unpack(headFormat, tables["head"])
    assert head["indexToLocFormat"] == 0, "only for a small font"
    return [2 * half for (half,) in struct.iter_unpack(">H", tables["loca"])]


def set_glyph_fields(path, glyph_id, **fields):
    """In a glyph's header, or the `flags` and `glyphIndex` of its first component."""
    tables = raw_tables(path)
    glyf = _set(tables["glyf"], _COMPOSITE_FORMAT, fields, _short_loca(tables)[glyph_id])
    return replace_tables(path, {"glyf": glyf})


def set_glyph_end(path, glyph_id, offset):
    """In loca."""
    offsets = _short_loca(raw_tables(path))
    offsets[glyph_id + 1] = offset
    return replace_tables(path, {"loca": b"".join(struct.pack(">H", at // 2) for at in offsets)})


def drop_glyph_names(path):
    """Leave post as version 3, which is its header alone."""
    header = raw_tables(path)["post"][: sstruct.calcsize(postFormat)]
    return set_fields(replace_tables(path, {"post": header}), "post", version=3)
