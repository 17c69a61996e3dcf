"""Read the vertical metrics that a font stores, also from damaged tables.

Where VORG and vmtx disagree, VORG wins, as it does in HarfBuzz.

https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-font.cc
"""

import numpy as np

from ..model.arrays import Buffer, OptionalInts, Tables, commonest, is_set, unset
from ..model.face import VERTICAL_TABLES, StoredMetrics
from ..model.glyphs import Bounds
from ..model.metrics import PartialMetrics
from ..tables.vhea_hhea import decode_designed_fields, decode_vhea
from ..tables.vmtx_hmtx import decode_metrics, metrics_table_size
from ..tables.vorg import decode_vorg


def read_stored_metrics(
    tables: Tables, bounds: Bounds, is_cff: bool, color_ink: Bounds | None
) -> StoredMetrics:
    """Read vhea, vmtx and VORG."""
    count = len(bounds.inked)
    sizes = {tag: len(tables[tag]) for tag in VERTICAL_TABLES if tag in tables}
    vhea = decode_vhea(tables["vhea"]) if "vhea" in tables else None
    vorg = decode_vorg(tables["VORG"], count) if "VORG" in tables else None
    long_count = vhea.num_of_long_ver_metrics if vhea else 0
    advance, bearing = _read_vmtx(tables.get("vmtx", b""), long_count, bounds)

    origin = bearing + bounds.y_max
    if is_cff and is_set(origin).any() and not (vorg and is_set(vorg.origin).all()):
        # Another tool's rounding of the bounds must not turn into origins of their own.
        usual = commonest(origin[is_set(origin)].astype(np.int64))
        if color_ink:  # such a glyph's bearing may be measured from its colour ink
            from_color = origin + color_ink.y_max
            origin = np.where(abs(from_color - usual) < abs(origin - usual), from_color, origin)
        origin[abs(origin - usual) <= 1] = usual
    if vorg:
        origin = np.where(is_set(vorg.origin), vorg.origin, origin)

    values = PartialMetrics(advance, origin, decode_designed_fields(tables.get("vhea", b"")))
    fits = 1 <= long_count <= count and sizes.get("vmtx") == metrics_table_size(count, long_count)
    return StoredMetrics(sizes, vhea, bearing, vorg, values, fits)


def _read_vmtx(data: Buffer, stated: int, bounds: Bounds) -> tuple[OptionalInts, OptionalInts]:
    """Read vmtx. Its size and vhea's count may disagree, and give two ways to read it.

    The right reading puts more glyphs on the same origin. Return the advances and the bearings.
    """
    count = len(bounds.inked)
    implied = len(data) // 2 - count
    readings = [
        decode_metrics(data, count, long_count)
        for long_count in dict.fromkeys((stated, implied))
        if 1 <= long_count <= count
    ]
    if len(readings) < 2:
        return readings[0] if readings else (unset(count), unset(count))

    def glyphs_on_one_origin(reading: tuple[OptionalInts, OptionalInts]) -> int:
        _, bearing = reading
        origin = (bearing + bounds.y_max)[is_set(bearing)].astype(np.int64)
        return int((origin == commonest(origin)).sum())

    return max(readings, key=glyphs_on_one_origin)
