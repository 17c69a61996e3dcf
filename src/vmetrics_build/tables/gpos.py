"""GPOS, for its kerned pairs, its anchors, and what `vert` does to places and advances.

https://learn.microsoft.com/typography/opentype/spec/gpos
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import TypeAlias

import numpy as np

from ..model.arrays import Buffer, Ints, Mask
from .binary import Record, array, u16, u32
from .glyph_sets import GLYPH_IDS, decode_class, decode_classes, decode_coverage
from .layout_common import (
    feature_lookups,
    first_coverage,
    is_contextual,
    lookup_list,
    lookup_subtables,
    lookups_of,
    subtable_calls,
    subtable_coverages,
)

DeltasOf: TypeAlias = Callable[[Ints], Ints]  # at some location, by the index in GDEF's store

_SINGLE, PAIR_ADJUSTMENT, _MARK_TO_BASE = 1, 2, 4
_MARK_ATTACHMENT = 4, 5, 6  # to a base, a ligature or a mark
_SINGLE_1 = Record(format="H", coverageOffset="H", valueFormat="H")
_SINGLE_2 = Record(format="H", coverageOffset="H", valueFormat="H", valueCount="H")
_MARK_BASE = Record(format="H", markCoverageOffset="H", baseCoverageOffset="H")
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
    most, reader = np.zeros(glyph_count, np.int64), _ReductionReader(gpos, deltas)
    for lookups in feature_lookups(gpos, "vert"):
        total = sum(map(reader.taken_by, lookups), np.zeros(GLYPH_IDS, np.int64))
        most = np.maximum(most, total[:glyph_count])
    return most


def decode_placed_in_column(gpos: Buffer, glyph_count: int) -> Mask:
    """Return the glyphs that `vert` positions, and those that any lookup attaches as marks."""
    placed, budget = np.zeros(GLYPH_IDS, bool), _BUDGET
    in_vert = set(lookups_of(gpos, "vert"))
    for lookup in dict.fromkeys(lookup_list(gpos)):
        for kind, subtable in lookup_subtables(gpos, "GPOS", [lookup]):
            moves_glyphs = kind == _SINGLE or is_contextual("GPOS", kind)
            coverages = []
            if kind in _MARK_ATTACHMENT or (moves_glyphs and lookup in in_vert):
                coverages = subtable_coverages(gpos, "GPOS", kind, subtable)
            if (budget := budget - sum(map(len, coverages)) - _LEAST_COST) < 0:
                raise ValueError("it places the same glyphs over and over")
            for glyphs in coverages:
                placed[glyphs] = True
    return placed[:glyph_count]


def decode_anchored_glyphs(gpos: Buffer) -> set[int]:
    """Return the glyphs that have an anchor for marks."""
    glyphs: set[int] = set()
    for kind, subtable in lookup_subtables(gpos, "GPOS", lookup_list(gpos)):
        if kind == _MARK_TO_BASE:
            bases = _MARK_BASE.follow(gpos, "baseCoverageOffset", subtable)
            glyphs.update(decode_coverage(gpos, bases).tolist())
    return glyphs


def decode_kerned_pairs(gpos: Buffer) -> Ints:
    """Return rows of two glyphs: for each glyph that begins a pair in `kern`, one such pair."""
    pairs: list[tuple[int, int]] = []
    for kind, subtable in lookup_subtables(gpos, "GPOS", lookups_of(gpos, "kern")):
        if kind == PAIR_ADJUSTMENT and len(pairs) < GLYPH_IDS:
            for firsts, seconds in decode_adjusted_pairs(gpos, subtable):
                pairs += product(firsts.tolist(), seconds[:1].tolist())
    return np.array(pairs, np.int64).reshape(-1, 2)


def decode_adjusted_pairs(gpos: Buffer, subtable: int) -> Iterator[tuple[Ints, Ints]]:
    """Yield some first glyphs of a PairPos subtable, with the second glyphs that go with them."""
    covered = first_coverage(gpos, subtable)
    words = sum(_PAIR_1.get(gpos, f"valueFormat{side}", subtable).bit_count() for side in (1, 2))
    if _PAIR_1.get(gpos, "format", subtable) == 1:
        pair_sets = (subtable + _PAIR_1.array(gpos, "pairSetCount", subtable)).tolist()
        for index, start in enumerate(pair_sets[: len(covered)]):
            records = array(gpos, start + 2, u16(gpos, start) * (1 + words))
            yield covered[index : index + 1], records[:: 1 + words]
        return

    rows, columns = (_PAIR_2.get(gpos, f"class{side}Count", subtable) for side in (1, 2))
    values = np.frombuffer(gpos, ">u2", rows * columns * words, subtable + _PAIR_2.size)
    is_adjusted = np.asarray(values.reshape(rows, columns, words).any(axis=2))
    first_classes, second_classes = (
        decode_classes(gpos, _PAIR_2.follow(gpos, f"classDef{side}Offset", subtable))
        for side in (1, 2)
    )
    # Class 0 has nearly all glyph IDs, and is seldom adjusted.
    seconds = np.flatnonzero(np.isin(second_classes, np.flatnonzero(is_adjusted.any(axis=0))))
    class_of_first, class_of_second = first_classes[covered], second_classes[seconds]
    for row in np.flatnonzero(is_adjusted.any(axis=1)).tolist():
        yield covered[class_of_first == row], seconds[is_adjusted[row, class_of_second]]


class _ReductionReader:
    """Reads how much advance the lookups of GPOS take off each glyph."""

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
            for kind, subtable in reversed(list(lookup_subtables(self._gpos, "GPOS", [lookup]))):
                for glyphs, amount in self._adjustments(kind, subtable):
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
        elif kind == PAIR_ADJUSTMENT:
            yield from self._pairs(subtable)
        elif is_contextual("GPOS", kind):
            lookups = lookup_list(self._gpos)
            for glyphs, called in subtable_calls(self._gpos, "GPOS", kind, subtable):
                amounts = (self.taken_by(lookups[i])[glyphs] for i in called if i < len(lookups))
                yield glyphs, sum(amounts, np.zeros(len(glyphs), np.int64))

    def _single(self, subtable: int) -> tuple[Ints, Ints]:
        gpos = self._gpos
        glyphs = first_coverage(gpos, subtable)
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
        covered = first_coverage(gpos, subtable)
        split, size = formats[0].bit_count(), formats[0].bit_count() + formats[1].bit_count()
        if _PAIR_1.get(gpos, "format", subtable) == 1:
            pair_sets = (subtable + _PAIR_1.array(gpos, "pairSetCount", subtable)).tolist()
            for first, pair_set in zip(covered.tolist(), pair_sets, strict=False):
                rows = self._records(pair_set + 2, u16(gpos, pair_set), 1 + size)
                yield np.full(len(rows), first), self._taken_off(rows[:, 1:], formats[0], pair_set)
                yield (
                    rows[:, 0] & 0xFFFF,
                    self._taken_off(rows[:, 1 + split :], formats[1], pair_set),
                )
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
