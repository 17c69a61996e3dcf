"""Where each kind of mark belongs: across the column, and down its cell.

Across the column, x runs from the centre line. Down a cell, a depth runs from its top.
"""

import math
import unicodedata
from typing import NamedTuple

from ...model.letter_ink import SLACK
from ...rules.defaults import FAR
from ..rules.characters import is_bracket
from ..rules.placement import joins_twin
from ..rules.punctuation_spacing import ROLES, Role
from ..rules.vertical_orientation import CORNER_BRACKETS, LINES, STOPS, UNDERLINES
from .column import LetterColumn

# In ems:
MARGIN = 0.04  # between a mark and the end of its cell
_CENTRED = 0.012  # a bracket that is so near the centre keeps the place of a plain turn
_BEYOND_LETTERS = 0.06
# How far inside the letters' edge, and how far outside it, designers let a mark end:
_STOP_ENDS = 0.09, 0.04
_CORNER_ENDS = 0.12, _BEYOND_LETTERS


class Span(NamedTuple):
    """Where some ink begins and ends, along one axis."""

    start: float
    end: float

    @property
    def length(self) -> float:
        """The distance between the two."""
        return self.end - self.start

    @property
    def middle(self) -> float:
        """Halfway between the two."""
        return (self.start + self.end) / 2


class Fitted(NamedTuple):
    """How far a mark moves down in its cell, and how long that cell is."""

    down: float
    advance: float


def shift_across(character: str, ink: Span, column: LetterColumn) -> float:
    """Return how far a form must move to the right, to stand where its kind of mark belongs."""
    em = column.letters.em
    if character in LINES:
        return -ink.middle
    if character in STOPS:
        return _to_letters_edge(column.right - ink.end, _STOP_ENDS, em)
    if character in CORNER_BRACKETS and ink.length < column.right - column.left:
        if unicodedata.category(character) == "Ps":
            return _to_letters_edge(column.right - ink.end, _CORNER_ENDS, em)
        return -_to_letters_edge(ink.start - column.left, _CORNER_ENDS, em)
    if is_bracket(character) and character not in CORNER_BRACKETS:
        return -ink.middle if abs(ink.middle) > _CENTRED * em else 0
    is_just_beside_column = abs(ink.middle) + ink.length / 2 <= column.letters.width / 2 + FAR * em
    if character in UNDERLINES and is_just_beside_column:
        return 0
    return beside_letters(ink, column)


def beside_letters(ink: Span, column: LetterColumn) -> float:
    """Return the least move to the right with which some ink hardly passes the letters' edges."""
    half_width, beyond = column.letters.width / 2, _BEYOND_LETTERS * column.letters.em
    room = Span(max(column.left - beyond, -half_width), min(column.right + beyond, half_width))
    return _into(room, ink)


def into_column(ink: Span, column: LetterColumn) -> float:
    """Return the least move to the right with which some ink hardly leaves the column."""
    half_width = column.letters.width / 2 + SLACK * column.letters.em
    return _into(Span(-half_width, half_width), ink)


def fit_into_cell(
    character: str, ink: Span, advance: float, column: LetterColumn, *, slack: float
) -> Fitted:
    """Bring a form into its cell, if it sticks out by over `slack` ems. The cell grows if need be.

    An opening mark goes to the bottom, where the next letter is. A closing mark goes to the top.
    """
    em = column.letters.em
    is_joining = joins_twin(character, ink.length, advance, column.letters)
    if max(-ink.start, ink.end - advance) <= (FAR if is_joining else slack) * em:
        return Fitted(0, advance)
    if ink.length > advance + 2 * (FAR if is_joining else SLACK) * em:
        advance = _cell_for(ink.length, column)
    spare = advance - ink.length
    margin, role = min(MARGIN * em, spare / 2), ROLES.get(character)
    if role == Role.OPENING:
        start = spare - margin
    elif role in (Role.CLOSING, Role.STOP):
        start = margin
    else:
        start = spare / 2
    return Fitted(start - ink.start, advance)


def _cell_for(length: float, column: LetterColumn) -> int:
    """Return an advance that holds some ink. One that is nearly whole cells becomes so."""
    letters = column.letters
    advance = math.ceil(length + 2 * MARGIN * letters.em)
    whole_cells = math.ceil(length / letters.cell.advance) * letters.cell.advance
    return whole_cells if whole_cells <= advance + 2 * SLACK * letters.em else advance


def _to_letters_edge(inside_by: float, usual: tuple[float, float], em: int) -> float:
    """Return the move outwards that brings a mark to the letters' edge, unless it ends near it."""
    inside, outside = usual
    return 0 if -outside * em <= inside_by <= inside * em else inside_by


def _into(room: Span, ink: Span) -> float:
    """Return the least move that brings ink into some room. Ink that is too wide is centred."""
    if ink.length > room.length:
        return room.middle - ink.middle
    return max(room.start - ink.start, 0) + min(room.end - ink.end, 0)
