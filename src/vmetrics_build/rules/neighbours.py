"""The cell that a font's letters really have. A repaired or added glyph joins them in it."""

from dataclasses import replace

import numpy as np

from ..model.arrays import Ints, Mask, OptionalInts, commonest, is_set
from ..model.em_box import EmBox
from ..model.glyphs import Glyphs
from ..model.metrics import PartialMetrics


def ordinary_glyphs(glyphs: Glyphs) -> Mask:
    """Return the letters; or, in a font without letters, all spacing glyphs that have ink."""
    return glyphs.letters if glyphs.letters.any() else glyphs.spacing & glyphs.bounds.inked


def neighbours_box(glyphs: Glyphs, em_box: EmBox, values: PartialMetrics) -> EmBox:
    """Return the box that the letters' commonest advance and origin make.

    The em-box supplies whichever of the two the letters do not have.
    """
    advance = usual_value(glyphs, values.advance) or em_box.height
    origin = usual_value(glyphs, values.origin)
    if origin is None:
        origin = em_box.top + (advance - em_box.height) // 2
    return replace(em_box, top=origin, bottom=origin - advance)


def usual_value(glyphs: Glyphs, values: OptionalInts | Ints) -> int | None:
    """Return the letters' commonest value, or None if most of them have none."""
    ordinary = values[ordinary_glyphs(glyphs)].astype(float)
    known = ordinary[is_set(ordinary)].astype(np.int64)
    if not len(known) or 2 * len(known) < len(ordinary):
        return None
    usual = commonest(known)
    # Other scripts may be proportional. Their commonest value is then no rule.
    is_rule = glyphs.letters.any() or 2 * np.count_nonzero(known == usual) > len(known)
    return usual if is_rule else None
