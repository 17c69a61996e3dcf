"""Which half of its cell a punctuation mark keeps, and beside which others it gives up the rest.

https://www.w3.org/TR/jlreq/#positioning_of_consecutive_opening_brackets_closing_brackets_comma_full_stops_and_middle_dots
"""

import unicodedata
from enum import Enum, auto

from .vertical_orientation import NEED_FORMS, STOPS

_SLACK = 0.04  # of the cell, by which ink may pass the edge of its half
_FULL_CELL = 0.85, 1.05  # the least and the most, of the letters' advance


class Half(Enum):
    """A half of a cell. Its value is how many quarters of the cell lie above it."""

    TOP = 0
    MIDDLE = 1
    BOTTOM = 2


class Role(Enum):
    """What a mark does in a sentence."""

    OPENING = auto()
    CLOSING = auto()
    STOP = auto()
    DIVIDER = auto()
    SPACE = auto()


# Each role's halves, the usual one first. Traditional Chinese centres its marks.
_HALVES = {
    Role.OPENING: (Half.BOTTOM, Half.MIDDLE),
    Role.CLOSING: (Half.TOP, Half.MIDDLE),
    Role.STOP: (Half.TOP, Half.MIDDLE),
    Role.DIVIDER: (Half.MIDDLE,),
    Role.SPACE: (),
}
_BY_CATEGORY = {"Ps": Role.OPENING, "Pi": Role.OPENING, "Pe": Role.CLOSING, "Pf": Role.CLOSING}
ROLES = {
    **{
        character: _BY_CATEGORY[unicodedata.category(character)]
        for character in NEED_FORMS
        if unicodedata.category(character) in _BY_CATEGORY
    },
    **dict.fromkeys(STOPS, Role.STOP),
    **dict.fromkeys("・：；", Role.DIVIDER),
    "\u3000": Role.SPACE,
}
_OPENING, _CLOSING = (
    sorted(character for character in ROLES if ROLES[character] == role and character != "〞")
    for role in (Role.OPENING, Role.CLOSING)
)
PARTNERS = dict(zip(_OPENING + _CLOSING, _CLOSING + _OPENING, strict=True))


def halves_that_hold(role: Role, top: float, bottom: float, advance: int) -> list[Half]:
    """Return the halves that a mark may keep, given how deep its ink begins and ends."""
    slack = _SLACK * advance
    return [
        half
        for half in _HALVES[role]
        if top >= advance * half.value / 4 - slack
        and bottom <= advance * (half.value + 2) / 4 + slack
    ]


def is_full_cell(advance: int, letters_advance: int) -> bool:
    """Say whether a mark takes as much room as a letter. A shorter one has none to give up."""
    return _FULL_CELL[0] * letters_advance <= advance <= _FULL_CELL[1] * letters_advance
