"""Judge one glyph as the vertical form of a character."""

import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache, cached_property
from typing import Literal, TypeAlias

from ...model.arrays import NONE
from ...model.em_box import Cell
from ...model.face import Face
from ...model.metrics import ResolvedMetrics
from ...shaping.shaper import Shaper
from ..rules.characters import bracket_forms, is_bracket, is_letter
from ..rules.punctuation_ink import (
    Ink,
    Letters,
    distance_from_turn,
    is_another_design,
    letters_grid,
)
from ..rules.vertical_orientation import NEED_FORMS, PRESENTATION_FORMS
from ..shape.texts import Shaped

_FEW, _SCRAMBLED = 4, 0.25  # the most forms of another design in a sound font; or their share
_FORMS = "".join(PRESENTATION_FORMS.values()) + "丨"  # some fonts use that ideograph for a dash
# How far a form is from a bracket's turned ink, in em-boxes:
_FITS = 0.05
_CLEARLY_FARTHER = 0.1

FaultKind: TypeAlias = Literal["horizontal", "empty", "missing", "letter"]


class InkMeter:
    """Measures the glyphs of a face as a reader sees them, once it has these metrics."""

    def __init__(self, face: Face, metrics: ResolvedMetrics) -> None:
        self.face, self.metrics = face, metrics
        self.ink = cache(self._measure)

    @cached_property
    def letters(self) -> Letters:
        """The grid that the forms must keep."""
        metrics, glyphs = self.metrics, self.face.glyphs
        if glyphs.is_for_another_script and len(forms := bracket_forms(glyphs)):
            # Its letters have no em-box, but the forms that it has show that of its punctuation.
            model = forms.item(metrics.advance[forms].argmax())
            width, cell = (
                glyphs.width.item(model),
                Cell(metrics.advance.item(model), metrics.origin.item(model)),
            )
            if width and cell.advance:
                box = replace(metrics.em_box, top=cell.origin, bottom=cell.origin - cell.advance)
                return Letters(box, width, cell, model)
        return letters_grid(self.face.glyphs, metrics.em_box, metrics.advance, metrics.origin)

    def is_inked(self, glyph: int) -> bool:
        """Say whether a glyph exists, and has an outline."""
        return 0 < glyph < len(self.face.glyphs) and self.face.glyphs.bounds.inked.item(glyph)

    def _measure(self, glyph: int) -> Ink:
        glyphs, bounds, metrics = self.face.glyphs, self.face.glyphs.bounds, self.metrics
        advance, origin = metrics.advance.item(glyph), metrics.origin.item(glyph)
        if not advance:
            advance, origin = self.letters.cell
        left, glyph_width = bounds.x_min.item(glyph), glyphs.width.item(glyph)
        width = bounds.x_max.item(glyph) - left
        # Engines move a TrueType outline so that it starts at its left side bearing.
        start = left if self.face.is_cff else self.face.horizontal.bearing.item(glyph)
        x, y = start + (width - glyph_width) / 2, bounds.y_centre.item(glyph) - origin + advance / 2
        return Ink(glyph, x, y, width, bounds.height.item(glyph), glyph_width)


class Substitutes:
    """Tells whether a substitute is a form at all, rather than nothing or another character.

    `punctuation` is what the face's punctuation becomes, and `by_aat` what `mort` or `morx` gives.
    """

    def __init__(
        self,
        shaper: Shaper,
        meter: InkMeter,
        punctuation: Collection[Shaped],
        by_aat: dict[str, int],
    ) -> None:
        self._shaper, self._meter = shaper, meter
        self._punctuation, self._by_aat = punctuation, by_aat
        self.fault_of = cache(self._fault_of)

    @cached_property
    def are_scrambled(self) -> bool:
        """Whether the substitutions were made for another glyph order, as in Droid Sans Fallback.

        Some of them then give a glyph that passes for a form by chance, so none is believed.
        """
        for character, form in self._by_aat.items():
            other = self._character_of(form)
            is_variant = all(unicodedata.name(c, "").startswith("CJK") for c in character + other)
            if other and not is_variant and (is_letter(character) or is_letter(other)):
                return True
        ink, letters = self._meter.ink, self._meter.letters
        unlike = [
            is_another_design(ink(upright), ink(shown), letters)
            for _, upright, shown in {each[:3] for each in self._punctuation}
            if shown != upright and self._meter.is_inked(shown)
        ]
        return sum(unlike) > max(_FEW, _SCRAMBLED * len(unlike))

    def _fault_of(self, character: str, upright: int, shown: int) -> FaultKind | None:
        if not 0 < shown < len(self._meter.face.glyphs):
            return "missing"
        if not self._meter.is_inked(shown):
            return "empty" if self._meter.is_inked(upright) else None
        if shown == upright:
            return None
        if self._is_another_character(character, shown):
            return "letter"
        return "letter" if self._is_another_brackets(character, upright, shown) else None

    def _character_of(self, glyph: int) -> str:
        """Return the character that a glyph stands for, or "" if it may be a mere form."""
        codes = self._meter.face.glyphs.classes.code_point
        character = chr(codes[glyph]) if glyph < len(codes) and codes[glyph] != NONE else ""
        is_form = character in _FORMS or unicodedata.category(character) == "Co"
        return "" if is_form else character

    def _is_another_character(self, character: str, glyph: int) -> bool:
        if self.are_scrambled:
            return glyph != self._shaper.nominal_glyph(PRESENTATION_FORMS.get(character, character))
        # In GSUB, one letter may stand for another on purpose. A sign may not become a letter.
        is_sign = character in NEED_FORMS or unicodedata.category(character) != "Lo"
        is_a_letter = self._meter.face.glyphs.letters[glyph] and self._character_of(glyph)
        return bool(is_sign and is_a_letter)

    def _is_another_brackets(self, character: str, upright: int, shown: int) -> bool:
        """Say whether a bracket gets the form of its partner, or of another kind of bracket."""
        if not is_bracket(character):
            return False
        ink, letters = self._meter.ink, self._meter.letters

        def distance(horizontal: Ink) -> float:
            return distance_from_turn(horizontal, ink(shown), letters)

        own = distance(ink(upright))
        # Its partner is its mirror image, even if the font or this slice of it lacks that one.
        partner = distance(ink(upright)._replace(x=-ink(upright).x))
        if partner < _FITS and own > partner + _CLEARLY_FARTHER:
            return True
        # A form that fits its own bracket is in doubt only if another has it too.
        rivals = [each for each in self._brackets if own > _CLEARLY_FARTHER or each.shown == shown]
        for other in _other_brackets(rivals, character, upright):
            theirs = distance(ink(other.upright))
            if other.shown != shown:  # one form may fit another bracket by chance, but not both
                is_theirs = theirs < _FITS / 2 and self._fits(upright, other.shown)
            elif unicodedata.category(other.character) != unicodedata.category(character):
                is_theirs = own >= theirs  # one glyph cannot both open and close
            else:
                is_theirs = own > theirs + _CLEARLY_FARTHER
            if is_theirs:
                return True
        return False

    def _fits(self, upright: int, form: int) -> bool:
        meter = self._meter
        if not meter.is_inked(form):
            return False
        return distance_from_turn(meter.ink(upright), meter.ink(form), meter.letters) < _FITS / 2

    @cached_property
    def _brackets(self) -> list[Shaped]:
        rows = {each[:3]: each for each in self._punctuation if is_bracket(each.character)}
        return list(rows.values())


def _other_brackets(brackets: Iterable[Shaped], character: str, upright: int) -> list[Shaped]:
    """Return the brackets that are not just another width or size of this one."""
    plain = _compatible(character)
    return [
        each
        for each in brackets
        if each.upright != upright and _compatible(each.character) != plain
    ]


@cache
def _compatible(character: str) -> str:
    return unicodedata.normalize("NFKC", character)
