"""Read TrueType outlines with their variations."""

import struct
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from fontTools.ttLib.tables import _g_l_y_f as glyf

from ...model.arrays import Ints
from ...model.outline import ON_CURVE, Floats, Outline
from ...model.variations import Region
from ...tables.glyf import decode_loca
from ...tables.gvar import GVAR_HEADER, glyph_ranges
from ...tables.head import has_long_offsets
from ..faces import CompiledFont

_KEPT_FLAGS = ON_CURVE | glyf.flagOverlapSimple
_PHANTOM_POINTS = 4


class GlyfOutlines:
    """The glyf, loca and gvar tables of a face."""

    slant = 0.0

    def __init__(self, font: CompiledFont) -> None:
        self._font, self._tables = font, font.tables
        count, size = len(font.face.glyphs), len(font.tables["glyf"])
        is_long = has_long_offsets(font.tables["head"])
        self.offsets = decode_loca(font.tables["loca"], is_long, count, size).clip(max=size)
        self._by_id = glyf.table__g_l_y_f()  # so that a component is named by its glyph ID
        self._by_id.glyphOrder = range(count)
        self.axes = list(range(len(font.variations.space.axes))) if font.variations else []
        self.varies = bool(self.axes) and "gvar" in font.tables

    def read(self, glyph: int) -> Outline:
        """Return a glyph's contours, where engines draw them."""
        outline, left = self._flattened(glyph)
        face = self._font.face
        shift = face.horizontal.bearing[glyph] - face.glyphs.bounds.x_min[glyph]
        deltas = {
            region: moves - (left.get(region, 0), 0) for region, moves in outline.deltas.items()
        }
        return Outline(outline.points + np.array([shift, 0]), outline.flags, outline.ends, deltas)

    def _flattened(self, glyph_id: int) -> tuple[Outline, dict[Region, float]]:
        """Return a glyph without components, and the deltas of its left phantom point."""
        start, end = self.offsets[glyph_id : glyph_id + 2]
        glyph = glyf.Glyph(bytes(self._tables["glyf"][start:end]))
        glyph.expand(self._by_id)
        if glyph.isComposite():
            coordinates = [
                (getattr(part, "x", 0), getattr(part, "y", 0)) for part in glyph.components
            ]
            ends = list(range(len(coordinates)))
        else:
            coordinates = list(getattr(glyph, "coordinates", []))
            ends = list(getattr(glyph, "endPtsOfContours", []))
        deltas = self._deltas(glyph_id, coordinates, ends)
        left = {region: float(moves[-_PHANTOM_POINTS, 0]) for region, moves in deltas.items()}
        deltas = {region: moves[:-_PHANTOM_POINTS] for region, moves in deltas.items()}
        if glyph.isComposite():
            return self._assembled(glyph.components, deltas), left
        flags = [flag & _KEPT_FLAGS for flag in getattr(glyph, "flags", [])]
        points = np.array(coordinates, float).reshape(-1, 2)
        return Outline(points, flags, [end + 1 for end in ends], deltas), left

    def _assembled(self, components: Sequence[Any], offset_deltas: dict[Region, Floats]) -> Outline:
        parts = [self._flattened(component.glyphName)[0] for component in components]
        of_parts = [region for part in parts for region in part.deltas]
        regions = list(dict.fromkeys([*offset_deltas, *of_parts]))
        rows, flags, ends = np.zeros((1 + len(regions), 0, 2)), list[int](), list[int]()
        for index, (component, part) in enumerate(zip(components, parts, strict=True)):
            matrix = np.array(getattr(component, "transform", np.eye(2)))
            part = part.reversed() if np.linalg.det(matrix) < 0 else part
            moves = (part.deltas.get(region, 0 * part.points) for region in regions)
            placed = np.stack([part.points, *moves]) @ matrix
            if hasattr(component, "firstPt"):
                offset = rows[:, component.firstPt] - placed[:, component.secondPt]
            else:
                varied = (
                    offset_deltas[region][index] if region in offset_deltas else (0, 0)
                    for region in regions
                )
                offset = np.array([(component.x, component.y), *varied], float)
                if component.flags & glyf.SCALED_COMPONENT_OFFSET:
                    offset = offset @ matrix
            overlap = glyf.flagOverlapSimple if component.flags & glyf.OVERLAP_COMPOUND else 0
            ends += [len(flags) + end for end in part.ends]
            flags += [flag | overlap for flag in part.flags]
            rows = np.concatenate((rows, placed + offset[:, None]), axis=1)
        return Outline(rows[0], flags, ends, dict(zip(regions, rows[1:], strict=True)))

    def _deltas(
        self, glyph: int, points: list[tuple[int, int]], ends: list[int]
    ) -> dict[Region, Floats]:
        """Return the deltas of every point, and of the phantom points, in each region."""
        if not self.varies:
            return {}
        from fontTools.ttLib.tables import TupleVariation as tuples

        gvar = self._tables["gvar"]
        starts, ends_in_gvar = self._gvar_ranges
        start, end = starts[glyph], ends_in_gvar[glyph]
        if end - start < 4:
            return {}
        shared_at = GVAR_HEADER.get(gvar, "sharedTuplesOffset")
        shared_count = GVAR_HEADER.get(gvar, "sharedTupleCount")
        shared = tuples.decompileSharedTuples(self.axes, shared_count, gvar, shared_at)
        data, points = bytes(gvar[start:end]), points + [(0, 0)] * _PHANTOM_POINTS
        count, data_at = struct.unpack_from(">HH", data)
        deltas: dict[Region, Floats] = {}
        for variation in tuples.decompileTupleVariationStore(
            "gvar", self.axes, count, len(points), shared, data, 4, data_at
        ):
            variation.calcInferredDeltas(points, ends)
            region = tuple(variation.axes.get(axis, (0, 0, 0)) for axis in self.axes)
            deltas[region] = deltas.get(region, 0) + np.array(variation.coordinates, float)
        return deltas

    @cached_property
    def _gvar_ranges(self) -> tuple[Ints, Ints]:
        return glyph_ranges(self._tables["gvar"], len(self._font.face.glyphs))
