"""Measure the ink of glyphs where engines draw it."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..model.em_box import Cell
from ..model.face import Face
from ..model.glyphs import Bounds
from ..model.ink import Ink


class InkMeter:
    """Measures the glyphs of one face, in font units. A column centres each on its width."""

    def __init__(self, face: Face) -> None:
        self._face = face

    @cached_property
    def bounds(self) -> Bounds:
        """The box of each glyph's outline, or else of its colour ink."""
        outlines, color = self._face.glyphs.bounds, self._face.color_ink
        if color is None:
            return outlines
        return Bounds(
            x_min=np.where(color.inked, color.x_min, outlines.x_min),
            y_min=np.where(color.inked, color.y_min, outlines.y_min),
            x_max=np.where(color.inked, color.x_max, outlines.x_max),
            y_max=np.where(color.inked, color.y_max, outlines.y_max),
            inked=color.inked | outlines.inked,
        )

    def in_cell(self, glyph: int, cell: Cell) -> Ink:
        """Return where a glyph's ink lies in a cell."""
        bounds = self.bounds
        width = bounds.x_max.item(glyph) - bounds.x_min.item(glyph)
        bottom, top = bounds.y_min.item(glyph), bounds.y_max.item(glyph)
        return Ink(
            glyph=glyph,
            x=self._left_edges.item(glyph) + width / 2,
            y=(bottom + top) / 2 - (cell.origin - cell.advance / 2),
            width=width,
            height=top - bottom,
            glyph_width=self._face.glyphs.width.item(glyph),
            advance=cell.advance,
        )

    def boxes(self) -> NDArray[np.float64]:
        """Return a row for each glyph: the left, top, right and bottom of its ink.

        x runs from the centre of the column, and y down from the glyph's baseline.
        """
        bounds, left = self.bounds, self._left_edges
        right = left + bounds.x_max - bounds.x_min
        return np.column_stack((left, -bounds.y_max, right, -bounds.y_min))

    @cached_property
    def _left_edges(self) -> NDArray[np.float64]:
        """Where each glyph's ink begins, from the centre of the column."""
        glyphs, left = self._face.glyphs, self.bounds.x_min
        if not self._face.is_cff:
            # Engines move a TrueType outline so that it starts at its left side bearing.
            left = np.where(glyphs.bounds.inked, self._face.horizontal.bearing, left)
        return left - glyphs.width / 2
