"""Work out how a horizontal outline is turned or moved into a vertical form."""

from typing import NamedTuple

from ...model.outline import Box, Outline, Transformation
from ...model.varying import ZERO, Varying
from ...rules.defaults import FAR
from ..rules.characters import is_bracket
from ..rules.vertical_orientation import Making, Rule
from .column import Grid
from .form_plan import NewForm

# In the letters' widths or heights:
_KANA_SHIFT = 0.11
_TOP_MARGIN = 0.04  # above a stop. A comma's tail may touch the em-box, but its head should not.
_TOUCHING = 0.01
_NEAR_CENTRE = 0.1


class Place(NamedTuple):
    """The centre of some ink, from the centre of its cell."""

    right: Varying
    up: Varying


def make_form(text: str, rule: Rule, glyph: int, grid: Grid, model: Place | None) -> NewForm:
    """Return the vertical form of a glyph. A stop goes to the place of its `model`."""
    outline, width = grid.outlines.read(glyph), grid.width_of(glyph)
    advance, origin = grid.advance, grid.origin
    if rule.making.only_moves:
        right, up = _shift(rule.making, outline.box, width, grid, model)
        transformation = Transformation(right=right, up=up)
    else:
        top, advance, origin = _turned_cell(rule, outline.box, width, grid)
        # libass reads no origin, and takes every cell to end where the letters' does.
        # https://github.com/libass/libass/blob/master/libass/ass_font.c
        rise = Varying(round((advance - origin + grid.origin - grid.advance).default))
        top, origin = top + rise, origin + rise
        transformation = _turn(text[0], rule, outline, top, grid)
    cell = (each.rounded() for each in (grid.width, advance, origin))
    return NewForm(text, glyph, transformation, *cell)


def place_of(form: NewForm | int, grid: Grid) -> Place:
    """Return where the ink of a new form or an old glyph lies in its cell."""
    if isinstance(form, NewForm):
        ink = grid.outlines.read(form.original).transformed(form.transformation).box
        width, advance, origin = form.width, form.advance, form.origin
    else:
        ink = grid.outlines.read(form).box
        width, (advance, origin) = grid.width_of(form), grid.cell_of(form)
    return Place(ink.x_centre - width / 2, ink.y_centre - (origin - advance / 2))


def _turned_cell(
    rule: Rule, ink: Box, width: Varying, grid: Grid
) -> tuple[Varying, Varying, Varying]:
    """Return where the left edge of a turned glyph comes to lie, and its advance and origin."""
    cells = grid.letters.cells_filled(width.default) if width.default else 1
    if cells > 1 and not rule.is_line:
        cells = 0
    length = (ink.right - ink.left).default
    joins_twin = rule.is_line and length >= width.default - _TOUCHING * grid.width.default
    would_part = joins_twin and length < cells * grid.advance.default
    if cells and not (would_part and width.default):
        top = grid.centre - grid.advance * (cells - 1) / 2 + width / 2
        return top, grid.advance * cells, grid.origin
    # A proportional glyph hangs from the top, and sits as high in its cell as the letters do.
    top = grid.centre + grid.height / 2
    return top, width, grid.origin - (grid.advance - grid.height) / 2


def _turn(character: str, rule: Rule, outline: Outline, top: Varying, grid: Grid) -> Transformation:
    """Return the quarter turn. What lay on the letters' centre line comes to the column's."""
    scale, axis = 1.0, grid.centre
    is_fitted = is_bracket(character) and grid.fits_brackets
    # A corner bracket hangs on one side of the column. The others lie on its axis.
    if rule.is_line or (is_fitted and character not in "「」『』"):
        axis = outline.box.y_centre
    low, high, half = outline.box.bottom - axis, outline.box.top - axis, grid.width / 2
    # An underscore may lie just beside the column. Ink that is farther out would be in the next.
    is_astray = max(low.default, -high.default) > half.default + FAR * grid.width.default
    if is_fitted or is_astray:
        axis += _way_into_column(low, high, half)
    if is_fitted:
        for reach in (outline.box.top - axis, axis - outline.box.bottom):
            if (excess := max((reach - half).at_masters())) > 0:
                scale = min(scale, half.default / (half.default + excess))
    across = -scale if rule.making == Making.MIRROR else scale
    # The slant comes out first, about the letters' centre line.
    up = top - grid.centre * grid.slant
    return Transformation((0, -1, across, grid.slant), grid.width / 2 - axis * across, up)


def _way_into_column(low: Varying, high: Varying, half: Varying) -> Varying:
    """Return how far ink on one side of the axis may come in. Squeezing alone would ruin it."""
    too_high = min(low.default, (high - half).default)
    too_low = max(high.default, (low + half).default)
    return Varying(max(too_high, 0) + min(too_low, 0))


def _shift(
    making: Making, ink: Box, width: Varying, grid: Grid, model: Place | None
) -> tuple[Varying, Varying]:
    """Return how far a stop, a mark or a small kana moves to the right, and how far up."""
    room_right, room_above = grid.width - ink.right, grid.centre + grid.height / 2 - ink.top
    if making == Making.NUDGE:
        centred = (grid.width - width) / 2
        across = _at_most(grid.width * _KANA_SHIFT, room_right - centred)
        up = _at_most(grid.height * _KANA_SHIFT, room_above)
        return centred + _if_positive(across), _if_positive(up)
    below_margin = room_above - grid.height * _TOP_MARGIN
    if model and min(model.right.default, model.up.default) > -_NEAR_CENTRE * grid.width.default:
        across = grid.width / 2 + model.right - ink.x_centre
        up = grid.origin - grid.advance / 2 + model.up - ink.y_centre
        return _at_most(across, room_right), _at_most(up, below_margin)
    # The ink gets the same distance from the opposite edges.
    across = _at_most(_if_positive(grid.width - ink.left - ink.right), room_right)
    up = (grid.centre - ink.y_centre) * 2
    if making == Making.TO_RIGHT or up.default <= 0:
        return across, ZERO
    return across, _at_most(up, below_margin)


def _if_positive(shift: Varying) -> Varying:
    return shift if shift.default > 0 else ZERO


def _at_most(wanted: Varying, room: Varying) -> Varying:
    """Return the wanted shift; or, if it is too long at some master, one that follows the room."""
    if min((room - wanted).at_masters()) >= 0:
        return wanted
    return room.starting_at(min(wanted.default, room.default))
