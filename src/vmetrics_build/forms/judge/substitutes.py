"""Tell whether a substitute is a form at all, rather than nothing or another character."""

import unicodedata
from functools import cache, cached_property
from typing import Literal, TypeAlias

from ...model.arrays import NONE
from ...model.ink import Ink
from ...shaping.shaper import Shaper
from ..rules.characters import is_bracket, is_letter
from ..rules.punctuation_ink import distance_from_turn, is_another_design
from ..rules.vertical_orientation import NEED_FORMS, PRESENTATION_FORMS
from ..shape.face import ShapedFace
from ..shape.texts import ShapedText
from .ink import FaceInk

# A sound font has at most this many forms of another design, or else this share:
_MOST_UNLIKE, _MOST_UNLIKE_SHARE = 4, 0.25
_FORMS = "".join(PRESENTATION_FORMS.values()) + "丨"  # some fonts use that ideograph for a dash
# How far a form is from a bracket's turned ink, in em-boxes:
_FITS = 0.05
_FITS_EXACTLY = 0.025
_CLEARLY_FARTHER = 0.1

# "horizontal" means that the ink breaks a rule, and "misplaced" that it leaves its cell or its
# column. "letter" is the glyph of another character.
FaultKind: TypeAlias = Literal["horizontal", "misplaced", "empty", "missing", "letter"]


class SubstituteJudge:
    """Judges the substitutes of one face, by comparing them with its other punctuation."""

    def __init__(self, shaper: Shaper, ink: FaceInk, shaped: ShapedFace) -> None:
        self._shaper, self._ink, self._aat_forms = shaper, ink, shaped.aat_forms
        self._punctuation = shaped.punctuation
        self.fault_of = cache(self._fault_of)

    @cached_property
    def are_scrambled(self) -> bool:
        """Whether the substitutions were made for another glyph order, as in Droid Sans Fallback.

        Some of them then give a glyph that passes for a form by chance, so none is believed.
        """
        for character, form in self._aat_forms.items():
            other = self._character_of(form)
            if not other or (_is_ideograph(character) and _is_ideograph(other)):
                continue  # a form, or a variant of an ideograph
            if is_letter(character) or is_letter(other):
                return True
        ink = self._ink
        unlike = [
            is_another_design(ink.of(shaped.horizontal), ink.of(shaped.vertical), ink.letters)
            for shaped in self._single_characters
            if shaped.has_form and ink.has_outline(shaped.vertical)
        ]
        return sum(unlike) > max(_MOST_UNLIKE, _MOST_UNLIKE_SHARE * len(unlike))

    def _fault_of(self, character: str, horizontal: int, vertical: int) -> FaultKind | None:
        if not 0 < vertical < len(self._ink.face.glyphs):
            return "missing"
        if not self._ink.has_outline(vertical):
            return "empty" if self._ink.has_outline(horizontal) else None
        if vertical == horizontal:
            return None
        if self._is_another_character(character, vertical):
            return "letter"
        if is_bracket(character) and self._is_of_another_bracket(character, horizontal, vertical):
            return "letter"
        return None

    def _character_of(self, glyph: int) -> str:
        """Return the character that a glyph stands for, or "" if the glyph may be a mere form."""
        codes = self._ink.face.glyphs.classes.code_point
        if glyph >= len(codes) or codes[glyph] == NONE:
            return ""
        character = chr(codes[glyph])
        return "" if character in _FORMS or unicodedata.category(character) == "Co" else character

    def _is_another_character(self, character: str, glyph: int) -> bool:
        if self.are_scrambled:
            return glyph != self._shaper.nominal_glyph(PRESENTATION_FORMS.get(character, character))
        # In GSUB, one letter may stand for another on purpose. A sign may not become a letter.
        is_sign = character in NEED_FORMS or unicodedata.category(character) != "Lo"
        return bool(is_sign and self._ink.face.glyphs.letters[glyph] and self._character_of(glyph))

    def _is_of_another_bracket(self, character: str, horizontal: int, form: int) -> bool:
        """Say whether a bracket gets the form of its partner, or of another kind of bracket."""
        bracket = self._ink.of(horizontal)
        from_own = self._distance(bracket, form)
        # The partner is the mirror image, even if the font or this slice of it lacks that one.
        from_partner = self._distance(bracket._replace(x=-bracket.x), form)
        if from_partner < _FITS and from_own > from_partner + _CLEARLY_FARTHER:
            return True

        for other in self._brackets:
            # A form that fits its own bracket is in doubt only if another bracket has it too.
            if from_own <= _CLEARLY_FARTHER and other.vertical != form:
                continue
            if other.horizontal == horizontal or _same_bracket(other.character, character):
                continue
            from_other = self._distance(self._ink.of(other.horizontal), form)
            if other.vertical != form:
                # One form may fit another bracket by chance. Two that do so have been swapped.
                is_others = from_other < _FITS_EXACTLY and self._fits(bracket, other.vertical)
            elif unicodedata.category(other.character) != unicodedata.category(character):
                is_others = from_own >= from_other  # one glyph cannot both open and close
            else:
                is_others = from_own > from_other + _CLEARLY_FARTHER
            if is_others:
                return True
        return False

    def _distance(self, bracket: Ink, form: int) -> float:
        return distance_from_turn(bracket, self._ink.of(form), self._ink.letters)

    def _fits(self, bracket: Ink, form: int) -> bool:
        return self._ink.has_outline(form) and self._distance(bracket, form) < _FITS_EXACTLY

    @cached_property
    def _single_characters(self) -> list[ShapedText]:
        """Each punctuation character with each pair of glyphs once, whatever the language."""
        texts = (shaped for shaped in self._punctuation if len(shaped.text) == 1)
        return list({(shaped.text, shaped.substitution): shaped for shaped in texts}.values())

    @cached_property
    def _brackets(self) -> list[ShapedText]:
        return [shaped for shaped in self._single_characters if is_bracket(shaped.character)]


def _is_ideograph(character: str) -> bool:
    return unicodedata.name(character, "").startswith("CJK")


@cache
def _same_bracket(first: str, second: str) -> bool:
    """Say whether two brackets differ only in their width or size, as （ and ﹙ do."""
    return unicodedata.normalize("NFKC", first) == unicodedata.normalize("NFKC", second)
