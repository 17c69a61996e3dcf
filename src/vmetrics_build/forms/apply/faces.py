"""Plan and edit the layout of a file's faces: the forms first, and then the spacing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...compiled.faces import CompiledFont
from ...options import Options
from ...pipeline.draft import Draft, SharedTables, merge_tables
from ...pipeline.plan import Plan, Planner
from ...report import Report
from ..plan.face import FaceWithMetrics
from ..plan.form_plan import FormPlan
from ..plan.forms import plan_forms
from ..plan.positioning import plan_positioning
from ..plan.positioning_plan import PositioningPlan
from .glyphs import with_forms
from .positioning import apply_positioning
from .verify import verify


def edit_faces(
    drafts: Sequence[Draft], planner: Planner, options: Options, threads: int
) -> list[Draft]:
    """Return the faces of one file with their new glyphs and rules, and their final metrics."""
    originals = [_with_metrics(draft.original, draft.original_plan, options) for draft in drafts]
    form_plans: Sequence[FormPlan | None] = [None] * len(drafts)
    if options.makes_forms:
        form_plans = planned = plan_forms(originals)
        drafts = with_forms(drafts, planned, planner, threads)

    shared, results = SharedTables(), []
    for draft, original, forms in zip(drafts, originals, form_plans, strict=True):
        with_new_forms = original
        if draft.font is not draft.original:
            with_new_forms = _with_metrics(draft.font, draft.plan, options)
        wanted = plan_positioning(original, with_new_forms, forms)
        changes, positioning = apply_positioning(draft, forms, wanted)
        old = draft.font.tables
        changes = {tag: data for tag, data in changes.items() if data is not old.get(tag)}
        font = replace(draft.font, tables=merge_tables(old, shared.share(changes)))
        edit = _Edit(original, draft.plan, forms, positioning)
        results.append(replace(draft, font=font, layout_edit=edit))
    return results


@dataclass(frozen=True, eq=False)
class _Edit:
    """The forms and the spacing that one face has got. It is the pipeline's `LayoutEdit`."""

    original: FaceWithMetrics
    final_plan: Plan
    forms: FormPlan | None
    positioning: PositioningPlan

    @property
    def notices(self) -> tuple[str, ...]:
        return (*(self.forms.notices if self.forms else ()), *self.positioning.notices)

    def verify(self, finished: CompiledFont) -> None:
        after = _with_metrics(finished, self.final_plan, self.original.options)
        verify(self.original, after, self.forms)

    def added_to(self, report: Report) -> Report:
        forms, positioning = self.forms, self.positioning
        return replace(
            report,
            language=self.original.scope.main,
            linked_forms=forms.linked if forms else "",
            made_forms=forms.made if forms else "",
            other_languages=tuple(forms.languages) if forms else (),
            spaced=dict(positioning.spaced),
            stacked_jamo=len(positioning.adjustments.get("vert", {})),
            moved_marks=positioning.moved_marks,
            form_plan=forms,
            positioning_plan=positioning,
        )


def _with_metrics(font: CompiledFont, plan: Plan, options: Options) -> FaceWithMetrics:
    deltas = plan.deltas or (font.variations.vertical if font.variations else None)
    return FaceWithMetrics(font, plan.metrics, deltas, options, plan.source_names)
