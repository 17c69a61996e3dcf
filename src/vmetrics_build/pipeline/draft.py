"""A face on its way from being read to being encoded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..compiled.faces import CompiledFont
from ..model.arrays import Buffer, Tables
from .encode import TableChanges
from .plan import Plan

if TYPE_CHECKING:
    from ..model.form_plan import FormPlan
    from ..model.positioning_plan import PositioningPlan


@dataclass(frozen=True, eq=False)
class Draft:
    """A face as it was read, and as it is with its new glyphs and layout rules.

    Attributes:
        original: The face as it was read.
        provisional: Its metrics, from which the forms are planned.
        font: The face with the edits so far. Its vertical tables are still the old ones.
        plan: The final metrics, with those of the new glyphs.
        forms: The plan of its vertical forms.
        positioning: The plan of its spacing.
    """

    original: CompiledFont
    provisional: Plan
    font: CompiledFont
    plan: Plan
    forms: FormPlan | None = None
    positioning: PositioningPlan | None = None

    @property
    def edits(self) -> TableChanges:
        """The tables that have changed so far."""
        old, new = self.original.tables, self.font.tables
        return {tag: new.get(tag) for tag in {**old, **new} if new.get(tag) is not old.get(tag)}


def merge_tables(tables: Tables, changes: Mapping[str, Buffer | None]) -> Tables:
    """Return the tables after some changes. None removes a table."""
    return {tag: data for tag, data in {**tables, **changes}.items() if data is not None}
