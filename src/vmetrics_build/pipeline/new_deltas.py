"""Plan the deltas that a variable font needs for values which `fix` chooses at each master."""

from dataclasses import replace

import numpy as np

from ..model.arrays import Mask, OptionalInts, round_half_up, unset
from ..model.face import Face
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics, SourceValues
from ..model.variations import Coordinates, Deltas, VerticalDeltas, advances_at
from ..rules.defaults import centring_origins, default_values, neighbours_box


def new_deltas(face: Face, metrics: ResolvedMetrics, zero_advances: Mask) -> VerticalDeltas | None:
    """Return the font's new deltas, or None if it keeps its own.

    The `zero_advances` glyphs have advance 0 at some master. Centred Latin glyphs stay centred.
    """
    centred = metrics.centred is not None and metrics.centred.any()
    if not face.variations or not (centred or zero_advances.any()) or not face.variations.masters:
        return None
    from ..compiled.variations.deltas import deltas_through

    variations = face.variations
    masters = [each.coordinates for each in (variations.default_location, *variations.masters)]
    advance, origin = variations.vertical
    if zero_advances.any():
        rows = np.array([_repaired_advances(face, metrics, advance, at) for at in masters])
        advance = advance.replacing(zero_advances, deltas_through(masters, rows * zero_advances))
    if centred:
        assert metrics.centred is not None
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
    own, steady = face.variations.vertical, Deltas(len(face.glyphs))
    provenance = metrics.advance_from, metrics.origin_from
    return VerticalDeltas(
        *(
            steady.replacing(
                (came_from == Provenance.FONT) | ours.differs_from(old), ours
            ).replacing(source.settled, given)
            for came_from, ours, old, given in zip(
                provenance, new or own, own, source.deltas, strict=True
            )
        )
    )


def _repaired_advances(
    face: Face, metrics: ResolvedMetrics, deltas: Deltas, at: Coordinates
) -> OptionalInts:
    """Return the advances at a master. A glyph that has 0 there joins its neighbours."""
    stored = advances_at(face.stored.values.advance, deltas, at)
    usable = np.where(stored > 0, stored, np.nan)
    box = neighbours_box(face.glyphs, metrics.em_box, PartialMetrics(usable, unset(len(stored))))
    joined = np.where(stored > 0, stored, default_values(face.glyphs, box)[0])
    return joined if any(at) else metrics.advance.astype(float)
