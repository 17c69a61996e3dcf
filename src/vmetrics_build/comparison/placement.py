"""Where short texts come to lie in a column, in a unit that fonts of any em share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..compiled.faces import CompiledFont
from ..model.arrays import Ints
from ..shaping.batch import Batch, ShapedBatch
from ..shaping.shaper import Shaper
from ..shaping.text_style import TextStyle

Floats = NDArray[np.float64]

EM = 1000  # fonts are compared in thousandths of an em


class Placed(NamedTuple):
    """Where each of some short texts comes to lie. Lengths are in thousandths of an em.

    `drop` is how far the first glyph's baseline lies below the top of the text, and `shift` how
    far the middle of its width lies to the right of the column's centre.
    """

    glyph: Ints  # the first one
    glyph_count: Ints
    advance: Floats
    drop: Floats
    shift: Floats
    last_drop: Floats
    last_shift: Floats

    def take(self, rows: Ints) -> "Placed":
        """Return the values of some texts."""
        return Placed._make(column[rows] for column in self)

    @property
    def lengths(self) -> Floats:
        """A row for each text, with all of its lengths."""
        return np.column_stack(
            (self.advance, self.drop, self.shift, self.last_drop, self.last_shift)
        )


def scale_of(font: CompiledFont) -> float:
    """Return how many thousandths of an em one unit of a font is."""
    return EM / font.face.line_metrics.units_per_em


def place_texts(shaper: Shaper, batch: Batch, style: TextStyle) -> Placed:
    """Set each text in a column of its own."""
    shaped = shaper.in_columns(batch, style)
    glyph, first, last = _first_and_last(shaped, shaper.font)
    positions = shaped.positions
    advance = -np.array([position.y_advance for position in positions])
    pen = np.cumsum(advance) - advance
    rows = np.concatenate((first, last[last != first]))  # the separators are not worth reading
    wanted = [positions[row] for row in rows.tolist()]
    drop, shift = np.zeros((2, len(glyph)))
    drop[rows] = pen[rows] - [position.y_offset for position in wanted]
    middle = shaper.font.face.glyphs.width[glyph[rows]] / 2
    shift[rows] = middle + [position.x_offset for position in wanted]
    scale = scale_of(shaper.font)
    return Placed(
        glyph=glyph[first],
        glyph_count=last - first + 1,
        advance=(pen[last] + advance[last] - pen[first]) * scale,
        drop=(drop[first] - pen[first]) * scale,
        shift=shift[first] * scale,
        last_drop=(drop[last] - pen[first]) * scale,
        last_shift=shift[last] * scale,
    )


def place_glyphs(glyphs: Ints, cells: tuple[Ints, Ints], scale: float) -> Placed:
    """Set glyphs that no layout rule touches. `cells` has every glyph's advance and origin."""
    advance, drop = (values[glyphs].astype(float) * scale for values in cells)
    centred = np.zeros(len(glyphs))
    return Placed(glyphs, np.ones(len(glyphs), np.int64), advance, drop, centred, drop, centred)


def horizontal_glyphs(shaper: Shaper, batch: Batch, style: TextStyle) -> Ints:
    """Return the glyph that each text would begin with if the font had no vertical forms."""
    glyph, first, _ = _first_and_last(shaper.without_forms(batch, style), shaper.font)
    return np.asarray(glyph[first])


def _first_and_last(shaped: ShapedBatch, font: CompiledFont) -> tuple[Ints, Ints, Ints]:
    """Return all glyphs, and where each text's first and last glyph are among them."""
    glyph = np.where(shaped.glyphs < len(font.face.glyphs), shaped.glyphs, 0)
    starts, ends = shaped.spans()
    first = np.minimum(starts, len(glyph) - 1)
    return glyph, first, np.maximum(ends - 1, first)
