"""Add a few characters to cmap, and keep the rest of its bytes.

fontTools would compile every subtable anew, which is slow in a CJK font.

https://learn.microsoft.com/typography/opentype/spec/cmap
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import array, u16
from .cmap import CMAP, ENCODING, FORMAT_4, FORMAT_12

_UNICODE_PLATFORM = 0
_WINDOWS_UNICODE = ((3, 1), (3, 10))
_LAST_CODE = _LONGEST_FORMAT_4 = 0xFFFF


class ExtendedCmap(NamedTuple):
    """A cmap table with more characters."""

    data: bytes
    has_left_out: bool  # whether a subtable is too full or too odd to take them


def with_characters(cmap: Buffer, glyphs: Mapping[int, int]) -> ExtendedCmap:
    """Return the table in which each Unicode subtable of format 4, 12 or 13 has more characters.

    `glyphs` has a glyph for each code point, which must be below U+FFFF. A subtable that has a
    character keeps its own glyph for it. Encodings that shared a subtable go on sharing it.
    """
    records = CMAP.items(cmap, "numTables", ENCODING)
    uses = [(ENCODING.get(cmap, "subtableOffset", at), _is_unicode(cmap, at)) for at in records]
    ends = dict(pairwise([*sorted({start for start, _ in uses}), len(cmap)]))
    table, new_offsets, has_left_out = bytearray(cmap[: records.stop]), {}, False
    for start, is_unicode in sorted(set(uses)):
        subtable = bytes(cmap[start : ends[start]])
        if is_unicode:
            try:
                subtable = _extended(subtable, glyphs)
            except ValueError:
                has_left_out = True
        new_offsets[start, is_unicode] = len(table)
        table += subtable
    for record, use in zip(records, uses, strict=True):
        ENCODING.set(table, record, subtableOffset=new_offsets[use])
    return ExtendedCmap(bytes(table), has_left_out)


def _is_unicode(cmap: Buffer, record: int) -> bool:
    platform, encoding = (ENCODING.get(cmap, name, record) for name in ("platformID", "encodingID"))
    return platform == _UNICODE_PLATFORM or (platform, encoding) in _WINDOWS_UNICODE


def _extended(subtable: bytes, glyphs: Mapping[int, int]) -> bytes:
    if len(subtable) < FORMAT_12.size:  # too short for any of the three formats
        return subtable
    match u16(subtable, 0):
        case 4:
            return _with_segments(subtable, glyphs)
        case 12:
            return _with_groups(subtable, glyphs, step=1)
        case 13:
            return _with_groups(subtable, glyphs, step=0)
    return subtable


def _with_groups(subtable: bytes, glyphs: Mapping[int, int], step: int) -> bytes:
    """Extend format 12 or 13. Within a group, the glyph rises by `step` with each code point."""
    count = FORMAT_12.get(subtable, "numGroups")
    groups = array(subtable, FORMAT_12.size, 3 * count, ">u4").reshape(-1, 3)
    groups[:, 2] -= step * groups[:, 0]  # now both parts of a split group keep this number
    holding = _ranges_holding(groups, glyphs)
    new = {
        code: (glyph - step * code,)
        for code, glyph in glyphs.items()
        if code not in holding or holding[code][2] + step * code == 0
    }
    if not new:
        return subtable
    groups = _inserted(groups, new)
    groups[:, 2] += step * groups[:, 0]
    header, body = bytearray(subtable[: FORMAT_12.size]), groups.astype(">u4").tobytes()
    FORMAT_12.set(header, length=len(header) + len(body), numGroups=len(groups))
    return bytes(header) + body


def _with_segments(subtable: bytes, glyphs: Mapping[int, int]) -> bytes:
    segments, listed = _decode_segments(subtable)

    def has_glyph(code: int, segment: list[int]) -> bool:
        _, _, delta, is_listed, shift = segment
        return bool(listed[code + shift] if is_listed else (code + delta) & 0xFFFF)

    holding = _ranges_holding(segments, glyphs)
    new = {
        code: ((glyph - code) & 0xFFFF, 0, 0)
        for code, glyph in glyphs.items()
        if code not in holding or not has_glyph(code, holding[code])
    }
    return _encode_segments(subtable, _inserted(segments, new), listed) if new else subtable


def _decode_segments(subtable: bytes) -> tuple[Ints, Ints]:
    """Return the segments of format 4, and the part of glyphIdArray that they use.

    A segment is a row of its first and last code point, its idDelta, whether it uses glyphIdArray,
    and the number that leads from a code point to its index there.
    """
    count = FORMAT_4.get(subtable, "segCountX2") // 2
    words = array(subtable, FORMAT_4.size, 4 * count + 1)  # reservedPad follows the endCode array
    last, (first, delta, range_offset) = words[:count], words[count + 1 :].reshape(3, count)
    # Some compilers give the closing segment an idRangeOffset that leads nowhere.
    is_closing = (first == _LAST_CODE) & (range_offset != 0)
    is_listed = (range_offset != 0) & ~is_closing
    index = range_offset // 2 - (count - np.arange(count))  # the offset counts from its own place
    if (index[is_listed] < 0).any():
        raise ValueError("a segment lists its glyphs outside glyphIdArray")
    used = int((index + last - first + 1)[is_listed].max(initial=0))
    listed = array(subtable, FORMAT_4.size + 2 * len(words), used)
    columns = first, last, np.where(is_closing, 1, delta), is_listed, index - first
    return np.column_stack(columns), listed


def _encode_segments(old: bytes, segments: Ints, listed: Ints) -> bytes:
    count = len(segments)
    first, last, delta, is_listed, shift = segments.T
    range_offset = is_listed * 2 * (first + shift + count - np.arange(count))
    body = np.concatenate((last, [0], first, delta, range_offset, listed)).astype(">u2").tobytes()
    header = bytearray(old[: FORMAT_4.size])
    if len(header) + len(body) > _LONGEST_FORMAT_4:
        raise ValueError("the subtable would be too long")
    power = count.bit_length() - 1
    FORMAT_4.set(
        header,
        length=len(header) + len(body),
        segCountX2=2 * count,
        searchRange=2 << power,
        entrySelector=power,
        rangeShift=2 * count - (2 << power),
    )
    return bytes(header) + body


def _ranges_holding(ranges: Ints, codes: Mapping[int, int]) -> dict[int, list[int]]:
    """Return the row that holds each code point, if one does. A row begins with first and last."""
    first, last = ranges[:, 0], ranges[:, 1]
    if (first > last).any() or (first[1:] <= last[:-1]).any():
        raise ValueError("the ranges are not in order")
    rows = np.searchsorted(last, list(codes)).tolist()
    return {
        code: ranges[row].tolist()
        for code, row in zip(codes, rows, strict=True)
        if row < len(ranges) and first[row] <= code
    }


def _inserted(ranges: Ints, new: Mapping[int, tuple[int, ...]]) -> Ints:
    """Return the ranges with a new row for each code point. A range that holds one is split."""
    start = np.searchsorted(ranges[:, 1], min(new))
    stop = np.searchsorted(ranges[:, 0], max(new), "right")
    rows = [(code, code, *values) for code, values in new.items()]
    for first, last, *values in ranges[start:stop].tolist():
        cuts = [first - 1, *sorted(code for code in new if first <= code <= last), last + 1]
        rows += [(low + 1, high - 1, *values) for low, high in pairwise(cuts) if high - low > 1]
    return np.concatenate((ranges[:start], sorted(rows), ranges[stop:]))
