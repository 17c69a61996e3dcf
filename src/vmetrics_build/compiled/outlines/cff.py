"""Read CFF and CFF2 outlines with their variations."""

from typing import Any

import numpy as np
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import newTable

from ...model.outline import ON_CURVE, Floats, Outline
from ...model.variations import Region
from ..faces import CompiledFont
from ..names import numbered_font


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

    def read(self, glyph: int) -> Outline:
        """Return a glyph's contours."""
        used: list[Region] = []

        def by_default(vsindex: int, _deltas: list[float]) -> float:
            used[:] = self.regions(vsindex)
            return 0

        outline, deltas = self._draw(glyph, by_default), dict[Region, Floats]()
        for column, region in enumerate(used):
            moved = self._draw(glyph, lambda _, row, column=column: row[column]).points
            deltas[region] = deltas.get(region, 0) + moved - outline.points
        return Outline(outline.points, outline.flags, outline.ends, deltas)

    def regions(self, vsindex: int) -> list[Region]:
        """Return the regions of one set of variation data."""
        regions = self.store.VarRegionList.Region
        return [region_edges(regions[at]) for at in self.store.VarData[vsindex].VarRegionIndex]

    def _draw(self, glyph: int, blender: Any) -> Outline:
        pen = DecomposingRecordingPen(self.charstrings)
        self.charstrings.charStringsIndex[glyph].draw(pen, blender)
        points, flags, ends = [], [], []
        for _, segment in pen.value:
            if segment:
                points += segment
                flags += [0] * (len(segment) - 1) + [ON_CURVE]
            else:
                ends.append(len(points))
        return Outline(np.array(points, float), flags, ends)


def region_edges(region: Any) -> Region:
    """Return a region of fontTools as ours."""
    return tuple((axis.StartCoord, axis.PeakCoord, axis.EndCoord) for axis in region.VarRegionAxis)
