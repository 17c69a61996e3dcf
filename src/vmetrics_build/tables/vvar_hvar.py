"""VVAR and HVAR, which vary the metrics in vmtx, VORG and hmtx.

https://learn.microsoft.com/typography/opentype/spec/vvar
https://learn.microsoft.com/typography/opentype/spec/hvar
"""

from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

import numpy as np

from ..model.arrays import Buffer, Ints
from ..model.variations import Deltas
from .binary import Record
from .variation_store import decode_deltas, decode_index_map, encode_empty_store

VvarMap: TypeAlias = Literal["advance", "tsb", "bsb", "vOrg"]
VVAR_MAPS: dict[VvarMap, str] = {  # with fontTools' name for each
    "advance": "AdvHeightMap",
    "tsb": "TsbMap",
    "bsb": "BsbMap",
    "vOrg": "VOrgMap",
}
_HEADER = Record(
    version="L",
    itemVariationStoreOffset="L",
    advanceMappingOffset="L",
    tsbMappingOffset="L",
    bsbMappingOffset="L",
    vOrgMappingOffset="L",
)


def decode_metric_deltas(table: Buffer, which: VvarMap, glyph_count: int) -> Deltas:
    """Return the deltas of one of VVAR's maps, or of HVAR's "advance"."""
    store = _HEADER.follow(table, "itemVariationStoreOffset")
    mapping = _HEADER.follow(table, f"{which}MappingOffset")
    # Without a map, advances are indexed by glyph ID, and the other values do not vary.
    if not store or not (mapping or which == "advance"):
        return Deltas(glyph_count)
    indices = decode_index_map(table, mapping, glyph_count) if mapping else np.arange(glyph_count)
    return decode_deltas(table, store, indices)


def encode_vvar(maps: Mapping[VvarMap, Deltas], axis_count: int) -> bytes:
    """Return a VVAR with these deltas. `maps` must have "advance".

    fontTools.varLib.hvar.add_VVAR gives vertical deltas the wrong sign, and needs gvar.
    """
    if not any(maps.values()):
        return _steady_vvar(axis_count)
    from fontTools.ttLib import TTFont, newTable
    from fontTools.ttLib.tables import otTables
    from fontTools.varLib.builder import buildVarIdxMap
    from fontTools.varLib.varStore import OnlineVarStoreBuilder

    builder = OnlineVarStoreBuilder(range(axis_count))
    font, vvar = TTFont(), newTable("VVAR")
    font.setGlyphOrder([str(glyph) for glyph in range(maps["advance"].glyph_count)])
    vvar.table = otTables.VVAR()
    vvar.table.Version = 0x00010000
    for which, attribute in VVAR_MAPS.items():
        index_map = None
        if which == "advance" or maps.get(which):
            regions = [dict(enumerate(region)) for region in maps[which].by_region]
            rows, row_of = _distinct_rows(maps[which])
            stored = []
            for row in rows:
                supports = [region for region, delta in zip(regions, row, strict=True) if delta]
                builder.setSupports(supports)
                stored.append(builder.storeDeltas([delta for delta in row if delta]))
            index_map = buildVarIdxMap(np.array(stored)[row_of].tolist(), font.getGlyphOrder())
        setattr(vvar.table, attribute, index_map)
    vvar.table.VarStore = builder.finish()
    return bytes(vvar.compile(font))


def _steady_vvar(axis_count: int) -> bytes:
    """Return a VVAR in which nothing varies. This usual case does not wait for fontTools."""
    store, index_map = encode_empty_store(axis_count)
    header = bytearray(_HEADER.size)
    _HEADER.set(
        header,
        version=0x00010000,
        itemVariationStoreOffset=len(header),
        advanceMappingOffset=len(header) + len(store),
    )
    return bytes(header) + store + index_map


def _distinct_rows(deltas: Deltas) -> tuple[Sequence[Sequence[int]], Ints]:
    """Return the different rows of deltas, and the one that each glyph has."""
    if not deltas:
        return [[]], np.zeros(deltas.glyph_count, np.int64)
    dense = np.zeros((deltas.glyph_count, len(deltas.by_region)), np.int32)
    for column, (glyphs, values) in enumerate(deltas.by_region.values()):
        dense[glyphs, column] = values
    rows, row_of = np.unique(dense, axis=0, return_inverse=True)
    return rows.tolist(), row_of.ravel()
