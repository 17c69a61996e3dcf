"""Everything that the rules know about one compiled face."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Ints, Mask
from .em_box import LineMetrics
from .glyphs import Bounds, Glyphs
from .headers import Hhea
from .letter_ink import LetterInk, sample_step
from .stored_metrics import StoredMetrics
from .variations import Variations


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
    color_ink: Bounds | None = None  # of the colour glyphs that have no outline of their own
    family_ink: LetterInk | None = None  # of all fonts of its family in the same call

    @cached_property
    def letter_ink(self) -> LetterInk:
        """The ink that the em-box must hold: the family's, or that of all the font's masters."""
        own = self.glyphs.letter_ink
        if self.family_ink is not None:
            return self.family_ink
        if self.variations is None or not len(own):
            return own
        ids = self.letter_sample
        ideograph = self.glyphs.classes.ideograph[ids]
        default = self.glyphs.bounds
        masters = (self.variations.measure(ids, at.coordinates) for at in self.variations.masters)
        return LetterInk.pooled(
            [
                LetterInk(default.y_min[ids], default.y_max[ids], ideograph),
                *(LetterInk(bounds.y_min, bounds.y_max, ideograph) for bounds in masters),
            ]
        )

    @property
    def letter_sample(self) -> Ints:
        """The letters that are measured at the other locations of a variable font."""
        ids = np.flatnonzero(self.glyphs.letters)
        return ids[:: sample_step(len(ids))]

    @cached_property
    def bearing_top(self) -> Ints:
        """The y that each top side bearing is measured from.

        Chromium adds the bearing to the top of a colour glyph's colour ink. A CFF font can follow
        that, because HarfBuzz takes its origins from VORG.
        """
        top = self.glyphs.bounds.y_max
        return top + self.color_ink.y_max if self.is_cff and self.color_ink else top

    @property
    def has_vorg_by_right(self) -> bool:
        """Whether VORG belongs in this font: it has CFF outlines, or its origins vary by VORG."""
        return self.is_cff or bool(
            self.stored.vorg and self.variations and self.variations.needs_vorg
        )

    @property
    def bounds_tolerance(self) -> int:
        """How far a stored value may lie from ours: tools round CFF bounds in different ways."""
        return int(self.is_cff)
