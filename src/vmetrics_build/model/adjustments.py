"""The values and the contextual rules that can be added to GPOS. Glyphs go by their IDs."""

from collections.abc import Mapping
from typing import NamedTuple

from .varying import ZERO, Varying, VaryingCell


class Adjustment(NamedTuple):
    """How a glyph moves, and how its advance changes in a column or in a line."""

    x_placement: Varying = ZERO
    y_placement: Varying = ZERO
    y_advance: Varying = ZERO
    x_advance: Varying = ZERO

    def for_new_cell(self, old: VaryingCell, new: VaryingCell) -> "Adjustment":
        """Return the values that give a glyph in its `new` cell what these gave it in the `old`."""
        return self._replace(
            y_placement=self.y_placement + new.origin - old.origin,
            y_advance=self.y_advance + old.advance - new.advance,
        )


class ContextRule(NamedTuple):
    """Adjust some glyphs where one of `before` precedes them, or one of `after` follows."""

    before: frozenset[int]
    adjusted: Mapping[int, Adjustment]
    after: frozenset[int]
