"""GSUB, for the single substitutions of one feature.

https://learn.microsoft.com/typography/opentype/spec/gsub#lookup-type-1-subtable-single-substitution
"""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Buffer
from .binary import Record
from .layout_common import GLYPH_IDS, decode_coverage, find_subtables

_SINGLE, _EXTENSION = 1, 7
_SINGLE_1 = Record(format="H", coverageOffset="H", deltaGlyphID="h")
_SINGLE_2 = Record(format="H", coverageOffset="H", glyphCount="H")
_MOST_SUBSTITUTIONS = 16 * GLYPH_IDS  # subtables can share one coverage without end


def decode_single_substitutions(
    gsub: Buffer, feature: str, glyph_count: int
) -> Iterator[tuple[int, int]]:
    """Yield each glyph that the feature replaces, with its substitute."""
    budget = _MOST_SUBSTITUTIONS
    for subtable in find_subtables(gsub, feature, _SINGLE, _EXTENSION):
        inputs = decode_coverage(gsub, subtable + _SINGLE_1.get(gsub, "coverageOffset", subtable))
        if (budget := budget - len(inputs) - 1) < 0:
            raise ValueError(f"{feature} substitutes the same glyphs over and over")
        if _SINGLE_1.get(gsub, "format", subtable) == 1:
            outputs = (inputs + _SINGLE_1.get(gsub, "deltaGlyphID", subtable)) % GLYPH_IDS
        else:
            outputs = _SINGLE_2.array(gsub, "glyphCount", subtable)
        pairs = np.column_stack((inputs[: len(outputs)], outputs[: len(inputs)]))
        yield from zip(*pairs[pairs.max(axis=1) < glyph_count].T.tolist(), strict=True)


def decode_vert(gsub: Buffer, glyph_count: int) -> dict[int, int]:
    """Map each glyph that the `vert` feature replaces to its first substitute."""
    return dict(reversed(list(decode_single_substitutions(gsub, "vert", glyph_count))))


def decode_vrt2(gsub: Buffer, glyph_count: int) -> dict[int, int]:
    """Map each substitute in the `vrt2` feature to the first glyph that it replaces."""
    replaced: dict[int, int] = {}
    for upright, turned in decode_single_substitutions(gsub, "vrt2", glyph_count):
        replaced.setdefault(turned, upright)
    return replaced
