"""Add adjustments and anchors to GPOS.

https://learn.microsoft.com/typography/opentype/spec/gpos
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from fontTools.otlLib.builder import buildPairPosGlyphs, buildSinglePos, buildValue
from fontTools.ttLib.tables.otBase import ValueRecord

from ..model.adjustments import Adjustment, ContextRule
from ..model.arrays import Buffer, Ints
from ..model.outline import Transformation
from ..model.positioning import Kerning
from ..tables.gpos_subtables import (
    Attachment,
    Context,
    encode_attachment,
    encode_context,
    encode_placements,
)
from .gdef import Gdef
from .kerning import build_pairs, copy_pairs
from .layout import LayoutTable, coverage, new, new_lookup, subtables

_SINGLE, _PAIR, _MARK_TO_BASE, _MARK_TO_MARK, _CHAINED_CONTEXT = 1, 2, 4, 6, 8
IGNORE_BASE_GLYPHS, IGNORE_LIGATURES, IGNORE_MARKS = 0x0002, 0x0004, 0x0008
_PLAIN_ANCHOR, _VARYING_ANCHOR = 1, 3


class _RawSubtable(NamedTuple):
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

    def add_to_feature(
        self, feature: str, lookups: list[int], scripts: Collection[str] = ()
    ) -> None:
        """Add lookups to a feature, in every language system or in those of some `scripts`."""
        self.change_feature(feature, lambda _, old: [*old, *lookups], scripts=scripts)

    def add_adjustments(self, adjustments: Mapping[int, Adjustment]) -> int:
        """Add a lookup that adjusts single glyphs, and return its index."""
        values = {str(glyph): self._value(adjustment) for glyph, adjustment in adjustments.items()}
        ids = {name: int(name) for name in values}
        return self.add_lookup(new_lookup(*buildSinglePos(values, ids)))

    def add_context_rules(self, rules: Iterable[ContextRule]) -> int:
        """Add a lookup that adjusts glyphs by the first rule that matches, and return its index."""
        contexts = []
        for rule in rules:
            before = [rule.before] if rule.before else []
            after = [rule.after] if rule.after else []
            adjusting = (
                [self.add_adjustments(rule.adjusted)]
                if any(map(any, rule.adjusted.values()))
                else []
            )
            contexts.append(Context(before, rule.adjusted, after, adjusting))
        return self.add_contexts(contexts)

    def add_contexts(self, rules: Sequence[Context], flag: int = 0) -> int:
        """Add a lookup that applies the first of these rules that matches. Return its index."""
        return self._add_encoded(_CHAINED_CONTEXT, map(encode_context, rules), flag)

    def add_placements(self, glyphs: Ints, placements: Ints) -> int:
        """Add a lookup that moves each of some sorted glyphs by its x and y. Return its index."""
        return self._add_encoded(_SINGLE, [encode_placements(glyphs, placements)])

    def add_kerning(self, pairs: Mapping[tuple[int, int], int]) -> int:
        """Add a lookup that changes the advance of each pair's first glyph. Return its index."""
        values = {
            (str(left), str(right)): (buildValue({"XAdvance": value}), None)
            for (left, right), value in pairs.items()
        }
        ids = {name: int(name) for pair in values for name in pair}
        return self.add_lookup(new_lookup(*buildPairPosGlyphs(values, ids), flag=IGNORE_MARKS))

    def add_vertical_kerning(self, kerning: Kerning, originals: Mapping[int, int]) -> int:
        """Add a lookup that changes the height of each pair's first glyph. Return its index.

        Some glyphs take the pairs of their `originals`, on a side on which they have none.
        """
        values = {*kerning.glyph_pairs.values(), *kerning.class_pairs.values()}
        self._gdef.store(sorted(values, key=lambda value: list(value.deltas.items())))
        records = {value: (self._value(Adjustment(y_advance=value)), None) for value in values}
        pair_subtables = build_pairs(kerning, records)
        copy_pairs(pair_subtables, originals)
        return self.add_lookup(new_lookup(*pair_subtables))

    def add_attachments(self, attachments: Sequence[Attachment], *, to_marks: bool) -> int:
        """Add a lookup that attaches marks to letters or to marks, and return its index."""
        kind = _MARK_TO_MARK if to_marks else _MARK_TO_BASE
        return self._add_encoded(kind, chain.from_iterable(map(encode_attachment, attachments)))

    def _add_encoded(self, kind: int, encoded: Iterable[bytes], flag: int = 0) -> int:
        extensions = []
        for data in encoded:
            subtable = _RawSubtable(kind, data)
            extensions.append(
                new("ExtensionPos", Format=1, ExtensionLookupType=kind, ExtSubTable=subtable)
            )
        return self.add_lookup(new_lookup(*extensions, flag=flag))

    def copy_pairs(
        self, feature: str, originals: Mapping[int, int], in_lines: Collection[int]
    ) -> bool:
        """Give glyphs the pairs that their originals have in a feature. Say whether any had one.

        The glyphs `in_lines` gain nothing in a lookup that another feature uses too.
        """
        shared, is_changed = self.lookups_used_besides([feature]), False
        in_columns = {glyph: old for glyph, old in originals.items() if glyph not in in_lines}
        for index in self.lookups_of(feature):
            pairs = [table for table in subtables(self.lookups[index]) if table.LookupType == _PAIR]
            is_changed |= copy_pairs(pairs, in_columns if index in shared else originals)
        return is_changed

    def copy_anchors(self, copies: Mapping[int, tuple[int, Transformation]]) -> None:
        """Give glyphs the base anchors of their originals, moved as the ink was.

        `copies` maps each glyph to its original, and to the transformation that made the glyph.
        """
        for lookup in self.lookups:
            mark_to_base = [
                subtable for subtable in subtables(lookup) if subtable.LookupType == _MARK_TO_BASE
            ]
            anchored = {
                glyph for subtable in mark_to_base for glyph in subtable.BaseCoverage.glyphs
            }
            lacking = {
                glyph: copied for glyph, copied in copies.items() if str(glyph) not in anchored
            }
            for subtable in mark_to_base:
                self._copy_base_records(subtable, lacking)

    def _copy_base_records(
        self, subtable: Any, copies: Mapping[int, tuple[int, Transformation]]
    ) -> None:
        glyphs = map(int, subtable.BaseCoverage.glyphs)
        records = dict(zip(glyphs, subtable.BaseArray.BaseRecord, strict=False))
        if not any(original in records for original, _ in copies.values()):
            return
        for glyph, (original, transformation) in copies.items():
            if original in records:
                anchors = records[original].BaseAnchor
                moved = [anchor and self._moved(anchor, transformation) for anchor in anchors]
                records[glyph] = new("BaseRecord", BaseAnchor=moved)
        # The records go in the order of the Coverage table, which is sorted.
        subtable.BaseCoverage = coverage(records)
        subtable.BaseArray.BaseRecord = [records[glyph] for glyph in sorted(records)]

    def _moved(self, anchor: Any, transformation: Transformation) -> Any:
        x = self._gdef.varying(anchor.XCoordinate, getattr(anchor, "XDeviceTable", None))
        y = self._gdef.varying(anchor.YCoordinate, getattr(anchor, "YDeviceTable", None))
        x, y = (coordinate.rounded() for coordinate in transformation.of_point(x, y))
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
