"""Turn decided metrics into table bytes."""

import struct

import numpy as np

from ..checks.stale_fields import stale_fields, stale_horizontal_fields
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.arrays import Buffer, Tables, is_set
from ..model.em_box import BaseAxes
from ..model.face import Face
from ..model.headers import Vhea, compute_extremes
from ..model.metrics import ResolvedMetrics
from ..model.variations import VerticalDeltas
from ..options import VHEA_VERSIONS, Options
from ..rules.baselines import CONSTANT_BASE, plan_base
from ..rules.field_ranges import checked_extremes, require_fit
from ..rules.variable_fonts import contradicting_advances, is_better_without_vvar, is_missing_vvar
from ..tables.head import with_font_box
from ..tables.vhea_hhea import HEADER_SIZE, encode_header
from ..tables.vmtx_hmtx import encode_metrics, shortest_long_count
from ..tables.vorg import encode_vorg
from ..tables.vvar_hvar import VVAR_MAPS, encode_vvar
from .plan import Plan

TableChanges = dict[str, Buffer | None]  # None removes a table


def encode_vertical(
    face: Face, tables: Tables, metrics: ResolvedMetrics, options: Options, *, keep_rounding: bool
) -> tuple[TableChanges, list[str]]:
    """Return the new vhea, vmtx and VORG, and warnings for the user.

    With `keep_rounding`, a stored value stays if it differs only by another tool's rounding.
    """
    glyphs, bounds, stored = face.glyphs, face.glyphs.bounds, face.stored
    exact = metrics.origin - face.bearing_top
    bearing = exact
    if keep_rounding and face.bounds_tolerance:
        blank = ~bounds.inked & ~(face.color_ink or bounds).inked & is_set(stored.top_side_bearing)
        close = abs(stored.top_side_bearing - exact) <= 1
        kept = (metrics.origin == stored.values.origin) & (close | blank)
        bearing = np.where(kept, stored.top_side_bearing, exact).astype(np.int64)
    require_fit(metrics.origin, "vertical origin", glyphs, signed=True)
    extremes = checked_extremes(glyphs, metrics.advance, bearing, bounds.height, "top", "bottom")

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
    elif face.uses_vorg:
        old = None if options.reset or not stored.vorg or stored.vorg.faults else stored.vorg
        same = old is not None and np.array_equal(old.origin, metrics.origin)
        vorg = tables["VORG"] if same else encode_vorg(metrics.origin)

    vmtx = encode_metrics(metrics.advance, bearing)
    return {"vhea": _encode_vhea(vhea), "vmtx": vmtx, "VORG": vorg}, notices


def encode_horizontal(face: Face, tables: Tables) -> TableChanges:
    """hhea, hmtx and head, recalculated if any is stale."""
    if not stale_horizontal_fields(face):
        return {}
    glyphs, old = face.glyphs, face.horizontal
    extremes = checked_extremes(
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


def _encode_vhea(vhea: Vhea) -> bytes:
    try:
        return encode_header(vhea)
    except struct.error:
        raise VMetricsError(
            f"vhea's ascender {vhea.ascender}, descender {vhea.descender}, line gap and caret "
            "must each lie within ±32767"
        ) from None


def encode_base(font: CompiledFont, plan: Plan) -> tuple[TableChanges, list[str]]:
    """Return a complete BASE if the font lacks one, and warnings for the user."""
    face, lines = font.face, font.face.line_metrics
    own = BaseAxes(
        *(axis or other for axis, other in zip(lines.base, plan.source_base, strict=True))
    )
    baselines, notices = plan_base(
        face.glyphs, plan.metrics, lines.units_per_em, own, plan.overrides_base
    )
    if baselines == lines.base:
        return {}, notices
    from ..compiled.base_table import with_baselines

    changes: TableChanges = {"BASE": with_baselines(font.tables, len(face.glyphs), baselines)}
    return changes, notices + [CONSTANT_BASE] * bool(face.variations)


def encode_variations(font: CompiledFont, new: VerticalDeltas | None) -> TableChanges:
    """Return gvar and VVAR, where they must change. `new` replaces the font's own deltas."""
    variations = font.variations
    if variations is None:
        return {}
    deltas, changes = new or variations.vertical, TableChanges()
    if new and (old := variations.in_gvar):
        stale = old.advance.differs_from(new.advance) | old.origin.differs_from(new.origin)
        if stale.any():
            from ..compiled.variations.deltas import with_phantom_deltas

            changes["gvar"] = with_phantom_deltas(font.tables, old, new, stale)
    elif new and new.origin and not font.face.is_cff:
        raise VMetricsError("the font has no gvar table, so its origins cannot vary")

    maps = dict(variations.in_vvar)
    if new and variations.vertical.origin.differs_from(new.origin).any():
        if is_better_without_vvar(font.face, new):
            return changes | {"VVAR": None}
        del maps["tsb"], maps["bsb"]  # they were computed for the old origins
    maps["advance"] = deltas.advance
    if font.face.uses_vorg:
        maps["vOrg"] = deltas.origin

    if "VVAR" not in font.tables:
        needed = is_missing_vvar(font.face, deltas)
    else:
        compared = ("advance", "vOrg") if new else ("vOrg",) * bool(maps["vOrg"])
        needed = contradicting_advances(variations) is not None or any(
            maps[which].differs_from(variations.in_vvar[which]).any()
            for which in VVAR_MAPS
            if which in compared
        )
        needed |= any(deltas and which not in maps for which, deltas in variations.in_vvar.items())
    if needed:
        changes["VVAR"] = encode_vvar(maps, len(variations.space.axes))
    return changes
