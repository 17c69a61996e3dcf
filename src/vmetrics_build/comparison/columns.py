"""Texts as one side sets them, and the ways in which two sides differ."""

from typing import NamedTuple, TypeAlias

import numpy as np

from ..model.arrays import Ints, Mask
from .observations import Amount, ChangeKey
from .placement import Floats, Placed
from .side import Side

# In thousandths of an em. Compilers round CFF bounds and the deltas of a variable font differently.
ROUNDING = 2


class Difference(NamedTuple):
    """Some texts that differ in the same way."""

    key: ChangeKey
    amount: Amount
    texts: list[str]


Found: TypeAlias = tuple[tuple[str, ...], Difference]  # with the languages in which it shows


class Column(NamedTuple):
    """Some texts as one side sets them. `nominal` has the glyphs of the character map."""

    side: Side
    nominal: Ints
    placed: Placed

    def take(self, rows: Ints) -> "Column":
        """Return some of the texts."""
        return Column(self.side, self.nominal[rows], self.placed.take(rows))

    @property
    def boxes(self) -> Floats:
        """Where each first glyph's ink lies in the column: left, top, right and bottom."""
        offsets = np.column_stack((self.placed.shift, self.placed.drop) * 2)
        return np.asarray(self.side.outlines.boxes[self.placed.glyph] + offsets)

    @property
    def inked(self) -> Mask:
        """The texts that begin with a glyph that draws something."""
        return np.asarray(self.side.inked[self.placed.glyph])

    @property
    def may_be_form(self) -> Mask:
        """The texts whose first glyph may be a vertical form."""
        glyph = self.placed.glyph
        return np.asarray((glyph != self.nominal) & self.side.coverage.may_be_form[glyph])


def tolerance(old: Side, new: Side) -> float:
    """Return by how many thousandths of an em two lengths may differ and still be the same."""
    return ROUNDING if old.scale == new.scale else max(ROUNDING, old.scale + new.scale)
