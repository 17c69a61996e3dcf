"""A face on its way from being read to being encoded."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

from ..compiled.faces import CompiledFont
from ..model.adjustments import Adjustment
from ..model.arrays import Buffer, Tables
from ..report import Report
from .encode import TableChanges
from .plan import Plan


class LayoutEdit(Protocol):
    """What a further step has done to the glyphs and the layout rules of one face."""

    @property
    def notices(self) -> tuple[str, ...]:
        """Warnings for the user."""

    def verify(self, finished: CompiledFont) -> None:
        """Raise an error if the edit harms the text of the face, which now has all its tables."""

    def added_to(self, report: Report) -> Report:
        """Return the report, with what the edit has done."""


@dataclass(frozen=True, eq=False)
class Draft:
    """A face as it was read, and as it is with its new glyphs and layout rules.

    Attributes:
        original: The face as it was read.
        original_plan: The metrics that were planned for the original.
        font: The face with the edits so far. Its vertical tables are still the old ones.
        plan: The final metrics, with those of the new glyphs.
        layout_edit: What a further step has done, if one has run.
        source_features: How many pairs or glyphs each feature has got from the source.
        anchored_vhal: The values of `vhal` that the source's anchors have given.
    """

    original: CompiledFont
    original_plan: Plan
    font: CompiledFont
    plan: Plan
    layout_edit: LayoutEdit | None = None
    source_features: Mapping[str, int] = field(default_factory=dict)
    anchored_vhal: Mapping[int, Adjustment] = field(default_factory=dict)

    @property
    def edited_tables(self) -> TableChanges:
        """The tables that have changed so far."""
        old, new = self.original.tables, self.font.tables
        return {tag: new.get(tag) for tag in {**old, **new} if new.get(tag) is not old.get(tag)}


def merge_tables(tables: Tables, changes: Mapping[str, Buffer | None]) -> Tables:
    """Return the tables after some changes. None removes a table."""
    return {tag: data for tag, data in {**tables, **changes}.items() if data is not None}


class SharedTables:
    """Makes equal new tables one object, so that the faces of a collection share them."""

    def __init__(self) -> None:
        self._known: dict[Buffer, Buffer] = {}

    def share(self, changes: TableChanges) -> TableChanges:
        """Return the changes, with an earlier table in the place of each one that equals it."""
        return {tag: data and self._known.setdefault(data, data) for tag, data in changes.items()}
