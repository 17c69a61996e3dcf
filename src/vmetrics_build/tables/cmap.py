"""The Unicode character map, as arrays. fontTools' reader would build every glyph name first."""

import numpy as np

from ..model import Data, Ints
from .raw import array, expand_ranges, u16, u32

# (platform, encoding), best first; the last is Windows' symbol encoding.
_PREFERENCE = ((3, 10), (0, 6), (0, 4), (3, 1), (0, 3), (0, 2), (0, 1), (0, 0), (3, 0))
_CODE_POINTS = 0x110000


def decode_cmap(data: Data | None, glyph_count: int) -> tuple[Ints, Ints]:
    """Parallel arrays of code points and their glyphs."""
    characters = glyphs = np.zeros(0, np.int64)
    if data is not None:
        records = range(4, 4 + 8 * u16(data, 2), 8)
        offsets = {(u16(data, at), u16(data, at + 2)): u32(data, at + 4) for at in records}
        for encoding in _PREFERENCE:
            if encoding in offsets and (found := _subtable(data, offsets[encoding])):
                characters, glyphs = found
                break
    real = (glyphs > 0) & (glyphs < glyph_count) & (characters < _CODE_POINTS)
    return characters[real], glyphs[real]


def _subtable(data: Data, start: int) -> tuple[Ints, Ints] | None:
    match u16(data, start):
        case 0:
            return np.arange(256), array(data, start + 6, 256, "u1")
        case 4:
            return _segments(data, start)
        case 6:
            glyphs = array(data, start + 10, u16(data, start + 8))
            return np.arange(len(glyphs)) + u16(data, start + 6), glyphs
        case 12 | 13 as kind:
            groups = array(data, start + 16, 3 * u32(data, start + 12), ">u4")
            first, last, glyph = groups.reshape(-1, 3).T
            characters, group = expand_ranges(first, last, _CODE_POINTS)
            return characters, glyph[group] + (characters - first[group]) * (kind == 12)
    return None


def _segments(data: Data, start: int) -> tuple[Ints, Ints]:
    count = u16(data, start + 6) // 2
    last = array(data, start + 14, count)
    first, delta, indirect = array(data, start + 16 + 2 * count, 3 * count).reshape(3, count)
    characters, segment = expand_ranges(first, last, _CODE_POINTS)

    # The stated length overflows in large fonts, so the table's end is the only bound.
    words = np.append(array(data, start, (len(data) - start) // 2), 0)
    at = 8 + 3 * count + segment + indirect[segment] // 2 + characters - first[segment]
    listed = words[np.minimum(at, len(words) - 1)]
    direct = indirect[segment] == 0
    glyphs = (np.where(direct, characters, listed) + delta[segment]) & 0xFFFF
    return characters, np.where(direct | (listed != 0), glyphs, 0)
