"""A glyph's contours, and the transformation that makes another glyph of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import round_half_up
from .variations import Coordinates, Region
from .varying import ZERO, Varying

Floats: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = tuple[float, float, float, float]  # xx, xy, yx and yy, as fontTools has them

ON_CURVE = 0x01
IDENTITY: Matrix = (1, 0, 0, 1)


class Transformation(NamedTuple):
    """A matrix that is the same at every location, and then a shift that may vary."""

    matrix: Matrix = IDENTITY
    right: Varying = ZERO
    up: Varying = ZERO

    @property
    def is_mirroring(self) -> bool:
        """Whether it changes the direction of contours, which must then be reversed."""
        xx, xy, yx, yy = self.matrix
        return xx * yy < xy * yx

    @property
    def is_turning(self) -> bool:
        """Whether what ran along a line runs down a column afterwards."""
        return self.matrix[0] == 0

    def of_point(self, x: Varying, y: Varying) -> tuple[Varying, Varying]:
        """Return where a point comes to lie."""
        xx, xy, yx, yy = self.matrix
        return x * xx + y * yx + self.right, x * xy + y * yy + self.up

    def at(self, coordinates: Coordinates) -> tuple[float, ...]:
        """Return the six numbers of a fontTools `Transform` for a normalised location."""
        return *self.matrix, self.right.at(coordinates), self.up.at(coordinates)


class Box(NamedTuple):
    """The edges of some ink. Each follows the point that is outermost at the default location."""

    left: Varying
    bottom: Varying
    right: Varying
    top: Varying

    @property
    def x_centre(self) -> Varying:
        """Halfway between the left and the right edge."""
        return (self.left + self.right) / 2

    @property
    def y_centre(self) -> Varying:
        """Halfway between the bottom and the top edge."""
        return (self.bottom + self.top) / 2


@dataclass(frozen=True, eq=False)
class Outline:
    """Plain contours, and how their points vary."""

    points: Floats  # a row of x and y for each
    flags: list[int]  # of each point, as in glyf
    ends: list[int]  # the index after each contour's last point
    deltas: Mapping[Region, Floats] = field(default_factory=dict)

    @property
    def contours(self) -> list[range]:
        """The indices of each contour's points."""
        return list(map(range, [0, *self.ends], self.ends))

    @property
    def box(self) -> Box:
        """The box around all points."""
        (left, bottom), (right, top) = self.points.argmin(axis=0), self.points.argmax(axis=0)
        return Box(*map(self._coordinate, (left, bottom, right, top), (0, 1, 0, 1)))

    def reversed(self) -> Outline:
        """Return the outline with each contour running the other way, as a mirrored one needs."""
        order = [point for contour in self.contours for point in contour[::-1]]
        deltas = {region: moves[order] for region, moves in self.deltas.items()}
        return Outline(
            self.points[order], [self.flags[point] for point in order], self.ends, deltas
        )

    def transformed(self, transformation: Transformation) -> Outline:
        """Return the outline after a transformation. Its contours keep their direction."""
        matrix, right, up = transformation
        linear = np.reshape(matrix, (2, 2))
        points = self.points @ linear + (right.default, up.default)
        deltas = {}
        for region in {**self.deltas, **right.deltas, **up.deltas}:
            moves = self.deltas.get(region, np.zeros_like(points))
            deltas[region] = moves @ linear + (right.delta(region), up.delta(region))
        outline = Outline(points, self.flags, self.ends, deltas)
        return outline.reversed() if transformation.is_mirroring else outline

    def rounded(self) -> Outline:
        """Return the outline in whole units."""
        deltas = {
            region: round_half_up(moves).astype(float) for region, moves in self.deltas.items()
        }
        return Outline(round_half_up(self.points).astype(float), self.flags, self.ends, deltas)

    def _coordinate(self, point: int, axis: int) -> Varying:
        deltas = {region: moves.item(point, axis) for region, moves in self.deltas.items()}
        return Varying(self.points.item(point, axis), deltas)


class NewGlyph(NamedTuple):
    """A glyph to append to a font, in whole units."""

    name: str  # it gets a number if the font has that name already
    outline: Outline
    original: int  # the glyph whose font DICT it shares, in a CFF font
    width: Varying
    advance: Varying
    origin: Varying
