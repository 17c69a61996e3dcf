"""The ink of a face's glyphs, in the cells that they are going to have."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...model.arrays import round_half_up
from ...model.em_box import Cell
from ...model.face import Face
from ...model.ink import Ink
from ...model.metrics import ResolvedMetrics
from ...model.variations import Coordinates, Deltas, VerticalDeltas
from ...model.varying import Varying, VaryingCell, varying_cell
from ...rules.fitted_cells import is_fitted, letter_sizes
from ...shaping.ink import InkMeter
from ..rules.characters import bracket_forms
from ..rules.punctuation_ink import Letters, measure_letters

_FULL_CELL = 0.85  # of an em; a shorter form is proportional, and says nothing of the letters


class MasterInk(NamedTuple):
    """A glyph's ink at one master, and the letters there."""

    ink: Ink
    letters: Letters


class FaceInk:
    """A face as a reader sees it, once it has these metrics. `of` gives one glyph's `Ink`.

    `deltas` says how the metrics are going to vary, if that differs from what the face stores.
    """

    def __init__(
        self, face: Face, metrics: ResolvedMetrics, deltas: VerticalDeltas | None = None
    ) -> None:
        self.face, self.metrics = face, metrics
        no_deltas = Deltas(len(face.glyphs))
        stored = face.variations.vertical if face.variations else None
        self.deltas = deltas or stored or VerticalDeltas(no_deltas, no_deltas)
        self._width_deltas = face.variations.width if face.variations else no_deltas
        self._meter = InkMeter(face)
        self.has_outline = face.glyphs.has_outline
        self.of = cache(self._measure)
        self.at_masters = cache(self._measure_masters)
        self.letters_at = cache(self._letters_at)

    @cached_property
    def letters(self) -> Letters:
        """The width and the cell of the letters, by which the forms are judged."""
        metrics, glyphs, em = self.metrics, self.face.glyphs, self.face.line_metrics.units_per_em
        if glyphs.is_for_another_script and len(forms := bracket_forms(glyphs)):
            # Its letters have no em-box, so the longest form of a bracket stands for them.
            model = forms.item(metrics.advance[forms].argmax())
            width, cell = glyphs.width.item(model), self.metrics.cell_of(model)
            if width and cell.advance >= _FULL_CELL * em:
                box = replace(metrics.em_box, top=cell.origin, bottom=cell.origin - cell.advance)
                return Letters(box, width, cell, model, em)
        return measure_letters(glyphs, metrics, em)

    @cached_property
    def letters_width(self) -> Varying:
        """The letters' advance width, which is the width of the column."""
        return Varying(self.letters.width, self._width_deltas.of(self.letters.model))

    @cached_property
    def letters_cell(self) -> VaryingCell:
        """The letters' advance and origin."""
        return varying_cell(self.letters.cell, self.deltas, self.letters.model)

    @cached_property
    def is_fitted(self) -> bool:
        """Whether each letter has a cell that fits its ink. `letters` then has the em-box."""
        return is_fitted(self.face.glyphs, self.metrics, self.letters.em)

    @cached_property
    def full_cell(self) -> int:
        """The advance of a mark that takes as much room as a letter."""
        letters = self.letters
        if not self.is_fitted:
            return letters.cell.advance
        return min(letter_sizes(self.face.glyphs, letters.em).advance, letters.cell.advance)

    def width_of(self, glyph: int) -> Varying:
        """Return a glyph's advance width."""
        return Varying(self.face.glyphs.width.item(glyph), self._width_deltas.of(glyph))

    def cell_of(self, glyph: int) -> VaryingCell:
        """Return a glyph's advance and origin."""
        return varying_cell(self.metrics.cell_of(glyph), self.deltas, glyph)

    def _letters_at(self, master: Coordinates) -> Letters:
        """Return the letters at a location. Their em-box moves and grows as their cell does."""
        letters = self.letters
        advance, origin = (round_half_up(value.at(master)) for value in self.letters_cell)
        top = letters.em_box.top + origin - letters.cell.origin
        height = letters.em_box.height + advance - letters.cell.advance
        return letters._replace(
            em_box=replace(letters.em_box, top=top, bottom=top - height),
            width=round_half_up(self.letters_width.at(master)),
            cell=Cell(advance, origin),
        )

    def _measure(self, glyph: int) -> Ink:
        cell = self.metrics.cell_of(glyph)
        return self._meter.in_cell(glyph, cell if cell.advance else self.letters.cell)

    def _measure_masters(self, glyph: int) -> list[MasterInk]:
        """Return a glyph's ink at the default location, and then at each other master."""
        return [MasterInk(self.of(glyph), self.letters), *self._at_other_masters(glyph)]

    def _at_other_masters(self, glyph: int) -> Iterator[MasterInk]:
        if not (variations := self.face.variations):
            return
        widths, cells = self.width_of(glyph), self.cell_of(glyph)
        for master in variations.outline_masters:
            box, letters = variations.measure(np.array([glyph]), master), self.letters_at(master)
            if not box.inked.item():
                continue
            width = round_half_up(widths.at(master))
            cell = Cell(*(round_half_up(value.at(master)) for value in cells))
            advance, origin = cell if cell.advance else letters.cell
            x, y = box.x_centre.item() - width / 2, box.y_centre.item() - (origin - advance / 2)
            ink = Ink(glyph, x, y, box.width.item(), box.height.item(), width, advance)
            yield MasterInk(ink, letters)
