"""Which glyphs the lookups of GSUB and GPOS can change.

This only tells which text is worth shaping. What becomes of that text is left to HarfBuzz.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Buffer, Ints
from .glyph_sets import GLYPH_IDS
from .gpos import PAIR_ADJUSTMENT, decode_adjusted_pairs
from .gsub import SINGLE_SUBSTITUTION, decode_single_rules
from .layout_common import (
    is_contextual,
    lookup_subtables,
    lookups_of,
    subtable_coverages,
)

_MOST_GLYPHS = 64 * GLYPH_IDS  # lookups can share their subtables without end


class LookupCoverage(NamedTuple):
    """The glyphs that some lookups can change, by the type of the rule."""

    substitutions: Ints  # a row for each single substitution: the glyph, and its substitute
    pairs: list[tuple[Ints, Ints]]  # first glyphs, with the second glyphs that they are kerned to
    in_context: Ints  # the glyphs that a contextual rule changes
    others: Ints  # the glyphs at which a rule of any other type begins

    @property
    def glyphs(self) -> Ints:
        """All the glyphs that the lookups look for."""
        paired = (side for pair in self.pairs for side in pair)
        return np.concatenate((self.substitutions[:, 0], self.in_context, self.others, *paired))


def decode_lookup_coverage(table: Buffer, tag: str, lookups: Iterable[int]) -> LookupCoverage:
    """Return what some lookups can change. `tag` says whether the table is GSUB or GPOS."""
    nothing = np.zeros(0, np.int64)
    substitutions, in_context, others = [nothing.reshape(0, 2)], [nothing], [nothing]
    pairs: list[tuple[Ints, Ints]] = []
    glyph_count = 0
    for kind, subtable in sorted(set(lookup_subtables(table, tag, lookups))):
        covered = np.concatenate([nothing, *subtable_coverages(table, tag, kind, subtable)])
        glyph_count += len(covered)
        if glyph_count > _MOST_GLYPHS:
            raise ValueError("its lookups cover the same glyphs over and over")
        if is_contextual(tag, kind):
            in_context.append(covered)
        elif (tag, kind) == ("GSUB", SINGLE_SUBSTITUTION):
            rules = decode_single_rules(table, kind, subtable)
            substitutions.append(rules[rules[:, 1] < GLYPH_IDS])
        elif (tag, kind) == ("GPOS", PAIR_ADJUSTMENT):
            pairs += decode_adjusted_pairs(table, subtable)
        else:
            others.append(covered)
    return LookupCoverage(
        np.concatenate(substitutions), pairs, np.concatenate(in_context), np.concatenate(others)
    )


def covered_glyphs(table: Buffer, tag: str, feature: str) -> set[int]:
    """Return the glyphs that a feature of the table `tag` can change, in any language system."""
    return {glyph for coverage in _coverages(table, tag, feature) for glyph in coverage.tolist()}


def glyphs_out_of_order(gsub: Buffer, feature: str) -> set[int]:
    """Return the glyphs of each Coverage table that is not sorted, or lists a glyph twice."""
    glyphs: set[int] = set()
    for coverage in _coverages(gsub, "GSUB", feature):
        if (np.diff(coverage) <= 0).any():
            glyphs.update(coverage.tolist())
    return glyphs


def _coverages(table: Buffer, tag: str, feature: str) -> Iterator[Ints]:
    lookups = lookups_of(table, feature) if table else []
    for kind, subtable in lookup_subtables(table, tag, lookups):
        yield from subtable_coverages(table, tag, kind, subtable)
