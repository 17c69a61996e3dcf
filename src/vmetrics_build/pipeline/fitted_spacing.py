"""Keep the spacing features of GPOS true when a font's cells are fitted, or are so no longer.

Their values are distances from the old cells. A further lookup leads each glyph back to its old
cell first, so a feature gives the same result as before, whatever kind of rules it has.
"""

from collections import defaultdict
from contextlib import suppress

from ..compiled.faces import CompiledFont
from ..errors import DamagedFontError, reading
from ..model.adjustments import Adjustment
from ..model.varying import VaryingCell, varying_cell
from ..rules.fitted_cells import SPACING_FEATURES
from ..tables.layout_common import lookups_of
from ..tables.lookup_coverage import decode_lookup_coverage
from .draft import Draft
from .encode import TableChanges
from .plan import Plan


def keep_spacing(draft: Draft, final: Plan) -> TableChanges:
    """Return GPOS and GDEF, if the face needs new ones for the cells of the `final` plan."""
    font, adjustments = draft.font, defaultdict[str, dict[int, Adjustment]](dict)
    for feature in SPACING_FEATURES:
        for glyph in _adjusted_glyphs(font, feature):
            old, new = _cell_that_gpos_expects(draft, glyph), final.cell_of(glyph)
            if any(way_back := Adjustment().for_new_cell(old, new)):
                adjustments[feature][glyph] = way_back
    if not adjustments:
        return {}
    from ..edit.gdef import Gdef  # these import fontTools
    from ..edit.gpos import Gpos

    gdef = Gdef(font.tables.get("GDEF"))
    with reading("the GPOS table"):
        gpos = Gpos(font.tables["GPOS"], gdef)
        for feature, values in adjustments.items():
            gpos.add_where_present(feature, gpos.add_adjustments(values))
        changes: TableChanges = {"GPOS": gpos.compile()}
    with reading("the GDEF table"):
        if compiled := gdef.compile():
            changes["GDEF"] = compiled
    return changes


def places_marks_by_distance(font: CompiledFont) -> bool:
    """Say whether `vert` in GPOS moves a combining mark by a distance that suits one cell."""
    return bool(font.face.glyphs.classes.mark[_adjusted_glyphs(font, "vert")].any())


def _adjusted_glyphs(font: CompiledFont, feature: str) -> list[int]:
    # Engines drop a damaged GPOS, and then it adjusts nothing.
    with suppress(DamagedFontError), reading("the GPOS table"):
        if gpos := font.tables.get("GPOS"):
            glyphs = decode_lookup_coverage(gpos, "GPOS", lookups_of(gpos, feature)).glyphs
            return sorted(set(glyphs[glyphs < len(font.face.glyphs)].tolist()))
    return []


def _cell_that_gpos_expects(draft: Draft, glyph: int) -> VaryingCell:
    """Return the stored cell if the font may have been fitted before, and else the planned one."""
    before = draft.original_plan.diagnosis
    if not before.cells_follow_ink or glyph >= len(before.face.glyphs):
        return draft.plan.cell_of(glyph)
    variations = before.face.variations
    deltas = variations.vertical if variations else None
    return varying_cell(before.repaired.cell_of(glyph), deltas, glyph)
