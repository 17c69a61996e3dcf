"""The item variation store and the delta-set index map, which HVAR, VVAR and MVAR share.

https://learn.microsoft.com/typography/opentype/spec/otvarcommonformats
"""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Buffer, Ints
from ..model.variations import Deltas, Region
from .binary import Record, array

_STORE = Record(format="H", variationRegionListOffset="L", itemVariationDataCount="H")
_REGION_LIST = Record(axisCount="H", regionCount="H")
_DATA = Record(itemCount="H", wordDeltaCount="H", regionIndexCount="H")
_MAPS = (
    Record(format="B", entryFormat="B", mapCount="H"),
    Record(format="B", entryFormat="B", mapCount="L"),
)
_LONG_WORDS = 0x8000
_F2DOT14 = 1 << 14


def decode_index_map(table: Buffer, start: int, count: int) -> Ints:
    """Return the delta-set index of each of `count` items, as outer << 16 | inner."""
    header = _MAPS[_MAPS[0].get(table, "format", start)]
    entry_format = header.get(table, "entryFormat", start)
    size, inner_bits = (entry_format >> 4 & 3) + 1, (entry_format & 0xF) + 1
    listed = min(header.get(table, "mapCount", start), count)
    if not listed:
        return np.arange(count)
    digits = array(table, start + header.size, listed * size, "u1").reshape(-1, size)
    entries = (digits @ 256 ** np.arange(size - 1, -1, -1))[
        np.minimum(np.arange(count), listed - 1)
    ]
    indices: Ints = entries >> inner_bits << 16 | entries & (1 << inner_bits) - 1
    return indices


def decode_deltas(table: Buffer, store: int, indices: Ints) -> Deltas:
    """Return the deltas of the items that have these delta-set indices."""
    return Deltas.summing(len(indices), _parts(table, store, indices))


def decode_regions(table: Buffer, store: int) -> list[Region]:
    """Return every region of a store."""
    region_list = _STORE.follow(table, "variationRegionListOffset", store)
    axes = _REGION_LIST.get(table, "axisCount", region_list)
    count = _REGION_LIST.get(table, "regionCount", region_list)
    edges = array(table, region_list + _REGION_LIST.size, 3 * axes * count, ">i2") / _F2DOT14
    regions = edges.reshape(count, axes, 3).tolist()
    return [tuple((start, peak, end) for start, peak, end in region) for region in regions]


def _parts(table: Buffer, store: int, indices: Ints) -> Iterator[tuple[Region, Ints, Ints]]:
    regions = decode_regions(table, store)
    offsets = array(
        table, store + _STORE.size, _STORE.get(table, "itemVariationDataCount", store), ">u4"
    )
    outer, inner = indices >> 16, indices & 0xFFFF
    for index in np.flatnonzero(np.bincount(outer)[: len(offsets)]).tolist():
        if offsets[index]:
            columns, rows = _variation_data(table, store + int(offsets[index]))
            items = np.flatnonzero((outer == index) & (inner < len(rows)))
            for column, region in enumerate(columns.tolist()):
                yield regions[region], items, rows[inner[items], column]


def _variation_data(table: Buffer, start: int) -> tuple[Ints, Ints]:
    """Return the region of each column, and a row of deltas for each item."""
    columns = _DATA.array(table, "regionIndexCount", start)
    count, words = _DATA.get(table, "itemCount", start), _DATA.get(table, "wordDeltaCount", start)
    wide, narrow = (">i4", ">i2") if words & _LONG_WORDS else (">i2", "i1")
    words &= ~_LONG_WORDS
    if not len(columns):
        return columns, np.zeros((count, 0), np.int64)
    row = np.dtype([("wide", wide, (words,)), ("narrow", narrow, (len(columns) - words,))])
    rows = np.frombuffer(table, row, count, start + _DATA.size + 2 * len(columns))
    return columns, np.hstack((rows["wide"], rows["narrow"])).astype(np.int64)


def encode_empty_store(axis_count: int) -> tuple[bytes, bytes]:
    """Return a store with one item that has no deltas, and a map that gives it to every glyph."""
    store, regions, data, index_map = (
        bytearray(record.size) for record in (_STORE, _REGION_LIST, _DATA, _MAPS[0])
    )
    data_offset = len(store) + 4  # after the one offset to it
    _STORE.set(
        store, format=1, variationRegionListOffset=data_offset + len(data), itemVariationDataCount=1
    )
    _DATA.set(data, itemCount=1)
    _REGION_LIST.set(regions, axisCount=axis_count)
    _MAPS[0].set(index_map, mapCount=1)
    return bytes(store + data_offset.to_bytes(4) + data + regions), bytes(index_map + b"\0")
