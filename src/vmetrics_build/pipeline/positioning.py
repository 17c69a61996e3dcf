"""Give a compiled face the GPOS and GDEF entries that its forms and its spacing ask for."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import TYPE_CHECKING

from ..compiled.faces import CompiledFont
from ..errors import DamagedFontError, reading
from ..model.form_plan import FormPlan
from ..model.languages import CJK_SCRIPTS
from ..model.outline import Transformation
from ..model.positioning_plan import PositioningPlan
from ..tables.feature_coverage import anchored_glyphs
from ..tables.os2 import with_context
from .draft import Draft
from .encode import TableChanges

if TYPE_CHECKING:  # fontTools is loaded only for a font that changes
    from ..edit.gpos import Gpos

_NO_ANCHORS_FOR_MARKS = (
    "no spacing or stacking of jamo was written, because HarfBuzz would stop placing the combining "
    "marks of a font that gains GPOS; give the marks anchors in the source"
)
_MARKS_RECORDED = "the new GPOS also places the combining marks, as HarfBuzz did without that table"

_Copies = dict[int, tuple[int, Transformation]]  # each form, with its original and the way there


def position(draft: Draft, plan: PositioningPlan) -> tuple[TableChanges, PositioningPlan]:
    """Return the tables that change, and the plan as far as it could be carried out."""
    font, copies = draft.font, _copies(draft.forms)
    takes_over_marks = False
    if "GPOS" not in font.tables and (plan or (draft.forms and draft.forms.drops_aat)):
        from ..compiled.mark_fallback import can_record_fallback, do_marks_move

        if can_record_fallback(draft.original):
            takes_over_marks = bool(plan) or do_marks_move(draft.original, font)
        elif plan:
            plan = PositioningPlan(notices=(_NO_ANCHORS_FOR_MARKS,))
    anchored = _with_anchors(font, copies)
    changes_gpos = bool(plan or anchored or takes_over_marks)
    if not (changes_gpos or (copies and "GDEF" in font.tables)):
        return {}, plan
    from ..edit.gdef import Gdef
    from ..edit.gpos import Gpos

    changes, gdef = TableChanges(), Gdef(font.tables.get("GDEF"))
    with reading("the GDEF table"):
        gdef.copy_classes({form: original for form, (original, _) in copies.items()})
    if changes_gpos:
        with reading("the GPOS table"):
            gpos = Gpos(font.tables.get("GPOS"), gdef)
            gpos.copy_anchors(anchored)
            if plan or takes_over_marks:
                _add_features(gpos, plan)
            if takes_over_marks and _add_mark_fallback(gpos, draft):
                plan = replace(plan, notices=(_MARKS_RECORDED,))
            changes["GPOS"] = gpos.compile()
    with reading("the GDEF table"):
        if compiled := gdef.compile():
            changes["GDEF"] = compiled
    if plan and "OS/2" in font.tables:
        changes["OS/2"] = with_context(font.tables["OS/2"], 2 if plan.vchw else 1)
    return changes, plan


def _copies(forms: FormPlan | None) -> _Copies:
    if forms is None:
        return {}
    own = {form for _, form in forms.pairs}
    made = enumerate(forms.new_forms, forms.glyph_count)
    copies = {glyph: (form.original, form.transformation) for glyph, form in made if glyph in own}
    return copies | dict(forms.moved_links)


def _with_anchors(font: CompiledFont, copies: _Copies) -> _Copies:
    """Return the forms whose original has an anchor. Engines drop a damaged GPOS."""
    anchored: set[int] = set()
    if copies and "GPOS" in font.tables:
        with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
            anchored = anchored_glyphs(font.tables["GPOS"])
    return {form: each for form, each in copies.items() if each[0] in anchored}


def _add_features(gpos: Gpos, plan: PositioningPlan) -> None:
    gpos.add_scripts(["DFLT", *CJK_SCRIPTS])
    for feature, adjustments in plan.adjustments.items():
        gpos.add_to_feature(feature, [gpos.add_adjustments(adjustments)])
    if plan.vchw:
        gpos.add_to_feature("vchw", list(map(gpos.add_context_rule, plan.vchw)))


def _add_mark_fallback(gpos: Gpos, draft: Draft) -> bool:
    """Let a new GPOS place the marks as HarfBuzz did without one. Say whether there are any."""
    from ..compiled.mark_fallback import record_mark_fallback
    from ..edit.mark_fallback import add_mark_fallback

    fallback = record_mark_fallback(draft.original, draft.font)
    if fallback:
        add_mark_fallback(gpos, fallback, draft.plan.metrics.advance)
    return fallback is not None
