"""Turn values at the masters into deltas, and write deltas into gvar's phantom points.

https://learn.microsoft.com/typography/opentype/spec/gvar#point-numbers-and-processing-for-simple-glyphs
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from fontTools.varLib.models import VariationModel

from ...errors import reading
from ...model.arrays import Ints, Mask, OptionalInts, Tables, is_set, round_half_up
from ...model.variations import Coordinates, Deltas, Region, VerticalDeltas
from ...tables.glyf import count_points
from ...tables.gvar import with_more_tuples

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


def _as_stored(region: Region) -> Region:
    """Round a region's coordinates to the F2DOT14 numbers that gvar holds."""
    axes = []
    for edges in region:
        start, peak, end = (round(edge * _F2DOT14) / _F2DOT14 for edge in edges)
        axes.append((start, peak, end))
    return tuple(axes)


def with_phantom_deltas(
    tables: Tables, old: VerticalDeltas, new: VerticalDeltas, glyphs: Mask
) -> bytes:
    """Return gvar with new vertical deltas for some glyphs.

    The differences become tuple variations of their own, so no outline can change.
    """
    moves: dict[tuple[int, Region], list[int]] = defaultdict(lambda: [0, 0])
    for sign, deltas in ((-1, old), (1, new)):
        for column, quantity in enumerate(deltas):
            for region, (ids, values) in quantity.by_region.items():
                stored = _as_stored(region)
                for glyph, value in np.array([ids, values])[:, glyphs[ids]].T.tolist():
                    moves[glyph, stored][column] += sign * value

    with reading("the gvar table"):
        points, added = count_points(tables, len(glyphs)), defaultdict(list)
        for (glyph, region), (advance, origin) in moves.items():
            if advance or origin:
                # A contour none of whose points are listed stays where it is.
                listed = [None] * (points[glyph] + 2) + [(0, origin), (0, origin - advance)]
                variation = TupleVariation(dict(enumerate(region)), listed)
                added[glyph].append(variation.compile(list(range(len(region)))))
        return with_more_tuples(tables["gvar"], len(glyphs), added)
