"""Compare where combining marks lie on their letters."""

from collections.abc import Iterator, Sequence

import numpy as np

from .columns import Column, Difference, tolerance
from .observations import ChangeKey
from .placement import EM, Floats


def compare_accents(
    texts: Sequence[str], old: Column, new: Column, feature: str | None
) -> Iterator[Difference]:
    """Yield the marks that lie otherwise on their letter. Each text is a letter with a mark."""
    change = _of_the_mark(new) - _of_the_mark(old)
    is_loose = change[:, 0] > EM / 2  # it takes a cell, as when GDEF has lost it
    for row in np.flatnonzero(is_loose).tolist():
        advances = round(old.placed.advance[row]), round(new.placed.advance[row])
        yield Difference(ChangeKey("advance", True, feature), advances, [texts[row]])
    moved = ~is_loose & (abs(change).max(axis=1) > tolerance(old.side, new.side))
    if moved.any():
        alike = [texts[row] for row in np.flatnonzero(moved).tolist()]
        yield Difference(ChangeKey("accent", feature=feature), (), alike)


def _of_the_mark(column: Column) -> Floats:
    """Return what each mark adds to the advance, and how far down and right of its letter it is."""
    placed = column.placed
    letter = column.side.place_glyphs(column.nominal)
    return np.column_stack(
        (
            placed.advance - letter.advance,
            placed.last_drop - placed.drop,
            placed.last_shift - placed.shift,
        )
    )
