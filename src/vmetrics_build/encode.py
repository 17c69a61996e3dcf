"""Turn decided metrics into table bytes."""

import struct

import numpy as np

from .checks.horizontal import stale_horizontal_fields
from .checks.stale import stale_fields
from .errors import VMetricsError
from .face import Face
from .model import Data, Glyphs, Ints, Metrics, Tables
from .options import VHEA_VERSIONS, Options
from .tables.header import SIZE, Header, computed_fields, encode_header
from .tables.metrics import encode_metrics, shortest_long_count
from .tables.vorg import encode_vorg

Changes = dict[str, Data | None]  # None removes a table


def encode_vertical(
    face: Face, tables: Tables, metrics: Metrics, options: Options, *, keep_rounding: bool
) -> tuple[Changes, list[str]]:
    """vhea, vmtx and VORG, with notices. `keep_rounding` leaves another tool's rounding be."""
    glyphs, bounds, stored = face.glyphs, face.glyphs.bounds, face.stored
    exact = metrics.origin - bounds.y_max
    bearing = exact
    if keep_rounding and face.rounding:
        kept = (metrics.origin == stored.values.origin) & (abs(stored.bearing - exact) <= 1)
        bearing = np.where(kept, stored.bearing, exact).astype(np.int64)
    _require_fit(metrics.origin, "vertical origin", glyphs, signed=True)
    computed = _computed(glyphs, metrics.advance, bearing, bounds.height, "top", "bottom")

    if keep_rounding and stored.header:
        right = computed_fields(metrics.advance, exact, bounds.height, bounds.inked)
        if not stale_fields("vhea", stored.header, right, face.rounding):
            computed = {name: getattr(stored.header, name) for name in computed}

    notices = []
    chosen = {"version": VHEA_VERSIONS["1.1"], **metrics.header}
    if options.vhea_version:
        chosen["version"] = VHEA_VERSIONS[options.vhea_version]
    if chosen["version"] == VHEA_VERSIONS["1.0"] and chosen["line_gap"]:
        notices.append(f"vhea 1.0 has no line gap, so {chosen['line_gap']} became 0; 1.1 keeps it")
        chosen["line_gap"] = 0
    vhea = Header(**chosen, **computed, long_count=shortest_long_count(metrics.advance))  # type: ignore[arg-type]

    vorg: Data | None = None
    if face.is_cff and options.no_vorg:
        notices.append("without VORG, HarfBuzz ignores the origins of a CFF font; drop --no-vorg")
    elif face.is_cff:
        old = None if options.reset or not stored.vorg or stored.vorg.faults else stored.vorg
        same = old is not None and np.array_equal(old.origin, metrics.origin)
        vorg = tables["VORG"] if same else encode_vorg(metrics.origin)

    vmtx = encode_metrics(metrics.advance, bearing)
    return {"vhea": _encode_vhea(vhea), "vmtx": vmtx, "VORG": vorg}, notices


def require_vertical_fit(glyphs: Glyphs, metrics: Metrics) -> None:
    _require_fit(metrics.origin, "vertical origin", glyphs, signed=True)
    bearing = metrics.origin - glyphs.bounds.y_max
    _computed(glyphs, metrics.advance, bearing, glyphs.bounds.height, "top", "bottom")


def encode_horizontal(face: Face, tables: Tables) -> Changes:
    """hhea, hmtx and head, recalculated if any is stale."""
    if not stale_horizontal_fields(face):
        return {}
    glyphs, old = face.glyphs, face.horizontal
    computed = _computed(glyphs, old.advance, old.bearing, glyphs.bounds.width, "left", "right")
    hhea = old.header._replace(**computed, long_count=shortest_long_count(old.advance))  # type: ignore[arg-type]
    head = bytes(tables["head"])
    return {
        "hhea": encode_header(hhea) + tables["hhea"][SIZE:],
        "hmtx": encode_metrics(old.advance, old.bearing),
        "head": head[:36] + struct.pack(">4h", *glyphs.bounds.union) + head[44:],
    }


def _computed(
    glyphs: Glyphs, advance: Ints, bearing: Ints, ink_size: Ints, leading: str, trailing: str
) -> dict[str, int]:
    """The header's computed fields, once every value is known to fit."""
    inked = glyphs.bounds.inked
    _require_fit(advance, "advance", glyphs, signed=False)
    _require_fit(bearing, f"{leading} side bearing", glyphs, signed=True)
    computed = computed_fields(advance, bearing, ink_size, inked)
    extent = bearing + ink_size
    for name, what, values in (
        ("min_trailing_bearing", f"{trailing} side bearing", advance - extent),
        ("max_extent", "extent", extent),
    ):
        _require_fit(values * (inked & (values == computed[name])), what, glyphs, signed=True)
    return computed


def _require_fit(values: Ints, what: str, glyphs: Glyphs, *, signed: bool) -> None:
    """Refuse, by glyph, a value that a 16-bit field cannot hold."""
    low, high = (-0x8000, 0x7FFF) if signed else (0, 0xFFFF)
    outside = np.flatnonzero((values < low) | (values > high))
    if len(outside):
        raise VMetricsError(
            f"{glyphs.first_of(outside)}: {what} {values[outside[0]]} does not fit the range "
            f"{low} to {high}; correct the glyph's metrics or its outline"
        )


def _encode_vhea(vhea: Header) -> bytes:
    try:
        return encode_header(vhea)
    except struct.error:
        raise VMetricsError(
            f"vhea's ascender {vhea.ascender}, descender {vhea.descender}, line gap and caret "
            "must each lie within ±32767"
        ) from None
