"""Add adjustments and anchors to GPOS.

https://learn.microsoft.com/typography/opentype/spec/gpos
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from fontTools.ttLib.tables.otBase import ValueRecord

from ..model.arrays import Buffer
from ..model.outline import Transformation
from ..model.positioning_plan import Adjustment, ContextRule
from ..tables.mark_attachment import Attachment, encode_attachment
from .gdef import Gdef
from .layout import LayoutTable, coverage, new, new_lookup, subtables

_MARK_TO_BASE, _MARK_TO_MARK = 4, 6
_IGNORE_BASE_GLYPHS = 0x0002
_PLAIN_ANCHOR, _VARYING_ANCHOR = 1, 3


class _Encoded(NamedTuple):
    """A subtable that fontTools has only to copy."""

    LookupType: int
    data: bytes

    def compile(self, writer: Any, _font: object) -> None:
        writer.writeData(self.data)


class Gpos(LayoutTable):
    """A GPOS table that is being edited. The deltas of its values are in `gdef`."""

    def __init__(self, data: Buffer | None, gdef: Gdef) -> None:
        super().__init__("GPOS", data)
        self._gdef = gdef

    def add_to_feature(self, feature: str, lookups: list[int]) -> None:
        """Add lookups to a feature, in every language system."""
        self.change_feature(feature, lambda _, old: [*old, *lookups])

    def add_adjustments(self, adjustments: Mapping[int, Adjustment]) -> int:
        """Add a lookup that adjusts single glyphs, and return its index."""
        sharing = defaultdict(list)
        for glyph, each in adjustments.items():
            sharing[each].append(glyph)
        own = []
        for adjustment, glyphs in sharing.items():
            value = self._value(adjustment)
            fields = {"Value": value, "ValueFormat": value.getFormat()}
            own.append(new("SinglePos", Format=1, Coverage=coverage(glyphs), **fields))
        return self.add_lookup(new_lookup(*own))

    def add_context_rule(self, rule: ContextRule) -> int:
        """Add a lookup that adjusts glyphs beside certain others, and return its index."""
        before, after = ([each] if each else [] for each in (rule.before, rule.after))
        return self.add_in_context(
            before, rule.adjusted, after, self.add_adjustments(rule.adjusted)
        )

    def add_in_context(
        self,
        before: list[frozenset[int]],
        glyphs: Collection[int],
        after: list[frozenset[int]],
        called: int,
    ) -> int:
        """Add a lookup that calls another for some glyphs, between others. Return its index."""
        subtable = new(
            "ChainContextPos",
            Format=3,
            BacktrackCoverage=list(map(coverage, reversed(before))),  # the nearest comes first
            InputCoverage=[coverage(glyphs)],
            LookAheadCoverage=list(map(coverage, after)),
            PosLookupRecord=[new("PosLookupRecord", SequenceIndex=0, LookupListIndex=called)],
        )
        return self.add_lookup(new_lookup(subtable))

    def add_attachments(self, attachments: Sequence[Attachment], *, to_marks: bool) -> int:
        """Add a lookup that attaches marks to letters or to marks, and return its index."""
        kind = _MARK_TO_MARK if to_marks else _MARK_TO_BASE
        encoded = (_Encoded(kind, data) for each in attachments for data in encode_attachment(each))
        own = (
            new("ExtensionPos", Format=1, ExtensionLookupType=kind, ExtSubTable=each)
            for each in encoded
        )
        return self.add_lookup(new_lookup(*own))

    def ignore_base_glyphs(self, lookup: int) -> None:
        """Make a lookup pass over every glyph that is not a mark or a ligature."""
        self.lookups[lookup].LookupFlag |= _IGNORE_BASE_GLYPHS

    def copy_anchors(self, copies: Mapping[int, tuple[int, Transformation]]) -> None:
        """Give each of some glyphs the anchors of its original, moved as its ink was."""
        for lookup in self.lookups:
            own = [each for each in subtables(lookup) if each.LookupType == _MARK_TO_BASE]
            anchored = {glyph for each in own for glyph in each.BaseCoverage.glyphs}
            lacking = {glyph: each for glyph, each in copies.items() if str(glyph) not in anchored}
            for subtable in own:
                self._copy_base_records(subtable, lacking)

    def _copy_base_records(
        self, subtable: Any, copies: Mapping[int, tuple[int, Transformation]]
    ) -> None:
        glyphs = map(int, subtable.BaseCoverage.glyphs)
        records = dict(zip(glyphs, subtable.BaseArray.BaseRecord, strict=False))
        for glyph, (original, transformation) in copies.items():
            if original in records:
                anchors = records[original].BaseAnchor
                moved = [each and self._moved(each, transformation) for each in anchors]
                records[glyph] = new("BaseRecord", BaseAnchor=moved)
        # The records go in the order of the Coverage table, which is sorted.
        subtable.BaseCoverage = coverage(records)
        subtable.BaseArray.BaseRecord = [records[glyph] for glyph in sorted(records)]

    def _moved(self, anchor: Any, transformation: Transformation) -> Any:
        x = self._gdef.varying(anchor.XCoordinate, getattr(anchor, "XDeviceTable", None))
        y = self._gdef.varying(anchor.YCoordinate, getattr(anchor, "YDeviceTable", None))
        x, y = (each.rounded() for each in transformation.of_point(x, y))
        moved = new("Anchor", Format=_PLAIN_ANCHOR, XCoordinate=x.default, YCoordinate=y.default)
        if x.deltas or y.deltas:
            moved.Format = _VARYING_ANCHOR
            moved.XDeviceTable, moved.YDeviceTable = map(self._gdef.device, (x, y))
        return moved

    def _value(self, adjustment: Adjustment) -> Any:
        record = ValueRecord()
        for name, device_name, value in (
            ("XPlacement", "XPlaDevice", adjustment.x_placement.rounded()),
            ("YPlacement", "YPlaDevice", adjustment.y_placement.rounded()),
            ("XAdvance", "XAdvDevice", adjustment.x_advance.rounded()),
            ("YAdvance", "YAdvDevice", adjustment.y_advance.rounded()),
        ):
            if value:
                setattr(record, name, value.default)
            if value.deltas:
                setattr(record, device_name, self._gdef.device(value))
        return record
