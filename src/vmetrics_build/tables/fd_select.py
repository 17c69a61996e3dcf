"""FDSelect, which assigns each glyph of a CFF2 table to a font DICT.

https://learn.microsoft.com/typography/opentype/spec/cff2
"""

import numpy as np

from ..model.arrays import Buffer
from .binary import Record, u32

_FORMAT_3 = Record(format="B", numRanges="H")
_FORMAT_4 = Record(format="B", numRanges="L")
_RANGE_3 = np.dtype([("first", ">u2"), ("fontDICTID", "u1")])
_RANGE_4 = np.dtype([("first", ">u4"), ("fontDICTID", ">u2")])


def with_narrow_fd_select(cff2: Buffer, start: int) -> Buffer:
    """Return the table with format 3 in place of the format 4 at `start`, if its values fit.

    FreeType 2.13 cannot open a font with format 4. Format 3 is shorter, so nothing else moves.
    """
    if _FORMAT_4.get(cff2, "format", start) != 4:
        return cff2
    count, first = _FORMAT_4.get(cff2, "numRanges", start), start + _FORMAT_4.size
    wide = np.frombuffer(cff2, _RANGE_4, count, first)
    sentinel = u32(cff2, first + wide.nbytes)
    narrow = wide.astype(_RANGE_3)
    if max(count, sentinel) > 0xFFFF or (narrow.astype(_RANGE_4) != wide).any():
        return cff2
    fd_select = bytearray(_FORMAT_3.size) + narrow.tobytes() + sentinel.to_bytes(2)
    _FORMAT_3.set(fd_select, format=3, numRanges=count)
    return b"".join((cff2[:start], fd_select, cff2[start + len(fd_select) :]))
