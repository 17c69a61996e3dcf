"""The advance and origin of a glyph for which nobody has chosen one."""

from dataclasses import replace

import numpy as np

from ..model.arrays import NONE, Ints, Mask, OptionalInts, commonest
from ..model.em_box import EmBox
from ..model.glyphs import Bounds, Glyphs
from ..model.letter_ink import ENOUGH_LETTERS, SLACK, are_centred_one_by_one, sticks_out
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics

FAR = 0.25  # of an em: ink that reaches farther into the next cell collides with its letter

_FAR_FOR_A_FORM = 0.1  # of the em-box: a vertical form has no accent or descender to stick out
_TALL = 1 + 2 * FAR  # em-boxes
_THIN = 0.25  # of the em-box: narrower ink that is tall is a line
_MAY_BE_TALL = 1.1  # ems
_MAY_BE_FAR = 0.1  # ems beyond the letters
_SAME_SIZE = 0.05  # of the size
_SMALL_DIFFERENCE = 0.02  # of the em-box
_SAME_PLACE = 0.15  # of the em-box: fonts put the baseline of rotated Latin in different places


def default_values(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    """Return each glyph's advance and origin for the case that nobody has chosen them.

    A cell that is too long is a blemish, but one that is too short is a collision. So only a glyph
    without width, or a form that is proved to be rotated, gets less than the em-box.
    """
    known, box = glyphs.known_defaults, (em_box.top, em_box.bottom)
    if box not in known:
        known[box] = _choose_defaults(glyphs, em_box)
    advance, origin = known[box]
    return advance.copy(), origin.copy()


def _choose_defaults(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    bounds = glyphs.bounds
    advance = np.full(len(glyphs), em_box.height)
    origin = np.full(len(glyphs), em_box.top)
    rotated = rotated_forms(glyphs, em_box)

    is_tall = _tall_glyphs(glyphs, em_box)
    tall = np.flatnonzero(is_tall & ~rotated)
    cell = -(-room_needed(glyphs, em_box)[tall] // em_box.height) * em_box.height
    top = em_box.top + (cell - em_box.height) // 2
    holds_ink = (top >= bounds.y_max[tall]) & (top - cell <= bounds.y_min[tall])
    advance[tall] = cell
    origin[tall] = np.where(holds_ink, top, centring_origins(bounds, tall, cell))

    turned = np.flatnonzero(rotated & glyphs.spacing & bounds.inked)
    advance[rotated] = glyphs.width[glyphs.classes.vrt2_input[rotated]]
    ink = bounds.y_min[turned], bounds.y_max[turned]
    outside = turned[sticks_out(*ink, advance[turned], em_box.top, em_box.height)]
    outside = np.append(
        outside, np.flatnonzero(far_off_glyphs(glyphs, em_box) & ~rotated & ~is_tall)
    )
    origin[outside] = centring_origins(bounds, outside, advance[outside])

    # A mark that has a width keeps its cell. Shapers take it away again if GDEF calls it a mark.
    advance[(glyphs.width <= 0) & ~glyphs.trailing_jamo & ~glyphs.loose_marks] = 0
    # With less than GPOS takes off, the pen would move backwards.
    return np.maximum(advance, glyphs.classes.vert_reduction), origin


def count_other_defaults(glyphs: Glyphs, metrics: ResolvedMetrics, among: Mask) -> dict[str, int]:
    """Count the glyphs whose default is not the letters' cell, each under the rule that gave it."""
    advance, origin = metrics.advance, metrics.origin
    cell = neighbours_box(glyphs, metrics.em_box, metrics.values)
    other_advance = (metrics.advance_from == Provenance.DEFAULT) & (advance != cell.height)
    uncounted = other_advance | ((metrics.origin_from == Provenance.DEFAULT) & (origin != cell.top))
    uncounted &= among
    if not uncounted.any():
        return {}
    kinds = {
        "zero_width": other_advance & (advance == 0),
        "gpos": other_advance & (advance == glyphs.classes.vert_reduction),
        "rotated": rotated_forms(glyphs, cell),
        "tall": _tall_glyphs(glyphs, cell),
        "centred": (origin != metrics.em_box.top) & (origin != cell.top),
        "em_box": True,  # while the letters have other values of their own
    }
    counts = {}
    for kind, which in kinds.items():
        counts[kind] = np.count_nonzero(uncounted & which)
        uncounted = uncounted & np.logical_not(which)
    return {kind: int(count) for kind, count in counts.items() if count}


def depends_on_ink(glyphs: Glyphs, em: int) -> Mask:
    """Return the glyphs whose defaults may follow their ink, here or in another master."""
    bounds = glyphs.bounds
    if len(glyphs.letter_ink) < ENOUGH_LETTERS:  # the em-box may be anywhere
        return np.ones(len(glyphs), bool)
    top, bottom = glyphs.letter_ink.band(10)
    dependent = np.maximum(bounds.y_max - top, bottom - bounds.y_min) > _MAY_BE_FAR * em
    dependent |= (bounds.height > _MAY_BE_TALL * em) | (glyphs.classes.vrt2_input != NONE)
    dependent |= glyphs.trailing_jamo | glyphs.loose_marks | glyphs.classes.vert_form
    dependent[glyphs.classes.vrt2_input[glyphs.classes.vrt2_input != NONE]] = True
    return np.asarray(dependent)


def room_needed(glyphs: Glyphs, em_box: EmBox) -> Ints:
    """Return the least advance for each glyph's ink. A line may overlap a little, to join."""
    bounds = glyphs.bounds
    is_line = bounds.width <= _THIN * em_box.height
    return np.where(is_line, bounds.height - int(2 * SLACK * em_box.height), bounds.height)


def centring_origins(bounds: Bounds, glyphs: Ints, advance: Ints) -> Ints:
    """Return the origins that put the ink of these glyphs in the middle of their cells."""
    origin: Ints = (bounds.y_max[glyphs] + bounds.y_min[glyphs] + advance) // 2
    return origin


def rotated_forms(glyphs: Glyphs, em_box: EmBox) -> Mask:
    """Return the forms in `vrt2` whose advance is the width of the glyph that they replace."""
    classes = glyphs.classes
    rotated: Mask = classes.vrt2_input != NONE
    if not len(forms := np.flatnonzero(rotated)):
        return rotated
    inputs = classes.vrt2_input[forms]
    form, horizontal = glyphs.bounds.take(forms), glyphs.bounds.take(inputs)
    # A form that is set among letters keeps their advance, unless it is too long for one cell.
    among_letters = classes.vert_form[forms] | (classes.code_point[forms] != NONE)
    is_long = (np.minimum(form.height, glyphs.width[inputs]) > em_box.height) & ~classes.tile[forms]
    rotated[forms] = _is_turned(form, horizontal, em_box) & (~among_letters | is_long)
    return rotated


def proportional_forms(glyphs: Glyphs, stored: PartialMetrics) -> Mask:
    """Return the forms in `vert` that hang in a stored cell as long as their original is wide."""
    originals, forms = glyphs.classes.vert.T
    advance, depth = stored.advance[forms], (stored.origin - glyphs.bounds.y_centre)[forms]
    usual = usual_value(glyphs, stored.advance)
    is_proportional = (advance == glyphs.width[originals]) & (advance != usual)
    proportional = np.zeros(len(glyphs), bool)
    proportional[forms[is_proportional & (depth > 0) & (depth < advance)]] = True
    return proportional


def _is_turned(form: Bounds, horizontal: Bounds, em_box: EmBox) -> Mask:
    """Say of each form whether its ink is its horizontal glyph's, turned clockwise by 90°."""

    def same_size(size: Ints, other: Ints) -> Mask:
        tolerance = np.maximum(_SAME_SIZE * other, _SMALL_DIFFERENCE * em_box.height)
        return np.asarray(abs(size - other) <= tolerance)

    # Ink that is as tall as it is wide, such as 。, may only have been moved. Its place tells.
    across = form.x_centre - (horizontal.y_centre - em_box.bottom)
    along = form.y_centre - (em_box.top - horizontal.x_centre)
    in_place = np.maximum(abs(across), abs(along)) <= _SAME_PLACE * em_box.height
    is_unclear = form.inked & same_size(form.height, horizontal.height)
    return same_size(form.height, horizontal.width) & (in_place | ~is_unclear)


def _tall_glyphs(glyphs: Glyphs, em_box: EmBox) -> Mask:
    """Return the glyphs that need more than one cell.

    Box-drawing characters do not count: they are drawn too long on purpose, so that they join.
    """
    return glyphs.spacing & ~glyphs.classes.tile & (glyphs.bounds.height > _TALL * em_box.height)


def far_off_glyphs(glyphs: Glyphs, em_box: EmBox) -> Mask:
    """Return the glyphs that would reach far into a neighbour's cell from the em-box.

    If most characters would, or the box does not hold the letters, the user has chosen it so.
    """
    overshoot = glyphs.bounds.overshoot(em_box.height, em_box.top)
    far = overshoot > FAR * em_box.height
    if not glyphs.is_for_another_script:
        is_signs_form = glyphs.classes.vert_form & ~glyphs.letters
        far |= is_signs_form & (overshoot > _FAR_FOR_A_FORM * em_box.height)
    # A tile stays where it joins, unless it is a form that was drawn for another origin.
    centre = glyphs.bounds.y_centre
    is_astray = glyphs.classes.vert_form & ((centre > em_box.top) | (centre < em_box.bottom))
    far &= glyphs.spacing & (~glyphs.classes.tile | is_astray)
    characters = far[glyphs.bounds.inked & glyphs.classes.spacing_character]
    are_few = far.any() and 2 * np.count_nonzero(characters) <= len(characters)
    return far & (
        are_few and glyphs.letter_ink.is_held_by(em_box.top, em_box.bottom, em_box.height)
    )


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

    The em-box supplies whichever of the two the letters do not have. Fitted letters have neither.
    """
    if cell := em_box.letters_cell:
        return replace(em_box, top=cell.origin, bottom=cell.origin - cell.advance)
    letters = glyphs.letters
    if are_centred_one_by_one(glyphs.letter_ink, values.advance[letters], values.origin[letters]):
        return em_box
    advance = usual_value(glyphs, values.advance) or em_box.height
    origin = usual_value(glyphs, values.origin)
    if origin is None:
        origin = em_box.top + (advance - em_box.height) // 2
    return replace(em_box, top=origin, bottom=origin - advance)


def usual_value(glyphs: Glyphs, values: OptionalInts | Ints) -> int | None:
    """Return the letters' commonest value, or None if most of them have none."""
    ordinary = values[ordinary_glyphs(glyphs)]
    unknown = np.isnan(ordinary)
    known = ordinary[~unknown] if unknown.any() else ordinary
    if not len(known) or 2 * len(known) < len(ordinary):
        return None
    usual = commonest(known)
    # Other scripts may be proportional. Their commonest value is then no rule.
    is_rule = glyphs.letters.any() or 2 * np.count_nonzero(known == usual) > len(known)
    return usual if is_rule else None
