"""The values and the contextual rules that can be added to GPOS. Glyphs go by their IDs."""

from collections.abc import Mapping
from typing import NamedTuple

from .varying import ZERO, Varying


class Adjustment(NamedTuple):
    """How a glyph moves, and how its advance changes in a column or in a line."""

    x_placement: Varying = ZERO
    y_placement: Varying = ZERO
    y_advance: Varying = ZERO
    x_advance: Varying = ZERO


class ContextRule(NamedTuple):
    """Adjust some glyphs where one of `before` precedes them, or one of `after` follows."""

    before: frozenset[int]
    adjusted: Mapping[int, Adjustment]
    after: frozenset[int]
