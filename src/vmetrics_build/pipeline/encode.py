"""Encode the tables that may change along with vhea, vmtx and VORG."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..checks.stale_fields import stale_horizontal_fields
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.arrays import Buffer, Tables
from ..model.face import Face
from ..model.variations import Deltas, VerticalDeltas
from ..rules.field_ranges import checked_extremes
from ..rules.variable_fonts import contradicting_advances, is_better_without_vvar, is_missing_vvar
from ..tables.head import with_font_box
from ..tables.vhea_hhea import HEADER_SIZE, encode_header
from ..tables.vmtx_hmtx import encode_metrics, shortest_long_count
from ..tables.vvar_hvar import VvarMap, encode_vvar

if TYPE_CHECKING:  # HarfBuzz is loaded only for the fonts that need it
    from ..compiled.variations.font_variations import FontVariations

TableChanges = dict[str, Buffer | None]  # None removes a table


def encode_horizontal(face: Face, tables: Tables) -> TableChanges:
    """Return hhea, hmtx and head, if any of their computed fields is stale."""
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

    if "VVAR" in font.tables:
        is_needed = _is_vvar_stale(variations, maps, has_new_deltas=bool(new))
    else:
        is_needed = is_missing_vvar(font.face, deltas)
    if is_needed:
        changes["VVAR"] = encode_vvar(maps, len(variations.space.axes))
    return changes


def _is_vvar_stale(
    variations: "FontVariations", maps: Mapping[VvarMap, Deltas], *, has_new_deltas: bool
) -> bool:
    """Say whether the stored VVAR differs from the maps that it should have."""
    stored = variations.in_vvar
    if contradicting_advances(variations) is not None:
        return True
    if any(deltas and name not in maps for name, deltas in stored.items()):
        return True
    if has_new_deltas and maps["advance"].differs_from(stored["advance"]).any():
        return True
    compares_origins = has_new_deltas or bool(maps["vOrg"])
    return compares_origins and bool(maps["vOrg"].differs_from(stored["vOrg"]).any())
