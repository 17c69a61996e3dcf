"""What a glyph's anchors make of its cell in `vpal` and `vhal`, as the Glyphs application does."""

from ..model.adjustments import Adjustment
from ..model.positioning import Anchor
from ..model.varying import Varying


def proportional_cell(
    advance: Varying, origin: Varying, top: Anchor | None, bottom: Anchor | None
) -> Adjustment:
    """Return the value that lets a cell run from the anchor TSB to the anchor BSB.

    In the cell 880/-120, a TSB at 800 and a BSB at 0 give YPlacement 80 and YAdvance -200.
    """
    old_bottom = origin - advance
    new_top = top.height(origin).rounded() if top else origin
    new_bottom = bottom.height(old_bottom).rounded() if bottom else old_bottom
    return Adjustment(y_placement=origin - new_top, y_advance=new_top - new_bottom - advance)


def half_cell(advance: Varying, origin: Varying, top: Anchor) -> Adjustment:
    """Return the value that gives a glyph half of its cell, from the anchor VHAL down."""
    given_up = (advance / 2).starting_at(advance.default // 2)
    return Adjustment(y_placement=origin - top.height(origin).rounded(), y_advance=-given_up)
