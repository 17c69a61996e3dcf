"""How high and how low a font's letters reach. Every em-box is tested against this."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Mask, OptionalInts, commonest, is_set
from .em_box import Cell

SLACK = 0.05  # of an em: ink may stick out of its cell by this much
ENOUGH_LETTERS = 10  # to judge a box: among fewer, one odd letter is already over a tenth
SAMPLE_SIZE = 1000  # glyphs that are measured for one font of a family, or for one location

_MOST_OUTSIDE = 0.1  # of the letters
_MOSTLY = 0.75  # of the letters
_CENTRED = 0.02  # of a cell: between two masters, the ink is not exactly in the middle
_WHOLE_FONT = 500  # letters: a member of a family with fewer is taken for a slice


@dataclass(frozen=True, eq=False)
class LetterInk:
    """The bottom and top of each letter's ink, in one font or in a whole family."""

    bottom: Ints
    top: Ints
    ideograph: Mask
    members: tuple[LetterInk, ...] = ()  # the family's fonts, which must each be held
    cell: Cell | None = None  # that most of these letters store, in a compiled font
    _held_by: dict[tuple[int, int, int], bool] = field(default_factory=dict, repr=False)

    @classmethod
    def pooled(cls, fonts: Sequence[LetterInk]) -> LetterInk:
        """Return the ink of several fonts as that of one family."""
        if len(fonts) == 1:
            return fonts[0]
        return cls(
            np.concatenate([font.bottom for font in fonts]),
            np.concatenate([font.top for font in fonts]),
            np.concatenate([font.ideograph for font in fonts]),
            tuple(font for font in fonts if len(font) >= _WHOLE_FONT),
            _shared_cell(fonts),
        )

    def __len__(self) -> int:
        return len(self.top)

    @cached_property
    def median_centre(self) -> float:
        """The median centre of the ideographs, or of all letters if there are no ideographs."""
        which = self.ideograph if self.ideograph.any() else slice(None)
        return median((self.bottom + self.top)[which]) / 2

    def band(self, percent: float) -> tuple[int, int]:
        """Return the top and bottom that only `percent` of the letters pass, on each side."""
        rank = int(len(self) * percent / 100)
        top = -np.partition(-self.top, rank)[rank]
        return int(top), int(np.partition(self.bottom, rank)[rank])

    def is_held_by(self, top: int, bottom: int, em: int) -> bool:
        """Say whether a box holds the letters. With too few letters to judge, any box does."""
        key = top, bottom, em
        if key not in self._held_by:
            self._held_by[key] = len(self) < ENOUGH_LETTERS or all(
                cells_hold(ink.bottom, ink.top, top - bottom, top, em)
                for ink in (self, *self.members)
            )
        return self._held_by[key]


def _shared_cell(fonts: Sequence[LetterInk]) -> Cell | None:
    """Return the stored cell of a family. A slice with a few odd letters does not count."""
    letters: Counter[Cell] = Counter()
    for font in fonts:
        if font.cell:
            letters[font.cell] += len(font)
    if not letters:
        return None
    cell, count = letters.most_common(1)[0]
    return cell if count >= (1 - _MOST_OUTSIDE) * letters.total() else None


def stored_cell(advance: OptionalInts, origin: OptionalInts) -> Cell | None:
    """Return the cell that most of some letters store, if they have one."""
    usable = (advance > 0) & is_set(origin)
    if not usable.any():
        return None
    cell = Cell(commonest(advance[usable]), commonest(origin[usable]))
    sharing = np.count_nonzero((advance == cell.advance) & (origin == cell.origin))
    return cell if 2 * sharing > len(advance) else None


def are_centred_one_by_one(
    ink: LetterInk, advance: OptionalInts | Ints, origin: OptionalInts | Ints
) -> bool:
    """Say whether letters are each centred in a cell of their own length, as fitted ones are."""
    known = advance[is_set(advance)]
    if not len(known) or 2 * np.count_nonzero(known == commonest(known)) > len(ink):
        return False
    off_centre = abs(origin - advance / 2 - (ink.top + ink.bottom) / 2)
    return bool(np.count_nonzero(off_centre < _CENTRED * advance) > _MOSTLY * len(ink))


def cells_hold(
    bottom: Ints,
    top: Ints,
    advance: OptionalInts | Ints | int,
    origin: OptionalInts | Ints | int,
    em: int,
) -> bool:
    """Say whether cells hold ink: most of it is no taller, and at most a tenth sticks out."""
    too_tall = np.count_nonzero(top - bottom > advance)
    outside = np.count_nonzero(sticks_out(bottom, top, advance, origin, em))
    return bool(too_tall <= len(top) / 2 and outside <= _MOST_OUTSIDE * len(top))


def sticks_out(
    bottom: Ints,
    top: Ints,
    advance: OptionalInts | Ints | int,
    origin: OptionalInts | Ints | int,
    em: int,
) -> Mask:
    """Return which ink passes the top or the bottom of its cell by more than the slack."""
    outside: Mask = (top > origin + SLACK * em) | (bottom < origin - advance - SLACK * em)
    return outside


def median(values: Ints | NDArray[np.float64]) -> float:
    """Return the median. NumPy's own imports its masked arrays, which slows the start."""
    low, high = (len(values) - 1) // 2, len(values) // 2
    ordered = np.partition(values, (low, high))
    return float(ordered[low] + ordered[high]) / 2


def pool_by_family(
    keys: Sequence[Hashable], measure: Callable[[int], Sequence[LetterInk]]
) -> list[LetterInk | None]:
    """Return the pooled ink of each font, or None for one that is alone with its key.

    The fonts may be files, faces or masters. `measure` is given the index of each font whose ink
    is needed, and returns the ink at each of its locations.
    """
    members = defaultdict(list)
    for index, key in enumerate(keys):
        members[key].append(index)
    pooled = {}
    for key, indices in members.items():
        if len(indices) > 1:
            inks = [ink for index in indices for ink in measure(index)]
            if inks:
                pooled[key] = LetterInk.pooled(inks)
    return [pooled.get(key) for key in keys]
