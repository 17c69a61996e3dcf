"""Vertical advances and origins, and where each one came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TypeAlias

import numpy as np

from .arrays import Ints, Mask, OptionalInts
from .em_box import EmBox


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

    def with_source_provenance(self, advance_from: Ints, origin_from: Ints) -> ResolvedMetrics:
        """Return the same, with the provenance that interpolated values had in the masters."""
        return replace(
            self,
            advance_from=np.where(
                self.advance_from == Provenance.SOURCE, advance_from, self.advance_from
            ),
            origin_from=np.where(
                self.origin_from == Provenance.SOURCE, origin_from, self.origin_from
            ),
        )
