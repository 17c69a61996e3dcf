"""The advance and origin of a glyph for which nobody has chosen one."""

from dataclasses import replace

import numpy as np

from ..model.arrays import NONE, Ints, Mask, OptionalInts, commonest, is_set
from ..model.em_box import EmBox
from ..model.glyphs import Bounds, Glyphs
from ..model.letter_ink import sticks_out
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics

_TALL = 1.5  # em-boxes
_MAY_BE_TALL = 1.1  # ems


def default_values(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    """Return each glyph's advance and origin for the case that nobody has chosen them."""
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
    outside = turned[sticks_out(*ink, advance[turned], em_box.top, em_box.height)]
    origin[outside] = centring_origins(bounds, outside, advance[outside])

    advance[~glyphs.spacing] = 0
    # With less than GPOS takes off, the pen would move backwards.
    return np.maximum(advance, glyphs.classes.vert_reduction), origin


def count_other_defaults(glyphs: Glyphs, metrics: ResolvedMetrics) -> dict[str, int]:
    """Count, by kind, the glyphs whose default advance is not that of the letters."""
    usual = usual_value(glyphs, metrics.advance) or metrics.em_box.height
    other = (metrics.advance_from == Provenance.DEFAULT) & (metrics.advance != usual)
    kinds = {
        "without advance": metrics.advance == 0,
        "shorter": (metrics.advance > 0) & (metrics.advance < usual),
        "taller": metrics.advance > usual,
    }
    return {kind: count for kind, which in kinds.items() if (count := int((other & which).sum()))}


def depends_on_ink(glyphs: Glyphs, em: int) -> Mask:
    """Return the glyphs whose defaults may follow their ink, here or in another master."""
    dependent = (glyphs.bounds.height > _MAY_BE_TALL * em) | (glyphs.classes.vrt2_input != NONE)
    dependent[glyphs.classes.vrt2_input[glyphs.classes.vrt2_input != NONE]] = True
    return np.asarray(dependent)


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
