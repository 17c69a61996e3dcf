"""Turn decided metrics into table bytes."""

import struct

import numpy as np

from ..checks.stale_fields import stale_fields, stale_horizontal_fields
from ..errors import VMetricsError
from ..model.arrays import Buffer, Ints, Tables
from ..model.face import Face
from ..model.glyphs import Glyphs
from ..model.headers import Extremes, Vhea
from ..model.metrics import ResolvedMetrics
from ..options import VHEA_VERSIONS, Options
from ..tables.head import with_font_box
from ..tables.vhea_hhea import HEADER_SIZE, compute_extremes, encode_header
from ..tables.vmtx_hmtx import encode_metrics, shortest_long_count
from ..tables.vorg import encode_vorg

TableChanges = dict[str, Buffer | None]  # None removes a table


def encode_vertical(
    face: Face, tables: Tables, metrics: ResolvedMetrics, options: Options, *, keep_rounding: bool
) -> tuple[TableChanges, list[str]]:
    """Return the new vhea, vmtx and VORG, and warnings for the user.

    With `keep_rounding`, a stored value stays if it differs only by another tool's rounding.
    """
    glyphs, bounds, stored = face.glyphs, face.glyphs.bounds, face.stored
    exact = metrics.origin - bounds.y_max
    bearing = exact
    if keep_rounding and face.bounds_tolerance:
        kept = (metrics.origin == stored.values.origin) & (
            abs(stored.top_side_bearing - exact) <= 1
        )
        bearing = np.where(kept, stored.top_side_bearing, exact).astype(np.int64)
    _require_fit(metrics.origin, "vertical origin", glyphs, signed=True)
    extremes = _checked_extremes(glyphs, metrics.advance, bearing, bounds.height, "top", "bottom")

    if keep_rounding and stored.vhea:
        right = compute_extremes(metrics.advance, exact, bounds.height, bounds.inked)
        if not stale_fields("vhea", stored.vhea.extremes, right, face.bounds_tolerance):
            extremes = stored.vhea.extremes

    notices = []
    chosen = {"version": VHEA_VERSIONS["1.1"], **metrics.header}
    if options.vhea_version:
        chosen["version"] = VHEA_VERSIONS[options.vhea_version]
    if chosen["version"] == VHEA_VERSIONS["1.0"] and chosen["line_gap"]:
        notices.append(f"vhea 1.0 has no line gap, so {chosen['line_gap']} became 0; 1.1 keeps it")
        chosen["line_gap"] = 0
    vhea = Vhea(
        chosen["version"],
        chosen["ascender"],
        chosen["descender"],
        chosen["line_gap"],
        *extremes,
        chosen["caret_slope_rise"],
        chosen["caret_slope_run"],
        chosen["caret_offset"],
        num_of_long_ver_metrics=shortest_long_count(metrics.advance),
    )

    vorg: Buffer | None = None
    if face.is_cff and options.no_vorg:
        notices.append("without VORG, HarfBuzz ignores the origins of a CFF font; drop --no-vorg")
    elif face.is_cff:
        old = None if options.reset or not stored.vorg or stored.vorg.faults else stored.vorg
        same = old is not None and np.array_equal(old.origin, metrics.origin)
        vorg = tables["VORG"] if same else encode_vorg(metrics.origin)

    vmtx = encode_metrics(metrics.advance, bearing)
    return {"vhea": _encode_vhea(vhea), "vmtx": vmtx, "VORG": vorg}, notices


def require_vertical_fit(glyphs: Glyphs, metrics: ResolvedMetrics) -> None:
    """Raise an error that names a glyph whose values do not fit their fields."""
    _require_fit(metrics.origin, "vertical origin", glyphs, signed=True)
    bearing = metrics.origin - glyphs.bounds.y_max
    _checked_extremes(glyphs, metrics.advance, bearing, glyphs.bounds.height, "top", "bottom")


def encode_horizontal(face: Face, tables: Tables) -> TableChanges:
    """hhea, hmtx and head, recalculated if any is stale."""
    if not stale_horizontal_fields(face):
        return {}
    glyphs, old = face.glyphs, face.horizontal
    extremes = _checked_extremes(
        glyphs, old.advance, old.bearing, glyphs.bounds.width, "left", "right"
    )
    hhea = old.hhea._replace(
        advance_width_max=extremes.advance_max,
        min_left_side_bearing=extremes.min_leading_bearing,
        min_right_side_bearing=extremes.min_trailing_bearing,
        x_max_extent=extremes.max_extent,
        number_of_h_metrics=shortest_long_count(old.advance),
    )
    return {
        "hhea": encode_header(hhea) + tables["hhea"][HEADER_SIZE:],
        "hmtx": encode_metrics(old.advance, old.bearing),
        "head": with_font_box(tables["head"], glyphs.bounds.union),
    }


def _checked_extremes(
    glyphs: Glyphs, advance: Ints, bearing: Ints, ink_size: Ints, leading: str, trailing: str
) -> Extremes:
    """The header's computed fields, once every value is known to fit."""
    inked = glyphs.bounds.inked
    _require_fit(advance, "advance", glyphs, signed=False)
    _require_fit(bearing, f"{leading} side bearing", glyphs, signed=True)
    extremes = compute_extremes(advance, bearing, ink_size, inked)
    extent = bearing + ink_size
    for extreme, what, values in (
        (extremes.min_trailing_bearing, f"{trailing} side bearing", advance - extent),
        (extremes.max_extent, "extent", extent),
    ):
        _require_fit(values * (inked & (values == extreme)), what, glyphs, signed=True)
    return extremes


def _require_fit(values: Ints, what: str, glyphs: Glyphs, *, signed: bool) -> None:
    """Refuse, by glyph, a value that a 16-bit field cannot hold."""
    low, high = (-0x8000, 0x7FFF) if signed else (0, 0xFFFF)
    outside = np.flatnonzero((values < low) | (values > high))
    if len(outside):
        raise VMetricsError(
            f"{glyphs.first_of(outside)}: {what} {values[outside[0]]} does not fit the range "
            f"{low} to {high}; correct the glyph's metrics or its outline"
        )


def _encode_vhea(vhea: Vhea) -> bytes:
    try:
        return encode_header(vhea)
    except struct.error:
        raise VMetricsError(
            f"vhea's ascender {vhea.ascender}, descender {vhea.descender}, line gap and caret "
            "must each lie within ±32767"
        ) from None
