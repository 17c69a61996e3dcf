"""Plan and edit the layout of a file's faces: the forms first, then the spacing and cmap."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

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


def give_forms(
    drafts: Sequence[Draft], planner: Planner, options: Options, threads: int
) -> list[Draft]:
    """Return the faces of one file with their new glyphs and their new GSUB."""
    originals = [_with_metrics(draft.original, draft.original_plan, options) for draft in drafts]
    form_plans: Sequence[FormPlan | None] = [None] * len(drafts)
    if options.makes_forms:
        form_plans = planned = plan_forms(originals)
        drafts = with_forms(drafts, planned, planner, threads)
        drafts = list(map(_with_forms_positioned, drafts, planned))
    return [
        replace(draft, layout_edit=_Edit(original, draft.plan, forms))
        for draft, original, forms in zip(drafts, originals, form_plans, strict=True)
    ]


def give_spacing(drafts: Sequence[Draft], options: Options) -> list[Draft]:
    """Return the faces that `give_forms` has returned, with their new GPOS and cmap."""
    edits = [draft.layout_edit for draft in drafts if isinstance(draft.layout_edit, _Edit)]
    formed = []
    for draft, edit in zip(drafts, edits, strict=True):
        is_unchanged = draft.font is draft.original and draft.plan is draft.original_plan
        formed.append(
            edit.original if is_unchanged else _with_metrics(draft.font, draft.plan, options)
        )
    character_edits = [CharacterEdit()] * len(drafts)
    if options.all and options.makes_forms:
        character_edits = edit_characters(formed)

    shared, results = SharedTables(), []
    for draft, edit, with_new_forms, characters in zip(
        drafts, edits, formed, character_edits, strict=True
    ):
        wanted = plan_positioning(edit.original, with_new_forms, edit.forms)
        changes, positioning = apply_positioning(draft, edit.forms, wanted)
        old = draft.font.tables
        changes |= characters.changes(replace(draft.font, tables=merge_tables(old, changes)))
        changes = {tag: data for tag, data in changes.items() if data is not old.get(tag)}
        font = replace(draft.font, tables=merge_tables(old, shared.share(changes)))
        whole = replace(edit, final_plan=draft.plan, positioning=positioning, characters=characters)
        results.append(replace(draft, font=font, layout_edit=whole))
    return results


@dataclass(frozen=True, eq=False)
class _Edit:
    """The forms, spacing and characters that a face has got. It is the pipeline's `LayoutEdit`."""

    original: FaceWithMetrics
    final_plan: Plan
    forms: FormPlan | None
    positioning: PositioningPlan = field(default_factory=PositioningPlan)
    characters: CharacterEdit = field(default_factory=CharacterEdit)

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
    return FaceWithMetrics(
        font, plan.metrics, plan.final_deltas, options, plan.source_names, plan.positioning
    )
