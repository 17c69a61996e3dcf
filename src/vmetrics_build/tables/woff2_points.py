"""The points of simple glyphs in a WOFF2 file, which stores each as a flag and 1 to 4 bytes.

https://www.w3.org/TR/WOFF2/#triplet_decoding
"""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints
from .binary import Octets

_OFF_CURVE = 0x80
_BATCH = 1 << 15  # points decoded at a time, to stay in the cache
_WORD_BITS = 32


class Points(NamedTuple):
    """The points of some glyphs, one glyph after another."""

    on_curve: Octets
    deltas: NDArray[np.int16]  # a row for x and one for y, big-endian as in glyf
    boxes: Ints  # for each glyph: xMin, yMin, xMax and yMax


def _triplet_encodings() -> Ints:
    """The specification's table, twice: the top bit of a flag does not affect the coordinates."""
    signs = (-1, 1)
    rows = [(0, 8, 0, base, 1, sign) for base, sign in product(range(0, 1280, 256), signs)]
    rows += [(8, 0, base, 0, sign, 1) for base, sign in product(range(0, 1280, 256), signs)]
    for bits, bases in ((4, (1, 17, 33, 49)), (8, (1, 257, 513)), (12, (0,)), (16, (0,))):
        for x_base, y_base, y_sign, x_sign in product(bases, bases, signs, signs):
            rows.append((bits, bits, x_base, y_base, x_sign, y_sign))
    return np.array(rows * 2).T


_BITS, _BASE, _SIGN = np.split(_triplet_encodings().astype(np.int32), 3)
_SIZE = (_BITS.sum(axis=0) // 8).astype(np.uint8)
_SHIFT = (_WORD_BITS - _BITS.cumsum(axis=0)).astype(np.int32)
_MASK = (1 << _BITS) - 1


def coordinate_sizes(flags: Octets, point_counts: Ints) -> Ints:
    """Return how many bytes the coordinates of each glyph take. Each has at least one point."""
    sizes = np.zeros(len(point_counts), np.int64)
    for glyphs, points, first in _batches(point_counts):
        sizes[glyphs] = np.add.reduceat(_SIZE.take(flags[points]), first, dtype=np.int32)
    return sizes


def decode_points(flags: Octets, coordinates: Octets, point_counts: Ints) -> Points:
    """Decode the points of glyphs that each have at least one."""
    deltas = np.empty((2, len(flags)), ">i2")
    boxes = np.empty((2, 2, len(point_counts)), np.int64)
    padded = np.concatenate((coordinates, np.zeros(_WORD_BITS // 8, np.uint8)))
    start = 0
    for glyphs, points, first in _batches(point_counts):
        flag = flags[points].astype(np.intp)
        size = _SIZE.take(flag)
        end = np.cumsum(size, dtype=np.intp)
        # The four bytes from every offset, of which a point uses the first few.
        words = np.ndarray(end[-1], ">i4", padded, start, (1,)).astype(np.int32).take(end - size)
        start += int(end[-1])
        for axis in range(2):
            delta = words >> _SHIFT[axis].take(flag)
            delta &= _MASK[axis].take(flag)
            delta += _BASE[axis].take(flag)
            delta *= _SIGN[axis].take(flag)
            deltas[axis, points] = delta
            position = np.cumsum(delta, dtype=np.int32)
            origin = position[first] - delta[first]
            boxes[0, axis, glyphs] = np.minimum.reduceat(position, first) - origin
            boxes[1, axis, glyphs] = np.maximum.reduceat(position, first) - origin
    return Points((flags < _OFF_CURVE).view(np.uint8), deltas, boxes.reshape(4, -1).T)


def _batches(point_counts: Ints) -> Iterator[tuple[slice, slice, Ints]]:
    """Yield some glyphs, their points, and where each glyph begins among those points."""
    end = np.cumsum(point_counts)
    start = end - point_counts
    firsts = np.flatnonzero(np.diff(start // _BATCH, prepend=-1)).tolist()
    for first, stop in pairwise([*firsts, len(start)]):
        glyphs = slice(first, stop)
        yield glyphs, slice(start[first], end[stop - 1]), start[glyphs] - start[first]
