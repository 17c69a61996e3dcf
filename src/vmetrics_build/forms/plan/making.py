"""Make a vertical form from a horizontal glyph, or move a form that a designer drew.

The glyph's row in the table of rules says whether it turns or moves. `turning`, `moving` and
`placing` have the geometry for one master, and each master is worked out as if it were alone.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...model.outline import IDENTITY, Edges, Outline, Transformation
from ...model.variations import Coordinates, Region
from ...model.varying import Varying, varying_through_masters
from ..rules.placement import MAY_STICK_OUT
from ..rules.vertical_orientation import Rule
from .column import ColumnGeometry, LetterColumn
from .form_plan import FormAtMaster, NewForm
from .moving import InkOffset, move
from .placing import Span, fit_into_cell, shift_across
from .turning import turn


class _Drawn(NamedTuple):
    """A glyph of the font, or a form that is yet to be made."""

    outline: Outline
    width: Varying
    advance: Varying
    origin: Varying

    @property
    def regions(self) -> list[Region]:
        """The regions in which any of these varies."""
        return [region for part in self for region in part.deltas]

    def offset_at(self, master: Coordinates, column: LetterColumn) -> InkOffset:
        """Return where the ink would lie in the letters' cell. Its own cell may be shorter."""
        ink = Edges.around(self.outline.points_at(master))
        middle = self.origin.at(master) - column.letters.cell.advance / 2
        return InkOffset(ink.x_centre - self.width.at(master) / 2, ink.y_centre - middle)


def make_form(
    text: str, rule: Rule, glyph: int, column: ColumnGeometry, model: NewForm | int | None
) -> NewForm:
    """Return the vertical form of a glyph. A comma goes to the place of its `model`, such as 、."""
    original = _drawn(glyph, column)
    model_form = _drawn(model, column) if model else None
    pixel = column.pixel_size(original.outline)

    def at_master(master: Coordinates) -> FormAtMaster:
        points, width = original.outline.points_at(master), original.width.at(master)
        letters = column.at(master)
        if rule.making.turns:
            form = turn(text[0], rule, points, width, letters, scales=not pixel)
        else:
            offset = model_form.offset_at(master, letters) if model_form else None
            form = move(text[0], rule.making, Edges.around(points), width, letters, offset)
        return _on_grid(form, pixel, letters) if pixel else form

    regions = [*original.outline.deltas, *original.width.deltas, *column.regions]
    if model_form:
        regions += model_form.regions
    return _through_masters(text, glyph, regions, at_master)


def move_form(text: str, glyph: int, column: ColumnGeometry, *, across: bool) -> NewForm:
    """Return a designer's form in its right place.

    Its cell changes if the form leaves that cell. Its outline moves only if `across` is set.
    """
    form = _drawn(glyph, column)
    pixel = column.pixel_size(form.outline)

    def at_master(master: Coordinates) -> FormAtMaster:
        ink, letters = Edges.around(form.outline.points_at(master)), column.at(master)
        width, advance, origin = (value.at(master) for value in form[1:])
        right = 0.0
        if across:
            right = shift_across(
                text[0], Span(ink.left - width / 2, ink.right - width / 2), letters
            )
        along = Span(origin - ink.top, origin - ink.bottom)
        down, advance = fit_into_cell(text[0], along, advance, letters, slack=MAY_STICK_OUT)
        if pixel:
            right, down = (round(shift / pixel) * pixel for shift in (right, down))
        return FormAtMaster(*IDENTITY, right, 0, width, advance, origin + down)

    return _through_masters(text, glyph, [*form.regions, *column.regions], at_master)


def length_and_advance(form: NewForm | int, column: ColumnGeometry) -> tuple[float, float]:
    """Return how long the ink of a new form or of a glyph is, and how long its cell is."""
    drawn = _drawn(form, column)
    ink = Edges.around(drawn.outline.points)
    return ink.top - ink.bottom, drawn.advance.default


def _drawn(form: NewForm | int, column: ColumnGeometry) -> _Drawn:
    if isinstance(form, NewForm):
        outline = column.outlines.read(form.original).transformed(form.transformation)
        return _Drawn(outline, form.width, form.advance, form.origin)
    return _Drawn(column.outlines.read(form), column.ink.width_of(form), *column.ink.cell_of(form))


def _on_grid(form: FormAtMaster, pixel: int, column: LetterColumn) -> FormAtMaster:
    """Move a form by whole pixels. From halfway, it goes to the side where the letters are."""
    side = 1 if column.left + column.right > 0 else -1
    right = round((form.right + side / 2) / pixel) * pixel
    return form._replace(right=right, up=round((form.up + 1 / 2) / pixel) * pixel)


def _through_masters(
    text: str,
    original: int,
    regions: Iterable[Region],
    at_master: Callable[[Coordinates], FormAtMaster],
) -> NewForm:
    *transformation, width, advance, origin = varying_through_masters(regions, at_master)
    cell = width.rounded(), advance.rounded(), origin.rounded()
    return NewForm(text, original, Transformation.of_values(transformation), *cell)
