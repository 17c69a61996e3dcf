"""kern, the table that held kerning before GPOS, in Microsoft's and in Apple's version.

https://learn.microsoft.com/typography/opentype/spec/kern
https://developer.apple.com/fonts/TrueType-Reference-Manual/RM06/Chap6kern.html
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, array, u16

_HEADER = Record(version="H", nTables="H")
_SUBTABLE = Record(version="H", length="H", format="B", coverage="B")
_APPLE_HEADER = Record(version="L", nTables="L")
_APPLE_SUBTABLE = Record(length="L", coverage="B", format="B", tupleIndex="H")
_FORMAT_0 = Record(nPairs="H", binarySearch="3H")
_PAIR_SIZE = 6
_HORIZONTAL, _MINIMUM, _CROSS_STREAM = 0x01, 0x02, 0x04
_APPLE_VERTICAL, _APPLE_CROSS_STREAM, _APPLE_VARIATION = 0x80, 0x40, 0x20


class Kern(NamedTuple):
    """The horizontal pairs that the table lists."""

    pairs: Ints  # a row for each pair: the left glyph and the right glyph
    has_other_subtables: bool  # such as one with classes, or one that moves glyphs up or down


def decode_kern(kern: Buffer) -> Kern:
    """Return each pair once, in rising order."""
    is_apple = u16(kern, 0) == 1
    header, subtable = (_APPLE_HEADER, _APPLE_SUBTABLE) if is_apple else (_HEADER, _SUBTABLE)
    pairs, has_other_subtables = [np.zeros((0, 2), np.int64)], False
    start = header.size
    for _ in range(header.get(kern, "nTables")):
        coverage = subtable.get(kern, "coverage", start)
        if subtable.get(kern, "format", start) == 0 and _is_plain_kerning(coverage, is_apple):
            pairs.append(_listed_pairs(kern, start + subtable.size))
        else:
            has_other_subtables = True
        # A length overflows in a large subtable, so such a subtable is the last one.
        start += max(subtable.get(kern, "length", start), subtable.size)
    # `np.unique` would import NumPy's masked arrays, which takes longer than all of this.
    listed = np.concatenate(pairs)
    listed = listed[np.lexsort(listed.T[::-1])]
    is_first = np.diff(listed, axis=0, prepend=-1).any(axis=1)
    return Kern(listed[is_first], has_other_subtables)


def _is_plain_kerning(coverage: int, is_apple: bool) -> bool:
    if is_apple:
        return not coverage & (_APPLE_VERTICAL | _APPLE_CROSS_STREAM | _APPLE_VARIATION)
    return coverage & (_HORIZONTAL | _MINIMUM | _CROSS_STREAM) == _HORIZONTAL


def _listed_pairs(kern: Buffer, start: int) -> Ints:
    count = _FORMAT_0.get(kern, "nPairs", start)
    records = array(kern, start + _FORMAT_0.size, count * _PAIR_SIZE // 2)
    return records.reshape(count, 3)[:, :2]
