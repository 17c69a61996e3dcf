"""A length that may vary across a variable font's design space."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import round_half_up
from .em_box import Cell
from .variations import Coordinates, Deltas, Region, VerticalDeltas, region_scalar


@dataclass(frozen=True)
class Varying:
    """A value at the default location, and its delta in each region.

    Sums and multiples of these are right at every location, so a static font and a variable one
    share one calculation.
    """

    default: float
    deltas: Mapping[Region, float] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.default, frozenset(self.deltas.items())))

    def __bool__(self) -> bool:
        return bool(self.default) or any(self.deltas.values())

    def __add__(self, other: Varying | float) -> Varying:
        if not isinstance(other, Varying):
            return Varying(self.default + other, self.deltas)
        regions = {**self.deltas, **other.deltas}
        sums = {region: self.delta(region) + other.delta(region) for region in regions}
        return Varying(self.default + other.default, sums)

    def __mul__(self, factor: float) -> Varying:
        deltas = {region: delta * factor for region, delta in self.deltas.items()}
        return Varying(self.default * factor, deltas)

    def __neg__(self) -> Varying:
        return self * -1

    def __sub__(self, other: Varying | float) -> Varying:
        return self + -other

    def __truediv__(self, divisor: float) -> Varying:
        return self * (1 / divisor)

    def delta(self, region: Region) -> float:
        """Return the delta in one region."""
        return self.deltas.get(region, 0)

    def at(self, coordinates: Coordinates) -> float:
        """Return the value at a normalised location."""
        shares = (
            region_scalar(region, coordinates) * delta for region, delta in self.deltas.items()
        )
        return self.default + sum(shares)

    def at_masters(self) -> Iterator[float]:
        """Yield the value at the default location, and wherever a region has its full effect."""
        yield self.default
        for region in self.deltas:
            yield self.at(tuple(peak for _, peak, _ in region))

    def starting_at(self, default: float) -> Varying:
        """Return a value that varies as this one does, from another default."""
        return Varying(default, self.deltas)

    def rounded(self) -> Varying:
        """Return the value in whole units, without the deltas that are 0."""
        deltas = {region: round_half_up(delta) for region, delta in self.deltas.items()}
        nonzero = {region: delta for region, delta in deltas.items() if delta}
        return Varying(round_half_up(self.default), nonzero)


ZERO = Varying(0)


class VaryingCell(NamedTuple):
    """A glyph's cell at all locations."""

    advance: Varying
    origin: Varying


def varying_cell(cell: Cell, deltas: VerticalDeltas | None, glyph: int | None) -> VaryingCell:
    """Return a cell that varies as the cell of this glyph does."""
    if deltas is None:
        return VaryingCell(Varying(cell.advance), Varying(cell.origin))
    advance = Varying(cell.advance, deltas.advance.of(glyph))
    return VaryingCell(advance, Varying(cell.origin, deltas.origin.of(glyph)))


def through_masters(
    regions: Iterable[Region], compute: Callable[[Coordinates], ArrayLike]
) -> tuple[NDArray[np.float64], dict[Region, NDArray[np.float64]]]:
    """Compute some numbers at each master, and return their defaults and their deltas.

    The masters are the default location and the peaks of `regions`. This serves a calculation
    that is more than a sum, such as a product or a choice.
    """
    by_peak = {tuple(peak for _, peak, _ in region): region for region in regions}
    axis_count = max(map(len, by_peak), default=0)
    default = np.array(compute((0.0,) * axis_count), float)
    if not by_peak:
        return default, {}
    changes = np.array([np.ravel(compute(peak) - default) for peak in by_peak])
    scalars = [[region_scalar(region, peak) for region in by_peak.values()] for peak in by_peak]
    deltas = np.linalg.lstsq(scalars, changes, rcond=None)[0].round(6)
    return default, dict(zip(by_peak.values(), deltas.reshape(-1, *default.shape), strict=True))


def varying_through_masters(
    regions: Iterable[Region], compute: Callable[[Coordinates], Sequence[float]]
) -> list[Varying]:
    """Return what `through_masters` does, as one `Varying` for each of the numbers."""
    defaults, deltas = through_masters(regions, compute)
    return [
        Varying(default, {region: row.item(index) for region, row in deltas.items() if row[index]})
        for index, default in enumerate(defaults.tolist())
    ]


def deltas_with(old: Deltas, glyph_count: int, values: Mapping[int, Varying]) -> Deltas:
    """Return the deltas of a font in which some glyphs, old or new, have these values."""
    parts = []
    for region, (glyphs, deltas) in old.by_region.items():
        is_kept = ~np.isin(glyphs, list(values))
        parts.append((region, glyphs[is_kept], deltas[is_kept]))
    for glyph, value in values.items():
        for region, delta in value.rounded().deltas.items():
            parts.append((region, np.array([glyph]), np.array([delta], np.int64)))
    return Deltas.summing(glyph_count, parts)
