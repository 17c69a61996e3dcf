"""Tell whether two glyphs look alike, whatever their fonts' ems and outline formats."""

import math
from functools import cache
from typing import Any, NamedTuple

from fontTools.pens.recordingPen import RecordingPen, replayRecording

from ..shaping.ink import InkMeter
from ..shaping.shaper import Shaper
from .placement import Floats, scale_of

# In thousandths of an em. A form that is turned, mirrored or moved differs by much more.
INK_TOLERANCE = 20


class _Balance(NamedTuple):
    """How far the centre of a glyph's ink is from that of its box, and how the ink leans."""

    x: float = 0
    y: float = 0
    lean: float = 0


class Outlines:
    """The drawings of one face. `boxes` are those of `InkMeter`, in thousandths of an em."""

    def __init__(self, shaper: Shaper) -> None:
        self._shaper, self._scale = shaper, scale_of(shaper.font)
        meter = InkMeter(shaper.font.face)
        self.inked = meter.bounds.inked
        self.boxes: Floats = meter.boxes() * self._scale
        self.segments = cache(self._segments)
        self.balance = cache(self._balance)
        self.same_shape = cache(self._same_shape)

    def _same_shape(self, glyph: int, other: "Outlines", other_glyph: int) -> bool:
        """Say whether two glyphs of about one size have their ink in the same parts of their box.

        A box alone does not tell ↑ from ↓, or a wave from its mirror image.
        """
        return self.shape_distance(glyph, other, other_glyph) <= INK_TOLERANCE

    def shape_distance(self, glyph: int, other: "Outlines", other_glyph: int) -> float:
        """Return by how much the balance of two glyphs' ink differs, in thousandths of an em."""
        if self.segments(glyph) == other.segments(other_glyph):
            return 0
        pairs = zip(self.balance(glyph), other.balance(other_glyph), strict=True)
        return max(abs(ours - theirs) for ours, theirs in pairs)

    def is_copy(self, glyph: int, other: "Outlines", other_glyph: int) -> bool:
        """Say whether two glyphs have the very same points, in the same place of a column."""
        is_same_box = (self.boxes[glyph] == other.boxes[other_glyph]).all()
        return bool(is_same_box) and self.segments(glyph) == other.segments(other_glyph)

    def same_drawing(self, glyph: int, other_glyph: int, tolerance: float) -> bool:
        """Say whether two glyphs have the same ink in the same place, whatever their cells."""
        distance = abs(self.boxes[glyph] - self.boxes[other_glyph]).max()
        return bool(distance <= tolerance) and self.same_shape(glyph, self, other_glyph)

    def _segments(self, glyph: int) -> list[Any]:
        pen = RecordingPen()
        self._shaper.draw(glyph, pen)
        return list(pen.value)

    def _balance(self, glyph: int) -> _Balance:
        from fontTools.pens.boundsPen import BoundsPen
        from fontTools.pens.statisticsPen import StatisticsPen

        box, moments = BoundsPen(None), StatisticsPen()
        for pen in (box, moments):
            replayRecording(self.segments(glyph), pen)
        spread = math.sqrt(abs(moments.varianceX + moments.varianceY))
        if not box.bounds or not spread:
            return _Balance()
        left, bottom, right, top = box.bounds
        x, y = moments.meanX - (left + right) / 2, moments.meanY - (bottom + top) / 2
        return _Balance(x * self._scale, y * self._scale, moments.covariance / spread * self._scale)
