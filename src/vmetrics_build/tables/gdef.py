"""GDEF, for its glyph classes and its variation store.

https://learn.microsoft.com/typography/opentype/spec/gdef
"""

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record
from .glyph_sets import decode_class

_GDEF = Record(
    version="L",
    glyphClassDefOffset="H",
    attachListOffset="H",
    ligCaretListOffset="H",
    markAttachClassDefOffset="H",
    markGlyphSetsDefOffset="H",
    itemVarStoreOffset="L",
)
_HAS_STORE = 0x00010003
LIGATURE_CLASS, MARK_CLASS = 2, 3


def has_glyph_classes(gdef: Buffer) -> bool:
    """Say whether it classifies glyphs. If not, shapers take the marks from Unicode."""
    return bool(_GDEF.follow(gdef, "glyphClassDefOffset"))


def decode_glyph_class(gdef: Buffer, glyph_class: int, glyph_count: int) -> Ints:
    """Return the glyphs in one class."""
    start = _GDEF.follow(gdef, "glyphClassDefOffset")
    glyphs = decode_class(gdef, start, glyph_class) if start else np.zeros(0, np.int64)
    return glyphs[glyphs < glyph_count]


def find_variation_store(gdef: Buffer) -> int:
    """Return where the deltas of GPOS begin, or 0 if there are none."""
    has_store = _GDEF.get(gdef, "version") >= _HAS_STORE
    return _GDEF.follow(gdef, "itemVarStoreOffset") if has_store else 0
