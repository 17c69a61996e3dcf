"""Judge from its ink whether a glyph suits vertical text. Each judge serves rows of the rules."""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...model.arrays import commonest
from ...model.em_box import Cell, EmBox
from ...model.glyphs import Glyphs
from ...model.ink import Ink
from ...model.metrics import ResolvedMetrics
from ...rules.defaults import neighbours_box
from ...rules.fitted_cells import is_fitted

_OBLONG = 1.25  # the long side of a box, over its short side
# In letters' widths or heights:
_NARROW = 0.75
_SQUARE = 0.95
_SAME_WIDTH = 0.05
_A_LITTLE_OFF_CENTRE = 0.05
_OFF_CENTRE = 0.1
_FAR_OFF_CENTRE = 0.15
_NEAR_MISS = 0.2  # a designer's form may lie this far to the left
_OTHER_SIZE = 0.3
_UNMOVED = 0.01
_ROOM_TO_MOVE = 0.05


class _Proportion(Enum):
    """The shape of an ink box."""

    WIDE = auto()
    TALL = auto()
    SQUARE = auto()


class Letters(NamedTuple):
    """The width and the cell that a font's letters have."""

    em_box: EmBox
    width: int
    cell: Cell
    model: int | None  # a letter that has this width and cell
    em: int
    are_fitted: bool = False  # each has a cell that fits its ink, and `cell` is the em-box

    @property
    def are_narrow(self) -> bool:
        """Whether the column is narrower than the letters are tall."""
        return self.width < _SQUARE * self.em_box.height

    def cells_filled(self, width: float) -> int:
        """Return how many letters a glyph is as wide as, or 0 if it is proportional."""
        longest = max(self.width, self.em_box.height)
        cells = max(math.ceil(width / ((1 + _SAME_WIDTH) * longest)), 1)
        return cells if width >= (1 - _SAME_WIDTH) * self.width * cells else 0


class Seen(NamedTuple):
    """A character's horizontal ink, and the ink that it shows in a column.

    Attributes:
        models: Those of its models that the font has.
        is_selected: The text has a variation selector, as the centred ， has U+FE01.
        is_western: The font says with U+FE00 that the glyph is for Western text.
        is_fallback: The font is Traditional Chinese, and only HarfBuzz puts this form in.
    """

    character: str
    horizontal: Ink
    vertical: Ink
    letters: Letters
    models: tuple["Seen", ...] = ()
    is_selected: bool = False
    is_western: bool = False
    is_fallback: bool = False

    @property
    def has_form(self) -> bool:
        """Whether the column shows another glyph than a line does."""
        return self.vertical.glyph != self.horizontal.glyph


def measure_letters(glyphs: Glyphs, metrics: ResolvedMetrics, em: int) -> Letters:
    """Return the width and the cell that most letters have, or else those of the em-box."""
    em_box, advance, origin = metrics.em_box, metrics.advance, metrics.origin
    box = neighbours_box(glyphs, em_box, metrics.values)
    widths, width = glyphs.width[glyphs.letters], em_box.width
    if len(widths) and 2 * np.count_nonzero(widths == commonest(widths)) > len(widths):
        width = commonest(widths)
    usual = glyphs.letters & (glyphs.width == width) & (advance == box.height) & (origin == box.top)
    model = int(usual.argmax()) if usual.any() else None
    return Letters(
        em_box, width, Cell(box.height, box.top), model, em, is_fitted(glyphs, metrics, em)
    )


def has_form(seen: Seen) -> bool:
    """Believe any form. Designers turn, mirror or only move such a character."""
    return seen.has_form


def is_corner_quote(seen: Seen) -> bool:
    """Chinese has corner brackets for quotation marks, if the font has any to borrow."""
    return seen.has_form or not seen.models or seen.is_western


def is_single_corner_quote(seen: Seen) -> bool:
    """A proportional ’ is also the apostrophe of "let's", which must not become a bracket."""
    return is_corner_quote(seen) or _is_narrow(seen)


def is_turned_if_narrow(seen: Seen) -> bool:
    """The proportional ‘ and ’ of Chinese text turn instead."""
    return is_corner_quote(seen) or not _is_narrow(seen)


def lies_across(seen: Seen) -> bool:
    """A bracket must be wider than it is tall."""
    return _is_turned(seen, in_a_line=_Proportion.TALL)


def runs_down(seen: Seen) -> bool:
    """A dash must be taller than it is wide."""
    return _is_turned(seen, in_a_line=_Proportion.WIDE)


def runs_down_if_wide(seen: Seen) -> bool:
    """A narrow dash is for Latin text, which engines turn as a whole."""
    return _is_narrow(seen) or runs_down(seen)


def runs_down_if_full(seen: Seen) -> bool:
    """Latin has an em dash too, and it is nearly as wide. That of CJK text fills its cells."""
    return not seen.letters.cells_filled(seen.horizontal.glyph_width) or runs_down(seen)


def is_turned_corner(seen: Seen) -> bool:
    """Designers draw corner brackets tall, square or wide, so any change of shape will do."""
    return _is_turned(seen, in_a_line=_proportion(seen.horizontal))


def is_placed_stop(seen: Seen) -> bool:
    """A stop must not stay on the left. Traditional Chinese centres it, which is right too."""
    vertical, letters = seen.vertical, seen.letters
    is_low_and_narrow = is_low(vertical, letters) and vertical.glyph_width < _NARROW * letters.width
    return vertical.x >= -_OFF_CENTRE * letters.width and not is_low_and_narrow


def is_raised_stop(seen: Seen) -> bool:
    """A stop that is low in its cell stands beside the next letter, even if it is centred."""
    return is_placed_stop(seen) and not is_low(seen.vertical, seen.letters)


def stays_centred(seen: Seen) -> bool:
    """Traditional Chinese keeps a centred mark there, but a presentation form is at the right."""
    horizontal, letters = seen.horizontal, seen.letters
    is_centred = max(abs(horizontal.x), abs(horizontal.y)) <= _OFF_CENTRE * letters.width
    return not (seen.is_fallback and is_centred and _is_on_right(seen))


def follows_stops(seen: Seen) -> bool:
    """A centred mark must go to the right if its models do, unless somebody chose its place."""
    if seen.is_selected:
        return True
    return has_form_or_is_on_right(seen) or not any(map(_ends_on_right, seen.models))


def follows_comma(seen: Seen) -> bool:
    """Simplified Chinese puts ：；！？ on the side of its ，, which in turn follows 、 and 。."""
    return follows_stops(seen) or all(model.character != "，" for model in seen.models)


def has_form_or_is_on_right(seen: Seen) -> bool:
    """Believe any form, and a glyph that is on the right of the column already."""
    return seen.has_form or _is_on_right(seen)


def is_placed_mark(seen: Seen) -> bool:
    """A colon or a question mark must be near the centre, or on the right."""
    return _is_placed_mark(seen, _OFF_CENTRE)


def is_placed_thin_mark(seen: Seen) -> bool:
    """An exclamation mark that is meant for the left lies farther from the centre."""
    return _is_placed_mark(seen, _FAR_OFF_CENTRE)


def _is_placed_mark(seen: Seen, limit: float) -> bool:
    """Marks move together. One that is clearly on the left shows where the others belong."""
    width = seen.letters.width
    if seen.has_form:
        forms = (model.vertical for model in seen.models if model.has_form)
        is_one_on_left = any(form.x < -_NEAR_MISS * width for form in forms)
        limit = _NEAR_MISS
    else:
        is_one_on_left = any(model.horizontal.x < -_FAR_OFF_CENTRE * width for model in seen.models)
    if is_one_on_left:
        limit = _A_LITTLE_OFF_CENTRE
    return seen.vertical.x >= -limit * width


def is_moved_kana(seen: Seen) -> bool:
    """A small kana must have moved, unless it has no room to."""
    horizontal, vertical, letters = seen.horizontal, seen.vertical, seen.letters
    width, height = letters.width, letters.em_box.height
    moved = max(abs(vertical.x - horizontal.x), abs(vertical.y - horizontal.y))
    right = (width - horizontal.width) / 2 - horizontal.x
    if letters.are_fitted:  # a fitted cell follows the ink, so that no move up can show
        return seen.has_form or right < _ROOM_TO_MOVE * height
    above = (height - horizontal.height) / 2 - horizontal.y
    return moved > _UNMOVED * height or max(right, above) < _ROOM_TO_MOVE * height


def is_low(ink: Ink, letters: Letters) -> bool:
    """Say whether some ink lies clearly below the middle of its cell."""
    return ink.y < -_OFF_CENTRE * letters.em_box.height


def is_drawn_on_left(x_centre: float, letters: Letters) -> bool:
    """Say whether ink with this centre would be on the left, in a glyph as wide as the letters."""
    return x_centre < (0.5 - _OFF_CENTRE) * letters.width


def distance_from_turn(horizontal: Ink, vertical: Ink, letters: Letters) -> float:
    """Return how far a form is from the horizontal ink after a quarter turn, in em-boxes."""
    differences = (
        vertical.width - horizontal.height,
        vertical.height - horizontal.width,
        vertical.y + horizontal.x,
    )
    return max(map(abs, differences)) / letters.em_box.height


def is_another_design(horizontal: Ink, vertical: Ink, letters: Letters) -> bool:
    """Say whether a glyph is far from the size of the horizontal one, turned or not."""
    kept = max(abs(vertical.width - horizontal.width), abs(vertical.height - horizontal.height))
    turned = max(abs(vertical.width - horizontal.height), abs(vertical.height - horizontal.width))
    return min(kept, turned) > _OTHER_SIZE * letters.em_box.height


def _is_narrow(seen: Seen) -> bool:
    return seen.horizontal.glyph_width < _NARROW * seen.letters.width


def _ends_on_right(stop: Seen) -> bool:
    """Say whether a stop is on the right of the column, or gets there with its made form."""
    if is_raised_stop(stop):
        return _is_on_right(stop)
    return is_drawn_on_left(stop.horizontal.x + stop.horizontal.glyph_width / 2, stop.letters)


def _is_on_right(seen: Seen) -> bool:
    return seen.vertical.x > _OFF_CENTRE * seen.letters.width


def _is_turned(seen: Seen, in_a_line: _Proportion) -> bool:
    """Say whether the ink has lost the proportion that such a character has in a line."""
    if _Proportion.SQUARE not in (in_a_line, _proportion(seen.vertical)):
        return _proportion(seen.vertical) != in_a_line
    # A square box does not show a turn, so the designer's other glyph is believed.
    return seen.has_form


def _proportion(ink: Ink) -> _Proportion:
    if ink.width > _OBLONG * ink.height:
        return _Proportion.WIDE
    return _Proportion.TALL if ink.height > _OBLONG * ink.width else _Proportion.SQUARE
