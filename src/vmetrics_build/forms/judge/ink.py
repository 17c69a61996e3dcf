"""The ink of a face's glyphs, in the cells that they are going to have."""

from dataclasses import replace
from functools import cache, cached_property

from ...model.em_box import Cell
from ...model.face import Face
from ...model.ink import Ink
from ...model.metrics import ResolvedMetrics
from ...shaping.ink import InkMeter
from ..rules.characters import bracket_forms
from ..rules.punctuation_ink import Letters, measure_letters


class FaceInk:
    """A face as a reader sees it, once it has these metrics. `of` gives one glyph's `Ink`."""

    def __init__(self, face: Face, metrics: ResolvedMetrics) -> None:
        self.face, self.metrics = face, metrics
        self._meter = InkMeter(face)
        self.has_outline = face.glyphs.has_outline
        self.of = cache(self._measure)

    @cached_property
    def letters(self) -> Letters:
        """The width and the cell of the letters, by which the forms are judged."""
        metrics, glyphs = self.metrics, self.face.glyphs
        if glyphs.is_for_another_script and len(forms := bracket_forms(glyphs)):
            # Its letters have no em-box, so the longest form of a bracket stands for them.
            model = forms.item(metrics.advance[forms].argmax())
            width, cell = glyphs.width.item(model), self._cell(model)
            if width and cell.advance:
                box = replace(metrics.em_box, top=cell.origin, bottom=cell.origin - cell.advance)
                return Letters(box, width, cell, model)
        return measure_letters(glyphs, metrics.em_box, metrics.advance, metrics.origin)

    def _measure(self, glyph: int) -> Ink:
        cell = self._cell(glyph)
        return self._meter.in_cell(glyph, cell if cell.advance else self.letters.cell)

    def _cell(self, glyph: int) -> Cell:
        return Cell(self.metrics.advance.item(glyph), self.metrics.origin.item(glyph))
