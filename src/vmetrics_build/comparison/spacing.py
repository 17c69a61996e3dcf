"""Compare what the vertical features of GPOS do to characters, and to pairs of them."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ..errors import VMetricsError
from ..model.arrays import Ints, Mask
from ..shaping.batch import Batch
from ..shaping.text_style import LanguageTags
from .changes import Kind
from .columns import Column, Difference, tolerance
from .observations import ChangeKey
from .placement import Floats

_MOST_PAIRS = 2_000_000


def compare_spacing(
    texts: Sequence[str], old: Column, new: Column, tags: LanguageTags, feature: str
) -> Iterator[Difference]:
    """Yield the texts that a feature spaces otherwise. The columns are set without it."""
    is_adjusted = np.zeros(len(texts), bool)
    pairs: set[str] = set()
    for column in (old, new):
        coverage = column.side.coverage.gpos.of(feature)
        is_adjusted |= np.isin(column.placed.glyph, coverage.others)
        pairs |= _pairs(texts, column, feature)

    # A character that had no ink by mistake has no spacing to lose.
    if len(rows := np.flatnonzero(is_adjusted & (old.inked | ~new.inked))):
        batch = Batch([texts[row] for row in rows.tolist()])
        results = [column.side.place_texts(batch, tags, feature).lengths for column in (old, new)]
        before, after = results[0] - old.placed.lengths[rows], results[1] - new.placed.lengths[rows]
        limit = tolerance(old.side, new.side)
        # Where the cell has changed, a feature needs other values to give the same result.
        is_as_before = abs(results[1] - results[0]).max(axis=1) <= limit
        after[is_as_before] = before[is_as_before]
        yield from _differences(batch.texts, before, after, limit, feature)
    if pairs:
        batch = Batch(sorted(pairs))
        before, after = (
            side.place_texts(batch, tags, feature).lengths - side.place_texts(batch, tags).lengths
            for side in (old.side, new.side)
        )
        yield from _differences(batch.texts, before, after, tolerance(old.side, new.side), feature)


def _pairs(texts: Sequence[str], column: Column, feature: str) -> set[str]:
    """Return the pairs of characters that one side's feature may adjust."""
    coverage = column.side.coverage.gpos.of(feature)
    if not coverage.pairs and not len(coverage.in_context):
        return set()
    characters = defaultdict(list)
    for glyph, text in zip(column.placed.glyph.tolist(), texts, strict=True):
        if len(text) == 1:
            characters[glyph].append(text)

    def typed(glyphs: Ints) -> list[str]:
        return [text for glyph in glyphs.tolist() for text in characters.get(glyph, ())]

    sides = [(typed(firsts), typed(seconds)) for firsts, seconds in coverage.pairs]
    if in_context := typed(coverage.in_context):
        # Contextual spacing looks at the punctuation before and after a mark.
        neighbours = [text for text in texts if len(text) == 1 and _is_cjk_punctuation(text)]
        sides += [(in_context, neighbours + in_context), (neighbours, in_context)]
    if (count := sum(len(firsts) * len(seconds) for firsts, seconds in sides)) > _MOST_PAIRS:
        raise VMetricsError(
            f"{feature} adjusts {count:,} pairs of characters; the limit is {_MOST_PAIRS:,}"
        )
    return {
        first + second for firsts, seconds in sides for first, second in product(firsts, seconds)
    }


def _is_cjk_punctuation(character: str) -> bool:
    is_wide = unicodedata.east_asian_width(character) in ("W", "F", "A")
    return is_wide and unicodedata.category(character)[0] in "PZ"


def _differences(
    texts: Sequence[str], before: Floats, after: Floats, limit: float, feature: str
) -> Iterator[Difference]:
    """`before` and `after` say how far the feature changes each length of each text."""
    differs = abs(after - before).max(axis=1) > limit
    was_spaced, is_spaced = before.any(axis=1), after.any(axis=1)
    kinds: dict[Kind, Mask] = {
        "spacing-lost": differs & ~is_spaced,
        "spacing-added": differs & ~was_spaced,
        "spacing-changed": differs & was_spaced & is_spaced,
    }
    for kind, which in kinds.items():
        if alike := [texts[row] for row in np.flatnonzero(which).tolist()]:
            yield Difference(ChangeKey(kind, kind == "spacing-lost", feature), (), alike)
