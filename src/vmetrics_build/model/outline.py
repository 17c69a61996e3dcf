"""A glyph's contours, and the transformation that makes another glyph of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .arrays import round_half_up
from .variations import Coordinates, Region, region_scalar
from .varying import ZERO, Varying, through_masters

Floats: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = tuple[float, float, float, float]  # xx, xy, yx and yy, as fontTools has them

ON_CURVE = 0x01
IDENTITY: Matrix = (1, 0, 0, 1)


class Transformation(NamedTuple):
    """A matrix, and then a shift. Both may vary, as when only one master is slanted."""

    matrix: Matrix = IDENTITY
    right: Varying = ZERO
    up: Varying = ZERO
    matrix_deltas: tuple[tuple[Region, Matrix], ...] = ()

    @classmethod
    def of_values(cls, values: Sequence[Varying]) -> Transformation:
        """Return the transformation with six values, in the order of `at`."""
        xx, xy, yx, yy, right, up = values
        regions = {**xx.deltas, **xy.deltas, **yx.deltas, **yy.deltas}
        deltas = tuple(
            (region, (xx.delta(region), xy.delta(region), yx.delta(region), yy.delta(region)))
            for region in regions
        )
        return cls((xx.default, xy.default, yx.default, yy.default), right, up, deltas)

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
        regions = {**x.deltas, **y.deltas}
        deltas = {region: np.array([[x.delta(region), y.delta(region)]]) for region in regions}
        point = Outline(np.array([[x.default, y.default]], float), [ON_CURVE], [1], deltas)
        box = point.transformed(self).box
        return box.left, box.bottom

    def matrix_at(self, coordinates: Coordinates) -> Floats:
        """Return the matrix at a normalised location, as rows by which points are multiplied."""
        matrix = np.array(self.matrix, float)
        for region, deltas in self.matrix_deltas:
            matrix += region_scalar(region, coordinates) * np.array(deltas)
        return matrix.reshape(2, 2)

    def at(self, coordinates: Coordinates) -> tuple[float, ...]:
        """Return the six numbers of a fontTools `Transform` for a normalised location."""
        matrix = self.matrix_at(coordinates).ravel().tolist()
        return *matrix, self.right.at(coordinates), self.up.at(coordinates)


class Edges(NamedTuple):
    """The edges of some ink at one location."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Floats) -> Edges:
        """Return the box around some points."""
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def x_centre(self) -> float:
        """Halfway between the left and the right edge."""
        return (self.left + self.right) / 2

    @property
    def y_centre(self) -> float:
        """Halfway between the bottom and the top edge."""
        return (self.bottom + self.top) / 2


class Box(NamedTuple):
    """The edges of some ink. Each follows the point that is outermost at the default location."""

    left: Varying
    bottom: Varying
    right: Varying
    top: Varying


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
    def is_polygon(self) -> bool:
        """Whether it has no curves."""
        return all(flag & ON_CURVE for flag in self.flags)

    @property
    def box(self) -> Box:
        """The box around all points."""
        (left, bottom), (right, top) = self.points.argmin(axis=0), self.points.argmax(axis=0)
        return Box(*map(self._coordinate, (left, bottom, right, top), (0, 1, 0, 1)))

    def points_at(self, coordinates: Coordinates) -> Floats:
        """Return the points at a normalised location."""
        points = self.points
        for region, moves in self.deltas.items():
            points = points + region_scalar(region, coordinates) * moves
        return points

    def reversed(self) -> Outline:
        """Return the outline with each contour running the other way, as a mirrored one needs."""
        order = [point for contour in self.contours for point in contour[::-1]]
        deltas = {region: moves[order] for region, moves in self.deltas.items()}
        return Outline(
            self.points[order], [self.flags[point] for point in order], self.ends, deltas
        )

    def transformed(self, transformation: Transformation) -> Outline:
        """Return the outline after a transformation. Its contours keep their direction."""
        matrix, right, up, matrix_deltas = transformation
        linear = np.reshape(matrix, (2, 2))
        points = self.points @ linear + (right.default, up.default)
        deltas = {}
        for region in {**self.deltas, **right.deltas, **up.deltas}:
            moves = self.deltas.get(region, np.zeros_like(points))
            deltas[region] = moves @ linear + (right.delta(region), up.delta(region))
        if matrix_deltas:

            def further_moves(coordinates: Coordinates) -> Floats:
                difference = transformation.matrix_at(coordinates) - linear
                return np.asarray(self.points_at(coordinates) @ difference)

            regions = [*dict(matrix_deltas), *self.deltas]
            for region, moves in through_masters(regions, further_moves)[1].items():
                deltas[region] = deltas.get(region, 0) + moves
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
