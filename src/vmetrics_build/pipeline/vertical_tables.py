"""From the bounds of the glyphs to vhea, vmtx and VORG. This is what the product is for."""

import struct

import numpy as np

from ..checks.stale_fields import stale_fields
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.arrays import Buffer, Ints, is_set
from ..model.face import Face
from ..model.headers import Extremes, Vhea, compute_extremes
from ..options import VHEA_VERSIONS, Options
from ..rules.field_ranges import checked_extremes, require_fit
from ..tables.vhea_hhea import encode_header
from ..tables.vmtx_hmtx import encode_metrics, shortest_long_count
from ..tables.vorg import encode_vorg
from .encode import TableChanges
from .plan import Plan


def vertical_tables(font: CompiledFont, plan: Plan, options: Options) -> TableChanges:
    """Return the three tables of one face. VORG is None for a font that must not have it."""
    # 1. The bounds were measured from glyf or CFF when the font was read.
    face, y_max = font.face, font.face.bearing_top
    # 2. The plan has chosen the em-box, and tested it against those bounds.
    # 3. Each glyph has the advance and origin that its designer set, or those of the em-box.
    advance, origin = plan.metrics.advance, plan.metrics.origin
    require_fit(origin, "vertical origin", face.glyphs, signed=True)
    # 4. The top side bearing leads from the origin down to the top of the ink.
    top_side_bearing = _keeping_rounding(origin - y_max, face, plan)
    # 5. The last glyphs often share one advance, which vmtx then stores only once.
    long_count = shortest_long_count(advance)
    # 6. vhea sums the glyphs up, vmtx lists them, and VORG repeats the origins of a CFF font.
    return {
        "vhea": _vhea(plan, _extremes(top_side_bearing, face, plan), long_count, options),
        "vmtx": encode_metrics(advance, top_side_bearing),
        "VORG": _vorg(origin, font, options),
    }


def vertical_table_notices(face: Face, plan: Plan, options: Options) -> list[str]:
    """Return the warnings about what the options take away from the three tables."""
    notices = []
    if _version(plan, options) == VHEA_VERSIONS["1.0"] and (gap := plan.metrics.header["line_gap"]):
        notices.append(f"vhea 1.0 has no line gap, so {gap} became 0; 1.1 keeps it")
    if face.is_cff and options.no_vorg:
        notices.append("without VORG, HarfBuzz ignores the origins of a CFF font; drop --no-vorg")
    return notices


def _keeping_rounding(exact: Ints, face: Face, plan: Plan) -> Ints:
    """Keep a stored bearing that differs only by another tool's rounding of CFF bounds."""
    if not (plan.keep_rounding and face.bounds_tolerance):
        return exact
    stored, bounds = face.stored, face.glyphs.bounds
    is_blank = ~bounds.inked & ~(face.color_ink or bounds).inked & is_set(stored.top_side_bearing)
    is_close = abs(stored.top_side_bearing - exact) <= 1
    is_kept = (plan.metrics.origin == stored.values.origin) & (is_close | is_blank)
    return np.where(is_kept, stored.top_side_bearing, exact).astype(np.int64)


def _extremes(bearing: Ints, face: Face, plan: Plan) -> Extremes:
    """Return the four fields of vhea that are computed from the glyphs."""
    advance, bounds, stored = plan.metrics.advance, face.glyphs.bounds, face.stored.vhea
    extremes = checked_extremes(face.glyphs, advance, bearing, bounds.height, "top", "bottom")
    if plan.keep_rounding and stored:
        exact_bearing = plan.metrics.origin - face.bearing_top
        exact = compute_extremes(advance, exact_bearing, bounds.height, bounds.inked)
        if not stale_fields("vhea", stored.extremes, exact, face.bounds_tolerance):
            return stored.extremes
    return extremes


def _version(plan: Plan, options: Options) -> int:
    if options.vhea_version:
        return VHEA_VERSIONS[options.vhea_version]
    return plan.metrics.header.get("version", VHEA_VERSIONS["1.1"])


def _vhea(plan: Plan, extremes: Extremes, long_count: int, options: Options) -> bytes:
    header, version = plan.metrics.header, _version(plan, options)
    vhea = Vhea(
        version,
        header["ascender"],
        header["descender"],
        0 if version == VHEA_VERSIONS["1.0"] else header["line_gap"],
        *extremes,
        header["caret_slope_rise"],
        header["caret_slope_run"],
        header["caret_offset"],
        num_of_long_ver_metrics=long_count,
    )
    try:
        return encode_header(vhea)
    except struct.error:
        raise VMetricsError(
            f"vhea's ascender {vhea.ascender}, descender {vhea.descender}, line gap and caret "
            "must each lie within ±32767"
        ) from None


def _vorg(origin: Ints, font: CompiledFont, options: Options) -> Buffer | None:
    face, stored = font.face, font.face.stored.vorg
    if not face.uses_vorg or (face.is_cff and options.no_vorg):
        return None
    is_sound = stored is not None and not stored.faults and np.array_equal(stored.origin, origin)
    return font.tables["VORG"] if is_sound and not options.reset else encode_vorg(origin)
