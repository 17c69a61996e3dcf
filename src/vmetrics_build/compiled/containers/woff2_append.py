"""Append glyphs to WOFF2's transformed glyf table.

fontTools transforms the new glyphs alone, and each of its streams goes after the old one.

https://www.w3.org/TR/WOFF2/#glyf_table_format
"""

from typing import Any

import numpy as np
from fontTools.misc import sstruct
from fontTools.ttLib import TTFont, newTable, woff2
from fontTools.ttLib.tables._g_l_y_f import Glyph

from ...model.arrays import Buffer, Tables
from ...tables.glyf import decode_loca
from ...tables.head import has_long_offsets

_STREAMS = woff2.WOFF2GlyfTable.subStreams
_HAS_OVERLAP_BITMAP = 0x0001


def append_glyphs(transformed: Buffer, tables: Tables, old_count: int, count: int) -> bytes | None:
    """Return the table with the last glyphs of `tables`, or None if they cannot be transformed.

    The result has long offsets, because only the decoder knows how large its glyf will be.
    """
    added = _transform(tables, old_count, count)
    if added is None:
        return None
    (header, old), (_, new) = _split(transformed), _split(added)
    streams = {name: old[name] + new[name] for name in _STREAMS}
    streams["bboxStream"] = _bitmap(old["bboxBitmap"], new["bboxBitmap"], 4) + streams["bboxStream"]
    overlaps = _bitmap(old["overlapBitmap"], new["overlapBitmap"], 1)
    if any(overlaps):
        header["optionFlags"] |= _HAS_OVERLAP_BITMAP
    header |= {f"{name}Size": len(stream) for name, stream in streams.items()}
    header |= {"numGlyphs": count, "indexFormat": 1}
    last = overlaps if header["optionFlags"] & _HAS_OVERLAP_BITMAP else b""
    return b"".join([sstruct.pack(woff2.woff2GlyfTableFormat, header), *streams.values(), last])


def _transform(tables: Tables, first: int, count: int) -> bytes | None:
    is_long = has_long_offsets(tables["head"])
    offsets = decode_loca(tables["loca"], is_long, count, len(tables["glyf"])).tolist()
    font, table = TTFont(), woff2.WOFF2GlyfTable()
    font["head"] = newTable("head")
    font["head"].indexToLocFormat = 1
    table.glyphs = {
        str(glyph): Glyph(bytes(tables["glyf"][offsets[glyph] : offsets[glyph + 1]]))
        for glyph in range(first, count)
    }
    table.glyphOrder = list(table.glyphs)
    transformed: bytes | None = table.transform(font)
    return transformed


def _split(transformed: Buffer) -> tuple[dict[str, int], dict[str, Any]]:
    """Return the header, and the streams. The two bitmaps come apart, with a bit for each glyph."""
    header, rest = sstruct.unpack2(woff2.woff2GlyfTableFormat, bytes(transformed))
    parts, count = {}, header["numGlyphs"]
    for name in _STREAMS:
        parts[name], rest = rest[: header[f"{name}Size"]], rest[header[f"{name}Size"] :]
    boxes, bitmap_size = parts["bboxStream"], (count + 31) // 32 * 4
    parts["bboxStream"] = boxes[bitmap_size:]
    for name, bitmap in (("bboxBitmap", boxes[:bitmap_size]), ("overlapBitmap", rest + b"\0")):
        parts[name] = np.unpackbits(np.frombuffer(bitmap, np.uint8), count=count)
    return header, parts


def _bitmap(old: Any, new: Any, alignment: int) -> bytes:
    packed = np.packbits(np.concatenate((old, new))).tobytes()
    return packed + bytes(-len(packed) % alignment)
