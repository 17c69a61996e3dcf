"""Make a vertical form from a horizontal glyph, by turning or moving its outline.

The glyph's row in the table of rules says which. `turning` and `moving` have the geometry.
"""

from ..rules.vertical_orientation import Rule
from .column import ColumnGeometry
from .form_plan import NewForm
from .moving import InkOffset, move
from .turning import turn


def make_form(
    text: str, rule: Rule, glyph: int, column: ColumnGeometry, model: InkOffset | None
) -> NewForm:
    """Return the vertical form of a glyph. A comma goes to the place of its `model`, such as 、."""
    outline, width = column.outlines.read(glyph), column.width_of(glyph)
    if rule.making.only_moves:
        transformation = move(rule.making, outline.box, width, column, model)
        advance, origin = column.advance, column.origin
    else:
        transformation, advance, origin = turn(text[0], rule, outline.box, width, column)
    cell = column.width.rounded(), advance.rounded(), origin.rounded()
    return NewForm(text, glyph, transformation, *cell)
