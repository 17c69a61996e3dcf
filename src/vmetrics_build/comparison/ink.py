"""Tell whether two glyphs look alike, whatever their fonts' ems and outline formats."""

import math
from functools import cache
from typing import Any

import numpy as np
from fontTools.pens.recordingPen import RecordingPen, replayRecording

from .typesetter import Floats, Typesetter

# In thousandths of an em. A form that is turned, mirrored or moved differs by much more.
INK_TOLERANCE = 20


class Inks:
    """The ink of one face's glyphs, in thousandths of an em.

    `boxes` has each glyph's left, top, right and bottom: x from the middle of its width, and y
    down from its baseline.
    """

    def __init__(self, typesetter: Typesetter) -> None:
        face = typesetter.font.face
        self._engine, self._scale = typesetter.engine, typesetter.scale
        bounds, middle = face.glyphs.bounds, face.glyphs.width / 2
        edges = np.column_stack((bounds.x_min, -bounds.y_max, bounds.x_max, -bounds.y_min))
        self.inked = bounds.inked
        if color := face.color_ink:  # which only glyphs without an outline have
            edges = edges + np.column_stack((color.x_min, -color.y_max, color.x_max, -color.y_min))
            self.inked = bounds.inked | color.inked
        self.boxes: Floats = (edges - np.outer(middle, (1, 0, 1, 0))) * self._scale
        self.outline = cache(self._outline)
        self.balance = cache(self._balance)
        self.same_shape = cache(self._same_shape)

    def _same_shape(self, glyph: int, other: "Inks", other_glyph: int) -> bool:
        """Say whether two glyphs of about one size have their ink in the same parts of their box.

        A box alone does not tell ↑ from ↓, or a wave from its mirror image.
        """
        if self.outline(glyph) == other.outline(other_glyph):
            return True
        ours, theirs = self.balance(glyph), other.balance(other_glyph)
        return all(abs(a - b) <= INK_TOLERANCE for a, b in zip(ours, theirs, strict=True))

    def same_drawing(self, glyph: int, other: "Inks", other_glyph: int, tolerance: float) -> bool:
        """Say whether two glyphs have the same ink in the same place, whatever their cells."""
        distance = abs(self.boxes[glyph] - other.boxes[other_glyph]).max()
        return bool(distance <= tolerance) and self.same_shape(glyph, other, other_glyph)

    def _outline(self, glyph: int) -> list[Any]:
        pen = RecordingPen()
        self._engine.draw_glyph_with_pen(glyph, pen)
        return list(pen.value)

    def _balance(self, glyph: int) -> tuple[float, float, float]:
        """Return how far the centre of the ink is from that of its box, and how it leans."""
        from fontTools.pens.boundsPen import BoundsPen
        from fontTools.pens.statisticsPen import StatisticsPen

        box, moments = BoundsPen(None), StatisticsPen()
        for pen in (box, moments):
            replayRecording(self.outline(glyph), pen)
        spread = math.sqrt(abs(moments.varianceX + moments.varianceY))
        if not box.bounds or not spread:
            return 0, 0, 0
        left, bottom, right, top = box.bounds
        x, y = moments.meanX - (left + right) / 2, moments.meanY - (bottom + top) / 2
        return x * self._scale, y * self._scale, moments.covariance / spread * self._scale
