"""GDEF, for its mark class.

https://learn.microsoft.com/typography/opentype/spec/gdef#glyph-class-definition-table
"""

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record
from .layout_common import decode_class

_GDEF = Record(version="L", glyphClassDefOffset="H")
_MARK_CLASS = 3


def decode_marks(gdef: Buffer, glyph_count: int) -> Ints:
    """Return the glyphs in the mark class."""
    start = _GDEF.follow(gdef, "glyphClassDefOffset")
    marks = decode_class(gdef, start, _MARK_CLASS) if start else np.zeros(0, np.int64)
    return marks[marks < glyph_count]
