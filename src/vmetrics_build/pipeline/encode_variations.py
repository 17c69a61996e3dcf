"""Encode the tables that vary a variable font's vertical metrics."""

from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.variations import VerticalDeltas
from ..rules.variable_fonts import contradicting_advances, is_missing_vvar
from ..tables.vvar_hvar import VVAR_MAPS, encode_vvar
from .encode import TableChanges


def encode_variations(font: CompiledFont, new: VerticalDeltas | None) -> TableChanges:
    """Return gvar and VVAR, where they must change. `new` replaces the font's own deltas."""
    variations = font.variations
    if variations is None:
        return {}
    deltas, changes = new or variations.vertical, TableChanges()
    if new and (old := variations.in_gvar):
        stale = old.advance.differs_from(new.advance) | old.origin.differs_from(new.origin)
        if stale.any():
            from ..compiled.deltas import with_phantom_deltas

            changes["gvar"] = with_phantom_deltas(font.tables, new, stale)
    elif new and new.origin and not font.face.is_cff:
        raise VMetricsError("the font has no gvar table, so its origins cannot vary")

    maps = dict(variations.in_vvar)
    if new and variations.vertical.origin.differs_from(new.origin).any():
        del maps["tsb"], maps["bsb"]  # they were computed for the old origins
    maps["advance"] = deltas.advance
    if font.face.has_vorg_by_right:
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
