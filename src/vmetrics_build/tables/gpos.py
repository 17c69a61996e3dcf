"""GPOS, for its kerned pairs, and for the glyphs that `vert` places or takes advance off.

https://learn.microsoft.com/typography/opentype/spec/gpos
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from ..model.arrays import Buffer, Ints, Mask
from .binary import Record, array, u16, u32
from .layout_common import (
    GLYPH_IDS,
    context_rules,
    decode_class,
    decode_classes,
    decode_coverage,
    feature_lookups,
    lookup_list,
    lookup_subtables,
)

DeltasOf: TypeAlias = Callable[[Ints], Ints]  # at some location, by the index in GDEF's store

_SINGLE, _PAIR, _CONTEXT, _CHAINED_CONTEXT, _EXTENSION = 1, 2, 7, 8, 9
_MARK_ATTACHMENT = 4, 5, 6  # to a base, a ligature or a mark
_SINGLE_1 = Record(format="H", coverageOffset="H", valueFormat="H")
_SINGLE_2 = Record(format="H", coverageOffset="H", valueFormat="H", valueCount="H")
_PAIR_START = {"format": "H", "coverageOffset": "H", "valueFormat1": "H", "valueFormat2": "H"}
_PAIR_1 = Record(**_PAIR_START, pairSetCount="H")
_PAIR_2 = Record(
    **_PAIR_START, classDef1Offset="H", classDef2Offset="H", class1Count="H", class2Count="H"
)
_Y_ADVANCE, _Y_ADVANCE_DEVICE = 0x0008, 0x0080
_VARIATION_INDEX = 0x8000
_BUDGET = 2**26  # glyphs looked at in all; features and subtables can share lookups without end
_LEAST_COST = 256


def decode_vert_reduction(gpos: Buffer, glyph_count: int, deltas: DeltasOf | None = None) -> Ints:
    """Return the most advance that `vert` takes off each glyph, in any language and context."""
    most, reader = np.zeros(glyph_count, np.int64), _Reader(gpos, deltas)
    for lookups in feature_lookups(gpos, "vert"):
        total = sum(map(reader.taken_by, lookups), np.zeros(GLYPH_IDS, np.int64))
        most = np.maximum(most, total[:glyph_count])
    return most


def decode_placed_in_column(gpos: Buffer, glyph_count: int) -> Mask:
    """Return the glyphs that `vert` positions, and those that any lookup attaches as marks."""
    placed, budget = np.zeros(GLYPH_IDS, bool), _BUDGET
    in_vert = {lookup for lookups in feature_lookups(gpos, "vert") for lookup in lookups}
    for lookup in dict.fromkeys(lookup_list(gpos)):
        for kind, at in lookup_subtables(gpos, lookup, _EXTENSION):
            found = []
            if kind in _MARK_ATTACHMENT or (kind == _SINGLE and lookup in in_vert):
                found = [decode_coverage(gpos, _SINGLE_1.follow(gpos, "coverageOffset", at))]
            elif kind in (_CONTEXT, _CHAINED_CONTEXT) and lookup in in_vert:
                found = [glyphs for glyphs, _ in context_rules(gpos, at, kind == _CHAINED_CONTEXT)]
            if (budget := budget - sum(map(len, found)) - _LEAST_COST) < 0:
                raise ValueError("it places the same glyphs over and over")
            for glyphs in found:
                placed[glyphs] = True
    return placed[:glyph_count]


def decode_kerned_pairs(gpos: Buffer) -> Ints:
    """Return rows of two glyphs: for each glyph that begins a pair in `kern`, one such pair."""
    pairs: list[tuple[int, int]] = []
    for lookup in sorted({lookup for form in feature_lookups(gpos, "kern") for lookup in form}):
        for kind, subtable in lookup_subtables(gpos, lookup, _EXTENSION):
            if kind == _PAIR and len(pairs) < GLYPH_IDS:
                is_by_glyph = _PAIR_1.get(gpos, "format", subtable) == 1
                pairs += (_glyph_pairs if is_by_glyph else _class_pairs)(gpos, subtable)
    return np.array(pairs, np.int64).reshape(-1, 2)


def _glyph_pairs(gpos: Buffer, subtable: int) -> Iterator[tuple[int, int]]:
    covered = decode_coverage(gpos, _PAIR_1.follow(gpos, "coverageOffset", subtable))
    pair_sets = _PAIR_1.array(gpos, "pairSetCount", subtable) + subtable
    for first, pair_set in zip(covered.tolist(), pair_sets.tolist(), strict=False):
        if u16(gpos, pair_set):
            yield first, u16(gpos, pair_set + 2)


def _class_pairs(gpos: Buffer, subtable: int) -> Iterator[tuple[int, int]]:
    """Yield each first glyph with a glyph of the last class that it has a value for."""
    covered = decode_coverage(gpos, _PAIR_2.follow(gpos, "coverageOffset", subtable))
    rows, columns = (_PAIR_2.get(gpos, f"class{side}Count", subtable) for side in (1, 2))
    words = sum(_PAIR_2.get(gpos, f"valueFormat{side}", subtable).bit_count() for side in (1, 2))
    values = np.frombuffer(gpos, ">u2", rows * columns * words, subtable + _PAIR_2.size)
    is_kerned = np.asarray(values.reshape(rows, columns, words).any(axis=2))
    first_classes, second_classes = (
        decode_classes(gpos, _PAIR_2.follow(gpos, f"classDef{side}Offset", subtable))
        for side in (1, 2)
    )
    members = np.flatnonzero(second_classes)
    member_of = dict(zip(second_classes[members].tolist(), members.tolist(), strict=True))
    for first in covered.tolist():
        kerned_classes = np.flatnonzero(is_kerned[first_classes[first]]).tolist()
        seconds = [member_of[kerned] for kerned in kerned_classes[-1:] if kerned in member_of]
        yield from ((first, second) for second in seconds)


class _Reader:
    def __init__(self, gpos: Buffer, deltas: DeltasOf | None) -> None:
        self._gpos, self._deltas, self._budget = gpos, deltas, _BUDGET
        self._taken: dict[int, Ints] = {}

    def taken_by(self, lookup: int) -> Ints:
        """Return what one lookup takes off each glyph."""
        self._spend(_LEAST_COST)
        if lookup not in self._taken:
            self._spend(GLYPH_IDS)
            self._taken[lookup] = np.zeros(GLYPH_IDS, np.int64)  # for a lookup that calls itself
            taken = np.zeros(GLYPH_IDS, np.int64)
            for kind, at in reversed(list(lookup_subtables(self._gpos, lookup, _EXTENSION))):
                for glyphs, amount in self._adjustments(kind, at):
                    self._spend(len(glyphs) + _LEAST_COST)
                    if kind == _SINGLE:  # the first subtable that covers a glyph wins
                        taken[glyphs] = amount
                    else:
                        np.maximum.at(taken, glyphs, amount)
            self._taken[lookup] = taken
        return self._taken[lookup]

    def _adjustments(self, kind: int, subtable: int) -> Iterator[tuple[Ints, Ints]]:
        if kind == _SINGLE:
            yield self._single(subtable)
        elif kind == _PAIR:
            yield from self._pairs(subtable)
        elif kind in (_CONTEXT, _CHAINED_CONTEXT):
            lookups = lookup_list(self._gpos)
            for glyphs, called in context_rules(self._gpos, subtable, kind == _CHAINED_CONTEXT):
                amounts = (self.taken_by(lookups[i])[glyphs] for i in called if i < len(lookups))
                yield glyphs, sum(amounts, np.zeros(len(glyphs), np.int64))

    def _single(self, subtable: int) -> tuple[Ints, Ints]:
        gpos = self._gpos
        glyphs = decode_coverage(gpos, _SINGLE_1.follow(gpos, "coverageOffset", subtable))
        value_format = _SINGLE_1.get(gpos, "valueFormat", subtable)
        count, first = 1, subtable + _SINGLE_1.size
        if _SINGLE_1.get(gpos, "format", subtable) != 1:
            glyphs = glyphs[: _SINGLE_2.get(gpos, "valueCount", subtable)]
            count, first = len(glyphs), subtable + _SINGLE_2.size
        records = self._records(first, count, value_format.bit_count())
        return glyphs, self._taken_off(records, value_format, subtable)

    def _pairs(self, subtable: int) -> Iterator[tuple[Ints, Ints]]:
        gpos = self._gpos
        formats = [_PAIR_1.get(gpos, f"valueFormat{side}", subtable) for side in (1, 2)]
        if not (formats[0] | formats[1]) & (_Y_ADVANCE | _Y_ADVANCE_DEVICE):
            return
        covered = decode_coverage(gpos, _PAIR_1.follow(gpos, "coverageOffset", subtable))
        split, size = formats[0].bit_count(), formats[0].bit_count() + formats[1].bit_count()
        if _PAIR_1.get(gpos, "format", subtable) == 1:
            pair_sets = (subtable + _PAIR_1.array(gpos, "pairSetCount", subtable)).tolist()
            for first, at in zip(covered.tolist(), pair_sets, strict=False):
                rows = self._records(at + 2, u16(gpos, at), 1 + size)
                yield np.full(len(rows), first), self._taken_off(rows[:, 1:], formats[0], at)
                yield rows[:, 0] & 0xFFFF, self._taken_off(rows[:, 1 + split :], formats[1], at)
            return
        shape = [_PAIR_2.get(gpos, f"class{side}Count", subtable) for side in (1, 2)]
        rows = self._records(subtable + _PAIR_2.size, shape[0] * shape[1], size)
        for side, records in enumerate((rows, rows[:, split:])):
            taken = self._taken_off(records, formats[side], subtable).reshape(shape)
            classes = _PAIR_2.follow(gpos, f"classDef{side + 1}Offset", subtable)
            for index, amount in enumerate(taken.max(axis=1 - side, initial=0).tolist()):
                if amount:
                    glyphs = decode_class(gpos, classes, index)
                    glyphs = glyphs if side else np.intersect1d(glyphs, covered)
                    yield glyphs, np.array([amount])

    def _records(self, first: int, count: int, words: int) -> Ints:
        self._spend(count)
        return array(self._gpos, first, count * words, ">i2").reshape(count, words)

    def _taken_off(self, records: Ints, value_format: int, parent: int) -> Ints:
        """Return minus the y advance of some value records."""
        advance = np.zeros(len(records), np.int64)
        if value_format & _Y_ADVANCE:
            advance += records[:, (value_format & _Y_ADVANCE - 1).bit_count()]
        if value_format & _Y_ADVANCE_DEVICE and self._deltas:
            offsets = records[:, (value_format & _Y_ADVANCE_DEVICE - 1).bit_count()] & 0xFFFF
            for offset in set(offsets.tolist()) - {0}:
                if u16(self._gpos, parent + offset + 4) == _VARIATION_INDEX:
                    index = np.array([u32(self._gpos, parent + offset)])
                    advance[offsets == offset] += self._deltas(index)[0]
        return -advance

    def _spend(self, cost: int) -> None:
        self._budget -= cost
        if self._budget < 0:
            raise ValueError("vert adjusts the same glyphs over and over")
