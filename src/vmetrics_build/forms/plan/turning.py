"""Turn a bracket or a dash by a quarter turn clockwise, and give it a cell.

After the turn, the glyph's x runs down the column and its y runs across.
"""

import numpy as np

from ...model.letter_ink import SLACK
from ...model.outline import Edges, Floats
from ..rules.characters import is_bracket
from ..rules.placement import joins_twin
from ..rules.vertical_orientation import Making, Rule
from .column import LetterColumn
from .form_plan import FormAtMaster
from .placing import Span, fit_into_cell, shift_across


def turn(
    character: str, rule: Rule, points: Floats, width: float, column: LetterColumn, *, scales: bool
) -> FormAtMaster:
    """Turn a glyph that has these points and this advance width. A pixel font never `scales`."""
    letters = column.letters
    scale = _scale(character, Edges.around(points), column) if scales else 1
    matrix = 0, -1, -scale if rule.making == Making.MIRROR else scale, column.slant
    # The glyph turns about the letters' centre line, and loses its slant about that line too.
    centred = (points - (0, column.axis)) @ np.reshape(matrix, (2, 2))
    ink = Edges.around(centred)
    right = shift_across(character, Span(ink.left, ink.right), column)

    # The glyph's x = 0 comes to lie `depth` below the vertical origin. So a proportional glyph
    # keeps its side bearings, and a full-width one is centred where the letters are.
    advance, depth = width, 0.0
    if cells := _whole_cells(character, rule, ink, width, column):
        advance = letters.cell.advance * cells
        depth = letters.cell.origin - column.centre + (advance - letters.cell.advance - width) / 2
    along = Span(depth - ink.top, depth - ink.bottom)
    down, advance = fit_into_cell(character, along, advance, column, slack=SLACK)
    # libass reads no origin, and takes every cell to end where the letters' does.
    # https://github.com/libass/libass/blob/master/libass/ass_font.c
    origin = letters.cell.origin - letters.cell.advance + advance
    return FormAtMaster(
        *matrix,
        right=letters.width / 2 + right - column.axis * matrix[2],
        up=origin - depth - down - column.axis * column.slant,
        width=letters.width,
        advance=advance,
        origin=origin,
    )


def _whole_cells(character: str, rule: Rule, ink: Edges, width: float, column: LetterColumn) -> int:
    """Return how many of the letters' cells a form takes, or 0 if its width is its advance."""
    if not width:
        return 1
    letters = column.letters
    cells = letters.cells_filled(width)
    if not rule.is_line:
        return cells if cells == 1 else 0
    # Two dashes that join in a line must not part in a column whose cells are longer.
    length = ink.top - ink.bottom
    would_part = length < cells * letters.cell.advance
    return 0 if would_part and joins_twin(character, length, width, letters) else cells


def _scale(character: str, ink: Edges, column: LetterColumn) -> float:
    """Return the scale across the column that makes a bracket fit into it."""
    if not is_bracket(character):
        return 1
    letters = column.letters
    room: float = letters.width
    if not (letters.are_narrow or column.slant):
        room += 2 * SLACK * letters.em  # ordinary brackets are often a little taller than the em
    return room / max(ink.top - ink.bottom, room)
