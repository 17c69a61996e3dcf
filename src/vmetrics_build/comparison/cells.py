"""Compare the advances of texts, and where their ink lies in the column."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..model.arrays import Mask
from .accents import compare_accents
from .changes import Kind
from .columns import Column, Difference, tolerance
from .ink_moves import ACROSS, ALONG, ink_moves
from .observations import ChangeKey
from .placement import Floats
from .repertoire import is_combining


def compare_cells(
    texts: Sequence[str], old: Column, new: Column, feature: str | None = None
) -> Iterator[Difference]:
    """Yield the texts whose advance has changed, or whose ink has moved or vanished."""
    before, after, limit = old.placed, new.placed, tolerance(old.side, new.side)
    if (is_blank := old.inked & ~new.inked).any():
        blank = [texts[row] for row in np.flatnonzero(is_blank).tolist()]
        yield Difference(ChangeKey("blank", True, feature), (), blank)

    differs = (abs(after.lengths - before.lengths) > limit).any(axis=1)
    differs |= (abs(new.boxes - old.boxes) > limit).any(axis=1)
    differs |= before.glyph_count != after.glyph_count
    is_run = (before.glyph_count > 1) | (after.glyph_count > 1)
    accented, others = [], []
    for row in np.flatnonzero(differs).tolist():
        text = texts[row]
        if is_combining(text[0]):  # a mark has no place of its own; it is compared on a letter
            continue
        if is_run[row] and is_combining(text[-1]):
            accented.append(row)
        else:
            others.append(row)
    for compare, rows in ((compare_accents, accented), (_compare_places, others)):
        if rows:
            columns = old.take(np.array(rows)), new.take(np.array(rows))
            yield from compare([texts[row] for row in rows], *columns, feature)


def _compare_places(
    texts: Sequence[str], old: Column, new: Column, feature: str | None
) -> Iterator[Difference]:
    before, after, limit = old.placed, new.placed, tolerance(old.side, new.side)
    resized = abs(after.advance - before.advance) > limit
    key = ChangeKey("advance", feature=feature)
    yield from _judged(key, texts, old, new, resized, before.advance, after.advance)

    # An outline and its origin may move together, and then nothing shows.
    is_visible = old.inked & new.inked & ~resized
    has_other_box = abs(new.boxes - old.boxes).max(axis=1) > limit
    is_same_run = (before.glyph_count == after.glyph_count) & (after.glyph_count > 1)
    moves: dict[Kind, tuple[Floats, Floats, int]] = {
        "origin": (after.drop - before.drop, after.last_drop - before.last_drop, ALONG),
        "shift": (after.shift - before.shift, after.last_shift - before.last_shift, ACROSS),
    }
    ink = ink_moves(texts, old, new)
    for kind, (first, last, axis) in moves.items():
        is_out, ink_distance = ink.is_out[:, axis], ink.distance[:, axis]
        yield from _judged(ChangeKey(kind, True, feature), texts, old, new, is_out, ink_distance)
        distance = np.where((abs(first) > limit) & has_other_box, first, last * is_same_run)
        distance = np.where(ink.is_plain_move[:, axis], ink_distance, distance)
        moved = is_visible & ~is_out & (abs(distance) > limit)
        yield from _judged(ChangeKey(kind, False, feature), texts, old, new, moved, distance)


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
