"""Vertical advances and origins, and where each one came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .arrays import Ints, Mask, OptionalInts, unset
from .em_box import BaseAxes, Cell, EmBox
from .variations import VerticalDeltas

if TYPE_CHECKING:
    from .positioning import SourcePositioning


class Provenance(IntEnum):
    """Where a value came from; the lowest that has one wins."""

    OVERRIDES = 0
    FEATURES = 1
    SOURCE = 2
    FONT = 3
    DEFAULT = 4


@dataclass(frozen=True, eq=False)
class PartialMetrics:
    """The values that one provenance has. `header` is keyed by the fields of `Vhea`."""

    advance: OptionalInts
    origin: OptionalInts
    header: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def blank(cls, glyph_count: int) -> PartialMetrics:
        """Return no values at all."""
        return cls(unset(glyph_count), unset(glyph_count))

    def without(self, glyphs: Mask) -> PartialMetrics:
        """Return the same, with these glyphs' values unset."""
        return PartialMetrics(
            np.where(glyphs, np.nan, self.advance),
            np.where(glyphs, np.nan, self.origin),
            self.header,
        )


MetricsByProvenance: TypeAlias = Mapping[Provenance, PartialMetrics]


@dataclass(frozen=True, eq=False)
class ResolvedMetrics:
    """Every glyph's final advance and origin."""

    em_box: EmBox
    advance: Ints
    origin: Ints
    advance_from: Ints  # Provenance
    origin_from: Ints
    header: Mapping[str, int]
    rebased: int = 0  # how many glyphs
    notices: tuple[str, ...] = ()
    centred: Mask | None = None  # the glyphs that `--center-latin` placed

    @property
    def values(self) -> PartialMetrics:
        """A copy of the advances and origins, in which some can be unset."""
        return PartialMetrics(self.advance.astype(float), self.origin.astype(float))

    def cell_of(self, glyph: int) -> Cell:
        """Return one glyph's advance and origin."""
        return Cell(self.advance.item(glyph), self.origin.item(glyph))

    def differs_from(self, other: ResolvedMetrics) -> Mask:
        """Return the glyphs that have another cell there."""
        return np.asarray((self.advance != other.advance) | (self.origin != other.origin))

    def take(self, rows: Ints | slice) -> ResolvedMetrics:
        """Return the values of some glyphs."""
        taken = {name: getattr(self, name)[rows] for name in _FOR_EACH_GLYPH}
        return replace(self, **taken, centred=None)

    def followed_by(
        self, advance: Ints, origin: Ints, advance_from: Ints, origin_from: Ints
    ) -> ResolvedMetrics:
        """Return these values, and then those of some new glyphs."""
        return replace(
            self,
            advance=np.append(self.advance, advance),
            origin=np.append(self.origin, origin),
            advance_from=np.append(self.advance_from, advance_from),
            origin_from=np.append(self.origin_from, origin_from),
            centred=None if self.centred is None else np.pad(self.centred, (0, len(advance))),
        )

    def keeping(self, settled: ResolvedMetrics, which: Mask) -> ResolvedMetrics:
        """Return these values, but for some glyphs those that were settled earlier."""
        kept: dict[str, Any] = {
            name: np.where(which, getattr(settled, name), getattr(self, name))
            for name in _FOR_EACH_GLYPH
        }
        ours = False if self.centred is None else self.centred
        theirs = False if settled.centred is None else settled.centred
        return replace(
            self,
            **kept,
            header={**self.header, **settled.header},
            rebased=self.rebased + settled.rebased,
            notices=tuple(dict.fromkeys(settled.notices + self.notices)),
            centred=np.where(which, theirs, ours),
        )


_FOR_EACH_GLYPH = "advance", "origin", "advance_from", "origin_from"


@dataclass(frozen=True, eq=False)
class SourceValues:
    """What any kind of source gives one compiled font, by its glyph IDs.

    Attributes:
        metrics: The final values of the `settled` glyphs. Its header has only the fields of vhea
            that the source decides.
        overridden: The values of the overrides file, which may use the source's glyph names.
        unmatched: The glyphs that the source does not have.
        is_right_everywhere: Whether the source knows every location of a variable font.
        deltas: How the settled values vary, unless the font's own deltas say so already.
        names: Each glyph's name in the source, if that is no compiled font.
        positioning: The source's vertical kerning and anchors, if it has any that the font needs.
    """

    metrics: ResolvedMetrics
    settled: Mask
    overridden: PartialMetrics
    unmatched: Mask
    base: BaseAxes
    is_right_everywhere: bool
    deltas: VerticalDeltas | None = None
    names: Sequence[str | None] = ()
    positioning: SourcePositioning | None = None
