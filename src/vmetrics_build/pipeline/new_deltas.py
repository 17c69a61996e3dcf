"""Plan the deltas that a variable font needs for values which `fix` chooses at each master."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ..model.arrays import Ints, Mask, OptionalInts, is_set, round_half_up, unset
from ..model.face import Face
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics, SourceValues
from ..model.variations import Coordinates, Deltas, VerticalDeltas, advances_at
from ..options import Options
from ..rules.defaults import centring_origins, default_values, neighbours_box
from ..rules.variable_fonts import kept_deltas

_MOST_CORNERS = 128


def new_deltas(
    face: Face, metrics: ResolvedMetrics, zero_advances: Mask, following: Mask, options: Options
) -> VerticalDeltas | None:
    """Return the font's new deltas, or None if it keeps its own.

    The `zero_advances` glyphs have advance 0 at some master. The `following` glyphs get their
    default advance at each master. Centred Latin glyphs stay centred.
    """
    variations = face.variations
    if not variations:
        return None
    centred = metrics.centred is not None and metrics.centred.any()
    kept = kept_deltas(face, options)
    advances_vary = zero_advances | following
    if not (centred or advances_vary.any()) or not variations.masters:
        return None if kept == variations.vertical else kept
    from ..compiled.variations.deltas import deltas_through

    default = variations.default_location.coordinates
    advance, origin = kept
    if advances_vary.any():
        masters = _with_corners([default, *(master.coordinates for master in variations.masters)])
        rows = np.array([_advances_at(face, metrics, advance, following, at) for at in masters])
        advance = advance.replacing(advances_vary, deltas_through(masters, rows * advances_vary))
    if centred:
        assert metrics.centred is not None
        masters = [default, *variations.outline_masters]
        ids, rows = np.flatnonzero(metrics.centred), np.zeros((len(masters), len(face.glyphs)))
        for row, at in zip(rows, masters, strict=True):
            cells = metrics.advance[ids] + round_half_up(advance.at(at)[ids])
            row[ids] = centring_origins(variations.measure(ids, at), np.arange(len(ids)), cells)
        origin = origin.replacing(metrics.centred, deltas_through(masters, rows))
    return VerticalDeltas(advance, origin)


def following_gpos(
    face: Face, metrics: ResolvedMetrics, deltas: VerticalDeltas | None
) -> tuple[ResolvedMetrics, VerticalDeltas | None]:
    """Give a glyph without width just what GPOS takes off it at each location, if that varies."""
    if not face.variations or not (taken := face.variations.vert_reduction):
        return metrics, deltas
    glyphs, (advance, origin) = face.glyphs, deltas or face.variations.vertical
    # A stored 0 is no choice either, if GPOS takes something off at another location.
    is_open = (metrics.advance_from == Provenance.DEFAULT) | (
        (metrics.advance_from == Provenance.FONT) & (metrics.advance == 0) & ~advance.varying
    )
    followers = taken.varying & (glyphs.width == 0) & is_open
    if not followers.any():
        return metrics, deltas
    at_default = np.where(followers, glyphs.classes.vert_reduction, metrics.advance)
    new = VerticalDeltas(advance.replacing(followers, taken), origin)
    return replace(metrics, advance=at_default), new


def with_source_deltas(
    face: Face, metrics: ResolvedMetrics, new: VerticalDeltas | None, source: SourceValues
) -> VerticalDeltas:
    """Return the source's deltas for its glyphs, and the font's for the values that it keeps.

    An overridden or default value of another glyph is the same everywhere, unless it is `new`.
    """
    assert face.variations and source.deltas
    stored, steady = face.variations.vertical, Deltas(len(face.glyphs))
    planned = new or stored

    def combined(came_from: Ints, planned: Deltas, stored: Deltas, of_source: Deltas) -> Deltas:
        still_varies = (came_from == Provenance.FONT) | planned.differs_from(stored)
        return steady.replacing(still_varies, planned).replacing(source.settled, of_source)

    return VerticalDeltas(
        combined(metrics.advance_from, planned.advance, stored.advance, source.deltas.advance),
        combined(metrics.origin_from, planned.origin, stored.origin, source.deltas.origin),
    )


def _with_corners(masters: list[Coordinates]) -> list[Coordinates]:
    """Add the places where the masters of several axes meet, or their deltas would add up there."""
    stops = [dict.fromkeys(axis) for axis in zip(*masters, strict=True)]
    if math.prod(map(len, stops)) > _MOST_CORNERS:
        return masters
    return list(dict.fromkeys([*masters, *product(*stops)]))


def _advances_at(
    face: Face, metrics: ResolvedMetrics, deltas: Deltas, following: Mask, at: Coordinates
) -> OptionalInts:
    """Return the advances at a master. A glyph that has 0 there, or none, joins its neighbours."""
    if not any(at):
        return metrics.advance.astype(float)
    assert face.variations
    stored = advances_at(face.stored.values.advance, deltas, at)
    usable = np.where((stored > 0) & ~following, stored, np.nan)
    # The other glyphs may be getting their first values, or new ones.
    neighbours = PartialMetrics(advances_at(metrics.advance, deltas, at), unset(len(stored)))
    neighbours = neighbours.without((stored == 0) | following)
    box = neighbours_box(face.glyphs, metrics.em_box, neighbours)
    width = advances_at(face.glyphs.width, face.variations.width, at).astype(np.int64)
    defaults, _ = default_values(replace(face.glyphs, width=width), box)
    return np.where(is_set(usable), usable, defaults)
