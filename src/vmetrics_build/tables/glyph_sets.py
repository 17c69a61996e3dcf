"""Coverage and ClassDef tables, which GSUB, GPOS and GDEF share.

https://learn.microsoft.com/typography/opentype/spec/chapter2#coverage-table
"""

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, expand_ranges

GLYPH_IDS = 0x10000

_COVERAGE_1 = Record(format="H", glyphCount="H")
_CLASS_DEF_1 = Record(format="H", startGlyphID="H", glyphCount="H")
_RANGES = Record(format="H", rangeCount="H")  # format 2 of both Coverage and ClassDef


def decode_coverage(table: Buffer, start: int) -> Ints:
    """Return the glyphs of a Coverage table, in the order of their coverage indices."""
    if _COVERAGE_1.get(table, "format", start) == 1:
        return _COVERAGE_1.array(table, "glyphCount", start)
    first, last, _ = _ranges(table, start)
    return expand_ranges(first, last, GLYPH_IDS)[0]


def decode_classes(table: Buffer, start: int) -> Ints:
    """Return the class that a ClassDef table gives each glyph ID."""
    first, last, values = _class_ranges(table, start)
    glyphs, ranges = expand_ranges(first, last, GLYPH_IDS)
    classes = np.zeros(GLYPH_IDS, np.int64)
    classes[glyphs[glyphs < GLYPH_IDS]] = values[ranges[glyphs < GLYPH_IDS]]
    return classes


def decode_class(table: Buffer, start: int, wanted: int) -> Ints:
    """Return the glyphs that a ClassDef table puts in one class. Class 0 has all the others."""
    first, last, classes = _class_ranges(table, start)
    chosen = classes == wanted if wanted else classes != 0
    glyphs = expand_ranges(first[chosen], last[chosen], GLYPH_IDS)[0]
    glyphs = glyphs[glyphs < GLYPH_IDS]
    return glyphs if wanted else np.delete(np.arange(GLYPH_IDS), glyphs)


def _class_ranges(table: Buffer, start: int) -> tuple[Ints, Ints, Ints]:
    if _CLASS_DEF_1.get(table, "format", start) == 1:
        classes = _CLASS_DEF_1.array(table, "glyphCount", start)
        glyphs = np.arange(len(classes)) + _CLASS_DEF_1.get(table, "startGlyphID", start)
        return glyphs, glyphs, classes
    first, last, classes = _ranges(table, start)
    return first, last, classes


def _ranges(table: Buffer, start: int) -> Ints:
    """Return three rows: each range's first glyph, its last glyph and its value."""
    return _RANGES.array(table, "rangeCount", start, words=3).reshape(-1, 3).T
