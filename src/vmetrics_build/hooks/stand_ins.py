"""Glyphs that ufo2ft would make up, or leave out, only after the filters have run."""

from typing import Any

from fontTools.misc.roundTools import otRound
from fontTools.pens.pointPen import SegmentToPointPen
from fontTools.pens.reverseContourPen import ReverseContourPen
from ufo2ft.fontInfoData import getAttrWithFallback
from ufo2ft.outlineCompiler import StubGlyph
from ufoLib2.objects import Glyph

# varLib leaves a master's glyph out of the metrics variations when it has this advance.
_TAKES_NO_PART = 0xFFFF


class Notdef(StubGlyph):
    """ufo2ft's own `.notdef`, with a height and an origin that can be set."""

    height = 0
    verticalOrigin = None

    def __init__(self, info: Any) -> None:
        em, ascender, descender = (
            otRound(getAttrWithFallback(info, key))
            for key in ("unitsPerEm", "ascender", "descender")
        )
        super().__init__(".notdef", otRound(em / 2), em, ascender, descender)
        self.drawPoints = self._draw_reversed

    def _draw_reversed(self, pen: Any) -> None:
        # A filter is not told the format, but only the TrueType compiler draws with points.
        self.draw(ReverseContourPen(SegmentToPointPen(pen, guessSmooth=False)))


def origin_holder(name: str, origin: int) -> Glyph:
    """An empty glyph that gives a sparse master an origin and nothing else."""
    glyph = Glyph(name, width=_TAKES_NO_PART, height=_TAKES_NO_PART)
    glyph.verticalOrigin = origin
    return glyph
