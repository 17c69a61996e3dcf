"""Tell ink that has moved from ink that was redrawn, and say whether it has left its room."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.arrays import Mask
from .columns import Column, tolerance
from .outlines import INK_TOLERANCE
from .placement import EM, Floats
from .repertoire import JUDGED_BY_RULES

ACROSS, ALONG = 0, 1  # the column
_FAR = EM / 10


class InkMoves(NamedTuple):
    """How the ink of each text has moved. Each array has the columns `ACROSS` and `ALONG`.

    Attributes:
        distance: How far both edges have moved to the right, or down. Ink that only grew has 0.
        is_plain_move: Whether the ink has clearly moved, and has kept its size and its width.
        is_out: Whether the move takes the ink over 0.1 em farther out of its column or its cell.
    """

    distance: Floats
    is_plain_move: Mask
    is_out: Mask


def ink_moves(texts: Sequence[str], old: Column, new: Column) -> InkMoves:
    """Compare the boxes of the first glyphs, whether outlines, origins or GPOS have moved them."""
    low, high = np.hsplit(new.boxes - old.boxes, 2)
    distance = np.where(low * high > 0, np.where(abs(low) < abs(high), low, high), 0)
    distance[~(old.inked & new.inked)] = 0
    limit = tolerance(old.side, new.side)
    # In a cell of another height, a distance from its top says nothing. `check` judges that cell.
    distance[abs(new.placed.advance - old.placed.advance) > limit, ALONG] = 0

    keeps_size = abs(high - low).max(axis=1) <= INK_TOLERANCE
    keeps_size &= abs(_widths(new) - _widths(old)) <= limit
    is_plain_move = keeps_size[:, None] & (abs(distance) > INK_TOLERANCE)

    half_column = max(old.side.column_width, new.side.column_width) / 2
    farther_out = _overshoot(new, half_column) - _overshoot(old, half_column)
    is_out = (abs(distance) > _FAR) & (farther_out > _FAR)
    # An origin that was missing or faulty has held the ink only by chance.
    is_out[:, ALONG] &= old.side.has_sound_origin[old.placed.glyph]
    is_out[new.placed.advance < _FAR] = False  # such a glyph belongs beside another one
    for row in np.flatnonzero(is_out.any(axis=1)).tolist():
        if texts[row][0] in JUDGED_BY_RULES:  # the judge of forms says where those may be
            is_out[row] = False
    return InkMoves(distance, is_plain_move, is_out)


def _widths(column: Column) -> Floats:
    widths = column.side.font.face.glyphs.width[column.placed.glyph]
    return np.asarray(widths * column.side.scale, float)


def _overshoot(column: Column, half_column: float) -> Floats:
    """Return how far each text's ink leaves the column, and how far it leaves its cell."""
    left, top, right, bottom = column.boxes.T
    across = np.maximum(-left, right) - half_column
    along = np.maximum(-top, bottom - column.placed.advance)
    return np.column_stack((across, along)).clip(min=0)
