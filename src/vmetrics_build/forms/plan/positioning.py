"""Plan what GPOS gains, once a face's cells and forms are final."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...errors import reading
from ...model.adjustments import Adjustment, ContextRule
from ...model.variations import Location
from ...model.varying import Varying
from ...shaping.shaper import Position, Setting, Shaper
from ...tables.layout_common import has_feature
from ...tables.lookup_coverage import covered_glyphs
from ..judge.marks import Mark, find_marks
from ..rules.punctuation_spacing import Half, Role
from ..rules.vertical_orientation import STOPS, in_order_of_need
from .face import Measured
from .form_plan import FormPlan, NewForm
from .positioning_plan import PositioningPlan

_OLD_SYLLABLE = "\u1113\u1167"
_SLACK = 0.04  # of the cell, by which ink may pass a cell that `vpal` has shortened


def plan_positioning(before: Measured, face: Measured, forms: FormPlan | None) -> PositioningPlan:
    """Plan the spacing of punctuation and the stacking of jamo.

    `before` is the face as it was read, and `face` has the forms of the plan `forms`.
    """
    planner = _Planner(before, face, forms)
    adjustments = {"vhal": planner.vhal(), "vpal": planner.vpal(), "vert": planner.stacked_jamo()}
    vchw = planner.vchw()
    glyphs = {**adjustments, "vchw": [glyph for rule in vchw for glyph in rule.adjusted]}
    spaced = {tag: planner.characters_of(set(glyphs[tag])) for tag in ("vhal", "vchw", "vpal")}
    return PositioningPlan(
        {tag: values for tag, values in adjustments.items() if values},
        vchw,
        {tag: characters for tag, characters in spaced.items() if characters},
    )


class _Planner:
    def __init__(self, before: Measured, face: Measured, forms: FormPlan | None) -> None:
        self._before, self._face = before, face
        self._gpos = face.font.tables.get("GPOS", b"")
        own = {form for _, form in forms.pairs} if forms else set()
        new = enumerate(forms.new_forms, forms.glyph_count) if forms else ()
        self._made = {glyph: form for glyph, form in new if glyph in own}

    def vhal(self) -> dict[int, Adjustment]:
        """Each mark keeps the half of its cell that holds its ink. A designer's values stay."""
        if self._face.options.makes_spacing:
            wanted = set(self._marks)
        else:
            wanted = set(self._made) if self._has("vhal") else set()
        return self._halved(wanted - self._covered("vhal")) if wanted else {}

    def vchw(self) -> tuple[ContextRule, ...]:
        """Where two marks meet, one gives up the empty half between them."""
        if self._has("vchw"):
            new = set(self._made)
            adjustable = new | self._covered("vchw")
        elif self._has("chws") and self._face.options.makes_spacing:
            # chws_tool skips a font that has `vchw`, so only one that has `chws` may get it.
            new = adjustable = set(self._marks)
        else:
            return ()
        marks = self._marks if new else {}
        every = set(marks)
        leading = {glyph for glyph, mark in marks.items() if _shortens_next_opening(mark)}
        closing = {glyph for glyph in adjustable & every if marks[glyph].half == Half.TOP}
        opening = {glyph for glyph in adjustable & every if marks[glyph].half == Half.BOTTOM}
        # The font's own rules know only its old glyphs, so each of these has a new one.
        any_glyph: set[int] = set()
        contexts = (
            (any_glyph, closing & new, every),
            (any_glyph, closing - new, every & new),
            (leading, opening & new, any_glyph),
            (leading & new, opening - new, any_glyph),
        )
        return tuple(
            ContextRule(frozenset(before), self._halved(glyphs), frozenset(after))
            for before, glyphs, after in contexts
            if glyphs and (before or after)
        )

    def vpal(self) -> dict[int, Adjustment]:
        """A form that we made gets the proportional cell that its original has."""
        made = self._made if self._has("vpal") else {}
        values = {glyph: self._proportional(form) for glyph, form in made.items()}
        return {glyph: it for glyph, it in values.items() if any(it) and self._holds_ink(glyph, it)}

    def stacked_jamo(self) -> dict[int, Adjustment]:
        """Vowels and finals go back into their consonant's cell, as they do in a line."""
        face = self._face
        glyphs = np.flatnonzero(face.font.face.glyphs.trailing_jamo & (face.metrics.advance > 0))
        if not face.options.makes_forms or not len(glyphs):
            return {}
        grid, shaper = face.grid, face.surveys[0].shaper
        width = grid.width
        if all(map(shaper.nominal_glyph, _OLD_SYLLABLE)):
            width = width.starting_at(shaper.positions(_OLD_SYLLABLE, None, "ltr")[0].x_advance)
        cells = {glyph: grid.cell_of(glyph) for glyph in glyphs.tolist()}
        return {
            glyph: Adjustment(width / 2, grid.advance + origin - grid.origin, -advance)
            for glyph, (advance, origin) in cells.items()
        }

    def characters_of(self, glyphs: set[int]) -> str:
        characters = (
            self._made[glyph].text[0] if glyph in self._made else self._marks[glyph].character
            for glyph in sorted(glyphs)
        )
        return in_order_of_need("".join(characters))

    def _halved(self, glyphs: set[int]) -> dict[int, Adjustment]:
        values = {}
        for glyph in sorted(glyphs):
            if glyph in self._marks and (half := self._marks[glyph].half):
                advance, _ = self._face.grid.cell_of(glyph)
                spare = (advance / 2).starting_at(advance.default // 2)
                rise = (spare * half.value / 2).starting_at(spare.default * half.value // 2)
                values[glyph] = Adjustment(y_placement=rise, y_advance=-spare)
        return values

    def _proportional(self, form: NewForm) -> Adjustment:
        # A stop moves from the start of a line's cell to the start of a column's, as if turned.
        if form.transformation.is_turning or form.text[0] in STOPS:
            left = self._change_by(form, "palt", "ltr", lambda at: at.x_offset)
            longer = self._change_by(form, "palt", "ltr", lambda at: at.x_advance)
            return Adjustment(y_placement=-left, y_advance=longer)
        up = self._change_by(form, "vpal", "ttb", lambda at: at.y_offset)
        longer = self._change_by(form, "vpal", "ttb", lambda at: -at.y_advance)
        if not (up or longer):
            return Adjustment()
        return Adjustment(y_placement=up - form.transformation.up, y_advance=longer)

    def _change_by(
        self, form: NewForm, feature: str, direction: str, value: Callable[[Position], int]
    ) -> Varying:
        """Return how much a feature changes a value of a form's original, by shaping it."""
        settings = self._settings.get(form.original, [])[:1]
        changes = []
        for _, shaper in self._shapers:
            pair = [
                shaper.positions(form.text, each, direction)[0]
                for setting in settings
                for each in (setting, setting.with_feature(feature))
            ]
            is_original = [each.glyph for each in pair] == [form.original] * 2
            changes.append(value(pair[1]) - value(pair[0]) if is_original else 0)
        if len(set(changes)) == 1:
            return Varying(changes[0])
        from ...compiled.variations.deltas import deltas_through

        masters = [location.coordinates for location, _ in self._shapers if location]
        return Varying(changes[0], deltas_through(masters, np.array([changes], float).T).of(0))

    def _holds_ink(self, glyph: int, adjustment: Adjustment) -> bool:
        metrics, bounds = self._face.metrics, self._face.font.face.glyphs.bounds
        top = metrics.origin[glyph] - adjustment.y_placement.default
        bottom = top - metrics.advance[glyph] - adjustment.y_advance.default
        slack = _SLACK * metrics.advance[glyph]
        return bool(bottom - slack <= bounds.y_min[glyph] and bounds.y_max[glyph] <= top + slack)

    @cached_property
    def _marks(self) -> Mapping[int, Mark]:
        return find_marks(self._face.surveys, self._face.deltas)

    @cached_property
    def _settings(self) -> dict[int, list[Setting]]:
        """For each horizontal glyph, the settings under which its text becomes that glyph."""
        survey = self._before.surveys[0]
        rows = {**survey.alternates, **survey.plain}.items()
        return {each.upright: [sample.setting for sample in samples] for each, samples in rows}

    @cached_property
    def _shapers(self) -> list[tuple[Location | None, Shaper]]:
        """The face as it was read: at its default location, and at each master."""
        return list(_at_each_master(self._before))

    def _has(self, feature: str) -> bool:
        return has_feature(self._gpos, feature)

    def _covered(self, feature: str) -> set[int]:
        with reading("the GPOS table"):
            return covered_glyphs(self._gpos, "GPOS", feature)


def _shortens_next_opening(mark: Mark) -> bool:
    """Say whether an opening mark gives up its upper half after this one."""
    return mark.role in (Role.OPENING, Role.SPACE) or mark.half == Half.MIDDLE


def _at_each_master(face: Measured) -> Iterator[tuple[Location | None, Shaper]]:
    variations = face.font.variations
    locations = [variations.default_location, *variations.masters] if variations else [None]
    for at in locations:
        yield at, Shaper(replace(face.font, location=at), with_outlines=False)
