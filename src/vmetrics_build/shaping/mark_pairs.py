"""Measure where a combining mark lies on each of some letters, in a line and in a column."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints, Mask
from .batch import Batch, ShapedBatch
from .shaper import Shaper
from .text_style import TextStyle


class MarkPairs(NamedTuple):
    """One mark on some letters. Each array has a row for each letter.

    Attributes:
        is_pair: Whether the mark is an inked glyph of its own. If not, the row means nothing.
        is_leading: Whether a column has the mark first, as it has a Hangul tone mark with a width.
        letter: The letter's glyph in a column.
        mark: The mark's glyph in a column.
        in_line: The x and y from the middle of the letter's ink to the middle of the mark's.
        in_column: The same in a column, once the mark has no advance.
        from_middle: The x from the middle of the letter's width to the mark's ink, in a line.
        ink_width: The width of the mark's ink.
        letter_width: The letter's advance in a line.
        mark_width: The mark's advance in a line.
        mark_height: The mark's advance in a column.
    """

    is_pair: Mask
    is_leading: Mask
    letter: Ints
    mark: Ints
    in_line: NDArray[np.float64]
    in_column: NDArray[np.float64]
    from_middle: NDArray[np.float64]
    ink_width: Ints
    letter_width: Ints
    mark_width: Ints
    mark_height: Ints

    @property
    def shortfall(self) -> NDArray[np.float64]:
        """The x and y that lead from the mark's place in a column to its place in a line."""
        return self.in_line - self.in_column


class _Glyphs(NamedTuple):
    """One glyph of each text. The rows of the last two have an x and a y."""

    glyph: Ints
    is_inked: Mask
    ink_width: Ints
    advance: Ints
    ink: NDArray[np.float64]  # its middle, from the pen


class _Shaped(NamedTuple):
    """The letter and the mark with which each text ends, in one direction."""

    is_pair: Mask
    is_leading: Mask
    letter: _Glyphs
    mark: _Glyphs


def measure_pairs(
    shaper: Shaper, letters: Sequence[str], mark: str, style: TextStyle, *, is_first: bool = True
) -> MarkPairs:
    """Shape each letter with a mark: at the start of a text, or else after the first letter."""
    start = "" if is_first else letters[0]
    plain, marked = (Batch([start + letter + end for letter in letters]) for end in ("", mark))
    line = _last_two(shaper, *(shaper.in_lines(batch, style, "ltr") for batch in (plain, marked)))
    column = _last_two(shaper, *(shaper.in_columns(batch, style) for batch in (plain, marked)))

    pen_in_line = np.where(line.is_leading[:, np.newaxis], -line.mark.advance, line.letter.advance)
    pen_in_column = np.where(column.is_leading[:, np.newaxis], 0, column.letter.advance)
    mark_ink, letter_width = pen_in_line + line.mark.ink, line.letter.advance[:, 0]
    return MarkPairs(
        is_pair=line.is_pair & column.is_pair,
        is_leading=column.is_leading,
        letter=column.letter.glyph,
        mark=column.mark.glyph,
        in_line=mark_ink - line.letter.ink,
        in_column=pen_in_column + column.mark.ink - column.letter.ink,
        from_middle=mark_ink[:, 0] - letter_width / 2,
        ink_width=line.mark.ink_width,
        letter_width=letter_width,
        mark_width=line.mark.advance[:, 0],
        mark_height=-column.mark.advance[:, 1],
    )


def _last_two(shaper: Shaper, plain: ShapedBatch, marked: ShapedBatch) -> _Shaped:
    """`plain` has the same texts without their marks, and shows which glyph is the letter."""
    (plain_starts, plain_ends), (starts, ends) = plain.spans(), marked.spans()
    positions = np.array([glyph.position for glyph in marked.positions], np.int64)
    is_leading = marked.glyphs[ends - 1] == plain.glyphs[plain_ends - 1]

    def at(indices: Ints) -> _Glyphs:
        glyphs, offsets = marked.glyphs[indices], positions[indices, :2].astype(float)
        boxes = shaper.ink_boxes(glyphs)
        ink = np.column_stack((boxes.x_centre, boxes.y_centre)) + offsets
        return _Glyphs(glyphs, boxes.inked & (glyphs > 0), boxes.width, positions[indices, 2:], ink)

    letter, mark = at(ends - 2 + is_leading), at(ends - 1 - is_leading)
    gains_one = ends - starts == plain_ends - plain_starts + 1  # the mark is not composed
    return _Shaped(gains_one & letter.is_inked & mark.is_inked, is_leading, letter, mark)
