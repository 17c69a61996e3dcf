"""A length that may vary across a variable font's design space."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .arrays import round_half_up
from .variations import Coordinates, Deltas, Region, region_scalar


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


def deltas_with(old: Deltas, values: Sequence[Varying]) -> Deltas:
    """Return the deltas of a font that has gained a glyph for each of these values."""
    parts = [(region, glyphs, deltas) for region, (glyphs, deltas) in old.by_region.items()]
    for glyph, value in enumerate(values, old.glyph_count):
        for region, delta in value.rounded().deltas.items():
            parts.append((region, np.array([glyph]), np.array([delta], np.int64)))
    return Deltas.summing(old.glyph_count + len(values), parts)
