"""The column that a face's letters make, at each master. A form is fitted into it."""

import math
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...compiled.outlines import OutlineReader, open_outlines
from ...model.arrays import Ints
from ...model.letter_ink import ENOUGH_LETTERS, SLACK, median
from ...model.outline import Floats, Outline
from ...model.variations import Coordinates, Region
from ...shaping.shaper import Shaper
from ..judge.ink import FaceInk
from ..rules.punctuation_ink import Letters

_STRAIGHT_SIGNS = "［］｜【】〔〕（）"
_LEAST_SLANT = 0.05  # about 3°; the signs of a heavier master may seem to lean by less
_CLEARLY_NEARER = 0.03  # of an em
_PIXELS_TO_THE_EM = 40  # at most


class LetterColumn(NamedTuple):
    """The letters at one location.

    Attributes:
        letters: Their width and their cell.
        left: The median left edge of their ink, from the column's centre line.
        right: The same for the right edge.
        top: The y of the median top edge.
        centre: The y of their middle in a column.
        axis: The y of their middle in a line, about which a form turns.
        slant: How far the glyphs lean to the right for each unit of height.
    """

    letters: Letters
    left: float
    right: float
    top: float
    centre: float
    axis: float
    slant: float

    @property
    def height(self) -> int:
        """The height of the room around `centre`. A cell from line metrics is longer than that."""
        return min(self.letters.em_box.height, self.letters.cell.advance)


class ColumnGeometry:
    """Measures the letters of one face. `at` gives their `LetterColumn` at a location."""

    def __init__(self, shaper: Shaper, ink: FaceInk) -> None:
        self._shaper, self.ink = shaper, ink
        self.at = cache(self._measure)

    @cached_property
    def outlines(self) -> OutlineReader:
        """The face's outlines."""
        return open_outlines(self._shaper.font)

    @cached_property
    def regions(self) -> list[Region]:
        """The regions in which the letters' width or cell varies."""
        values = self.ink.letters_width, *self.ink.letters_cell
        return [region for value in values for region in value.deltas]

    def pixel_size(self, outline: Outline) -> int | None:
        """Return the size of the pixels, if both an outline and the letters are drawn on a grid."""
        points = outline.points
        if outline.deltas or not outline.is_polygon or (points != points.round()).any():
            return None
        size = math.gcd(self._letters_grid, *points.astype(int).ravel().tolist())
        is_coarse = size * _PIXELS_TO_THE_EM >= self.ink.letters.em
        return size if self._letters_grid and is_coarse else None

    def _measure(self, master: Coordinates) -> LetterColumn:
        letters = self.ink.letters_at(master)
        box, cell = letters.em_box, letters.cell
        centre = axis = (box.top + box.bottom) / 2
        if self._is_centred_in_cell:
            centre = cell.origin - cell.advance / 2
            # A font may give all its kana forms that are drawn higher, for a shorter cell.
            has_forms = self.ink.face.glyphs.classes.vert_form[self._sample]
            if 2 * np.count_nonzero(has_forms) <= len(has_forms):
                axis = centre
        half_width, margin = letters.width / 2, SLACK * letters.em
        left, right = margin - half_width, half_width - margin
        top = centre + min(box.height, cell.advance) / 2 - margin
        if len(self._sample) >= ENOUGH_LETTERS:
            left, right, top = self._ink_edges(master)
        left, right = max(left, -half_width), min(right, half_width)
        return LetterColumn(letters, left, right, top, centre, axis, self._slant_at(master))

    @cached_property
    def _is_centred_in_cell(self) -> bool:
        """Whether the letters are centred in their cell. One made from line metrics may be off."""
        ink, letters = self.ink.face.letter_ink, self.ink.letters
        if not len(ink):
            return False
        box, cell = letters.em_box, letters.cell
        from_cell = abs(ink.median_centre - (cell.origin - cell.advance / 2))
        from_box = abs(ink.median_centre - (box.top + box.bottom) / 2)
        return from_cell <= from_box + _CLEARLY_NEARER * letters.em

    @cached_property
    def _sample(self) -> Ints:
        """The letters that are measured: the ideographs, if there are enough. Kana are smaller."""
        glyphs = self.ink.face.glyphs
        sample = glyphs.classes.letter_sample
        is_letter = glyphs.letters[sample.ids]
        ideographs = sample.ids[is_letter & sample.ideograph]
        return ideographs if len(ideographs) >= ENOUGH_LETTERS else sample.ids[is_letter]

    def _ink_edges(self, master: Coordinates) -> tuple[float, float, float]:
        face, sample = self.ink.face, self._sample
        bounds, widths = face.glyphs.bounds.take(sample), face.glyphs.width[sample].astype(float)
        if face.variations and any(master):
            bounds = face.variations.measure(sample, master)
            widths += face.variations.width.at(master)[sample]
        left, right = bounds.x_min - widths / 2, bounds.x_max - widths / 2
        return median(left), median(right), median(bounds.y_max)

    @cached_property
    def _letters_grid(self) -> int:
        """The longest step on which all edges of the letters lie, or 0 without letters."""
        bounds = self.ink.face.glyphs.bounds.take(self._sample)
        edges = np.concatenate((bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max))
        return int(np.gcd.reduce(edges))

    def _slant_at(self, master: Coordinates) -> float:
        """No table gives a master's slant, so it is measured against the default master."""
        if not any(master) or not self._signs:
            return self._default_slant
        changes = [_lean(sign.points_at(master)) - _lean(sign.points) for sign in self._signs]
        change = median(np.array(changes))
        return self._default_slant + (change if abs(change) > _LEAST_SLANT else 0)

    @cached_property
    def _default_slant(self) -> float:
        angle = self.ink.face.horizontal.italic_angle or 0
        stated = self.outlines.slant or math.tan(math.radians(-angle))
        if not stated:
            return 0
        # Some italics keep their CJK glyphs upright. Taking the slant out makes a sign narrower
        # if it leans, and wider if it does not.
        narrower_by = 0.0
        for x, y in (sign.points.T for sign in self._signs):
            narrower_by += np.ptp(x) - np.ptp(x - stated * y)
        return stated if narrower_by >= 0 else 0

    @cached_property
    def _signs(self) -> list[Outline]:
        """Outlines whose upper half mirrors the lower half, unless the design leans."""
        glyphs = filter(self.ink.has_outline, map(self._shaper.nominal_glyph, _STRAIGHT_SIGNS))
        return list(map(self.outlines.read, glyphs))


def _lean(points: Floats) -> float:
    """Return by how much x grows with y, along the line that fits some points best."""
    x, y = (points - points.mean(axis=0)).T
    return float(x @ y / (y @ y)) if y.any() else 0
