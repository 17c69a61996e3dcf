"""maxp, which holds the number of glyphs.

https://learn.microsoft.com/typography/opentype/spec/maxp
"""

from .binary import Record

MAXP = Record(version="L", numGlyphs="H")


def encode_maxp(glyph_count: int) -> bytes:
    """Return a version 0.5 table, which holds only the number of glyphs."""
    maxp = bytearray(MAXP.size)
    MAXP.set(maxp, version=0x00005000, numGlyphs=glyph_count)
    return bytes(maxp)
