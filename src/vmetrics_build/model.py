"""The values that flow from reading to writing. Every array is indexed by glyph ID."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Partial: TypeAlias = NDArray[np.float64]  # whole numbers, NaN where unset
Data: TypeAlias = bytes | memoryview
Tables: TypeAlias = Mapping[str, Data]
Namer: TypeAlias = Callable[[int], str]

NONE = -1  # in an array of glyph IDs or code points


def unset(count: int) -> Partial:
    return np.full(count, np.nan)


def is_set(values: Partial) -> Mask:
    return ~np.isnan(values)


def commonest(values: Ints) -> int:
    """The most frequent value; the lowest of several."""
    lowest = int(values.min())
    return int(np.bincount(values - lowest).argmax()) + lowest


@dataclass(frozen=True)
class Bounds:
    """Ink boxes. An empty glyph's is all zeros."""

    x_min: Ints
    y_min: Ints
    x_max: Ints
    y_max: Ints
    inked: Mask

    @classmethod
    def around(cls, boxes: NDArray[np.float64]) -> Bounds:
        """Round rows of exact (xMin, yMin, xMax, yMax) outwards."""
        # Without this, arithmetic noise on a whole number would cost a whole unit.
        boxes = np.round(boxes * 64) / 64
        low = np.floor(boxes[:, :2]).astype(np.int64).T.copy()
        high = np.ceil(boxes[:, 2:]).astype(np.int64).T.copy()
        return cls(low[0], low[1], high[0], high[1], np.asarray(boxes.any(axis=1)))

    @property
    def width(self) -> Ints:
        return self.x_max - self.x_min

    @property
    def height(self) -> Ints:
        return self.y_max - self.y_min

    @property
    def y_centre(self) -> NDArray[np.float64]:
        return (self.y_min + self.y_max) / 2

    @property
    def union(self) -> tuple[int, int, int, int]:
        if not self.inked.any():
            return 0, 0, 0, 0
        x_min, y_min = (int(edge[self.inked].min()) for edge in (self.x_min, self.y_min))
        x_max, y_max = (int(edge[self.inked].max()) for edge in (self.x_max, self.y_max))
        return x_min, y_min, x_max, y_max


@dataclass(frozen=True)
class Roles:
    """What the character map and the layout tables say each glyph is for."""

    code_point: Ints  # one of its characters, or NONE
    spacing_character: Mask
    ideograph: Mask
    mark: Mask
    vrt2_input: Ints  # the glyph that vrt2 replaces with this one, or NONE


@dataclass(frozen=True)
class Glyphs:
    width: Ints
    bounds: Bounds
    roles: Roles
    name_of: Namer

    def __len__(self) -> int:
        return len(self.width)

    def first_of(self, ids: Ints) -> str:
        """Such as "glyph 'a' (and 12 more)", for a message."""
        others = f" (and {len(ids) - 1:,} more)" if len(ids) > 1 else ""
        return f"glyph '{self.name_of(int(ids[0]))}'{others}"

    @property
    def spacing(self) -> Mask:
        return (self.width > 0) & ~self.roles.mark


@dataclass(frozen=True)
class Baselines:
    """BASE's `ideo` and `idtp` on one axis."""

    ideo: int | None = None
    idtp: int | None = None


@dataclass(frozen=True)
class Lines:
    """The font-wide lines that an em-box is derived from."""

    units_per_em: int
    ascender: int
    descender: int
    table: str = "sTypo"  # or "hhea", where there is no OS/2
    horizontal_base: Baselines = Baselines()
    vertical_base: Baselines = Baselines()


@dataclass(frozen=True)
class EmBox:
    top: int
    bottom: int
    width: int
    basis: str  # a key of embox.BASES

    @property
    def height(self) -> int:
        return self.top - self.bottom


class Provenance(IntEnum):
    """Where a value came from; the lowest that has one wins."""

    OVERRIDES = 0
    FEATURES = 1
    SOURCE = 2
    FONT = 3
    DEFAULT = 4


@dataclass(frozen=True)
class Values:
    """What one provenance offers. `header` is keyed by `tables.header.Header` field."""

    advance: Partial
    origin: Partial
    header: Mapping[str, int] = field(default_factory=dict)

    def without(self, glyphs: Mask) -> Values:
        return Values(
            np.where(glyphs, np.nan, self.advance),
            np.where(glyphs, np.nan, self.origin),
            self.header,
        )


Layers: TypeAlias = Mapping[Provenance, Values]


@dataclass(frozen=True)
class Metrics:
    """Every glyph's advance and origin, decided."""

    em_box: EmBox
    advance: Ints
    origin: Ints
    advance_from: Ints  # Provenance
    origin_from: Ints
    header: Mapping[str, int]
    rebased: int = 0  # how many glyphs
    notices: tuple[str, ...] = ()
