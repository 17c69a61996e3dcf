"""Plan and edit the layout of a file's faces: the forms first, then the spacing and cmap."""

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
from ..plan.inheritance import with_forms_positioned
from ..plan.positioning import plan_positioning
from ..plan.positioning_plan import PositioningPlan
from .characters import CharacterEdit, edit_characters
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
        drafts = list(map(_with_forms_positioned, drafts, planned))

    formed = [
        original if draft.font is draft.original else _with_metrics(draft.font, draft.plan, options)
        for draft, original in zip(drafts, originals, strict=True)
    ]
    character_edits = [CharacterEdit()] * len(drafts)
    if options.all and options.makes_forms:
        character_edits = edit_characters(formed)

    shared, results = SharedTables(), []
    for draft, original, with_new_forms, forms, characters in zip(
        drafts, originals, formed, form_plans, character_edits, strict=True
    ):
        wanted = plan_positioning(original, with_new_forms, forms)
        changes, positioning = apply_positioning(draft, forms, wanted)
        old = draft.font.tables
        changes |= characters.changes(replace(draft.font, tables=merge_tables(old, changes)))
        changes = {tag: data for tag, data in changes.items() if data is not old.get(tag)}
        font = replace(draft.font, tables=merge_tables(old, shared.share(changes)))
        edit = _Edit(original, draft.plan, forms, positioning, characters)
        results.append(replace(draft, font=font, layout_edit=edit))
    return results


@dataclass(frozen=True, eq=False)
class _Edit:
    """The forms, spacing and characters that a face has got. It is the pipeline's `LayoutEdit`."""

    original: FaceWithMetrics
    final_plan: Plan
    forms: FormPlan | None
    positioning: PositioningPlan
    characters: CharacterEdit

    @property
    def notices(self) -> tuple[str, ...]:
        of_forms = self.forms.notices if self.forms else ()
        return (*of_forms, *self.positioning.notices, *self.characters.notices)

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
            moved_forms=forms.moved if forms else "",
            other_languages=tuple(forms.languages) if forms else (),
            spaced=dict(positioning.spaced),
            stacked_jamo=len(positioning.adjustments.get("vert", {})),
            presentation_forms=self.characters.mapped,
            code_page_bit=self.characters.code_page_bit,
            edit_notices=self.notices,
            moved_marks=positioning.moved_marks,
            form_plan=forms,
            positioning_plan=positioning,
        )


def _with_forms_positioned(draft: Draft, forms: FormPlan) -> Draft:
    if draft.plan.positioning is None:
        return draft
    positioning = with_forms_positioned(draft.plan.positioning, draft.original, forms)
    return replace(draft, plan=replace(draft.plan, positioning=positioning))


def _with_metrics(font: CompiledFont, plan: Plan, options: Options) -> FaceWithMetrics:
    deltas = plan.deltas or (font.variations.vertical if font.variations else None)
    return FaceWithMetrics(font, plan.metrics, deltas, options, plan.source_names, plan.positioning)
