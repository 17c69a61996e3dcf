"""Refuse a value that does not fit its 16-bit field, and name the glyph."""

import numpy as np

from ..errors import VMetricsError
from ..model.arrays import Ints
from ..model.glyphs import Glyphs
from ..model.headers import Extremes, compute_extremes
from ..model.metrics import ResolvedMetrics


def require_vertical_fit(glyphs: Glyphs, metrics: ResolvedMetrics) -> None:
    """Raise an error that names a glyph whose values do not fit their fields."""
    require_fit(metrics.origin, "vertical origin", glyphs, signed=True)
    bearing = metrics.origin - glyphs.bounds.y_max
    checked_extremes(glyphs, metrics.advance, bearing, glyphs.bounds.height, "top", "bottom")


def checked_extremes(
    glyphs: Glyphs, advance: Ints, bearing: Ints, ink_size: Ints, leading: str, trailing: str
) -> Extremes:
    """The header's computed fields, once every value is known to fit."""
    inked = glyphs.bounds.inked
    require_fit(advance, "advance", glyphs, signed=False)
    require_fit(bearing, f"{leading} side bearing", glyphs, signed=True)
    extremes = compute_extremes(advance, bearing, ink_size, inked)
    extent = bearing + ink_size
    for extreme, what, values in (
        (extremes.min_trailing_bearing, f"{trailing} side bearing", advance - extent),
        (extremes.max_extent, "extent", extent),
    ):
        require_fit(values * (inked & (values == extreme)), what, glyphs, signed=True)
    return extremes


def require_fit(values: Ints, what: str, glyphs: Glyphs, *, signed: bool) -> None:
    """Refuse, by glyph, a value that a 16-bit field cannot hold."""
    low, high = (-0x8000, 0x7FFF) if signed else (0, 0xFFFF)
    outside = np.flatnonzero((values < low) | (values > high))
    if len(outside):
        raise VMetricsError(
            f"{glyphs.first_of(outside)}: {what} {values[outside[0]]} does not fit the range "
            f"{low} to {high}; correct the glyph's metrics or its outline"
        )
