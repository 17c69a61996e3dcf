"""Read CFF and CFF2 outlines with their variations, and append new ones, through fontTools."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
from fontTools.cffLib.specializer import commandsToProgram, specializeCommands
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import newTable

from ..compiled.faces import CompiledFont
from ..compiled.names import cid_name, numbered_font
from ..model.arrays import Buffer
from ..model.glyphs import Bounds
from ..model.variations import Region
from .outline import ON_CURVE, Floats, NewGlyph, Outline

# Each CID of a registered ordering has a public meaning. The largest, Adobe-GB1, ends near 30,600.
_FIRST_PRIVATE_CID = 40000
_CIDS = 0xFFFF
_OPERATORS = {1: "rlineto", 3: "rrcurveto"}  # by the number of points
_CFF2_STACK = 513


class CffOutlines:
    """The CFF or CFF2 table of a face."""

    def __init__(self, font: CompiledFont) -> None:
        self._is_cff2 = "CFF2" in font.tables
        self._tag = "CFF2" if self._is_cff2 else "CFF "
        self._font = numbered_font(len(font.face.glyphs))
        self._table = newTable(self._tag)
        self._table.decompile(bytes(font.tables[self._tag]), self._font)
        self._top = self._table.cff.topDictIndex[0]
        self._charstrings = self._top.CharStrings
        self._store: Any = hasattr(self._top, "VarStore") and self._top.VarStore.otVarStore

    def read(self, glyph: int) -> Outline:
        """Return a glyph's contours."""
        used: list[Region] = []

        def by_default(vsindex: int, _deltas: list[float]) -> float:
            used[:] = self._regions(vsindex)
            return 0

        outline, deltas = self._draw(glyph, by_default), dict[Region, Floats]()
        for column, region in enumerate(used):
            moved = self._draw(glyph, lambda _, row, column=column: row[column]).points
            deltas[region] = deltas.get(region, 0) + moved - outline.points
        return Outline(outline.points, outline.flags, outline.ends, deltas)

    def append(
        self, glyphs: Sequence[NewGlyph], names: Sequence[str]
    ) -> tuple[dict[str, Buffer], Bounds]:
        """Return the table with these glyphs at the end, and the glyphs' boxes."""
        top, index, boxes = self._top, self._charstrings.charStringsIndex, []
        if hasattr(top, "ROS"):
            cids = self._free_cids(len(glyphs))
            top.CIDCount, names = max(top.CIDCount, max(cids) + 1), list(map(cid_name, cids))
        for glyph, name in zip(glyphs, names, strict=True):
            original, font_dict = index.getItemAndSelector(glyph.original)
            charstring = T2CharString(
                program=self._program(glyph, original.private),
                private=original.private,
                globalSubrs=original.globalSubrs,
            )
            boxes.append(charstring.calcBounds(None))
            self._charstrings.charStrings[name] = len(index)
            index.append(charstring)
            top.charset.append(name)
            if hasattr(top, "FDSelect"):
                top.FDSelect.append(font_dict)
        bounds = Bounds.around(np.array(boxes, float))
        if not self._is_cff2:
            edges = list(zip(top.FontBBox, bounds.union, strict=True))
            top.FontBBox = [*map(min, edges[:2]), *map(max, edges[2:])]
        elif self._store:
            self._top.VarStore.data = None  # so that it is compiled again
        self._font.setGlyphOrder(top.charset)
        return {self._tag: self._table.compile(self._font)}, bounds

    def _draw(self, glyph: int, blender: Any) -> Outline:
        pen = DecomposingRecordingPen(self._charstrings)
        self._charstrings.charStringsIndex[glyph].draw(pen, blender)
        points, flags, ends = [], [], []
        for _, segment in pen.value:
            if segment:
                points += segment
                flags += [0] * (len(segment) - 1) + [ON_CURVE]
            else:
                ends.append(len(points))
        return Outline(np.array(points, float), flags, ends)

    def _program(self, glyph: NewGlyph, private: Any) -> list[Any]:
        outline = glyph.outline
        varying = {region: by for region, by in outline.deltas.items() if by.any()}
        rows = np.stack([outline.points, *varying.values()]).astype(int)
        steps = np.diff(rows, axis=1, prepend=0).transpose(1, 2, 0).tolist()

        def operands(points: list[int]) -> Iterator[Any]:
            for value in (value for point in points for value in steps[point]):
                yield [*value, 1] if any(value[1:]) else value[0]  # a list is a blend

        commands = []
        for contour in outline.contours:
            commands.append(("rmoveto", list(operands([contour[0]]))))
            segment = []
            for point in contour[1:]:
                segment.append(point)
                if outline.flags[point] & ON_CURVE:
                    commands.append((_OPERATORS[len(segment)], list(operands(segment))))
                    segment = []
        if self._is_cff2:
            start = [self._vsindex(list(varying)), "vsindex"] if varying else []
            packed = specializeCommands(commands, generalizeFirst=False, maxstack=_CFF2_STACK)
            return [*start, *commandsToProgram(packed)]
        width = int(glyph.width[0])
        start = [] if width == private.defaultWidthX else [width - private.nominalWidthX]
        packed = specializeCommands(commands, generalizeFirst=False)
        return [*start, *commandsToProgram(packed), "endchar"]

    def _regions(self, vsindex: int) -> list[Region]:
        regions = self._store.VarRegionList.Region
        return [_edges(regions[at]) for at in self._store.VarData[vsindex].VarRegionIndex]

    def _vsindex(self, regions: list[Region]) -> int:
        """Return the index of the variation data with just these regions. It may be new."""
        store = self._store
        for vsindex in range(len(store.VarData)):
            if self._regions(vsindex) == regions:
                return vsindex
        from fontTools.varLib.builder import buildVarData, buildVarRegion

        known = store.VarRegionList.Region
        for region in regions:
            if region not in map(_edges, known):
                known.append(buildVarRegion(dict(enumerate(region)), range(len(region))))
        indices = list(map(list(map(_edges, known)).index, regions))
        store.VarData.append(buildVarData(indices, None, optimize=False))
        store.VarDataCount, store.VarRegionList.RegionCount = len(store.VarData), len(known)
        return len(store.VarData) - 1

    def _free_cids(self, count: int) -> list[int]:
        top = self._top
        taken = set(top.charset)
        first = int(max(taken).removeprefix("cid")) + 1 if len(taken) > 1 else 1
        lowest = 1 if top.ROS[1] == "Identity" else _FIRST_PRIVATE_CID
        cids = chain(range(max(first, lowest), _CIDS), range(min(first, _CIDS) - 1, 0, -1))
        return list(islice((cid for cid in cids if cid_name(cid) not in taken), count))


def _edges(region: Any) -> Region:
    return tuple((axis.StartCoord, axis.PeakCoord, axis.EndCoord) for axis in region.VarRegionAxis)
