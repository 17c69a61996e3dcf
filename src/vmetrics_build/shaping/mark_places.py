"""The arithmetic by which HarfBuzz puts a mark on a base, in a font that has no GPOS.

https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-shape-fallback.cc
https://www.unicode.org/reports/tr44/#Canonical_Combining_Class_Values
"""

import unicodedata
from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints, Mask
from ..model.glyphs import Bounds

# Unicode's combining classes.
ATTACHES_TO_NOTHING = 0
_ATTACHED_BELOW_LEFT, _ATTACHED_BELOW, _ATTACHED_ABOVE, _ATTACHED_ABOVE_RIGHT = 200, 202, 214, 216
_BELOW_LEFT, _BELOW, _BELOW_RIGHT = 218, 220, 222
_ABOVE_LEFT, _ABOVE, _ABOVE_RIGHT = 228, 230, 232
_DOUBLE_BELOW, _DOUBLE_ABOVE = 233, 234

_ON_THE_LEFT = _ATTACHED_BELOW_LEFT, _BELOW_LEFT, _ABOVE_LEFT
_ON_THE_RIGHT = _ATTACHED_ABOVE_RIGHT, _BELOW_RIGHT, _ABOVE_RIGHT
_DOUBLE = _DOUBLE_BELOW, _DOUBLE_ABOVE
_TOUCHING = _ATTACHED_BELOW_LEFT, _ATTACHED_BELOW, _ATTACHED_ABOVE, _ATTACHED_ABOVE_RIGHT
_OVER = _ATTACHED_ABOVE, _ATTACHED_ABOVE_RIGHT, _ABOVE_LEFT, _ABOVE, _ABOVE_RIGHT, _DOUBLE_ABOVE
_UNDER = _ATTACHED_BELOW_LEFT, _ATTACHED_BELOW, _BELOW_LEFT, _BELOW, _BELOW_RIGHT, _DOUBLE_BELOW
_GAPS_IN_AN_EM = 16

# The marks of Hebrew, Arabic, Syriac, Thai, Lao and Tibetan have classes that name no place.
_PLACES_OF_FIXED_CLASSES = {
    _BELOW: (*range(10, 19), 20, 22, 29, 32, 118, 129, 132),
    _BELOW_RIGHT: (103,),
    _ATTACHED_ABOVE: (23,),
    _ABOVE_LEFT: (19, 25),
    _ABOVE: (26, 27, 28, 30, 31, 33, 34, 35, 36, 122, 130),
    _ABOVE_RIGHT: (24, 107),
}
_PLACES_OF_THAI_AND_LAO_VOWELS = {
    _BELOW: "\u0ebc",
    _BELOW_RIGHT: "\u0e3a",
    _ABOVE: "\u0eb1\u0eb4\u0eb5\u0eb6\u0eb7\u0ebb\u0ecc\u0ecd",
    _ABOVE_RIGHT: "\u0e31\u0e34\u0e35\u0e36\u0e37\u0e47\u0e4c\u0e4d\u0e4e",
}


def position_class(mark: str) -> int:
    """Return the combining class that says where a mark goes."""
    for place, vowels in _PLACES_OF_THAI_AND_LAO_VOWELS.items():
        if mark in vowels:
            return place
    own = unicodedata.combining(mark)
    return next((place for place, fixed in _PLACES_OF_FIXED_CLASSES.items() if own in fixed), own)


class BaseBoxes(NamedTuple):
    """The boxes that marks are put on. A box is as wide as the advance, and as high as the ink."""

    left: Ints
    width: Ints
    top: Ints
    bottom: Ints

    def take(self, rows: Ints | Mask) -> "BaseBoxes":
        """Return some of the boxes."""
        return BaseBoxes(*(column[rows] for column in self))


class MarkBoxes(NamedTuple):
    """Some marks, each with its `position_class` and its ink."""

    glyphs: Ints
    classes: Ints
    ink: Bounds
    units_per_em: int

    def take(self, rows: Ints) -> "MarkBoxes":
        """Return some of the marks."""
        return MarkBoxes(
            self.glyphs[rows], self.classes[rows], self.ink.take(rows), self.units_per_em
        )

    @property
    def is_above(self) -> Mask:
        """The marks whose height follows the top of their base."""
        return np.isin(self.classes, _OVER)

    @property
    def is_below(self) -> Mask:
        """The marks whose height follows the bottom of their base."""
        return np.isin(self.classes, _UNDER)


def places_on_bases(marks: MarkBoxes, bases: BaseBoxes) -> Ints:
    """Return the way from each base's origin to each mark's, as `places[mark, base] = x, y`."""
    places = np.zeros((len(marks.glyphs), len(bases.left), 2), np.int64)
    for row, kind in enumerate(marks.classes.tolist()):
        left, width = marks.ink.x_min[row], marks.ink.width[row]
        places[row, :, 0] = bases.left + _indent(kind, bases.width, width) - left
        gap = 0 if kind in _TOUCHING else marks.units_per_em // _GAPS_IN_AN_EM
        if kind in _OVER:  # a mark that is drawn too high comes down only half of the way
            rise = bases.top + gap - marks.ink.y_min[row]
            places[row, :, 1] = np.where(rise > 0, rise, rise // 2)
        elif kind in _UNDER:  # a mark that is drawn too low stays there
            places[row, :, 1] = np.minimum(bases.bottom - gap - marks.ink.y_max[row], 0)
    return places


def places_on_marks(marks: MarkBoxes, edge: int) -> Ints:
    """Return the way from a first mark to a second, as `places[second, first] = x, y`.

    The marks have one class, so they stack. `edge` is the top of their base, or for marks that
    lie below it, the bottom.
    """
    count = len(marks.glyphs)
    left, width = np.zeros(count, np.int64), np.full(count, marks.units_per_em)
    base = BaseBoxes(left, width, np.full(count, edge), np.full(count, edge))
    first = places_on_bases(marks, base)[:, 0]
    rise = first[:, 1]
    with_first = base._replace(top=marks.ink.y_max + rise, bottom=marks.ink.y_min + rise)
    return np.asarray(places_on_bases(marks, with_first) - first)


def _indent(kind: int, room: Ints, width: int) -> Ints:
    """Return how far from the left edge of each base the ink of a mark begins."""
    if kind in _ON_THE_LEFT:
        return np.zeros_like(room)
    if kind in _ON_THE_RIGHT:
        return room - width
    if kind in _DOUBLE:  # it spans this base and the next
        return room - width // 2
    return np.trunc((room - width) / 2).astype(np.int64)
