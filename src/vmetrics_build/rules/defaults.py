"""The advance and origin of a glyph for which nobody has chosen one."""

from weakref import WeakKeyDictionary

import numpy as np

from ..model.arrays import NONE, Ints, Mask
from ..model.em_box import EmBox
from ..model.glyphs import Bounds, Glyphs
from ..model.letter_ink import sticks_out

_TALL = 1.5  # em-boxes
# A run asks for the same defaults many times: to plan, and to check before and after.
_KNOWN: WeakKeyDictionary[Glyphs, dict[tuple[int, int], tuple[Ints, Ints]]] = WeakKeyDictionary()


def default_values(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    """Return each glyph's advance and origin for the case that nobody has chosen them."""
    known = _KNOWN.setdefault(glyphs, {})
    if (key := (em_box.top, em_box.bottom)) not in known:
        known[key] = _compute(glyphs, em_box)
    advance, origin = known[key]
    return advance.copy(), origin.copy()


def _compute(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    bounds = glyphs.bounds
    advance = np.full(len(glyphs), em_box.height)
    origin = np.full(len(glyphs), em_box.top)
    rotated = rotated_forms(glyphs, em_box)

    tall = np.flatnonzero(glyphs.spacing & ~rotated & (bounds.height > _TALL * em_box.height))
    cell = -(-bounds.height[tall] // em_box.height) * em_box.height
    top = em_box.top + (cell - em_box.height) // 2
    holds_ink = (top >= bounds.y_max[tall]) & (top - cell <= bounds.y_min[tall])
    advance[tall] = cell
    origin[tall] = np.where(holds_ink, top, centring_origins(bounds, tall, cell))

    turned = np.flatnonzero(rotated & glyphs.spacing & bounds.inked)
    advance[rotated] = glyphs.width[glyphs.classes.vrt2_input[rotated]]
    ink = bounds.y_min[turned], bounds.y_max[turned]
    astray = turned[sticks_out(*ink, advance[turned], em_box.top, em_box.height)]
    origin[astray] = centring_origins(bounds, astray, advance[astray])

    advance[~glyphs.spacing] = 0
    # With less than GPOS takes off, the pen would move backwards.
    return np.maximum(advance, glyphs.classes.vert_reduction), origin


def centring_origins(bounds: Bounds, glyphs: Ints, advance: Ints) -> Ints:
    """Return the origins that put the ink of these glyphs in the middle of their cells."""
    origin: Ints = (bounds.y_max[glyphs] + bounds.y_min[glyphs] + advance) // 2
    return origin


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
