"""Move a stop such as 。, a mark such as ？ or a small kana to its place in a column."""

from typing import NamedTuple

from ...model.letter_ink import SLACK
from ...model.outline import IDENTITY, Edges
from ..rules.punctuation_ink import is_drawn_on_left
from ..rules.vertical_orientation import Making
from .column import LetterColumn
from .form_plan import FormAtMaster
from .placing import MARGIN, Span, beside_letters, fit_into_cell, into_column, shift_across

# In the letters' widths or heights:
_KANA_SHIFT = 0.11
_NEAR_CENTRE = 0.1
_LOW = 0.05
_FAR_BELOW_TOP = 0.12  # of the letters


class InkOffset(NamedTuple):
    """The centre of some ink, from the centre of the letters' cell."""

    right: float
    up: float


class _Shift(NamedTuple):
    right: float
    up: float


def move(
    character: str,
    making: Making,
    ink: Edges,
    width: float,
    column: LetterColumn,
    model: InkOffset | None,
) -> FormAtMaster:
    """Move a glyph that has this ink and this advance width. A comma goes where its `model` is."""
    letters = column.letters
    # A model on the left or at the bottom is wrong itself, and so is no guide.
    if model and min(model) < -_NEAR_CENTRE * letters.width:
        model = None
    if making == Making.NUDGE:
        shift = _nudge(ink, width, column)
    elif making == Making.TO_RIGHT:
        shift = _Shift(_to_right_side(ink, column), 0)
    elif making == Making.TO_LOWER_RIGHT:
        shift = _Shift(_to_right_side(ink, column), min(2 * (column.centre - ink.y_centre), 0))
    elif making == Making.FOLLOW:
        shift = _following(ink, column, model)
    elif model:
        shift = _to_model(ink, column, model)
    else:
        shift = _to_upper_right(ink, column)
    advance, origin = letters.cell
    along = Span(origin - ink.top - shift.up, origin - ink.bottom - shift.up)
    fitted = fit_into_cell(character, along, advance, column, slack=SLACK)
    right = shift.right + into_column(_across(ink, shift.right, column), column)
    up = shift.up - fitted.down
    return FormAtMaster(*IDENTITY, right, up, letters.width, fitted.advance, origin)


def _to_upper_right(ink: Edges, column: LetterColumn) -> _Shift:
    """Place 。 and 、 as far from the upper right as they were from the lower left.

    Beside small letters, that corner is the corner of their ink. A centred stop only rises.
    """
    right = _to_right_side(ink, column)
    if is_drawn_on_left(ink.x_centre, column.letters):
        right += shift_across("。", _across(ink, right, column), column)
    up = max(2 * (column.centre - ink.y_centre), 0)
    if ink.top + up < column.top - _FAR_BELOW_TOP * column.height:
        up = column.top - ink.top
    return _Shift(right, _below_margin(up, ink, column) if up else 0)


def _to_model(ink: Edges, column: LetterColumn, model: InkOffset) -> _Shift:
    """Place ， and ． with their centres where the forms of 、 and 。 have theirs."""
    width, cell = column.letters.width, column.letters.cell
    right = width / 2 + model.right - ink.x_centre
    up = cell.origin - cell.advance / 2 + model.up - ink.y_centre
    return _Shift(min(right, width - ink.right), _below_margin(up, ink, column))


def _following(ink: Edges, column: LetterColumn, model: InkOffset | None) -> _Shift:
    """Centre a mark where the form of ， is, but inside the letters' edge. A low ： rises too."""
    width = column.letters.width
    right = width / 2 + column.right - ink.right
    if model and model.right > _NEAR_CENTRE * width:
        right = min(right, width / 2 + model.right - ink.x_centre)
    is_low = ink.y_centre < column.centre - _LOW * column.height
    up = column.top - _LOW * column.height - ink.top if is_low else 0
    return _Shift(right, max(up, 0))


def _to_right_side(ink: Edges, column: LetterColumn) -> float:
    """Return the shift that gives ink the distance from the right that it had from the left."""
    width = column.letters.width
    right = min(max(width - ink.left - ink.right, 0), width - ink.right)
    # But the mark stays beside the letters, however small they are.
    return right + beside_letters(_across(ink, right, column), column)


def _nudge(ink: Edges, width: float, column: LetterColumn) -> _Shift:
    """Centre a small kana in the column, and move it a little to the right and up."""
    column_width = column.letters.width
    centring = (column_width - width) / 2
    right = min(column_width * _KANA_SHIFT, column_width - ink.right - centring)
    up = min(column.height * _KANA_SHIFT, _room_above(ink, column))
    return _Shift(centring + max(right, 0), max(up, 0))


def _across(ink: Edges, right: float, column: LetterColumn) -> Span:
    """Return where ink lies across the column, once it has moved to the right."""
    from_centre = right - column.letters.width / 2
    return Span(ink.left + from_centre, ink.right + from_centre)


def _below_margin(up: float, ink: Edges, column: LetterColumn) -> float:
    """Shorten a rise, because a comma's tail may touch the em-box, but its head should not."""
    return min(up, _room_above(ink, column) - column.height * MARGIN)


def _room_above(ink: Edges, column: LetterColumn) -> float:
    return column.centre + column.height / 2 - ink.top
