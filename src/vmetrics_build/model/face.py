"""Everything that the rules know about one compiled face."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .arrays import Ints, Mask
from .em_box import EmBoxBasis, LineMetrics
from .glyphs import Glyphs
from .headers import Hhea
from .stored_metrics import StoredMetrics


@dataclass(frozen=True, eq=False)
class FlaggedComposites:
    """The composites that have the USE_MY_METRICS flag, each with the flagged component."""

    composite: Ints
    component: Ints
    needed_for_width: Mask  # clearing the flag would change horizontal metrics
    varies_differently: Mask  # the two have different vertical deltas

    def without(self, cleared: Ints) -> FlaggedComposites:
        """Return the same, less the composites whose flag was cleared."""
        kept = ~np.isin(self.composite, cleared, kind="table")
        return FlaggedComposites(
            self.composite[kept],
            self.component[kept],
            self.needed_for_width[kept],
            self.varies_differently[kept],
        )


@dataclass(frozen=True, eq=False)
class HorizontalMetrics:
    """What hhea, hmtx, head and post store."""

    hhea: Hhea
    advance: Ints
    bearing: Ints
    box: tuple[int, ...]  # head's xMin, yMin, xMax, yMax
    italic_angle: float | None


class Variations(Protocol):
    """What varies across a variable font's design space. Asked glyph by glyph, as it is slow."""

    def advances_vary(self, glyphs: Ints) -> Mask:
        """Say whether each glyph's advance height varies."""

    def origins_vary(self, glyphs: Ints) -> Mask:
        """Say whether each glyph's vertical origin varies."""

    def widths_vary(self, glyphs: Ints) -> Mask:
        """Say whether each glyph's advance width varies."""

    def em_box_varies(self, basis: EmBoxBasis) -> bool:
        """Say whether the values that the em-box is based on vary."""


@dataclass(frozen=True, eq=False)
class Face:
    """One font, or one member of a collection. `variations` is None if it is static."""

    glyphs: Glyphs
    line_metrics: LineMetrics
    is_cff: bool
    stored: StoredMetrics
    horizontal: HorizontalMetrics
    flagged_composites: FlaggedComposites
    variations: Variations | None

    @property
    def bounds_tolerance(self) -> int:
        """How far a stored value may lie from ours: tools round CFF bounds in different ways."""
        return int(self.is_cff)
