"""The column that a face's letters make, at every location. A made form is fitted into it."""

import math
from functools import cached_property

from ...compiled.outlines import OutlineReader, open_outlines
from ...model.outline import Box, Transformation
from ...model.variations import Deltas, VerticalDeltas
from ...model.varying import Varying
from ...shaping.shaper import Shaper
from ..judge.ink import FaceInk

_STRAIGHT_SIGNS = "［］｜【】〔〕（）"


class ColumnGeometry:
    """The letters' width and cell, and the square in that cell about which a form turns.

    Attributes:
        width: The letters' advance width, which is the width of the column.
        advance: The letters' advance height.
        origin: The letters' vertical origin.
        height: The height of the square. At the default location it is that of the em-box.
        centre: The y of the middle of the square.
    """

    def __init__(self, shaper: Shaper, ink: FaceInk, deltas: VerticalDeltas | None) -> None:
        self._shaper, self._ink = shaper, ink
        self.letters = letters = ink.letters
        no_deltas = Deltas(len(ink.face.glyphs))
        self._advances, self._origins = deltas or (no_deltas, no_deltas)
        self._widths = ink.face.variations.width if ink.face.variations else no_deltas
        self.width = Varying(letters.width, self._widths.of(letters.model))
        self.advance = Varying(letters.cell.advance, self._advances.of(letters.model))
        self.origin = Varying(letters.cell.origin, self._origins.of(letters.model))
        self.height = self.advance.starting_at(letters.em_box.height)
        self.centre = (self.origin - self.advance / 2).starting_at(self._default_centre())

    @cached_property
    def outlines(self) -> OutlineReader:
        """The face's outlines."""
        return open_outlines(self._shaper.font)

    @property
    def must_fit_brackets(self) -> bool:
        """Whether a bracket that is only turned would be too wide for the column."""
        return self.letters.are_narrow or bool(self.slant)

    @cached_property
    def slant(self) -> float:
        """How far the glyphs lean to the right for each unit of height."""
        angle = self._ink.face.horizontal.italic_angle or 0
        stated = self.outlines.slant or math.tan(math.radians(-angle))
        if not stated:
            return 0
        # Some italics keep their CJK glyphs upright. Taking the slant out makes a sign narrower
        # if it leans, and wider if it does not.
        glyphs = filter(self._ink.has_outline, map(self._shaper.nominal_glyph, _STRAIGHT_SIGNS))
        straightening, narrower_by = Transformation((1, 0, -stated, 1)), 0.0
        for outline in map(self.outlines.read, glyphs):
            narrower_by += _width(outline.box) - _width(outline.transformed(straightening).box)
        return stated if narrower_by >= 0 else 0

    def width_of(self, glyph: int) -> Varying:
        """Return a glyph's advance width."""
        return Varying(self._ink.face.glyphs.width.item(glyph), self._widths.of(glyph))

    def cell_of(self, glyph: int) -> tuple[Varying, Varying]:
        """Return a glyph's advance and origin."""
        metrics = self._ink.metrics
        advance = Varying(metrics.advance.item(glyph), self._advances.of(glyph))
        return advance, Varying(metrics.origin.item(glyph), self._origins.of(glyph))

    def _default_centre(self) -> float:
        """Return the middle of the letters' cell, unless a tool made that from line metrics."""
        box, cell = self.letters.em_box, self.letters.cell
        top, bottom = cell.origin, cell.origin - cell.advance
        ink = self._ink.face.letter_ink
        if cell.advance == box.height and len(ink) and ink.is_held_by(top, bottom, box.height):
            return (top + bottom) / 2
        return (box.top + box.bottom) / 2


def _width(box: Box) -> float:
    return box.right.default - box.left.default
