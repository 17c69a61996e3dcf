"""Glyphs that ufo2ft would make up, or leave out, only after the filters have run.

https://github.com/googlefonts/ufo2ft/blob/main/Lib/ufo2ft/outlineCompiler.py
"""

from fontTools.pens.pointPen import AbstractPointPen, SegmentToPointPen
from fontTools.pens.reverseContourPen import ReverseContourPen
from ufo2ft.fontInfoData import getAttrWithFallback
from ufo2ft.outlineCompiler import StubGlyph
from ufoLib2.objects import Glyph

from ...model.arrays import round_half_up
from ...model.ufo import UfoInfo

# varLib leaves a master's glyph out of the metrics variations when it has this advance.
_TAKES_NO_PART = 0xFFFF


class Notdef(StubGlyph):
    """ufo2ft's own `.notdef`, with a height and an origin that can be set."""

    height = 0
    verticalOrigin = None

    def __init__(self, info: UfoInfo) -> None:
        em, ascender, descender = (
            round_half_up(getAttrWithFallback(info, key))
            for key in ("unitsPerEm", "ascender", "descender")
        )
        super().__init__(".notdef", round_half_up(em / 2), em, ascender, descender)
        self.drawPoints = self._draw_reversed

    def _draw_reversed(self, pen: AbstractPointPen) -> None:
        # A filter is not told the format, but only the TrueType compiler draws with points.
        self.draw(ReverseContourPen(SegmentToPointPen(pen, guessSmooth=False)))


def origin_holder(name: str, origin: int) -> Glyph:
    """Return an empty glyph that gives a sparse master an origin and nothing else."""
    glyph = Glyph(name, width=_TAKES_NO_PART, height=_TAKES_NO_PART)
    glyph.verticalOrigin = origin
    return glyph
