"""Read CFF and CFF2 outlines with their variations."""

from typing import Any

import numpy as np
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import newTable

from ...model.outline import ON_CURVE, Floats, Outline, Transformation
from ...model.variations import Region
from ..faces import CompiledFont
from ..names import numbered_font
from ..variations.regions import region_edges


class CffOutlines:
    """The CFF or CFF2 table of a face."""

    def __init__(self, font: CompiledFont) -> None:
        self.is_cff2 = "CFF2" in font.tables
        self.tag = "CFF2" if self.is_cff2 else "CFF "
        self.font = numbered_font(len(font.face.glyphs))
        self.table = newTable(self.tag)
        self.table.decompile(bytes(font.tables[self.tag]), self.font)
        self.top = self.table.cff.topDictIndex[0]
        self.charstrings = self.top.CharStrings
        self.store: Any = hasattr(self.top, "VarStore") and self.top.VarStore.otVarStore
        self.slant = _slant(self.top)

    def read(self, glyph: int) -> Outline:
        """Return a glyph's contours, with the slant that its FontMatrix gives them."""
        used: list[Region] = []

        def by_default(vsindex: int, _deltas: list[float]) -> float:
            used[:] = self.regions(vsindex)
            return 0

        outline, deltas = self._draw(glyph, by_default), dict[Region, Floats]()
        for column, region in enumerate(used):
            moved = self._draw(glyph, lambda _, row, column=column: row[column]).points
            deltas[region] = deltas.get(region, 0) + moved - outline.points
        stored = Outline(outline.points, outline.flags, outline.ends, deltas)
        return stored.transformed(Transformation((1, 0, self.slant_of(glyph), 1)))

    def slant_of(self, glyph: int) -> float:
        """Return how far a glyph is leant to the right for each unit of height."""
        if not hasattr(self.top, "FDSelect"):
            return self.slant
        return self.slant + _slant(self.top.FDArray[self.top.FDSelect[glyph]])

    def regions(self, vsindex: int) -> list[Region]:
        """Return the regions of one set of variation data."""
        regions = self.store.VarRegionList.Region
        return [
            region_edges(regions[index]) for index in self.store.VarData[vsindex].VarRegionIndex
        ]

    def _draw(self, glyph: int, blender: Any) -> Outline:
        pen = DecomposingRecordingPen(self.charstrings)
        charstring = self.charstrings.charStringsIndex[glyph]
        if vsindex := getattr(charstring.private, "vsindex", 0):
            # Before 4.68, fontTools draws as if the Private DICT named no vsindex.
            charstring.decompile()
            program = [vsindex, "vsindex", *charstring.program]
            charstring = T2CharString(None, program, charstring.private, charstring.globalSubrs)
        charstring.draw(pen, blender)
        points, flags, ends = [], [], []
        for _, segment in pen.value:
            if segment:
                points += segment
                flags += [0] * (len(segment) - 1) + [ON_CURVE]
            else:
                ends.append(len(points))
        return Outline(np.array(points, float), flags, ends)


def _slant(font_dict: Any) -> float:
    _, _, yx, yy, *_ = getattr(font_dict, "FontMatrix", (1, 0, 0, 1))
    return float(yx / yy) if yy else 0.0
