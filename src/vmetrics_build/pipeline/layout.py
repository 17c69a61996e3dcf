"""Plan and edit the layout of a file's faces: the forms first, and then the spacing."""

from collections.abc import Sequence
from dataclasses import replace

from ..compiled.faces import CompiledFont
from ..forms.measured import Measured
from ..forms.positioning import plan_positioning
from ..forms.verify import verify
from ..model.arrays import Buffer
from ..options import Options
from .draft import Draft, merge_tables
from .forms import with_forms
from .plan import Plan, Planner
from .positioning import position


class Layout:
    """The forms and the spacing of the faces of one file."""

    def __init__(self, drafts: Sequence[Draft], options: Options) -> None:
        self._drafts, self._options = drafts, options
        self._before = [self._measured(each.original, each.provisional) for each in drafts]

    def edited(self, planner: Planner, threads: int) -> list[Draft]:
        """Return the faces with their new glyphs and rules, and their final metrics."""
        drafts = self._drafts
        if self._options.makes_forms:
            drafts = with_forms(drafts, self._before, planner, threads)
        made: dict[Buffer, Buffer] = {}  # so that faces with equal new tables share them
        results = []
        for draft, before in zip(drafts, self._before, strict=True):
            now = before if draft.font is draft.original else self._measured(draft.font, draft.plan)
            changes, plan = position(draft, plan_positioning(before, now, draft.forms))
            shared = {
                tag: data and made.setdefault(data, data)
                for tag, data in changes.items()
                if data is not draft.font.tables.get(tag)
            }
            font = replace(draft.font, tables=merge_tables(draft.font.tables, shared))
            results.append(replace(draft, font=font, positioning=plan))
        return results

    def verify(self, drafts: Sequence[Draft], encoded: Sequence[CompiledFont]) -> None:
        """Raise an error if the edits harm the text of some face."""
        for draft, before, font in zip(drafts, self._before, encoded, strict=True):
            if draft.edits:
                verify(before, self._measured(font, draft.plan), draft.forms)

    def _measured(self, font: CompiledFont, plan: Plan) -> Measured:
        deltas = plan.deltas or (font.variations.vertical if font.variations else None)
        return Measured(font, plan.metrics, deltas, self._options, plan.source_names)
