"""The advance and origin of a glyph for which nobody has chosen one."""

import numpy as np

from ..model.arrays import NONE, Ints, Mask
from ..model.em_box import EmBox
from ..model.glyphs import Glyphs

_TALL = 1.5  # em-boxes


def default_values(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    """Each glyph's (advance, origin) where nobody has chosen one."""
    bounds = glyphs.bounds
    advance = np.full(len(glyphs), em_box.height)
    origin = np.full(len(glyphs), em_box.top)
    rotated = rotated_forms(glyphs, em_box)

    tall = np.flatnonzero(glyphs.spacing & ~rotated & (bounds.height > _TALL * em_box.height))
    cell = -(-bounds.height[tall] // em_box.height) * em_box.height
    top = em_box.top + (cell - em_box.height) // 2
    holds_ink = (top >= bounds.y_max[tall]) & (top - cell <= bounds.y_min[tall])
    advance[tall] = cell
    origin[tall] = np.where(holds_ink, top, bounds.y_max[tall] + (cell - bounds.height[tall]) // 2)

    advance[rotated] = glyphs.width[glyphs.classes.vrt2_input[rotated]]
    advance[~glyphs.spacing] = 0
    return advance, origin


def rotated_forms(glyphs: Glyphs, em_box: EmBox) -> Mask:
    """Return the substitutes in `vrt2` that really are rotated.

    Noto Sans CJK also has upright forms in that feature.
    """
    substitutes = np.flatnonzero(glyphs.classes.vrt2_input != NONE)
    upright_width = glyphs.bounds.width[glyphs.classes.vrt2_input[substitutes]]
    tolerance = np.maximum(0.05 * upright_width, 0.02 * em_box.height)
    rotated = np.zeros(len(glyphs), bool)
    rotated[substitutes] = abs(glyphs.bounds.height[substitutes] - upright_width) <= tolerance
    return rotated


def default_vhea_fields(em_box: EmBox) -> dict[str, int]:
    """Return the fields of vhea for a font that sets none."""
    return {
        "ascender": em_box.width // 2,
        "descender": -(em_box.width // 2),
        "line_gap": 0,
        "caret_slope_rise": 0,
        "caret_slope_run": 1,
        "caret_offset": 0,
    }
