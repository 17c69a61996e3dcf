"""The column that a face's letters make, at every location."""

import math
from functools import cached_property

from ...compiled.outlines import OutlineReader, open_outlines
from ...model.outline import Box, Transformation
from ...model.variations import Deltas, VerticalDeltas
from ...model.varying import Varying
from ..judge.face import Survey

_UPRIGHT_SIGNS = "［］｜【】〔〕（）"


class Grid:
    """The letters' width and cell, and the square in that cell about which a form turns."""

    def __init__(self, survey: Survey, deltas: VerticalDeltas | None) -> None:
        self._survey = survey
        face, letters = survey.face, survey.meter.letters
        self.letters = letters
        still = Deltas(len(face.glyphs))
        self._advances, self._origins = deltas or (still, still)
        self._widths = face.variations.width if face.variations else still
        self.width = Varying(letters.width, self._widths.of(letters.model))
        self.advance = Varying(letters.cell.advance, self._advances.of(letters.model))
        self.origin = Varying(letters.cell.origin, self._origins.of(letters.model))
        self.height = self.advance.starting_at(letters.em_box.height)
        self.centre = (self.origin - self.advance / 2).starting_at(self._default_centre())

    @cached_property
    def outlines(self) -> OutlineReader:
        """The face's outlines."""
        return open_outlines(self._survey.shaper.font)

    @property
    def fits_brackets(self) -> bool:
        """Whether a turned bracket must be fitted to the column."""
        return self.letters.are_narrow or bool(self.slant)

    @cached_property
    def slant(self) -> float:
        """How far the glyphs lean to the right for each unit of height."""
        angle = self._survey.face.horizontal.italic_angle or 0
        stated = self.outlines.slant or math.tan(math.radians(-angle))
        if not stated:
            return 0
        # Some italics keep their CJK glyphs upright. A sign that leans is narrower without that.
        glyphs = map(self._survey.shaper.nominal_glyph, _UPRIGHT_SIGNS)
        straightening, gain = Transformation((1, 0, -stated, 1)), 0.0
        for outline in map(self.outlines.read, filter(self._survey.meter.is_inked, glyphs)):
            gain += _width(outline.box) - _width(outline.transformed(straightening).box)
        return stated if gain >= 0 else 0

    def width_of(self, glyph: int) -> Varying:
        """Return a glyph's advance width."""
        return Varying(self._survey.face.glyphs.width.item(glyph), self._widths.of(glyph))

    def cell_of(self, glyph: int) -> tuple[Varying, Varying]:
        """Return a glyph's advance and origin."""
        metrics = self._survey.meter.metrics
        advance = Varying(metrics.advance.item(glyph), self._advances.of(glyph))
        return advance, Varying(metrics.origin.item(glyph), self._origins.of(glyph))

    def _default_centre(self) -> float:
        """Return the middle of the letters' cell, unless a tool made that from line metrics."""
        box, _, cell, _ = self.letters
        top, bottom = cell.origin, cell.origin - cell.advance
        ink = self._survey.face.letter_ink
        if cell.advance == box.height and len(ink) and ink.is_held_by(top, bottom, box.height):
            return (top + bottom) / 2
        return (box.top + box.bottom) / 2


def _width(box: Box) -> float:
    return box.right.default - box.left.default
