"""Give a compiled face the GPOS and GDEF entries that its forms and its spacing ask for."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...compiled.faces import CompiledFont
from ...errors import NoGposError, reading
from ...model.languages import CJK_SCRIPTS
from ...pipeline.draft import Draft, merge_tables
from ...pipeline.encode import TableChanges
from ...shaping.font_view import AAT
from ...tables.os2 import with_context
from ..plan.form_plan import FormPlan
from ..plan.inheritance import anchored_forms, kerned_forms
from ..plan.positioning_plan import PositioningPlan

if TYPE_CHECKING:  # fontTools is loaded only for a font that changes
    from ...edit.gdef import Gdef
    from ...edit.gpos import Gpos


def apply_positioning(
    draft: Draft, forms: FormPlan | None, plan: PositioningPlan
) -> tuple[TableChanges, PositioningPlan]:
    """Return the tables that change, and the plan as far as it could be carried out."""
    font, copies = draft.font, forms.derivations if forms else {}
    changes = TableChanges()
    if forms and forms.drops_aat:
        changes |= {tag: None for tag in AAT if tag in font.tables}
    anchored = anchored_forms(font, forms) if forms else {}
    kerned = kerned_forms(draft.original, forms) if forms else {}
    changes_gpos = bool(plan or anchored) or _moves_marks(draft, changes)
    if not (changes_gpos or kerned or (copies and "GDEF" in font.tables)):
        return changes, plan
    from ...edit.gdef import Gdef
    from ...edit.gpos import Gpos

    gdef = Gdef(font.tables.get("GDEF"))
    with reading("the GDEF table"):
        gdef.copy_classes({form: copy.original for form, copy in copies.items()})
    with reading("the GPOS table"):
        if font.has_gpos and (changes_gpos or kerned):
            gpos = Gpos(font.tables["GPOS"], gdef)
            gpos.copy_anchors(anchored)
            in_lines = [form for form in kerned if form < len(draft.original.face.glyphs)]
            if gpos.copy_pairs("vkrn", kerned, in_lines) or changes_gpos:
                _add_features(gpos, plan)
                changes["GPOS"] = gpos.compile()
        elif changes_gpos:
            changes, plan = _with_new_gpos(draft, plan, changes, gdef)
    with reading("the GDEF table"):
        if compiled := gdef.compile():
            changes["GDEF"] = compiled
    if plan and "OS/2" in font.tables:
        looks_at_pairs = (
            plan.vchw or plan.mark_rules or ("kern" in font.tables and not font.has_gpos)
        )
        changes["OS/2"] = with_context(font.tables["OS/2"], 2 if looks_at_pairs else 1)
    return changes, plan


def declined(plan: PositioningPlan, cause: str) -> PositioningPlan:
    """Return the plan for a font that can have no GPOS, with a warning about what it lacks."""
    left_out = []
    if plan.spaced:
        left_out.append(f"spacing of punctuation ({', '.join(plan.spaced)})")
    if "vert" in plan.adjustments:
        left_out.append("stacking of jamo")
    if plan.moved_marks:
        left_out.append("placing of combining marks in a column")
    notice = (
        f"no {' and no '.join(left_out)} was written, because that needs a GPOS table, and the "
        f"font cannot gain one without harm: {cause}"
    )
    return PositioningPlan(notices=(notice,) if left_out else ())


def _moves_marks(draft: Draft, dropped: TableChanges) -> bool:
    """HarfBuzz moves a mark back by its width in a font that has no GPOS, `mort` or `morx`."""
    if not dropped or draft.font.has_gpos:
        return False
    from ...shaping.horizontal_text import find_change

    return find_change(draft.original, _changed(draft.font, dropped)) is not None


def _with_new_gpos(
    draft: Draft, plan: PositioningPlan, dropped: TableChanges, gdef: Gdef
) -> tuple[TableChanges, PositioningPlan]:
    from ...edit.new_gpos import create_gpos

    font, heights = _changed(draft.font, dropped), draft.plan.metrics.advance
    try:
        gpos = create_gpos(draft.original, font, heights, gdef, partial(_add_features, plan=plan))
    except NoGposError as error:
        if _moves_marks(draft, dropped):
            dropped = {}  # `mort` or `morx` stays after all
        return dropped, declined(plan, str(error))
    plan = replace(plan, places_marks=gpos.places_marks, notices=(*plan.notices, *gpos.notices))
    return dropped | {"GPOS": gpos.data}, plan


def _changed(font: CompiledFont, changes: TableChanges) -> CompiledFont:
    return replace(font, tables=merge_tables(font.tables, changes))


def _add_features(gpos: Gpos, plan: PositioningPlan) -> None:
    if plan:
        gpos.add_scripts(["DFLT", *CJK_SCRIPTS])
    for feature, adjustments in plan.adjustments.items():
        gpos.add_to_feature(feature, [gpos.add_adjustments(adjustments)])
    if plan.vchw:
        gpos.add_to_feature("vchw", [gpos.add_context_rules([rule]) for rule in plan.vchw])
    if plan.mark_rules:
        gpos.add_to_feature("vert", [gpos.add_context_rules(plan.mark_rules)], plan.mark_scripts)
