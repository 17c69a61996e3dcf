"""Lead the boxed letters past ufo2ft's filters and pens, which take most of its time."""

import contextlib
import struct
from collections.abc import Iterator
from typing import Any

import ufoLib2
from fontTools.misc.roundTools import otRound
from fontTools.ttLib.tables import _g_l_y_f as glyf
from ufo2ft.outlineCompiler import OutlineTTFCompiler
from ufo2ft.preProcessor import TTFPreProcessor

from ..patching import replacing
from ..ufo.filters import FilterList, filters_of
from .boxes import BoxedGlyph

_FILTERS_THAT_KEEP_A_BOX = {
    "CornerComponentsFilter",
    "CubicToQuadraticFilter",
    "DecomposeComponentsFilter",
    "DecomposeTransformedComponentsFilter",
    "EraseOpenCornersFilter",
    "FlattenComponentsFilter",
    "PropagateAnchorsFilter",
    "RemoveOverlapsFilter",
    "SortContoursFilter",
}
# The header, one contour that ends at point 3, no instructions, four flags, and the steps in x, y.
# https://learn.microsoft.com/typography/opentype/spec/glyf#simple-glyph-description
_BOX_RECORD = struct.Struct(">5h2H4B8h")
_ON_CURVE = (glyf.flagOnCurve,) * 4


@contextlib.contextmanager
def boxes_set_aside(
    ufo: ufoLib2.Font, filters: FilterList, skipped: set[str]
) -> Iterator[dict[str, type]]:
    """Take the boxed letters out of a UFO until its filters have run.

    Gives the arguments with which `compileTTF` puts the letters back.
    """
    names = {type(ufo_filter).__name__ for ufo_filter in filters_of(ufo.lib, filters)}
    if not names <= _FILTERS_THAT_KEEP_A_BOX:
        yield {}
        return
    layer = ufo.layers.defaultLayer
    boxes = {glyph.name or "": glyph for glyph in layer if isinstance(glyph, BoxedGlyph)}
    for name in boxes:
        del layer[name]

    def put_back() -> None:
        for name in boxes.keys() - layer.keys():
            layer.insertGlyph(boxes[name], copy=False)

    class PreProcessor(TTFPreProcessor):
        def process(self) -> Any:
            glyph_set = super().process()
            glyph_set.update((name, box) for name, box in boxes.items() if name not in skipped)
            put_back()
            return glyph_set

    try:
        yield {"preProcessorClass": PreProcessor, "outlineCompilerClass": _OutlineCompiler}
    finally:
        put_back()


class _OutlineCompiler(OutlineTTFCompiler):
    def compileGlyphs(self) -> dict[str, Any]:
        """Return the records of glyf by glyph name."""
        glyphs = self.allGlyphs.items()
        boxes = {name: _BoxRecord(glyph) for name, glyph in glyphs if isinstance(glyph, BoxedGlyph)}
        with replacing(self, "glyphOrder", [name for name in self.glyphOrder if name not in boxes]):
            return {**super().compileGlyphs(), **boxes}


class _BoxRecord(glyf.Glyph):
    """A box in glyf, which needs no measuring and no packing of points."""

    numberOfContours, flags = 1, bytes(_ON_CURVE)

    def __init__(self, glyph: BoxedGlyph) -> None:
        self.xMin, self.yMin, self.xMax, self.yMax = map(otRound, glyph.box)

    def recalcBounds(self, *_: object, **__: object) -> None:
        """Keep the bounds."""

    def getMaxpValues(self) -> tuple[int, int]:
        """Return the numbers of points and of contours."""
        return 4, 1

    def compile(self, *_: object, **__: object) -> bytes:
        """Return the record, with its corners in clockwise order."""
        left, bottom, right, top = box = self.xMin, self.yMin, self.xMax, self.yMax
        steps = left, 0, right - left, 0, bottom, top - bottom, 0, bottom - top
        return _BOX_RECORD.pack(1, *box, 3, 0, *_ON_CURVE, *steps)
