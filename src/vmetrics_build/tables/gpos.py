"""GPOS, for the advance that the `vert` feature takes off a glyph.

https://learn.microsoft.com/typography/opentype/spec/gpos#lookup-type-1-subtable-single-adjustment-positioning
"""

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, array
from .layout_common import GLYPH_IDS, decode_coverage, feature_lookups, lookup_subtables

_SINGLE, _EXTENSION = 1, 9
_SINGLE_1 = Record(format="H", coverageOffset="H", valueFormat="H")
_SINGLE_2 = Record(format="H", coverageOffset="H", valueFormat="H", valueCount="H")
_Y_ADVANCE = 0x0008
_MOST_LOOKUPS = 1024  # applied in all; features and subtables can share them without end


def decode_vert_reduction(gpos: Buffer, glyph_count: int) -> Ints:
    """Return how much advance `vert` takes off each glyph, in the language that takes most."""
    most, budget = np.zeros(glyph_count, np.int64), _MOST_LOOKUPS
    for lookups in feature_lookups(gpos, "vert"):
        total = np.zeros(GLYPH_IDS, np.int64)
        for lookup in lookups:
            subtables = [
                at for kind, at in lookup_subtables(gpos, lookup, _EXTENSION) if kind == _SINGLE
            ]
            if (budget := budget - len(subtables) - 1) < 0:
                raise ValueError("vert adjusts the same glyphs over and over")
            change = np.zeros(GLYPH_IDS, np.int64)
            for subtable in reversed(subtables):  # the first one that covers a glyph wins
                glyphs, y_advance = _y_advances(gpos, subtable)
                change[glyphs] = y_advance
            total -= change
        most = np.maximum(most, total[:glyph_count])
    return most


def _y_advances(gpos: Buffer, subtable: int) -> tuple[Ints, Ints | int]:
    glyphs = decode_coverage(gpos, _SINGLE_1.follow(gpos, "coverageOffset", subtable))
    value_format = _SINGLE_1.get(gpos, "valueFormat", subtable)
    if not value_format & _Y_ADVANCE:
        return glyphs, 0
    size, field = value_format.bit_count(), (value_format & _Y_ADVANCE - 1).bit_count()
    if _SINGLE_1.get(gpos, "format", subtable) == 1:
        return glyphs, int(array(gpos, subtable + _SINGLE_1.size, size, ">i2")[field])
    count = min(len(glyphs), _SINGLE_2.get(gpos, "valueCount", subtable))
    return glyphs[:count], array(gpos, subtable + _SINGLE_2.size, count * size, ">i2")[field::size]
