"""gvar: how the phantom points of all glyphs move. The deltas of the outlines are skipped.

https://learn.microsoft.com/typography/opentype/spec/gvar
https://learn.microsoft.com/typography/opentype/spec/otvarcommonformats#tuple-variation-store
"""

import struct
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import DamagedFontError
from ..model.arrays import NONE, Buffer, Ints, Mask
from .binary import Octets, Record, array, expand_ranges, gather

GVAR_HEADER = Record(
    majorVersion="H",
    minorVersion="H",
    axisCount="H",
    sharedTupleCount="H",
    sharedTuplesOffset="L",
    glyphCount="H",
    flags="H",
    glyphVariationDataArrayOffset="L",
)
LONG_OFFSETS = 0x0001
_GLYPH_VARIATION_DATA = Record(tupleVariationCount="H", dataOffset="H")
_SHARED_POINT_NUMBERS = 0x8000
_COUNT_MASK = 0x0FFF
_TUPLE_VARIATION_HEADER = Record(variationDataSize="H", tupleIndex="H")
_EMBEDDED_PEAK_TUPLE = 0x8000
_INTERMEDIATE_REGION = 0x4000
_PRIVATE_POINT_NUMBERS = 0x2000
_TUPLE_INDEX_MASK = 0x0FFF
_POINTS_ARE_WORDS = 0x80
_POINT_RUN_COUNT_MASK = 0x7F
_DELTA_RUN_COUNT_MASK = 0x3F
_F2DOT14_ONE = 1 << 14
_PHANTOM_POINTS = 4
_MOST_REPEATS = 16

# By a run's control byte. Its top two bits mean: bytes, words, zeros, or 32-bit deltas.
_DELTA_SIZE = np.repeat([1, 2, 0, 4], _DELTA_RUN_COUNT_MASK + 1)
_DELTA_COUNT = (np.arange(256) & _DELTA_RUN_COUNT_MASK) + 1
_DELTA_RUN_SIZE = 1 + _DELTA_COUNT * _DELTA_SIZE


class PhantomDeltas(NamedTuple):
    """One row for each tuple variation that moves a phantom point."""

    regions: NDArray[np.float64]  # for each distinct region and axis: start, peak and end
    glyph: Ints
    region: Ints  # an index into `regions`
    deltas: Ints  # x of the left and right points, then y of the top and bottom ones


class _Tuples(NamedTuple):
    """Every tuple variation header. `glyph` is in ascending order."""

    glyph: Ints
    tuple_index: Ints
    coordinates: Ints  # where the embedded peak, or else the intermediate region, begins
    data_size: Ints


class _PointNumbers(NamedTuple):
    """What matters of some lists of packed point numbers."""

    end: Ints
    length: Ints
    phantoms: Ints  # the last place of each of the four points in the list, or NONE
    repeats: Ints  # how often each is listed before that; its deltas add up


def decode_phantom_deltas(gvar: Buffer, point_counts: Ints) -> PhantomDeltas:
    """Return the deltas of every glyph's phantom points.

    Args:
        gvar: The table.
        point_counts: Each glyph's number of points or components, without the phantom points.

    Raises:
        DamagedFontError: If something that the result depends on is out of bounds.
    """
    octets = np.frombuffer(gvar, np.uint8)
    data, end, tuple_count, tuples = _read_headers(gvar, len(point_counts))
    glyph = tuples.glyph

    has_shared = (tuple_count & _SHARED_POINT_NUMBERS != 0) & (tuple_count & _COUNT_MASK != 0)
    shared = _point_numbers(octets, data, end, has_shared, point_counts)
    before = np.cumsum(tuples.data_size) - tuples.data_size
    tuple_start = shared.end[glyph] + before - before[np.searchsorted(glyph, glyph)]
    tuple_end = tuple_start + tuples.data_size
    _require(tuple_end <= end[glyph], "a glyph's deltas are cut short")

    has_private = tuples.tuple_index & _PRIVATE_POINT_NUMBERS != 0
    private = _point_numbers(octets, tuple_start, tuple_end, has_private, point_counts[glyph])
    length = np.where(has_private, private.length, shared.length[glyph])
    wanted = np.where(has_private[:, None], private.phantoms, shared.phantoms[glyph])
    vertical = wanted[:, 2:]
    vertical += length[:, None] * (vertical != NONE)  # all y deltas follow all x deltas
    deltas = _pick_deltas(octets, private.end, tuple_end, wanted)
    repeats = np.where(has_private[:, None], private.repeats, shared.repeats[glyph])
    _require(repeats <= _MOST_REPEATS, "a point is listed over and over")
    for back in range(1, repeats.max(initial=0) + 1):
        earlier = np.where(repeats >= back, wanted - back, NONE)
        deltas += _pick_deltas(octets, private.end, tuple_end, earlier)

    moves = deltas.any(axis=1)
    regions, region = _regions(gvar, tuples.tuple_index[moves], tuples.coordinates[moves])
    return PhantomDeltas(regions, glyph[moves], region, deltas[moves])


def decode_peaks(gvar: Buffer, glyph_count: int) -> list[tuple[float, ...]]:
    """Return the peak of every region, first those that most glyphs use."""
    tuples = _read_headers(gvar, glyph_count)[-1]
    regions, region = _regions(gvar, tuples.tuple_index, tuples.coordinates)
    order = np.argsort(-np.bincount(region), kind="stable")
    return list(map(tuple, regions[order, :, 1].tolist()))


def _read_headers(gvar: Buffer, glyph_count: int) -> tuple[Ints, Ints, Ints, _Tuples]:
    """Return where each glyph's data begins and ends, its tupleVariationCount, and all tuples."""
    octets = np.frombuffer(gvar, np.uint8)
    start, end = glyph_ranges(gvar, glyph_count)
    varied = np.flatnonzero(end > start)
    _require(start[varied] + _GLYPH_VARIATION_DATA.size <= end[varied], "a glyph is cut short")
    tuple_count, data_offset = np.zeros((2, len(start)), np.int64)
    tuple_count[varied], data_offset[varied] = gather(octets, start[varied], 2).T
    data = start + data_offset
    _require((data <= end) | (tuple_count & _COUNT_MASK == 0), "a glyph is cut short")
    tuples = _tuple_headers(octets, start, data, tuple_count, GVAR_HEADER.get(gvar, "axisCount"))
    return data, end, tuple_count, tuples


def with_more_tuples(
    gvar: Buffer, glyph_count: int, added: Mapping[int, Sequence[tuple[bytes, bytes]]]
) -> bytes:
    """Return gvar with more tuple variations, each a header and its data. No old one changes."""
    records = []
    starts, ends = glyph_ranges(gvar, glyph_count)
    ranges = zip(starts.tolist(), ends.tolist(), strict=True)
    for glyph, (start, end) in enumerate(ranges):
        record = bytes(gvar[start:end])
        if glyph in added:
            record = _with_tuples(record, added[glyph])
        records.append(record + b"\0" * (len(record) % 2))
    offsets = np.cumsum([0, *map(len, records)])
    is_long = offsets[-1] > 2 * 0xFFFF
    index = (offsets.astype(">u4") if is_long else (offsets // 2).astype(">u2")).tobytes()
    first = GVAR_HEADER.get(gvar, "sharedTuplesOffset")
    size = 2 * GVAR_HEADER.get(gvar, "axisCount") * GVAR_HEADER.get(gvar, "sharedTupleCount")
    header = bytearray(gvar[: GVAR_HEADER.size])
    GVAR_HEADER.set(
        header,
        sharedTuplesOffset=len(header) + len(index),
        glyphCount=glyph_count,
        flags=int(is_long),
        glyphVariationDataArrayOffset=len(header) + len(index) + size,
    )
    return b"".join((header, index, gvar[first : first + size], *records))


def _with_tuples(record: bytes, added: Sequence[tuple[bytes, bytes]]) -> bytes:
    """The new headers go first. Their data must come after the shared point numbers."""
    count, offset = struct.unpack_from(">HH", record) if record else (0, 0)
    if not count & _COUNT_MASK:
        record, count, offset = b"", 0, _GLYPH_VARIATION_DATA.size
    _require((count & _COUNT_MASK) + len(added) <= _COUNT_MASK, "a glyph has too many tuples")
    first = np.array([offset])
    has_shared = np.array([count & _SHARED_POINT_NUMBERS != 0])
    octets = np.frombuffer(record, np.uint8)
    points_end = _point_numbers(octets, first, np.array([len(record)]), has_shared, first).end[0]
    headers, data = (b"".join(parts) for parts in zip(*added, strict=True))
    start = struct.pack(">HH", count + len(added), offset + len(headers))
    return start + headers + record[len(start) : points_end] + data + record[points_end:]


def glyph_ranges(gvar: Buffer, glyph_count: int) -> tuple[Ints, Ints]:
    """Where each glyph's variation data starts and ends."""
    _require(len(gvar) >= GVAR_HEADER.size, "its header is cut short")
    _require(GVAR_HEADER.get(gvar, "majorVersion") == 1, "its version is not 1")
    _require(GVAR_HEADER.get(gvar, "glyphCount") == glyph_count, "its glyph count is not maxp's")
    kind, unit = (">u4", 1) if GVAR_HEADER.get(gvar, "flags") & LONG_OFFSETS else (">u2", 2)
    size = (glyph_count + 1) * np.dtype(kind).itemsize
    _require(GVAR_HEADER.size + size <= len(gvar), "its offsets are cut short")
    offsets = unit * array(gvar, GVAR_HEADER.size, glyph_count + 1, kind)
    offsets += GVAR_HEADER.get(gvar, "glyphVariationDataArrayOffset")
    start, end = offsets[:-1], offsets[1:]
    _require(start <= end, "a glyph ends before it starts")
    _require((end <= len(gvar)) | (start == end), "a glyph lies past its end")
    return start, end


def _tuple_headers(
    octets: Octets, start: Ints, end: Ints, tuple_count: Ints, axis_count: int
) -> _Tuples:
    """Step through the first header of every glyph, then the second, and so on."""
    count = tuple_count & _COUNT_MASK
    offset = start + _GLYPH_VARIATION_DATA.size
    glyphs = np.flatnonzero(count)
    # Checked first, so that the rows below cannot outgrow the table.
    fits = offset + _TUPLE_VARIATION_HEADER.size * count <= end
    _require(fits[glyphs], "a glyph's tuple headers are cut short")
    first_row = np.cumsum(count) - count
    tuple_index, coordinates, data_size = np.zeros((3, count.sum()), np.int64)
    offset = offset[glyphs]
    for step in range(count.max(initial=0)):
        more = count[glyphs] > step
        glyphs, offset = glyphs[more], offset[more]
        rows, after = first_row[glyphs] + step, offset + _TUPLE_VARIATION_HEADER.size
        _require(after <= end[glyphs], "a glyph's tuple headers are cut short")
        data_size[rows], flags = gather(octets, offset, 2).T
        tuple_index[rows], coordinates[rows] = flags, after
        embedded = (flags & _EMBEDDED_PEAK_TUPLE != 0) + 2 * (flags & _INTERMEDIATE_REGION != 0)
        offset = after + 2 * axis_count * embedded
        _require(offset <= end[glyphs], "a glyph's tuple headers are cut short")
    return _Tuples(np.repeat(np.arange(len(count)), count), tuple_index, coordinates, data_size)


def _point_numbers(
    octets: Octets, start: Ints, end: Ints, present: Mask, point_counts: Ints
) -> _PointNumbers:
    """Read packed point numbers. A list that is empty or not `present` stands for all points."""
    cut_short = "some point numbers are cut short"
    offset, length = start.copy(), np.zeros(len(start), np.int64)
    lists = np.flatnonzero(present)
    for _ in range(2):  # the count has one byte or two
        _require(offset[lists] < end[lists], cut_short)
        length[lists] = (length[lists] & _POINT_RUN_COUNT_MASK) << 8 | octets[offset[lists]]
        offset[lists] += 1
        lists = lists[length[lists] & _POINTS_ARE_WORDS != 0]
    phantoms = point_counts[:, None] + np.arange(_PHANTOM_POINTS)
    lists = np.flatnonzero(length)
    phantoms[lists] = NONE
    times = np.zeros_like(phantoms)

    done = point = np.zeros(len(lists), np.int64)
    while len(lists):  # the first run of every list, then the second, and so on
        _require(offset[lists] < end[lists], cut_short)
        control, first = octets[offset[lists]].astype(np.int64), offset[lists] + 1
        count, size = (control & _POINT_RUN_COUNT_MASK) + 1, 1 + (control >= _POINTS_ARE_WORDS)
        offset[lists] = first + count * size
        _require(offset[lists] <= end[lists], cut_short)
        _require(done + count <= length[lists], "a run has too many point numbers")

        place, run = expand_ranges(np.zeros_like(count), count - 1, len(octets))
        last_byte = (first + size - 1)[run] + place * size[run]
        steps = octets[last_byte] + (size[run] - 1) * 256 * octets[last_byte - 1]
        total, ends = np.cumsum(steps), np.cumsum(count)
        numbers = total + (point - (total - steps)[ends - count])[run]
        which = numbers - point_counts[lists][run]
        hit = np.flatnonzero((which >= 0) & (which < _PHANTOM_POINTS))
        phantoms[lists[run[hit]], which[hit]] = done[run[hit]] + place[hit]
        np.add.at(times, (lists[run[hit]], which[hit]), 1)

        more = done + count < length[lists]
        lists, done, point = lists[more], (done + count)[more], numbers[ends - 1][more]
    length = np.where(length, length, point_counts + _PHANTOM_POINTS)
    return _PointNumbers(offset, length, phantoms, (times - 1).clip(0))


def _pick_deltas(octets: Octets, start: Ints, end: Ints, wanted: Ints) -> Ints:
    """Return the deltas at some places of each list of packed deltas, and 0 for NONE.

    The places in a row ascend, so the search for each goes on from the run of the one before.
    """
    deltas = np.zeros_like(wanted)
    run, passed = start.copy(), np.zeros_like(start)
    for column, places in enumerate(wanted.T):
        rows = np.flatnonzero(places != NONE)
        offset, place = _find_runs(octets, run[rows], end[rows], places[rows] - passed[rows])
        run[rows], passed[rows] = offset, places[rows] - place
        control = octets[offset]
        _require(offset + _DELTA_RUN_SIZE[control] <= end[rows], "a glyph's deltas are cut short")
        for size in (1, 2, 4):
            sized = _DELTA_SIZE[control] == size
            delta = offset[sized] + 1 + size * place[sized]
            deltas[rows[sized], column] = gather(octets, delta, 1, f">i{size}")[:, 0]
    return deltas


def _find_runs(octets: Octets, offset: Ints, end: Ints, skip: Ints) -> tuple[Ints, Ints]:
    """Skip some deltas of each list. Return the run that holds the next, and its place there."""
    run, place = np.empty_like(offset), np.empty_like(offset)
    rows = np.arange(len(offset))
    while len(rows):
        _require(offset < end, "a glyph's deltas are cut short")
        control = octets.take(offset)
        after = skip - _DELTA_COUNT.take(control)
        found, more = np.flatnonzero(after < 0), np.flatnonzero(after >= 0)
        run[rows[found]], place[rows[found]] = offset[found], skip[found]
        offset = (offset + _DELTA_RUN_SIZE.take(control))[more]
        rows, end, skip = rows[more], end[more], after[more]
    return run, place


def _regions(
    gvar: Buffer, tuple_index: Ints, coordinates: Ints
) -> tuple[NDArray[np.float64], Ints]:
    """Return the distinct regions of some tuple variations, and which one each has."""
    octets, axis_count = np.frombuffer(gvar, np.uint8), GVAR_HEADER.get(gvar, "axisCount")
    if not len(tuple_index):
        return np.zeros((0, axis_count, 3)), np.zeros(0, np.int64)
    _require(axis_count > 0, "it has no axes")
    tuple_size = 2 * axis_count
    embedded, index = tuple_index & _EMBEDDED_PEAK_TUPLE != 0, tuple_index & _TUPLE_INDEX_MASK
    shared = GVAR_HEADER.get(gvar, "sharedTuplesOffset") + tuple_size * index
    exists = (index < GVAR_HEADER.get(gvar, "sharedTupleCount")) & (
        shared + tuple_size <= len(gvar)
    )
    _require(embedded | exists, "a glyph uses a shared tuple that does not exist")
    peak_at = np.where(embedded, coordinates, shared)
    intermediate = tuple_index & _INTERMEDIATE_REGION != 0
    start_at = coordinates + tuple_size * embedded

    # Each place in the table is read once, or many axes and tuples could multiply its size.
    places = np.where(intermediate, -start_at, peak_at)
    _, first, place = np.unique(places, return_index=True, return_inverse=True)
    peak = gather(octets, peak_at[first], axis_count, ">i2")
    regions = np.stack((np.minimum(peak, 0), peak, np.maximum(peak, 0)), axis=2).astype(np.int16)
    bounded = intermediate[first]
    regions[bounded, :, 0], regions[bounded, :, 2] = np.hsplit(
        gather(octets, start_at[first][bounded], 2 * axis_count, ">i2"), 2
    )
    whole = regions.reshape(len(regions), -1).view(f"V{regions[0].nbytes}").ravel()
    _, first, region = np.unique(whole, return_index=True, return_inverse=True)
    return regions[first] / _F2DOT14_ONE, region[place]


def _require(holds: Mask | bool, otherwise: str) -> None:
    if not np.all(holds):
        raise DamagedFontError(f"the gvar table is damaged ({otherwise})")
