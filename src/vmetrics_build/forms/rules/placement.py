"""Judge whether a mark is in its cell and its column, whichever way its ink points."""

from ...model.ink import Ink
from ...rules.defaults import FAR
from .punctuation_ink import Letters
from .vertical_orientation import LINES, UNDERLINES

# In ems:
MAY_STICK_OUT = 0.1
_ALMOST_NO_ADVANCE = 0.05

_TOUCHING = 0.01  # of the letters' width


def leaves_column(character: str, ink: Ink, letters: Letters) -> bool:
    """Say whether a mark reaches into the next column. No move helps ink that is only too wide."""
    # Columns stand at least an em apart, however narrow the letters are.
    column_width = max(letters.width, letters.em)
    room_to_move = max(column_width - ink.width, 0) / 2
    limit = FAR if character in UNDERLINES else MAY_STICK_OUT  # which belong beside the letters
    return abs(ink.x) - room_to_move > limit * letters.em


def leaves_cell(character: str, ink: Ink, letters: Letters) -> bool:
    """Say whether a mark reaches into the cell above it or below it."""
    above, below = -ink.top, ink.bottom - ink.advance
    limit = MAY_STICK_OUT
    if ink.advance < _ALMOST_NO_ADVANCE * letters.em:  # it stands beside the letter before it
        above -= letters.cell.advance
    elif joins_twin(character, ink.height, ink.advance, letters):
        limit = FAR
    return max(above, below) > limit * letters.em


def joins_twin(character: str, length: float, advance: float, letters: Letters) -> bool:
    """Say whether a mark is a line that is long enough to touch the next one of its kind."""
    is_line = character in LINES or character in UNDERLINES
    return is_line and length >= advance - _TOUCHING * letters.width
