"""VORG: a default origin, and the glyphs that differ from it.

https://learn.microsoft.com/typography/opentype/spec/vorg
"""

import struct

import numpy as np

from ..model.arrays import Buffer, Ints, commonest, unset
from ..model.face import Vorg
from .binary import array

_HEADER = struct.Struct(">HHhH")


def encode_vorg(origin: Ints) -> bytes:
    """Return the table's bytes, with the commonest origin as its default."""
    default = commonest(origin)
    glyphs = np.flatnonzero(origin != default)
    records = np.column_stack((glyphs, origin[glyphs])).astype(">u2")
    return _HEADER.pack(1, 0, default, len(glyphs)) + records.tobytes()


def decode_vorg(data: Buffer, glyph_count: int) -> Vorg:
    """Read every glyph's origin. It is unset where a fault leaves it in doubt."""
    if len(data) < _HEADER.size:
        return Vorg(unset(glyph_count), ("is truncated",))
    major, minor, default, count = _HEADER.unpack_from(data)
    if major != 1:
        return Vorg(unset(glyph_count), (f"has the unknown version {major}.{minor}",))

    present = min(count, (len(data) - _HEADER.size) // 4)
    glyphs, origins = array(data, _HEADER.size, 2 * present, ">i2").reshape(-1, 2).T
    glyphs = glyphs & 0xFFFF
    faults = {
        "is truncated": present < count,
        "is unsorted": (np.diff(glyphs) < 0).any(),
        "lists a glyph twice": (np.diff(np.sort(glyphs)) == 0).any(),
        "lists a glyph that the font does not have": (glyphs >= glyph_count).any(),
    }

    origin = np.full(glyph_count, float(default))
    if present < count:
        origin[glyphs.max(initial=-1) + 1 :] = np.nan  # any of these may have lost its record
    glyphs, origins = glyphs[glyphs < glyph_count], origins[glyphs < glyph_count]
    origin[glyphs] = origins
    origin[glyphs[origin[glyphs] != origins]] = np.nan  # duplicates that disagree
    return Vorg(origin, tuple(fault for fault, is_found in faults.items() if is_found))
