"""Compare the advances of texts, and where their ink lies in the column."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..model.arrays import Mask
from .changes import Kind
from .columns import Column, Difference, tolerance
from .observations import ChangeKey
from .placement import EM, Floats, Placed


def compare_cells(
    texts: Sequence[str], old: Column, new: Column, feature: str | None = None
) -> Iterator[Difference]:
    """Yield the texts whose advance has changed, or whose ink has moved or vanished."""
    before, after, limit = old.placed, new.placed, tolerance(old.side, new.side)
    if (is_blank := old.inked & ~new.inked).any():
        blank = [texts[row] for row in np.flatnonzero(is_blank).tolist()]
        yield Difference(ChangeKey("blank", True, feature), (), blank)

    resized = abs(after.advance - before.advance) > limit
    key = ChangeKey("advance", feature=feature)
    advances = before.advance, after.advance
    is_loose = _marks_that_take_a_cell(texts, before, after)
    yield from _by_amount(key._replace(is_worse=True), texts, is_loose, advances)
    yield from _judged(key, texts, old, new, resized & ~is_loose, *advances)

    # An outline and its origin may move together, and then nothing shows.
    is_visible = old.inked & new.inked & ~resized
    ink_moves = abs(old.side.boxes(before) - new.side.boxes(after)).max(axis=1) > limit
    is_same_run = (before.glyph_count == after.glyph_count) & (after.glyph_count > 1)
    moves: dict[Kind, tuple[Floats, Floats]] = {
        "origin": (after.drop - before.drop, after.last_drop - before.last_drop),
        "shift": (after.shift - before.shift, after.last_shift - before.last_shift),
    }
    for kind, (first, last) in moves.items():
        distance = np.where((abs(first) > limit) & ink_moves, first, last * is_same_run)
        moved = is_visible & (abs(distance) > limit)
        yield from _judged(ChangeKey(kind, False, feature), texts, old, new, moved, distance)


def _marks_that_take_a_cell(texts: Sequence[str], before: Placed, after: Placed) -> Mask:
    """Return the texts whose combining mark has left its letter, as when GDEF has lost it."""
    grown: Mask = after.advance - before.advance > EM / 2
    for row in np.flatnonzero(grown).tolist():
        grown[row] = unicodedata.combining(texts[row][-1]) > 0
    return grown


def _judged(
    key: ChangeKey, texts: Sequence[str], old: Column, new: Column, which: Mask, *lengths: Floats
) -> Iterator[Difference]:
    """Group some texts by their amounts, and by the finding that their cells have earned."""
    if not which.any():
        return
    for code, is_faulty in new.side.faults.of_cells.items():
        was_faulty = old.side.faults.of_cells[code]
        is_new = which & is_faulty[new.placed.glyph] & ~was_faulty[old.placed.glyph]
        yield from _by_amount(key._replace(is_worse=True, finding=code), texts, is_new, lengths)
        which = which & ~is_new
    yield from _by_amount(key, texts, which, lengths)


def _by_amount(
    key: ChangeKey, texts: Sequence[str], which: Mask, lengths: Sequence[Floats]
) -> Iterator[Difference]:
    rows = np.flatnonzero(which)
    amounts = zip(*(np.rint(length[rows]).astype(int).tolist() for length in lengths), strict=True)
    groups = defaultdict(list)
    for row, amount in zip(rows.tolist(), amounts, strict=True):
        groups[amount].append(texts[row])
    return (Difference(key, amount, alike) for amount, alike in groups.items())
