"""The glyphs that the lookups of GSUB and GPOS can change.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

import struct
from collections.abc import Iterator

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import u16
from .layout_common import (
    context_rules,
    decode_coverage,
    feature_lookups,
    lookup_list,
    lookup_subtables,
)

# The lookup types of a context, a chained context and an extension.
_TYPES = {"GSUB": (5, 6, 7), "GPOS": (7, 8, 9)}
_MARK_TO_BASE = 4


def has_feature(table: Buffer, feature: str) -> bool:
    """Say whether GSUB or GPOS has a feature with a lookup. Engines drop a damaged table."""
    try:
        return bool(table) and any(feature_lookups(table, feature))
    except (struct.error, ValueError):
        return False


def covered_glyphs(table: Buffer, tag: str, feature: str) -> set[int]:
    """Return the glyphs that a feature of the table `tag` can change, in any language system."""
    return {glyph for each in _coverages(table, tag, feature) for glyph in each.tolist()}


def glyphs_out_of_order(gsub: Buffer, feature: str) -> set[int]:
    """Return the glyphs of each Coverage table that is not sorted, or lists a glyph twice."""
    faulty = (each for each in _coverages(gsub, "GSUB", feature) if (np.diff(each) <= 0).any())
    return {glyph for each in faulty for glyph in each.tolist()}


def anchored_glyphs(gpos: Buffer) -> set[int]:
    """Return the glyphs that have an anchor for marks."""
    glyphs: set[int] = set()
    for lookup in lookup_list(gpos):
        for kind, subtable in lookup_subtables(gpos, lookup, _TYPES["GPOS"][-1]):
            if kind == _MARK_TO_BASE:
                glyphs.update(decode_coverage(gpos, subtable + u16(gpos, subtable + 4)).tolist())
    return glyphs


def _coverages(table: Buffer, tag: str, feature: str) -> Iterator[Ints]:
    context, chained, extension = _TYPES[tag]
    forms = feature_lookups(table, feature) if table else []
    for lookup in {each for form in forms for each in form}:
        for kind, subtable in lookup_subtables(table, lookup, extension):
            if kind in (context, chained):
                yield from (glyphs for glyphs, _ in context_rules(table, subtable, kind == chained))
            else:  # every other subtable begins with its format and its Coverage table
                yield decode_coverage(table, subtable + u16(table, subtable + 2))
