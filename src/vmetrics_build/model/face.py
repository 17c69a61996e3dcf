"""Everything that the rules know about one compiled face."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Ints, Mask, OptionalInts, is_set, round_half_up, unset
from .em_box import Cell, LineMetrics
from .glyphs import Bounds, Glyphs
from .headers import Hhea, Vhea
from .languages import LanguageClues
from .letter_ink import LetterInk, stored_cell
from .metrics import PartialMetrics
from .variations import Location, Variations, advances_at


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


class FamilyTraits(NamedTuple):
    """What the fonts of one family in the same call say together."""

    ink: LetterInk | None
    clues: LanguageClues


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
    family_clues: LanguageClues | None = None  # the same, for the guess of its language

    @cached_property
    def letter_ink(self) -> LetterInk:
        """The ink that the em-box must hold: the family's, or that of all the font's masters."""
        own = self.glyphs.letter_ink
        if self.family_ink:  # which is empty if only a face of another family maps our letters
            return self.family_ink
        if self.variations is None or not len(own):
            return own
        sample, glyphs = self.glyphs.classes.letter_sample, self.glyphs
        boxes = glyphs.bounds.take(sample.ids), *self.variations.measure_masters(sample.ids)
        return LetterInk.pooled([sample.ink(glyphs.width[sample.ids], bounds) for bounds in boxes])

    @cached_property
    def letters_cell(self) -> Cell | None:
        """The cell that most letters store: the family's, or the font's own."""
        if self.family_ink:
            return self.family_ink.cell
        letters, stored = self.glyphs.letters, self.stored.values
        return stored_cell(stored.advance[letters], stored.origin[letters])

    def at(self, location: Location, measured: Ints) -> Face:
        """Return a static face with the values at a location.

        Only the `measured` glyphs get their boxes there, and only those count as letters.
        """
        assert self.variations
        variations, at, glyphs, stored = (
            self.variations,
            location.coordinates,
            self.glyphs,
            self.stored,
        )
        glyphs = glyphs.with_ink(measured, variations.measure(measured, at))
        values = replace(
            stored.values,
            advance=advances_at(stored.values.advance, variations.vertical.advance, at),
            origin=stored.values.origin + round_half_up(variations.vertical.origin.at(at)),
        )
        width = advances_at(glyphs.width, variations.width, at).astype(np.int64)
        taken = glyphs.classes.vert_reduction + round_half_up(variations.vert_reduction.at(at))
        classes = replace(glyphs.classes, vert_reduction=taken)
        # A left side bearing follows the left edge of its outline.
        bearing = self.horizontal.bearing + glyphs.bounds.x_min - self.glyphs.bounds.x_min
        return replace(
            self,
            horizontal=replace(self.horizontal, bearing=bearing),
            glyphs=replace(glyphs, width=width, classes=classes),
            stored=replace(
                stored, values=values, top_side_bearing=values.origin - glyphs.bounds.y_max
            ),
            variations=None,
            family_ink=self.letter_ink,
        )

    @cached_property
    def bearing_top(self) -> Ints:
        """The y that each top side bearing is measured from.

        Chromium adds the bearing to the top of a colour glyph's colour ink. A CFF font can follow
        that, because HarfBuzz takes its origins from VORG.
        """
        top = self.glyphs.bounds.y_max
        return top + self.color_ink.y_max if self.is_cff and self.color_ink else top

    @property
    def line_heights(self) -> tuple[int, int]:
        """The advances that tools fall back on: the spans of the sTypo lines and of hhea's."""
        hhea = self.horizontal.hhea
        return self.line_metrics.fallback.advance, hhea.ascender - hhea.descender

    @property
    def uses_vorg(self) -> bool:
        """Whether VORG belongs in this font: it has CFF outlines, or its origins vary by VORG."""
        return self.is_cff or bool(
            self.stored.vorg and self.variations and self.variations.needs_vorg
        )

    @property
    def bounds_tolerance(self) -> int:
        """How far a stored value may lie from ours: tools round CFF bounds in different ways."""
        return int(self.is_cff)


@dataclass(frozen=True, eq=False)
class Vorg:
    """Every glyph's origin according to VORG, and what is wrong with the table."""

    origin: OptionalInts
    faults: tuple[str, ...]


VERTICAL_TABLES = ("vhea", "vmtx", "VORG", "VVAR")


@dataclass(frozen=True, eq=False)
class StoredMetrics:
    """What a face's vertical tables hold, as far as they can be read."""

    sizes: dict[str, int]  # in bytes, of those vertical tables that the face has
    vhea: Vhea | None
    top_side_bearing: OptionalInts
    vorg: Vorg | None
    values: PartialMetrics
    fits_glyph_count: bool  # vhea and vmtx both exist, and have the right sizes

    @property
    def is_complete(self) -> bool:
        """Whether every glyph has a record. A glyph that was added in memory has none."""
        return self.fits_glyph_count and bool(is_set(self.values.advance).all())

    def with_blank_glyphs(self, count: int) -> StoredMetrics:
        """Return the same, for a face that has gained glyphs for which nothing is stored."""

        def longer(values: OptionalInts) -> OptionalInts:
            return np.append(values, unset(count))

        advance, origin = longer(self.values.advance), longer(self.values.origin)
        return replace(
            self,
            top_side_bearing=longer(self.top_side_bearing),
            vorg=self.vorg and replace(self.vorg, origin=longer(self.vorg.origin)),
            values=replace(self.values, advance=advance, origin=origin),
        )
