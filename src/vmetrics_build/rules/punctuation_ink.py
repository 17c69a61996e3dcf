"""Judge from its ink whether a glyph suits vertical text. Each judge serves rows of the rules."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints, commonest
from ..model.em_box import Cell, EmBox
from ..model.glyphs import Glyphs
from ..model.metrics import PartialMetrics
from .defaults import neighbours_box

_OBLONG = 1.25  # the long side of a box, over its short side
# In letters' widths or heights:
_NARROW = 0.75
_OFF_CENTRE = 0.1
_FAR_OFF_CENTRE = 0.15
_OTHER_SIZE = 0.3
_UNMOVED = 0.01
_ROOM_TO_MOVE = 0.05


class Letters(NamedTuple):
    """The grid that a font's letters make."""

    em_box: EmBox
    width: int
    cell: Cell
    model: int | None  # a letter that has this width and cell


class Ink(NamedTuple):
    """A glyph's ink box as a reader sees it: `x` and `y` lead from its cell's centre to its own."""

    glyph: int
    x: float
    y: float
    width: int
    height: int
    glyph_width: int


class Seen(NamedTuple):
    """A character's horizontal ink, and the ink that it shows in a column."""

    upright: Ink
    shown: Ink
    letters: Letters

    @property
    def has_form(self) -> bool:
        """Whether the column shows another glyph than a line does."""
        return self.shown.glyph != self.upright.glyph


def letters_grid(glyphs: Glyphs, em_box: EmBox, advance: Ints, origin: Ints) -> Letters:
    """Return the width and the cell that most letters have, or else those of the em-box."""
    box = neighbours_box(
        glyphs, em_box, PartialMetrics(advance.astype(float), origin.astype(float))
    )
    widths, width = glyphs.width[glyphs.letters], em_box.width
    if len(widths) and 2 * np.count_nonzero(widths == commonest(widths)) > len(widths):
        width = commonest(widths)
    usual = glyphs.letters & (glyphs.width == width) & (advance == box.height) & (origin == box.top)
    model = int(usual.argmax()) if usual.any() else None
    return Letters(em_box, width, Cell(box.height, box.top), model)


def has_form(seen: Seen) -> bool:
    """Believe any form. Designers turn, mirror or only move such a character."""
    return seen.has_form


def lies_across(seen: Seen) -> bool:
    """A bracket must be wider than it is tall."""
    return _is_turned(seen, horizontal=-1)


def runs_down(seen: Seen) -> bool:
    """A dash must be taller than it is wide."""
    return _is_turned(seen, horizontal=1)


def runs_down_if_wide(seen: Seen) -> bool:
    """A narrow dash is for Latin text, which engines turn as a whole."""
    return seen.upright.glyph_width < _NARROW * seen.letters.width or runs_down(seen)


def is_turned_corner(seen: Seen) -> bool:
    """Designers draw corner brackets tall, square or wide, so any change of shape will do."""
    return _is_turned(seen, horizontal=_lie(seen.upright))


def is_placed_stop(seen: Seen) -> bool:
    """A stop must not stay on the left. Traditional Chinese centres it, which is right too."""
    shown, width, height = seen.shown, seen.letters.width, seen.letters.em_box.height
    is_low_and_narrow = shown.y < -_OFF_CENTRE * height and shown.glyph_width < _NARROW * width
    return shown.x >= -_OFF_CENTRE * width and not is_low_and_narrow


def is_not_far_left(seen: Seen) -> bool:
    """A thin mark must be near the centre, or on the right."""
    return seen.shown.x >= -_FAR_OFF_CENTRE * seen.letters.width


def is_not_left(seen: Seen) -> bool:
    """A question mark is too wide to get as far from the centre as the thin marks."""
    return seen.shown.x >= -_OFF_CENTRE * seen.letters.width


def is_moved_kana(seen: Seen) -> bool:
    """A small kana must have moved, unless it has no room to."""
    upright, shown, letters = seen
    width, height = letters.width, letters.em_box.height
    moved = max(abs(shown.x - upright.x), abs(shown.y - upright.y))
    right = (width - upright.width) / 2 - upright.x
    above = (height - upright.height) / 2 - upright.y
    return moved > _UNMOVED * height or max(right, above) < _ROOM_TO_MOVE * height


def is_another_design(upright: Ink, shown: Ink, letters: Letters) -> bool:
    """Say whether a glyph is far from the size of the horizontal one, turned or not."""
    kept = max(abs(shown.width - upright.width), abs(shown.height - upright.height))
    turned = max(abs(shown.width - upright.height), abs(shown.height - upright.width))
    return min(kept, turned) > _OTHER_SIZE * letters.em_box.height


def _is_turned(seen: Seen, horizontal: int) -> bool:
    """`horizontal` is how such a character lies in a line, as `_lie` gives it."""
    if horizontal and _lie(seen.shown):
        return _lie(seen.shown) != horizontal
    # A square box does not show a turn, so the designer's other glyph is believed.
    return seen.has_form


def _lie(ink: Ink) -> int:
    """Return 1 for a wide box, -1 for a tall one, and 0 for one that is nearly square."""
    return (ink.width > _OBLONG * ink.height) - (ink.height > _OBLONG * ink.width)
