"""Turn or move a horizontal outline into a vertical form.

Every length here is a vector: its value at the default location, and then its delta in each region.
Turning and moving are linear, so a form is right wherever its original is.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints, round_half_up
from ..model.face import Face
from ..model.variations import Region, Variations, region_scalar
from ..rules.vertical_orientation import MARKS, MIRRORED, MOVED, SMALL_KANA, Letters

Floats: TypeAlias = NDArray[np.float64]

ON_CURVE = 0x01
_KANA_SHIFT = 0.11  # of the letters' width and height
_TOP_MARGIN = 0.04  # above a stop. A comma's tail may touch the em-box, but its head should not.
_SAME_WIDTH = 0.05  # of the letters' width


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

    def reversed(self) -> "Outline":
        """Return the outline with each contour running the other way, as a mirrored one needs."""
        order = [point for contour in self.contours for point in contour[::-1]]
        deltas = {region: moves[order] for region, moves in self.deltas.items()}
        return Outline(self.points[order], [self.flags[at] for at in order], self.ends, deltas)


class NewGlyph(NamedTuple):
    """A form that was made. Each value is a vector over the regions of its outline."""

    outline: Outline
    original: int
    width: Ints
    advance: Ints
    origin: Ints

    @property
    def edges(self) -> Ints:
        """The vectors of the leftmost, lowest, rightmost and highest point's coordinate."""
        stacked = np.stack([self.outline.points, *self.outline.deltas.values()])
        (left, right), (bottom, top) = map(_extremes, stacked.transpose(2, 0, 1))
        return round_half_up(np.array([left, bottom, right, top]))

    @property
    def identity(self) -> tuple[object, ...]:
        """A key that is the same for equal glyphs."""
        outline = self.outline
        arrays = (outline.points, *outline.deltas.values(), self.width, self.advance, self.origin)
        return self.original, *outline.deltas, *(each.tobytes() for each in arrays)


class _Grid(NamedTuple):
    """The em-box's height and centre, and the letters' width and cell."""

    width: Floats
    height: Floats
    centre: Floats
    advance: Floats
    origin: Floats


def make_form(
    character: str,
    glyph: int,
    outline: Outline,
    face: Face,
    letters: Letters,
) -> NewGlyph:
    """Return the vertical form of a character, whose horizontal glyph has this outline."""
    width = face.glyphs.width[glyph]
    own_width, *of_letters = _metric_deltas(glyph, letters.model, face.variations)
    regions = list(
        dict.fromkeys(r for each in (outline.deltas, own_width, *of_letters) for r in each)
    )

    def vector(default: float, deltas: Mapping[Region, int]) -> Floats:
        return np.array([default, *(deltas.get(region, 0) for region in regions)], float)

    column, advance, origin = map(vector, (letters.width, *letters.cell), of_letters)
    em_box = letters.em_box
    height = vector(em_box.height, of_letters[1])
    centre = origin - advance / 2
    centre[0] = (em_box.top + em_box.bottom) / 2
    grid = _Grid(column, height, centre, advance, origin)

    still = np.zeros_like(outline.points)
    stacked = np.stack([outline.points, *(outline.deltas.get(region, still) for region in regions)])
    x, y = stacked.transpose(2, 0, 1)
    if character in MOVED:
        right, up = _shift(character, x, y, vector(width, own_width), grid, regions)
        x, y = x + right[:, None], y + up[:, None]
    else:
        top, advance, origin = _turned_cell(vector(width, own_width), grid)
        across = (y - centre[:, None]) * (-1 if character in MIRRORED else 1)
        x, y = across + column[:, None] / 2, top[:, None] - x

    points, *deltas = round_half_up(np.stack((x, y), axis=2)).astype(float)
    made = Outline(points, outline.flags, outline.ends, dict(zip(regions, deltas, strict=True)))
    made = made.reversed() if character in MIRRORED else made
    return NewGlyph(made, glyph, *map(round_half_up, (column, advance, origin)))


def _metric_deltas(
    glyph: int, letter: int | None, variations: Variations | None
) -> list[dict[Region, int]]:
    """Return the deltas of the glyph's width, and of the letter's width, advance and origin."""
    if variations is None:
        return [{}] * 4
    of_letter = (each.of(letter) for each in (variations.width, *variations.vertical))
    return [variations.width.of(glyph), *of_letter]


def _turned_cell(width: Floats, grid: _Grid) -> tuple[Floats, Floats, Floats]:
    """Return where the left edge of a turned glyph comes to lie, and its advance and origin."""
    longest = max(grid.width[0], grid.height[0])
    if (1 - _SAME_WIDTH) * grid.width[0] <= width[0] <= (1 + _SAME_WIDTH) * longest or not width[0]:
        return grid.centre + width / 2, grid.advance, grid.origin
    # A proportional glyph hangs from the top, and sits as high in its cell as the letters do.
    top = grid.centre + grid.height / 2
    return top, width, grid.origin - (grid.advance - grid.height) / 2


def _shift(
    character: str, x: Floats, y: Floats, width: Floats, grid: _Grid, regions: list[Region]
) -> tuple[Floats, Floats]:
    """Return how far a stop, a mark or a small kana moves to the right, and how far up."""
    (left, right), (bottom, top) = _extremes(x), _extremes(y)
    room_right, room_above = grid.width - right, grid.centre + grid.height / 2 - top
    if character in SMALL_KANA:
        centred = (grid.width - width) / 2
        across = _at_most(_KANA_SHIFT * grid.width, room_right - centred, regions)
        up = _at_most(_KANA_SHIFT * grid.height, room_above, regions)
        return centred + across * (across[0] > 0), up * (up[0] > 0)
    # The ink gets the same distance from the opposite edges.
    across, up = grid.width - left - right, 2 * grid.centre - bottom - top
    across = _at_most(across * (across[0] > 0), room_right, regions)
    if character in MARKS or up[0] <= 0:
        return across, 0 * up
    return across, _at_most(up, room_above - _TOP_MARGIN * grid.height, regions)


def _extremes(coordinates: Floats) -> tuple[Floats, Floats]:
    """Return the vectors of the points that are lowest and highest at the default location."""
    return coordinates[:, coordinates[0].argmin()], coordinates[:, coordinates[0].argmax()]


def _at_most(wanted: Floats, room: Floats, regions: list[Region]) -> Floats:
    """Return the wanted shift; or, if it is too long at some master, one that follows the room."""
    if min(_at_masters(room - wanted, regions)) >= 0:
        return wanted
    following = room.copy()
    following[0] = min(wanted[0], room[0])
    return following


def _at_masters(vector: Floats, regions: list[Region]) -> Iterable[float]:
    yield vector[0]
    for master in regions:
        peak = tuple(at for _, at, _ in master)
        yield float(vector @ [1, *(region_scalar(region, peak) for region in regions)])
