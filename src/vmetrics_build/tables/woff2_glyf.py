"""WOFF2's transformed glyf table, which splits the glyphs into streams of like data.

The rebuilt glyf has the true outlines, but is not compact: every coordinate takes two bytes. It is
never saved, because the transformed table is written back.

https://www.w3.org/TR/WOFF2/#glyf_table_format
"""

import re
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Buffer, Ints, Mask
from .binary import Octets, Record, expand_ranges, gather
from .glyf import GLYPH_HEADER, MORE_COMPONENTS, component_size
from .woff2_points import Points, coordinate_sizes, decode_points

_STREAMS = ("nContour", "nPoints", "flag", "glyph", "composite", "bbox", "instruction")
_HEADER = Record(
    reserved="H",
    optionFlags="H",
    numGlyphs="H",
    indexFormat="H",
    **{f"{name}StreamSize": "L" for name in _STREAMS},
)
_HAS_OVERLAP_SIMPLE_BITMAP = 0x0001
_OVERLAP_SIMPLE = 0x40
_WE_HAVE_INSTRUCTIONS = 0x0100
_COMPOSITE = -1
_MOST_SHORT_LOCA_BYTES = 2 * 0xFFFF
_BATCH = 1024  # glyphs joined at a time, to stay in the cache

# https://www.w3.org/TR/WOFF2/#255UInt16-0
_WORD_CODE, _ONE_MORE_BYTE_CODE_2, _ONE_MORE_BYTE_CODE_1 = 253, 254, 255
_LOWEST_U_CODE = 253
_LONG_255UINT16 = re.compile(rb"\xfd..|[\xfe\xff].", re.DOTALL)


@dataclass(frozen=True, eq=False)
class RebuiltGlyf:
    """glyf and loca, and what it takes to transform them again."""

    glyf: Buffer
    loca: bytes
    long_offsets: bool  # of `loca`; the larger glyf may need them though the font does not
    index_format: int  # the font's own
    glyph_count: int
    _transformed: Buffer
    _records: tuple[Ints, Ints]  # where each composite's components are in glyf, and their size

    def transform(self, glyf: Buffer) -> Buffer | None:
        """Return the transformed table, or None if more than component flags have changed."""
        if glyf is self.glyf:
            return self._transformed
        old, new = np.frombuffer(self.glyf, np.uint8), np.frombuffer(glyf, np.uint8)
        start, size = self._records
        records = expand_ranges(start, start + size - 1, len(old))[0]
        if len(old) != len(new) or (old != new).sum() != (old[records] != new[records]).sum():
            return None
        patched = np.frombuffer(self._transformed, np.uint8).copy()
        _split_streams(patched)["composite"][: len(records)] = new[records]
        return patched.data


def rebuild_glyf(transformed: Buffer) -> RebuiltGlyf:
    """Undo the transform.

    Raises:
        ValueError: If the table is damaged.
    """
    streams = _split_streams(np.frombuffer(transformed, np.uint8))
    count = _HEADER.get(transformed, "numGlyphs")
    contours = _take(streams, "nContour", 2 * count).view(">i2").astype(np.int64)
    if (contours < _COMPOSITE).any():
        raise ValueError("a glyph has a negative number of contours")
    simple, composite = contours > 0, contours == _COMPOSITE

    end_points, point_counts = _end_points(streams["nPoints"], contours[simple])
    flags = _take(streams, "flag", point_counts.sum())
    record_size, coordinate_size = np.zeros((2, count), np.int64)
    instructed = simple.copy()
    record_size[composite], instructed[composite] = _composites(streams["composite"], composite)
    coordinate_size[simple] = coordinate_sizes(flags, point_counts)
    coordinates, lengths = _split_glyph_stream(streams["glyph"], coordinate_size[instructed])
    points = decode_points(flags, coordinates, point_counts)
    if len(streams["overlapSimple"]):
        first_points = np.cumsum(point_counts) - point_counts
        overlaps = _bits(streams["overlapSimple"], count)[simple]
        points.on_curve[first_points[overlaps]] |= _OVERLAP_SIMPLE

    point_count, instruction_size = np.zeros((2, count), np.int64)
    point_count[simple], instruction_size[instructed] = point_counts, lengths
    glyf, offsets = _interleave(
        (_headers(streams["bbox"], contours, points), GLYPH_HEADER.size * (contours != 0)),
        (streams["composite"], record_size),
        (end_points.astype(">u2").view(np.uint8), 2 * contours * simple),
        (lengths.astype(">u2").view(np.uint8), 2 * instructed),
        (_take(streams, "instruction", lengths.sum()), instruction_size),
        (points.on_curve, point_count),
        *((deltas.view(np.uint8), 2 * point_count) for deltas in points.deltas),
    )
    index_format = _HEADER.get(transformed, "indexFormat")
    long_offsets = bool(index_format) or len(glyf) > _MOST_SHORT_LOCA_BYTES
    loca = (offsets.astype(">u4") if long_offsets else (offsets // 2).astype(">u2")).tobytes()
    records = offsets[:-1][composite] + GLYPH_HEADER.size, record_size[composite]
    table = glyf.data.toreadonly()
    return RebuiltGlyf(table, loca, long_offsets, index_format, count, transformed, records)


def _split_streams(table: Octets) -> dict[str, Octets]:
    if len(table) < _HEADER.size:
        raise ValueError("the transformed glyf table is cut short")
    sizes = {name: _HEADER.get(table.data, f"{name}StreamSize") for name in _STREAMS}
    has_bitmap = _HEADER.get(table.data, "optionFlags") & _HAS_OVERLAP_SIMPLE_BITMAP
    sizes["overlapSimple"] = (_HEADER.get(table.data, "numGlyphs") + 7) // 8 if has_bitmap else 0
    ends = np.cumsum(list(sizes.values()))
    if _HEADER.size + ends[-1] != len(table):
        raise ValueError("the streams of the transformed glyf table do not add up to its size")
    return dict(zip(sizes, np.split(table[_HEADER.size :], ends[:-1]), strict=True))


def _take(streams: dict[str, Octets], name: str, size: int) -> Octets:
    if size > len(streams[name]):
        raise _cut_short(name)
    return streams[name][:size]


def _cut_short(name: str) -> ValueError:
    return ValueError(f"the {name} stream of the glyf table is cut short")


def _bits(bitmap: Octets, count: int) -> Mask:
    return np.unpackbits(bitmap, count=count).astype(bool)


def _end_points(stream: Octets, contours: Ints) -> tuple[Ints, Ints]:
    """Return every endPtsOfContours entry, and each glyph's number of points."""
    total = int(contours.sum())
    # Nearly all numbers take one byte, so only the others are searched for.
    long = np.fromiter((match.start() for match in _LONG_255UINT16.finditer(stream.data)), np.int64)
    code = stream[long]
    words = long[code == _WORD_CODE]
    starts_number = np.ones(len(stream), bool)
    starts_number[long + 1] = starts_number[words + 2] = False
    numbers = stream.astype(np.uint16)
    lowest = np.where(code == _ONE_MORE_BYTE_CODE_1, _LOWEST_U_CODE, 2 * _LOWEST_U_CODE)
    numbers[long] = stream[long + 1] + lowest
    numbers[words] = gather(stream, words + 1, 1)[:, 0]
    sizes = numbers[starts_number][:total]
    if len(sizes) < total:
        raise _cut_short("nPoints")

    ends, last = np.cumsum(sizes, dtype=np.int64), np.cumsum(contours) - 1
    point_counts = np.diff(ends[last], prepend=0)
    ends -= np.repeat(ends[last] - point_counts + 1, contours)
    if ((ends < 0) | (ends > 0xFFFF)).any():
        raise ValueError("a glyph has an empty first contour, or too many points")
    return ends, point_counts


def _composites(stream: Octets, composite: Mask) -> tuple[list[int], list[bool]]:
    """Return the size of each composite's records, and whether it has instructions."""
    data, size_by_low_byte = stream.tobytes(), component_size(np.arange(256)).tolist()
    sizes, instructed, offset = [], [], 0
    try:
        for _ in range(composite.sum()):
            start, high, low = offset, 0, MORE_COMPONENTS
            while low & MORE_COMPONENTS:
                high, low = high | data[offset], data[offset + 1]
                offset += size_by_low_byte[low]
            sizes.append(offset - start)
            instructed.append(high << 8 & _WE_HAVE_INSTRUCTIONS != 0)
    except IndexError:
        raise _cut_short("composite") from None
    if offset > len(data):
        raise _cut_short("composite")
    return sizes, instructed


def _split_glyph_stream(stream: Octets, coordinate_size: Ints) -> tuple[Octets, Ints]:
    """Separate the coordinates from the instruction length that follows each glyph's."""
    data, offset = stream.tobytes(), 0
    lengths, length_bytes = [], []
    try:
        for size in coordinate_size.tolist():
            offset += size
            length = code = data[offset]
            length_bytes.append(offset)
            if code >= _WORD_CODE:
                offset += 1
                length_bytes.append(offset)
                length = data[offset] + _LOWEST_U_CODE * (2 if code == _ONE_MORE_BYTE_CODE_2 else 1)
                if code == _WORD_CODE:
                    offset += 1
                    length_bytes.append(offset)
                    length = data[offset - 1] << 8 | data[offset]
            lengths.append(length)
            offset += 1
    except IndexError:
        raise _cut_short("glyph") from None
    return np.delete(stream[:offset], length_bytes), np.array(lengths, np.int64)


def _headers(stream: Octets, contours: Ints, points: Points) -> Octets:
    """The header of each glyph that is not empty. A stored box overrides that of the points."""
    bitmap, boxes = np.split(stream, [(len(contours) + 31) // 32 * 4])
    stored = _bits(bitmap, len(contours))
    if 8 * len(bitmap) < len(contours) or len(boxes) < 8 * stored.sum():
        raise _cut_short("bbox")
    if not stored[contours == _COMPOSITE].all() or stored[contours == 0].any():
        raise ValueError("a composite glyph has no bounding box, or an empty glyph has one")
    headers = np.zeros((len(contours), 5), ">i2")
    headers[:, 0] = contours
    headers[contours > 0, 1:] = points.boxes
    headers[stored, 1:] = boxes[: 8 * stored.sum()].view(">i2").reshape(-1, 4)
    return np.frombuffer(headers[contours != 0].tobytes(), np.uint8)


def _interleave(*parts: tuple[Octets, Ints]) -> tuple[Octets, Ints]:
    """Return glyf and its offsets. Each part is a stream, and how much each glyph takes of it."""
    sizes = np.column_stack([size for _, size in parts])
    sizes = np.column_stack((sizes, sizes.sum(axis=1) % 2))  # short offsets must be even
    offsets = np.concatenate(([0], np.cumsum(sizes.sum(axis=1))))
    glyf = np.zeros(offsets[-1], np.uint8)
    streams = [stream for stream, _ in parts]
    for first in range(0, len(sizes), _BATCH):
        batch = sizes[first : first + _BATCH]
        kinds = np.tile(np.arange(batch.shape[1], dtype=np.uint8), len(batch))
        source = np.repeat(kinds, batch.ravel())
        target = glyf[offsets[first] :][: len(source)]
        for kind, size in enumerate(batch.sum(axis=0)[:-1].tolist()):
            if size:
                target[source == kind], streams[kind] = streams[kind][:size], streams[kind][size:]
    return glyf, offsets
