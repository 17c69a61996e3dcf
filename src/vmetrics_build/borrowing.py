"""USE_MY_METRICS: engines give a flagged composite its component's metrics, on both axes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .model import Ints, Mask


@dataclass(frozen=True)
class Borrowing:
    """One entry for each flagged composite."""

    composite: Ints
    lender: Ints
    pinned: Mask  # clearing the flag would change horizontal metrics
    varies_apart: Mask  # the two have different vertical deltas

    def without(self, cleared: Ints) -> Borrowing:
        kept = ~np.isin(self.composite, cleared, kind="table")
        return Borrowing(
            self.composite[kept], self.lender[kept], self.pinned[kept], self.varies_apart[kept]
        )


@dataclass(frozen=True)
class Conflicts:
    """Composites that would borrow vertical metrics other than their own."""

    clearable: Ints
    pinned: Ints
    advance: Ints  # what engines use, for every glyph
    origin: Ints


def find_pinned(composite: Ints, lender: Ints, width: Ints, left_edge: Ints) -> Mask:
    source = _final_lender(len(width), composite, lender)[composite]
    pinned: Mask = (width[source] != width[composite]) | (left_edge[source] != left_edge[composite])
    return pinned


def find_conflicts(borrowing: Borrowing, advance: Ints, origin: Ints) -> Conflicts:
    composite, lender, pinned = borrowing.composite, borrowing.lender, borrowing.pinned
    # A lender whose own flag can go ends up with its own metrics, so only pinned ones pass on.
    source = _final_lender(len(advance), composite[pinned], lender[pinned])[lender]
    conflict = (advance[source] != advance[composite]) | (origin[source] != origin[composite])
    conflict |= borrowing.varies_apart
    used = _final_lender(len(advance), composite, lender)
    return Conflicts(
        np.sort(composite[conflict & ~pinned]),
        np.sort(composite[conflict & pinned]),
        advance[used],
        origin[used],
    )


def _final_lender(count: int, composite: Ints, lender: Ints) -> Ints:
    """For each glyph, the one whose metrics it ends up with."""
    source = np.arange(count)
    source[composite] = lender
    while ((further := source[source[composite]]) != source[composite]).any():
        source[composite] = further
    return source
