"""Turn values at the masters into deltas, and write deltas into gvar's phantom points.

https://learn.microsoft.com/typography/opentype/spec/gvar#point-numbers-and-processing-for-simple-glyphs
"""

from collections.abc import Iterator, Sequence

import numpy as np
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from fontTools.varLib.models import VariationModel

from ...errors import reading
from ...model.arrays import Ints, Mask, OptionalInts, Tables, is_set, round_half_up
from ...model.variations import Coordinates, Deltas, Region, VerticalDeltas
from ...tables.glyf import count_points
from ..names import as_ttfont

_TOP, _BOTTOM = -2, -1  # the last two of the four phantom points
_F2DOT14 = 1 << 14


def deltas_through(masters: Sequence[Coordinates], values: OptionalInts) -> Deltas:
    """Return the deltas that give these values: a row for each master, a column for each glyph.

    The first master is the default one. A glyph is interpolated over the masters that have it.
    """
    return Deltas.summing(values.shape[1], _parts(masters, values))


def _parts(
    masters: Sequence[Coordinates], values: OptionalInts
) -> Iterator[tuple[Region, Ints, Ints]]:
    axes = range(len(masters[0]))
    varying = np.flatnonzero(
        (is_set(values) & (values != values[0])).any(axis=0) & is_set(values[0])
    )
    patterns, pattern_of = np.unique(is_set(values[:, varying]), axis=1, return_inverse=True)
    for index, present in enumerate(patterns.T):
        glyphs = varying[pattern_of.ravel() == index]
        locations = [dict(enumerate(masters[row])) for row in np.flatnonzero(present).tolist()]
        model = VariationModel(locations, list(axes))
        # fontTools subtracts in place, so it gets copies.
        rows = [row.copy() for row in values[present][:, glyphs]]
        deltas = model.getDeltas(rows, round=_rounded)
        for support, row in zip(model.supports[1:], deltas[1:], strict=True):
            region = tuple(support.get(axis, (0, 0, 0)) for axis in axes)
            yield region, glyphs, row.astype(np.int64)


def _rounded(values: OptionalInts) -> OptionalInts:
    return round_half_up(values).astype(float)


def with_phantom_deltas(tables: Tables, deltas: VerticalDeltas, glyphs: Mask) -> bytes:
    """Return gvar with new vertical phantom points for some glyphs. No other point changes."""
    font = as_ttfont(tables, [str(glyph) for glyph in range(len(glyphs))])
    moves: dict[int, dict[Region, list[int]]] = {int(glyph): {} for glyph in np.flatnonzero(glyphs)}
    for column, quantity in enumerate(deltas):
        for region, (ids, values) in quantity.by_region.items():
            for glyph, value in zip(
                ids[glyphs[ids]].tolist(), values[glyphs[ids]].tolist(), strict=True
            ):
                moves[glyph].setdefault(region, [0, 0])[column] = value

    with reading("the gvar table"):
        tags = [axis.axisTag for axis in font["fvar"].axes]
        gvar, points = font["gvar"], count_points(tables, len(glyphs))
        for glyph, by_region in moves.items():
            variations = gvar.variations[str(glyph)]
            for variation in variations:
                for point in (_TOP, _BOTTOM):
                    if variation.coordinates[point] is not None:
                        variation.coordinates[point] = (0, 0)
            for region, (advance, origin) in by_region.items():
                axes = {
                    tag: tuple(round(edge * _F2DOT14) / _F2DOT14 for edge in edges)
                    for tag, edges in zip(tags, region, strict=True)
                    if edges[1]
                }
                target = next((each for each in variations if each.axes == axes), None)
                if target is None:
                    # A point that a tuple does not list, in a contour that it leaves alone, stays.
                    target = TupleVariation(axes, [None] * (int(points[glyph]) + 4))
                    variations.append(target)
                target.coordinates[_TOP] = (0, origin)
                target.coordinates[_BOTTOM] = (0, origin - advance)
        return bytes(gvar.compile(font))
