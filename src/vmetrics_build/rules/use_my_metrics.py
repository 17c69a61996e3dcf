"""USE_MY_METRICS: engines give a flagged composite its component's metrics, on both axes.

https://learn.microsoft.com/typography/opentype/spec/glyf#composite-glyph-description
https://github.com/harfbuzz/harfbuzz/blob/main/src/OT/glyf/Glyph.hh
https://gitlab.freedesktop.org/freetype/freetype/-/blob/master/src/truetype/ttgload.c
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..model.arrays import Ints, Mask
from ..model.face import FlaggedComposites


@dataclass(frozen=True, eq=False)
class FlagConflicts:
    """The composites whose flag gives them vertical metrics other than their own."""

    clearable: Ints
    needed_for_width: Ints
    advance: Ints  # what engines use, for every glyph
    origin: Ints


def changes_width_if_cleared(
    composite: Ints, component: Ints, width: Ints, left_edge: Ints
) -> Mask:
    """Say of each composite whether clearing its flag would change its horizontal metrics."""
    source = _metrics_source(len(width), composite, component)[composite]
    needed_for_width: Mask = (width[source] != width[composite]) | (
        left_edge[source] != left_edge[composite]
    )
    return needed_for_width


def find_flag_conflicts(
    flagged_composites: FlaggedComposites, advance: Ints, origin: Ints
) -> FlagConflicts:
    """Compare each flagged composite's values with those that engines give it."""
    composite, component = flagged_composites.composite, flagged_composites.component
    needed_for_width = flagged_composites.needed_for_width
    # A component whose flag can be cleared keeps its own metrics. Only the others pass any on.
    source = _metrics_source(
        len(advance), composite[needed_for_width], component[needed_for_width]
    )[component]
    conflict = (advance[source] != advance[composite]) | (origin[source] != origin[composite])
    conflict |= flagged_composites.varies_differently
    used = _metrics_source(len(advance), composite, component)
    return FlagConflicts(
        np.sort(composite[conflict & ~needed_for_width]),
        np.sort(composite[conflict & needed_for_width]),
        advance[used],
        origin[used],
    )


def _metrics_source(count: int, composite: Ints, component: Ints) -> Ints:
    """For each glyph, the one whose metrics it ends up with."""
    source = np.arange(count)
    source[composite] = component
    while ((further := source[source[composite]]) != source[composite]).any():
        source[composite] = further
    return source
