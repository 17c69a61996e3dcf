"""Which glyphs the lookups of GSUB and GPOS can change.

This only tells which text is worth shaping. What becomes of that text is left to HarfBuzz.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, array, u16
from .layout_common import (
    GLYPH_IDS,
    context_rules,
    decode_class,
    decode_coverage,
    lookup_subtables,
)

_SINGLE_SUBSTITUTION, _PAIR_ADJUSTMENT = 1, 2
_CONTEXT = {"GSUB": 5, "GPOS": 7}
_CHAINED_CONTEXT = {"GSUB": 6, "GPOS": 8}
_EXTENSION = {"GSUB": 7, "GPOS": 9}
_SUBTABLE = Record(format="H", coverageOffset="H")
_SINGLE_1 = Record(format="H", coverageOffset="H", deltaGlyphID="h")
_SINGLE_2 = Record(format="H", coverageOffset="H", glyphCount="H")
_PAIR_START = {"format": "H", "coverageOffset": "H", "valueFormat1": "H", "valueFormat2": "H"}
_PAIR_1 = Record(**_PAIR_START, pairSetCount="H")
_PAIR_2 = Record(
    **_PAIR_START, classDef1Offset="H", classDef2Offset="H", class1Count="H", class2Count="H"
)
_MOST_GLYPHS = 64 * GLYPH_IDS  # lookups can share their subtables without end


class Reach(NamedTuple):
    """What some lookups can change."""

    substitutions: Ints  # a row for each single substitution: the glyph, and its substitute
    pairs: list[tuple[Ints, Ints]]  # first glyphs, with the second glyphs that they are kerned to
    in_context: Ints  # the glyphs that a contextual rule changes
    others: Ints  # the glyphs at which a rule of any other type begins

    @property
    def glyphs(self) -> Ints:
        """All the glyphs that the lookups look for."""
        paired = (side for pair in self.pairs for side in pair)
        return np.concatenate((self.substitutions[:, 0], self.in_context, self.others, *paired))


def decode_reach(tag: str, table: Buffer, lookups: Iterable[int]) -> Reach:
    """Return what these lookups of GSUB or GPOS can change."""
    nothing = np.zeros(0, np.int64)
    substitutions, in_context, others = [nothing.reshape(0, 2)], [nothing], [nothing]
    pairs: list[tuple[Ints, Ints]] = []
    subtables = {each for at in lookups for each in lookup_subtables(table, at, _EXTENSION[tag])}
    seen = 0
    for kind, subtable in sorted(subtables):
        if kind in (_CONTEXT[tag], _CHAINED_CONTEXT[tag]):
            rules = context_rules(table, subtable, chained=kind == _CHAINED_CONTEXT[tag])
            covered = np.concatenate([nothing, *(glyphs for glyphs, _ in rules)])
            in_context.append(covered)
        else:
            covered = decode_coverage(table, _SUBTABLE.follow(table, "coverageOffset", subtable))
            if (tag, kind) == ("GSUB", _SINGLE_SUBSTITUTION):
                substitutions.append(_single_substitutions(table, subtable, covered))
            elif (tag, kind) == ("GPOS", _PAIR_ADJUSTMENT):
                pairs += _adjusted_pairs(table, subtable, covered)
            else:
                others.append(covered)
        seen += len(covered)
        if seen > _MOST_GLYPHS:
            raise ValueError("its lookups cover the same glyphs over and over")
    return Reach(
        np.concatenate(substitutions), pairs, np.concatenate(in_context), np.concatenate(others)
    )


def _single_substitutions(gsub: Buffer, subtable: int, covered: Ints) -> Ints:
    if _SUBTABLE.get(gsub, "format", subtable) == 1:
        substitutes = (covered + _SINGLE_1.get(gsub, "deltaGlyphID", subtable)) % GLYPH_IDS
    else:
        substitutes = _SINGLE_2.array(gsub, "glyphCount", subtable)[: len(covered)]
    return np.column_stack((covered[: len(substitutes)], substitutes))


def _adjusted_pairs(gpos: Buffer, subtable: int, covered: Ints) -> Iterator[tuple[Ints, Ints]]:
    formats = (_PAIR_1.get(gpos, f"valueFormat{side}", subtable) for side in (1, 2))
    words = sum(each.bit_count() for each in formats)
    if _SUBTABLE.get(gpos, "format", subtable) == 1:
        pair_sets = (subtable + _PAIR_1.array(gpos, "pairSetCount", subtable)).tolist()
        for index, start in enumerate(pair_sets[: len(covered)]):
            records = array(gpos, start + 2, u16(gpos, start) * (1 + words))
            yield covered[index : index + 1], records[:: 1 + words]
        return
    rows, columns = (_PAIR_2.get(gpos, f"class{side}Count", subtable) for side in (1, 2))
    values = array(gpos, subtable + _PAIR_2.size, rows * columns * words)
    is_adjusted = np.count_nonzero(values.reshape(rows, columns, words), axis=2) > 0
    first_classes, second_classes = (
        _PAIR_2.follow(gpos, f"classDef{side}Offset", subtable) for side in (1, 2)
    )
    seconds = {
        column: decode_class(gpos, second_classes, column)
        for column in np.flatnonzero(is_adjusted.any(axis=0)).tolist()
    }
    for row in np.flatnonzero(is_adjusted.any(axis=1)).tolist():
        firsts = np.unique(covered[np.isin(covered, decode_class(gpos, first_classes, row))])
        adjusted = np.flatnonzero(is_adjusted[row]).tolist()
        yield firsts, np.concatenate([seconds[column] for column in adjusted])
