"""The array types of the model, and small operations on them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
OptionalInts: TypeAlias = NDArray[np.float64]  # whole numbers, NaN where unset
Buffer: TypeAlias = bytes | memoryview
Tables: TypeAlias = Mapping[str, Buffer]
GlyphNamer: TypeAlias = Callable[[int], str]

NONE = -1  # in an array of glyph IDs or code points


def unset(count: int) -> OptionalInts:
    """Return an array in which no value is set."""
    return np.full(count, np.nan)


def is_set(values: OptionalInts | Ints) -> Mask:
    """Return which values are set."""
    return ~np.isnan(values)


@overload
def round_half_up(value: float) -> int: ...
@overload
def round_half_up(value: NDArray[np.float64]) -> Ints: ...
def round_half_up(value: float | NDArray[np.float64]) -> int | Ints:
    """Round a number or an array as font compilers do: a half goes up.

    This is fontTools' `otRound`, which takes no arrays and would slow the start of every run.
    """
    if isinstance(value, np.ndarray):
        return np.floor(value + 0.5).astype(np.int64)
    return math.floor(value + 0.5)


def commonest(values: Ints | OptionalInts) -> int:
    """The most frequent value; the lowest of several. All must be set."""
    likely = values[len(values) // 2]  # most glyphs of a CJK font share each value
    if 2 * np.count_nonzero(values == likely) > len(values):
        return int(likely)
    lowest = int(values.min())
    return int(np.bincount(values.astype(np.int64) - lowest).argmax()) + lowest
