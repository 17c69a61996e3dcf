"""How metrics change across a variable font's design space.

https://learn.microsoft.com/typography/opentype/spec/otvaroverview
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Mask, OptionalInts, round_half_up
from .em_box import EmBoxBasis
from .glyphs import Bounds

Coordinates: TypeAlias = tuple[float, ...]  # normalised, one for each axis of fvar
Region: TypeAlias = tuple[tuple[float, float, float], ...]  # start, peak and end on each axis

DELTA_ROUNDING = 2  # units by which two tables may differ when each has rounded its own deltas


class Location(NamedTuple):
    """A place in the design space."""

    label: str  # in the user's units, as `--location` takes it: "wght=700"
    coordinates: Coordinates


@dataclass(frozen=True, eq=False)
class Deltas:
    """How one value of every glyph varies: for each region, some glyph IDs and their deltas."""

    glyph_count: int
    by_region: Mapping[Region, tuple[Ints, Ints]] = field(default_factory=dict)

    @classmethod
    def summing(cls, glyph_count: int, parts: Iterable[tuple[Region, Ints, Ints]]) -> Deltas:
        """Add up (region, glyph IDs, deltas) parts, and leave out the zeros."""
        grouped: dict[Region, list[tuple[Ints, Ints]]] = {}
        for region, glyphs, deltas in parts:
            if deltas.any():
                grouped.setdefault(region, []).append((glyphs, deltas))
        by_region = {}
        for region, pieces in grouped.items():
            glyphs, deltas = map(np.concatenate, zip(*pieces, strict=True))
            total = np.bincount(glyphs, deltas).astype(np.int64)
            if len(moving := np.flatnonzero(total)):
                by_region[region] = moving, total[moving]
        return cls(glyph_count, by_region)

    def __bool__(self) -> bool:
        return bool(self.by_region)

    @property
    def varying(self) -> Mask:
        """The glyphs that have a delta."""
        varying = np.zeros(self.glyph_count, bool)
        for glyphs, _ in self.by_region.values():
            varying[glyphs] = True
        return varying

    @property
    def peaks(self) -> list[Coordinates]:
        """Where each region has its full effect. These are the masters."""
        return [tuple(peak for _, peak, _ in region) for region in self.by_region]

    def of(self, glyph: int | None) -> dict[Region, int]:
        """Return one glyph's delta in each region where it has one."""
        of_glyph = {}
        for region, (glyphs, deltas) in self.by_region.items():
            matching = deltas[glyphs == glyph]
            if len(matching):
                of_glyph[region] = int(matching[0])
        return of_glyph

    def at(self, coordinates: Coordinates) -> NDArray[np.float64]:
        """Return how far each glyph's value is from its default at a location."""
        total = np.zeros(self.glyph_count)
        for region, (glyphs, deltas) in self.by_region.items():
            if scalar := region_scalar(region, coordinates):
                total[glyphs] += scalar * deltas
        return total

    def replacing(self, which: Mask, other: Deltas) -> Deltas:
        """Return these deltas, with those of `other` for some glyphs."""
        parts = (
            (region, glyphs, deltas * taken[glyphs])
            for source, taken in ((self, ~which), (other, which))
            for region, (glyphs, deltas) in source.by_region.items()
        )
        return Deltas.summing(self.glyph_count, parts)

    def differs_from(self, other: Deltas, tolerance: float = 0) -> Mask:
        """Return the glyphs for which the two give different values at some master."""
        different = np.zeros(self.glyph_count, bool)
        for peak in {*self.peaks, *other.peaks}:
            different |= abs(self.at(peak) - other.at(peak)) > tolerance
        return different

    def differs_between(self, glyphs: Ints, others: Ints) -> Mask:
        """Say of each pair of glyphs whether their deltas differ."""
        different = np.zeros(len(glyphs), bool)
        if not len(glyphs):
            return different
        for moving, deltas in self.by_region.values():
            every = np.zeros(self.glyph_count, np.int64)
            every[moving] = deltas
            different |= every[glyphs] != every[others]
        return different


class VerticalDeltas(NamedTuple):
    """How advance heights and vertical origins vary."""

    advance: Deltas
    origin: Deltas


def advances_at(
    default: OptionalInts | Ints, deltas: Deltas, coordinates: Coordinates
) -> OptionalInts:
    """Return advances at a location. What rounding leaves of an advance of 0 counts as 0."""
    change = round_half_up(deltas.at(coordinates))
    advance: OptionalInts = (default + change).astype(float)
    advance[(change != 0) & (advance <= DELTA_ROUNDING)] = 0
    return advance


def region_scalar(region: Region, coordinates: Coordinates) -> float:
    """Return the share of a region's deltas that applies at a location."""
    scalar = 1.0
    for (start, peak, end), value in zip(region, coordinates, strict=False):
        if peak in (0, value) or not start <= peak <= end or start < 0 < end:
            continue
        if not start < value < end:
            return 0.0
        scalar *= (value - start) / (peak - start) if value < peak else (end - value) / (end - peak)
    return scalar


class Variations(Protocol):
    """What varies in a compiled variable font."""

    @property
    def vertical(self) -> VerticalDeltas:
        """The deltas that the font means: gvar's where it has them, and otherwise VVAR's."""

    @property
    def in_gvar(self) -> VerticalDeltas | None:
        """The deltas of the vertical phantom points, or None without gvar."""

    @property
    def vvar_advance(self) -> Deltas | None:
        """The deltas of the advances in VVAR, or None without that table."""

    @property
    def needs_vorg(self) -> bool:
        """Whether some origin varies only as long as the font has VORG."""

    @property
    def width(self) -> Deltas:
        """The deltas of the advance widths."""

    @property
    def vert_reduction(self) -> Deltas:
        """The deltas of the advance that the `vert` feature in GPOS takes off."""

    @property
    def default_location(self) -> Location:
        """The location at which every axis has its default value."""

    @property
    def masters(self) -> list[Location]:
        """The masters and the ends of the axes, without the default location."""

    @property
    def locations(self) -> list[Location]:
        """`masters`, and the named instances."""

    @property
    def outline_masters(self) -> list[Coordinates]:
        """`masters`, and the other places at which outlines have one."""

    def measure(self, glyphs: Ints, coordinates: Coordinates) -> Bounds:
        """Return the ink boxes of some glyphs at a location."""

    def measure_masters(self, glyphs: Ints) -> list[Bounds]:
        """Return the ink boxes of some glyphs at each of `masters`."""

    def em_box_varies(self, basis: EmBoxBasis) -> bool:
        """Say whether an em-box with this basis would be another one at some location."""
