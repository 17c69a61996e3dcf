"""Turn a bracket or a dash by a quarter turn clockwise, and give it a cell.

After the turn, the glyph's x runs down the column and its y runs across.
"""

from typing import NamedTuple

from ...model.outline import Box, Transformation
from ...model.varying import Varying
from ...rules.defaults import FAR
from ..rules.characters import is_bracket
from ..rules.vertical_orientation import Making, Rule
from .column import ColumnGeometry

_TOUCHING = 0.01  # of the letters' width
_CORNER_BRACKETS = "「」『』"


class Turned(NamedTuple):
    """How an outline is turned, and the cell that the result has."""

    transformation: Transformation
    advance: Varying
    origin: Varying


class _TurnedCell(NamedTuple):
    start: Varying  # the y to which the glyph's x = 0 comes
    advance: Varying
    origin: Varying


def turn(character: str, rule: Rule, ink: Box, width: Varying, column: ColumnGeometry) -> Turned:
    """Turn a glyph that has this ink box and this advance width."""
    start, advance, origin = _cell(rule, ink, width, column)
    # libass reads no origin, and takes every cell to end where the letters' does. So the outline
    # and its origin rise together until that is true.
    # https://github.com/libass/libass/blob/master/libass/ass_font.c
    rise = Varying(round((advance - origin + column.origin - column.advance).default))
    axis, scale = _across(character, rule, ink, column)
    if rule.making == Making.MIRROR:
        scale = -scale
    # The slant comes out first, about the letters' centre line.
    up = start + rise - column.centre * column.slant
    right = column.width / 2 - axis * scale
    return Turned(Transformation((0, -1, scale, column.slant), right, up), advance, origin + rise)


def _cell(rule: Rule, ink: Box, width: Varying, column: ColumnGeometry) -> _TurnedCell:
    if cells := _whole_cells(rule, ink, width, column):  # the glyph is centred in those
        start = column.centre - column.advance * (cells - 1) / 2 + width / 2
        return _TurnedCell(start, column.advance * cells, column.origin)
    # A proportional glyph hangs from the top, and sits as high in its cell as the letters do.
    origin = column.origin - (column.advance - column.height) / 2
    return _TurnedCell(column.centre + column.height / 2, width, origin)


def _whole_cells(rule: Rule, ink: Box, width: Varying, column: ColumnGeometry) -> int:
    """Return how many of the letters' cells a form takes, or 0 if its width is its advance."""
    if not width.default:
        return 1
    cells = column.letters.cells_filled(width.default)
    if not rule.is_line:
        return cells if cells == 1 else 0
    # Two dashes that join in a line must not part in a column whose cells are longer.
    length = (ink.right - ink.left).default
    joins_twin = length >= width.default - _TOUCHING * column.width.default
    return 0 if joins_twin and length < cells * column.advance.default else cells


def _across(character: str, rule: Rule, ink: Box, column: ColumnGeometry) -> tuple[Varying, float]:
    """Return the y that comes to the column's centre line, and the scale across the column."""
    must_fit = is_bracket(character) and column.must_fit_brackets
    axis = column.centre
    # A corner bracket hangs on one side of the column. The others lie on its centre line.
    if rule.is_line or (must_fit and character not in _CORNER_BRACKETS):
        axis = ink.y_centre
    low, high, half_width = ink.bottom - axis, ink.top - axis, column.width / 2
    # An underscore may lie just beside the column. Ink that is farther out would be in the next.
    limit = half_width.default + FAR * column.width.default
    if must_fit or max(low.default, -high.default) > limit:
        axis += _way_into_column(low, high, half_width)

    scale = 1.0
    if must_fit:
        for extent in (ink.top - axis, axis - ink.bottom):
            if (excess := max((extent - half_width).at_masters())) > 0:
                scale = min(scale, half_width.default / (half_width.default + excess))
    return axis, scale


def _way_into_column(low: Varying, high: Varying, half_width: Varying) -> Varying:
    """Return how far the axis moves towards ink that lies wholly on one side of it.

    It stops when the ink is inside the column, or touches the axis. Squeezing alone would ruin
    such a glyph.
    """
    too_high = min(low.default, (high - half_width).default)
    too_low = max(high.default, (low + half_width).default)
    return Varying(max(too_high, 0) + min(too_low, 0))
