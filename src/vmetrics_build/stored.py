"""The vertical metrics a font stores, as far as they can be read."""

from dataclasses import dataclass

import numpy as np

from .model import Bounds, Data, Partial, Tables, Values, commonest, is_set, unset
from .tables import header
from .tables.metrics import decode_metrics, table_size
from .tables.vorg import Vorg, decode_vorg

VERTICAL_TABLES = ("vhea", "vmtx", "VORG", "VVAR")


@dataclass(frozen=True)
class Stored:
    sizes: dict[str, int]  # of those vertical tables that the font has
    header: header.Header | None
    bearing: Partial
    vorg: Vorg | None
    values: Values

    @property
    def is_complete(self) -> bool:
        """Whether vhea and vmtx both exist and fit the glyph count."""
        count = len(self.bearing)
        return (
            self.header is not None
            and 1 <= self.header.long_count <= count
            and self.sizes.get("vmtx") == table_size(count, self.header.long_count)
            and bool(is_set(self.values.advance).all())  # a glyph added in memory has none
        )


def read_stored(tables: Tables, bounds: Bounds, is_cff: bool) -> Stored:
    count = len(bounds.inked)
    sizes = {tag: len(tables[tag]) for tag in VERTICAL_TABLES if tag in tables}
    vhea = header.decode_header(tables["vhea"]) if "vhea" in tables else None
    vorg = decode_vorg(tables["VORG"], count) if "VORG" in tables else None
    advance, bearing = _read_vmtx(tables.get("vmtx", b""), vhea.long_count if vhea else 0, bounds)

    origin = bearing + bounds.y_max
    if is_cff and is_set(origin).any() and not (vorg and is_set(vorg.origin).all()):
        # Another tool's rounding of the bounds must not turn into origins of their own.
        usual = commonest(origin[is_set(origin)].astype(np.int64))
        origin[abs(origin - usual) <= 1] = usual
    if vorg:
        origin = np.where(is_set(vorg.origin), vorg.origin, origin)

    chosen = {
        name: getattr(vhea, name)
        for name, needed in header.CHOSEN_FIELDS.items()
        if sizes.get("vhea", 0) >= needed
    }
    return Stored(sizes, vhea, bearing, vorg, Values(advance, origin, chosen))


def _read_vmtx(data: Data, stated: int, bounds: Bounds) -> tuple[Partial, Partial]:
    """Where vhea's count and vmtx's size disagree, believe whichever gives steadier origins."""
    count = len(bounds.inked)
    implied = len(data) // 2 - count
    readings = [
        decode_metrics(data, count, long_count)
        for long_count in dict.fromkeys((stated, implied))
        if 1 <= long_count <= count
    ]
    if len(readings) < 2:
        return readings[0] if readings else (unset(count), unset(count))

    def steadiness(reading: tuple[Partial, Partial]) -> int:
        origin = (reading[1] + bounds.y_max)[is_set(reading[1])].astype(np.int64)
        return int((origin == commonest(origin)).sum())

    return max(readings, key=steadiness)
