"""Sample the letters' ink of several sources, so that each family gets one em-box."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from ...model.letter_ink import SAMPLE_SIZE, LetterInk
from ...model.ufo import GlyphSet
from ...rules.em_box import FamilyKey
from ...rules.glyph_classes import Kind, character_kinds
from ..ufo.geometry import measure_source


def sample_source_ink(
    unicodes: Mapping[str, Sequence[int]], glyph_set: GlyphSet, skipped: Collection[str] = ()
) -> LetterInk:
    """Measure a sample of the letters. `unicodes` has each glyph's characters, by its name."""
    encoded = sorted(
        (code, n) for n, codes in unicodes.items() if n not in skipped for code in codes
    )
    kinds = character_kinds(np.array([code for code, _ in encoded], np.int64))
    chosen = np.flatnonzero(kinds >= Kind.WIDE_LETTER)
    chosen = chosen[:: -(-len(chosen) // SAMPLE_SIZE) or 1]
    names = [encoded[index][1] for index in chosen.tolist()]
    bounds = measure_source(names, glyph_set)
    kept = bounds.inked & np.array([glyph_set[name].width > 0 for name in names], bool)
    return LetterInk(
        bounds.y_min[kept], bounds.y_max[kept], (kinds[chosen] == Kind.IDEOGRAPH)[kept]
    )


def pool_by_family(
    keys: Sequence[FamilyKey], measure: Callable[[int], LetterInk]
) -> list[LetterInk | None]:
    """Return each font's pooled ink, or None if no other font has its key.

    `measure` is given the index of each font whose ink is needed.
    """
    pooled = {
        key: LetterInk.pooled([measure(index) for index, each in enumerate(keys) if each == key])
        for key, count in Counter(keys).items()
        if count > 1
    }
    return [pooled.get(key) for key in keys]
