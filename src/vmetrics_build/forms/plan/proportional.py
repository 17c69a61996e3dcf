"""Plan `vpal`: a form that we have made gets the proportional cell that its original has."""

from collections.abc import Callable, Mapping

from ...model.adjustments import Adjustment
from ...model.varying import ZERO, Varying, VaryingCell
from ...shaping.shaper import Direction, Position, Shaper
from ..rules.vertical_orientation import STOPS
from .face import FaceWithMetrics
from .form_plan import NewForm
from .masters import fonts_at_masters, varying_through

_SLACK = 0.04  # of the cell, by which ink may pass a cell that `vpal` has shortened


def plan_vpal(
    original: FaceWithMetrics, face: FaceWithMetrics, made: Mapping[int, NewForm]
) -> dict[int, Adjustment]:
    """Return the values of the `made` forms, which `face` has and the `original` lacks."""
    if not made or not face.has_feature("vpal"):
        return {}
    designers_values = _DesignersValues(original)
    values, anchored = {}, face.anchored_in("vpal")
    for glyph, form in made.items():
        if glyph in anchored:
            continue
        adjustment = designers_values.for_form(form)
        if not any(adjustment):
            continue
        # The values suit the cell that the form was made with, which may have been fitted since.
        made_with = VaryingCell(form.advance, form.origin)
        adjustment = adjustment.for_new_cell(made_with, face.ink.cell_of(glyph))
        if _holds_ink(face, glyph, adjustment):
            values[glyph] = adjustment
    return values


class _DesignersValues:
    """Finds out by shaping what `palt` and `vpal` do to the glyphs of a face, at each master."""

    def __init__(self, face: FaceWithMetrics) -> None:
        self._font, judged = face.font, face.judged
        # For each horizontal glyph and each form, a style in which its text gets that glyph.
        texts = {**judged.verdict.alternates, **judged.shaped.plain}
        self._styles = {
            glyph: found[0].style
            for shaped, found in texts.items()
            for glyph in shaped.substitution
        }
        self._horizontal = {shaped.horizontal for shaped in texts}
        self._shapers = [Shaper(font, with_outlines=False) for font in fonts_at_masters(face.font)]

    def for_form(self, form: NewForm) -> Adjustment:
        """Return the values of a form's original, turned or moved as the form is."""
        # A stop moves from the start of a line's cell to the start of a column's, as if turned.
        is_made_stop = form.text[0] in STOPS and form.original in self._horizontal
        if form.transformation.is_turning or is_made_stop:
            right = self._change_by(form, "palt", "ltr", lambda position: position.x_offset)
            longer = self._change_by(form, "palt", "ltr", lambda position: position.x_advance)
            return Adjustment(y_placement=-right, y_advance=longer)
        up = self._change_by(form, "vpal", "ttb", lambda position: position.y_offset)
        longer = self._change_by(form, "vpal", "ttb", lambda position: -position.y_advance)
        if not (up or longer):
            return Adjustment()
        return Adjustment(y_placement=up - form.transformation.up, y_advance=longer)

    def _change_by(
        self, form: NewForm, feature: str, direction: Direction, value: Callable[[Position], int]
    ) -> Varying:
        """Return how much a feature changes one value of a form's original."""
        if (style := self._styles.get(form.original)) is None:
            return ZERO
        changes = []
        for shaper in self._shapers:
            off = shaper.positions(form.text, direction, style)[0]
            on = shaper.positions(form.text, direction, style.with_feature(feature))[0]
            is_the_original = off.glyph == on.glyph == form.original
            changes.append(value(on) - value(off) if is_the_original else 0)
        return varying_through(self._font, changes)


def _holds_ink(face: FaceWithMetrics, glyph: int, adjustment: Adjustment) -> bool:
    metrics, bounds = face.metrics, face.font.face.glyphs.bounds
    top = metrics.origin[glyph] - adjustment.y_placement.default
    bottom = top - metrics.advance[glyph] - adjustment.y_advance.default
    slack = _SLACK * metrics.advance[glyph]
    return bool(bottom - slack <= bounds.y_min[glyph] and bounds.y_max[glyph] <= top + slack)
