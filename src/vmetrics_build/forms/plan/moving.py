"""Move a stop such as 。, a mark such as ？ or a small kana to its place in a column."""

from typing import NamedTuple

from ...model.outline import Box, Transformation
from ...model.varying import ZERO, Varying
from ..rules.vertical_orientation import Making
from .column import ColumnGeometry
from .form_plan import NewForm

# In the letters' widths or heights:
_KANA_SHIFT = 0.11
_TOP_MARGIN = 0.04  # above a stop. A comma's tail may touch the em-box, but its head should not.
_NEAR_CENTRE = 0.1


class InkOffset(NamedTuple):
    """The centre of some ink, from the centre of its cell."""

    right: Varying
    up: Varying


def move(
    making: Making, ink: Box, width: Varying, column: ColumnGeometry, model: InkOffset | None
) -> Transformation:
    """Return the move of a glyph that has this ink box and this advance width."""
    if making == Making.NUDGE:
        return _nudge(ink, width, column)
    if making == Making.TO_RIGHT:
        return Transformation(right=_to_right_side(ink, column))
    # A model on the left or at the bottom is wrong itself, and so is no guide.
    if model and min(model.right.default, model.up.default) > -_NEAR_CENTRE * column.width.default:
        return _to_model(ink, column, model)
    return _to_upper_right(ink, column)


def offset_of(form: NewForm | int, column: ColumnGeometry) -> InkOffset:
    """Return where the ink of a new form, or of a glyph of the font, lies in its cell."""
    if isinstance(form, NewForm):
        ink = column.outlines.read(form.original).transformed(form.transformation).box
        width, advance, origin = form.width, form.advance, form.origin
    else:
        ink = column.outlines.read(form).box
        width, (advance, origin) = column.width_of(form), column.cell_of(form)
    return InkOffset(ink.x_centre - width / 2, ink.y_centre - (origin - advance / 2))


def _to_upper_right(ink: Box, column: ColumnGeometry) -> Transformation:
    """Place 。 and 、 as far from the upper right as they were from the lower left."""
    up = (column.centre - ink.y_centre) * 2
    up = _at_most(up, _room_below_margin(ink, column)) if up.default > 0 else ZERO
    return Transformation(right=_to_right_side(ink, column), up=up)


def _to_model(ink: Box, column: ColumnGeometry, model: InkOffset) -> Transformation:
    """Place ， and ． with their centres where the forms of 、 and 。 have theirs."""
    right = column.width / 2 + model.right - ink.x_centre
    up = column.origin - column.advance / 2 + model.up - ink.y_centre
    return Transformation(
        right=_at_most(right, column.width - ink.right),
        up=_at_most(up, _room_below_margin(ink, column)),
    )


def _to_right_side(ink: Box, column: ColumnGeometry) -> Varying:
    """Return the shift that gives ink the distance from the right that it had from the left."""
    return _at_most(_if_positive(column.width - ink.left - ink.right), column.width - ink.right)


def _nudge(ink: Box, width: Varying, column: ColumnGeometry) -> Transformation:
    """Centre a small kana in the column, and move it a little to the right and up."""
    centring = (column.width - width) / 2
    right = _at_most(column.width * _KANA_SHIFT, column.width - ink.right - centring)
    up = _at_most(column.height * _KANA_SHIFT, _room_above(ink, column))
    return Transformation(right=centring + _if_positive(right), up=_if_positive(up))


def _room_above(ink: Box, column: ColumnGeometry) -> Varying:
    return column.centre + column.height / 2 - ink.top


def _room_below_margin(ink: Box, column: ColumnGeometry) -> Varying:
    return _room_above(ink, column) - column.height * _TOP_MARGIN


def _if_positive(shift: Varying) -> Varying:
    return shift if shift.default > 0 else ZERO


def _at_most(wanted: Varying, room: Varying) -> Varying:
    """Return the wanted shift; or, if it is too long at some master, one that follows the room."""
    if min((room - wanted).at_masters()) >= 0:
        return wanted
    return room.starting_at(min(wanted.default, room.default))
