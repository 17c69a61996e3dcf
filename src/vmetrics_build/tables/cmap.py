"""cmap, the Unicode character map, as arrays.

fontTools' reader would build every glyph name first.

https://learn.microsoft.com/typography/opentype/spec/cmap
"""

from collections.abc import Sequence

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, array, expand_ranges

# (platform, encoding), best first; the last is Windows' symbol encoding.
_PREFERENCE = ((3, 10), (0, 6), (0, 4), (3, 1), (0, 3), (0, 2), (0, 1), (0, 0), (3, 0))
CODE_POINTS = 0x110000


CMAP = Record(version="H", numTables="H")
ENCODING = Record(platformID="H", encodingID="H", subtableOffset="L")
_FORMAT_0 = Record(format="H", length="H", language="H")
FORMAT_4 = Record(
    format="H",
    length="H",
    language="H",
    segCountX2="H",
    searchRange="H",
    entrySelector="H",
    rangeShift="H",
)
_FORMAT_6 = Record(format="H", length="H", language="H", firstCode="H", entryCount="H")
FORMAT_12 = Record(format="H", reserved="H", length="L", language="L", numGroups="L")


def decode_cmap(data: Buffer | None, glyph_count: int) -> tuple[Ints, Ints]:
    """Return two parallel arrays: the code points, and their glyphs."""
    characters = glyphs = np.zeros(0, np.int64)
    if data is not None:
        offsets = {}
        for record in CMAP.items(data, "numTables", ENCODING):
            encoding = tuple(
                ENCODING.get(data, name, record) for name in ("platformID", "encodingID")
            )
            offsets[encoding] = ENCODING.get(data, "subtableOffset", record)
        for encoding in _PREFERENCE:
            if encoding in offsets and (found := _subtable(data, offsets[encoding])):
                characters, glyphs = found
                break
    real = (glyphs > 0) & (glyphs < glyph_count) & (characters < CODE_POINTS)
    return characters[real], glyphs[real]


def encode_cmap(ranges: Sequence[tuple[int, int, int]]) -> bytes:
    """Return a table for sorted ranges: each one's first and last code point, and first glyph."""
    groups = np.array(ranges, ">u4").tobytes()
    header, encoding, subtable = (bytearray(record.size) for record in (CMAP, ENCODING, FORMAT_12))
    CMAP.set(header, numTables=1)
    ENCODING.set(encoding, platformID=3, encodingID=10, subtableOffset=len(header + encoding))
    FORMAT_12.set(subtable, format=12, length=len(subtable) + len(groups), numGroups=len(ranges))
    return bytes(header + encoding + subtable + groups)


def _subtable(data: Buffer, start: int) -> tuple[Ints, Ints] | None:
    match _FORMAT_0.get(data, "format", start):
        case 0:
            return np.arange(256), array(data, start + _FORMAT_0.size, 256, "u1")
        case 4:
            return _segments(data, start)
        case 6:
            glyphs = _FORMAT_6.array(data, "entryCount", start)
            return np.arange(len(glyphs)) + _FORMAT_6.get(data, "firstCode", start), glyphs
        case 12 | 13 as kind:
            count = FORMAT_12.get(data, "numGroups", start)
            groups = array(data, start + FORMAT_12.size, 3 * count, ">u4")
            first, last, glyph = groups.reshape(-1, 3).T
            characters, group = expand_ranges(first, last, CODE_POINTS)
            return characters, glyph[group] + (characters - first[group]) * (kind == 12)
    return None


def _segments(data: Buffer, start: int) -> tuple[Ints, Ints]:
    count = FORMAT_4.get(data, "segCountX2", start) // 2
    start += FORMAT_4.size
    segments = array(data, start, 4 * count + 1)  # reservedPad follows the endCode array
    last = segments[:count]
    first, delta, range_offset = segments[count + 1 :].reshape(3, count)
    characters, segment = expand_ranges(first, last, CODE_POINTS)

    # The stated length overflows in large fonts, so the table's end is the only bound.
    words = np.append(np.frombuffer(data, ">u2", (len(data) - start) // 2, start), np.uint16(0))
    range_offset_at = len(segments) - count + np.arange(count)  # it counts from its own place
    at = (range_offset_at + range_offset // 2 - first)[segment] + characters
    listed = words[np.minimum(at, len(words) - 1)]
    direct = (range_offset == 0)[segment]
    glyphs = (np.where(direct, characters, listed) + delta[segment]) & 0xFFFF
    return characters, np.where(direct | (listed != 0), glyphs, 0)
