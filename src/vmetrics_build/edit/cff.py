"""Append CFF and CFF2 outlines, with their variations, through fontTools."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
from fontTools.cffLib.specializer import commandsToProgram, specializeCommands
from fontTools.misc.psCharStrings import T2CharString

from ..compiled.faces import CompiledFont
from ..compiled.names import cid_name
from ..compiled.outlines.cff import CffOutlines
from ..model.arrays import Buffer
from ..model.glyphs import Bounds
from ..model.outline import ON_CURVE, NewGlyph, Transformation
from ..model.variations import Region
from .variation_store import add_variation_data

# Each CID of a registered ordering has a public meaning. The largest, Adobe-GB1, ends near 30,600.
_FIRST_PRIVATE_CID = 40000
_CIDS = 0xFFFF
_OPERATORS = {1: "rlineto", 3: "rrcurveto"}  # by the number of points
_CFF2_STACK = 513


def append_to_cff(
    font: CompiledFont, glyphs: Sequence[NewGlyph], names: Sequence[str]
) -> tuple[dict[str, Buffer], Bounds]:
    """Return the table with these glyphs at the end, and the glyphs' boxes."""
    cff = CffOutlines(font)
    top, index, boxes = cff.top, cff.charstrings.charStringsIndex, []
    if hasattr(top, "ROS"):
        cids = _free_cids(top, len(glyphs))
        top.CIDCount, names = max(top.CIDCount, max(cids) + 1), list(map(cid_name, cids))
    for glyph, name in zip(glyphs, names, strict=True):
        original, font_dict = index.getItemAndSelector(glyph.original)
        charstring = T2CharString(
            program=_program(cff, glyph, original.private),
            private=original.private,
            globalSubrs=original.globalSubrs,
        )
        boxes.append(charstring.calcBounds(None))
        cff.charstrings.charStrings[name] = len(index)
        index.append(charstring)
        top.charset.append(name)
        if hasattr(top, "FDSelect"):
            top.FDSelect.append(font_dict)
    bounds = Bounds.around(np.array(boxes, float))
    if not cff.is_cff2:
        edges = list(zip(top.FontBBox, bounds.union, strict=True))
        lower_left, upper_right = edges[:2], edges[2:]
        top.FontBBox = [*map(min, lower_left), *map(max, upper_right)]
    elif cff.store:
        cff.top.VarStore.data = None  # so that it is compiled again
    cff.font.setGlyphOrder(top.charset)
    return {cff.tag: cff.table.compile(cff.font)}, bounds


def _program(cff: CffOutlines, glyph: NewGlyph, private: Any) -> list[Any]:
    # The FontMatrix is going to lean this glyph as it does its original.
    unslanting = Transformation((1, 0, -cff.slant_of(glyph.original), 1))
    outline = glyph.outline.transformed(unslanting).rounded()
    varying = {region: deltas for region, deltas in outline.deltas.items() if deltas.any()}
    rows = np.stack([outline.points, *varying.values()]).astype(int)
    steps = np.diff(rows, axis=1, prepend=0).transpose(1, 2, 0).tolist()

    def operands(points: list[int]) -> Iterator[Any]:
        for point in points:
            for default, *deltas in steps[point]:  # x, and then y
                yield [default, *deltas, 1] if any(deltas) else default  # a list is a blend

    commands = []
    for contour in outline.contours:
        commands.append(("rmoveto", list(operands([contour[0]]))))
        segment = []
        for point in contour[1:]:
            segment.append(point)
            if outline.flags[point] & ON_CURVE:
                commands.append((_OPERATORS[len(segment)], list(operands(segment))))
                segment = []
    if cff.is_cff2:
        start = [_vsindex(cff, list(varying)), "vsindex"] if varying else []
        packed = specializeCommands(commands, generalizeFirst=False, maxstack=_CFF2_STACK)
        return [*start, *commandsToProgram(packed)]
    width = int(glyph.width.default)
    start = [] if width == private.defaultWidthX else [width - private.nominalWidthX]
    packed = specializeCommands(commands, generalizeFirst=False)
    return [*start, *commandsToProgram(packed), "endchar"]


def _vsindex(cff: CffOutlines, regions: list[Region]) -> int:
    """Return the index of the variation data with just these regions. It may be new."""
    store = cff.store
    for vsindex in range(len(store.VarData)):
        if cff.regions(vsindex) == regions:
            return vsindex
    return add_variation_data(store, regions, None)


def _free_cids(top: Any, count: int) -> list[int]:
    taken = set(top.charset)
    first = int(max(taken).removeprefix("cid")) + 1 if len(taken) > 1 else 1
    lowest = 1 if top.ROS[1] == "Identity" else _FIRST_PRIVATE_CID
    cids = chain(range(max(first, lowest), _CIDS), range(min(first, _CIDS) - 1, 0, -1))
    return list(islice((cid for cid in cids if cid_name(cid) not in taken), count))
