"""The `outside-cell` finding."""

from collections.abc import Iterator

import numpy as np

from ...findings import OVERRIDES
from ...model.arrays import NONE, Mask
from ...model.letter_ink import sticks_out
from ...model.metrics import Provenance
from ...rules.defaults import FAR, centring_origins, default_values, neighbours_box, room_needed
from ...rules.diagnosis import Diagnosis
from ..declaration import InDiff, Problem, affected, declare
from ..placement import with_overrides

_EDGE = 0.1  # of the em-box
_ALMOST_NO_ADVANCE = 0.02  # of the em-box


@declare(
    "outside-cell",
    "warning",
    reason="A glyph's own values put the centre of its ink outside its cell. Or a letter or a "
    "vertical form reaches over 250 units into the next cell, although a default cell would hold "
    "the ink. Three kinds of glyph are not reported: marks, glyphs with almost no advance that "
    "sit beside the letter before them, and signs such as the underscore that are drawn just "
    "outside the em-box.",
    remedy="Set the values with `fix --overrides`, or take ours with `fix --accept`.",
    advice="If that is not intended, set their values with",
    fix_options=OVERRIDES,
    in_diff=InDiff.BY_CELL,
    rank=4,
    scope="locations",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    now, glyphs = diagnosis.repaired, diagnosis.face.glyphs
    if not diagnosis.face.stored.sizes or glyphs.is_for_another_script:
        return
    # A mark belongs above or below its base, and is placed by GPOS.
    centred_outside = diagnosis.outside_cell(now.advance, now.origin) & glyphs.spacing
    centred_outside &= now.origin_from == Provenance.FONT
    reaching = _reaches_far(diagnosis)
    if centred_outside.any() or reaching.any():
        is_beside = _sits_beside_letter(diagnosis)
        centred_outside, reaching = centred_outside & ~is_beside, reaching & ~is_beside
    if not centred_outside.any() and not reaching.any():
        return
    bounds, em = glyphs.bounds, diagnosis.face.line_metrics.units_per_em
    usual = neighbours_box(glyphs, diagnosis.em_box, diagnosis.trusted)
    default, origin = default_values(glyphs, usual)
    reaching &= ~sticks_out(bounds.y_min, bounds.y_max, default, origin, em)
    # With some slack, so that an underscore does not count for lying just inside the usual cell.
    depth, slack = origin - bounds.y_centre, _EDGE * diagnosis.em_box.height
    centred_outside &= glyphs.letters | ((depth > slack) & (depth < default - slack))
    # A glyph that is neither encoded nor a form may be a mere part, unless it has its own origin.
    is_used = (glyphs.classes.code_point != NONE) | (glyphs.classes.vrt2_input != NONE)
    outside = reaching | (centred_outside & (is_used | (now.origin != usual.top)))
    outside[0] = False
    if outside.any():
        # A glyph keeps its own advance if that has room for its ink.
        is_short = room_needed(glyphs, usual) > now.advance
        advance = np.where(reaching & is_short, default, now.advance)
        misses = (advance != default) & sticks_out(bounds.y_min, bounds.y_max, advance, origin, em)
        misses |= diagnosis.outside_cell(advance, origin)
        origin = np.where(misses, centring_origins(bounds, np.arange(len(glyphs)), advance), origin)
        right = affected(diagnosis, outside, (now.advance, now.origin), (advance, origin))
        problem = Problem(
            "Some glyphs' ink lies far outside their own cell.",
            "They overlap the character above or below.",
            glyphs=right,
        )
        yield with_overrides(diagnosis, problem, right)


def _reaches_far(diagnosis: Diagnosis) -> Mask:
    """Return the letters and vertical forms whose ink is far inside a neighbour's cell."""
    now, glyphs = diagnosis.repaired, diagnosis.face.glyphs
    far = int(FAR * diagnosis.face.line_metrics.units_per_em)
    reaches = glyphs.bounds.overshoot(now.advance, now.origin) > far
    return (glyphs.letters | (glyphs.classes.vert_form & glyphs.in_column)) & reaches


def _sits_beside_letter(diagnosis: Diagnosis) -> Mask:
    """Return the glyphs with almost no advance whose ink belongs to the letter before them.

    A Bopomofo tone mark may have advance 1. Its origin lifts it into that letter's cell, or GPOS
    moves it there, or it stands beside the column.
    """
    now, glyphs, height = diagnosis.repaired, diagnosis.face.glyphs, diagnosis.em_box.height
    is_short = (now.advance <= _ALMOST_NO_ADVANCE * height) & glyphs.spacing & ~glyphs.letters
    if not is_short.any():
        return is_short
    depth = now.origin - glyphs.bounds.y_centre
    is_lifted = (depth >= -height) & (depth <= now.advance)
    from_centre_line = abs(glyphs.bounds.x_centre - glyphs.width / 2)
    is_beside_column = (from_centre_line >= diagnosis.em_box.width / 2) & (abs(depth) <= height)
    return np.asarray(is_short & (is_lifted | is_beside_column | glyphs.classes.placed()))
