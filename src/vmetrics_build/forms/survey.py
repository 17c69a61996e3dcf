"""Shape a font's punctuation in each language system, and judge the ink that comes out."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..compiled.layout import read_forms
from ..compiled.shaping import LanguageSystem, Shaper
from ..model.arrays import NONE, Ints
from ..model.em_box import CJK_SCRIPTS
from ..model.face import Face
from ..model.metrics import ResolvedMetrics
from ..rules.punctuation_ink import Ink, Letters, Seen, is_another_design, letters_grid
from ..rules.vertical_orientation import NEED_FORMS, PRESENTATION_FORMS, RULE_OF, SMALL_KANA
from ..tables.cmap import decode_cmap
from ..tables.layout_common import GLYPH_IDS

AAT = ("mort", "morx")
_ONE_LANGUAGE = {"kana": "JAN ", "hang": "KOR ", "jamo": "KOR "}
_FIRST_CJK = 0x3000
_VERT = re.compile(b"vert")
_FEW, _SCRAMBLED = 4, 0.25  # the most forms of another design in a sound font; or their share
_DEFAULT = LanguageSystem("DFLT")
_FORMS = "".join(PRESENTATION_FORMS.values()) + "丨"  # some fonts use that ideograph for a dash

FaultKind: TypeAlias = Literal["horizontal", "empty", "missing", "letter"]


class Shaped(NamedTuple):
    """A character with its horizontal glyph, and the glyph that it becomes in a column."""

    character: str
    upright: int
    shown: int


class Fault(NamedTuple):
    """What is wrong with a shaped character, and in which language systems."""

    kind: FaultKind
    systems: list[LanguageSystem]


class Survey:
    """What becomes of a face's characters in vertical text, once it has these metrics."""

    def __init__(self, shaper: Shaper, face: Face, metrics: ResolvedMetrics) -> None:
        self.shaper, self._face, self._metrics = shaper, face, metrics
        self._ink = cache(self._measure)

    @cached_property
    def letters(self) -> Letters:
        """The grid that the forms must keep."""
        metrics = self._metrics
        return letters_grid(self._face.glyphs, metrics.em_box, metrics.advance, metrics.origin)

    @cached_property
    def features(self) -> dict[LanguageSystem, list[str]]:
        """All language systems of GSUB, each with the tags of its features."""
        return self.shaper.features_by_language_system()

    @cached_property
    def systems(self) -> list[LanguageSystem]:
        """The language systems in which CJK text is set."""
        return list(dict.fromkeys([_DEFAULT, *filter(_is_used, self.features)]))

    @cached_property
    def has_vert(self) -> bool:
        """Whether any language system has `vert`. HarfBuzz lends it to those that lack it."""
        return any("vert" in tags for tags in self.features.values())

    @cached_property
    def faults(self) -> dict[Shaped, Fault]:
        """The characters that come out wrong."""
        faults = {}
        has_gpos_vert = bool(_VERT.search(self.shaper.font.tables.get("GPOS", b"")))
        for shaped, systems in self._shaped.items():
            if kind := self.fault_of(shaped):
                if (
                    kind == "horizontal"
                    and has_gpos_vert
                    and RULE_OF[shaped.character].making.only_moves
                ):
                    systems = [each for each in systems if not self._is_moved_by_gpos(shaped, each)]
                if systems:
                    faults[shaped] = Fault(kind, systems)
        return faults

    @cached_property
    def borrowed(self) -> list[Shaped]:
        """The right forms that some system gets without a `vert` of its own, and loses with one.

        They come from `mort`, `morx`, a presentation form or another system.
        """
        return [
            shaped
            for shaped, systems in self._shaped.items()
            if shaped.shown != shaped.upright
            and shaped not in self.faults
            and any("vert" not in self.features.get(each, ()) for each in systems)
        ]

    def fault_of(self, shaped: Shaped) -> FaultKind | None:
        """Say what is wrong with a glyph as a character's vertical form."""
        character, upright, shown = shaped
        glyphs = self._face.glyphs
        if not 0 < shown < len(glyphs):
            return "missing"
        if self.shaper.is_colored(upright) or self.shaper.is_colored(shown):
            return None
        if not glyphs.bounds.inked[shown]:
            return "empty"
        if shown != upright and self._is_another_character(character, shown):
            return "letter"
        return None if character not in NEED_FORMS or self._looks_right(shaped) else "horizontal"

    def shares_glyph_with_letter(self, shaped: Shaped) -> bool:
        """Say whether a form for this faulty glyph would also replace a letter, as 一 beside ー."""
        return shaped.upright in self._shared_with_letters

    @cached_property
    def _shared_with_letters(self) -> set[int]:
        codes, glyphs = self._cmap
        is_faulty = np.zeros(len(self._face.glyphs), bool)
        is_faulty[[each.upright for each in self.faults]] = True
        rows = np.flatnonzero(is_faulty[glyphs])
        pairs = zip(codes[rows].tolist(), glyphs[rows].tolist(), strict=True)
        return {glyph for code, glyph in pairs if _is_letter(chr(code))}

    def has_form(self, character: str) -> bool:
        """Say whether a character gets another glyph that is right."""
        found = (each for each in self._shaped if each.character == character)
        return any(each.shown != each.upright and each not in self.faults for each in found)

    def listed_forms(self, glyph: int) -> list[int]:
        """Return every substitute that `vert` lists for a glyph."""
        return [int(form) for form in self._rules[self._rules[:, 0] == glyph, 1]]

    def is_listed_twice(self, glyph: int, shown: int) -> bool:
        """Say whether fontTools would keep another entry for a glyph than engines use."""
        return self.listed_forms(glyph)[-1:] not in ([], [shown])

    def has_advance(self, glyph: int) -> bool:
        """Say whether a glyph takes room in a column."""
        return bool(self._metrics.advance[glyph] > 0)

    @cached_property
    def replaced(self) -> dict[Shaped, list[LanguageSystem]]:
        """All characters that `vert` has a rule for, with what becomes of them."""
        inputs, _ = self._rules.T
        return self._shape(self._characters_of(inputs))

    @cached_property
    def _punctuation(self) -> dict[Shaped, list[LanguageSystem]]:
        glyphs = self._face.glyphs
        if glyphs.is_for_another_script or not (glyphs.classes.code_point >= _FIRST_CJK).any():
            return {}
        found = self._shape(dict.fromkeys([*NEED_FORMS, *PRESENTATION_FORMS]))
        is_cjk = glyphs.letters.any() or any(ord(each.character) >= _FIRST_CJK for each in found)
        return found if is_cjk else {}

    @cached_property
    def _shaped(self) -> dict[Shaped, list[LanguageSystem]]:
        """The punctuation, and the characters that may get a wrong glyph or lose a right one."""
        if not self._punctuation:
            return {}
        glyphs, (inputs, forms) = self._face.glyphs, self._rules.T
        doubtful = np.append(~glyphs.bounds.inked | glyphs.letters | self._is_scrambled, True)
        suspects = self._characters_of(inputs[doubtful[np.minimum(forms, len(glyphs))]])
        return self._punctuation | self._shape(dict.fromkeys([*self._by_aat, *suspects]))

    def _shape(self, characters: Iterable[str]) -> dict[Shaped, list[LanguageSystem]]:
        glyphs, shaper = self._face.glyphs, self.shaper
        text = "".join(filter(shaper.nominal_glyph, characters))
        # Vertical text ignores `mort` and `morx` as soon as the font has a GSUB.
        plain = shaper.without(*AAT)
        alike: dict[tuple[tuple[int, ...], ...], list[LanguageSystem]] = {}
        for system in self.systems if text else ():
            rows = plain.upright_glyphs(text, system), shaper.forms(text, system)
            alike.setdefault(tuple(map(tuple, rows)), []).append(system)
        found: dict[Shaped, list[LanguageSystem]] = {}
        for (uprights, forms), systems in alike.items():
            for shaped in map(Shaped, text, uprights, forms):
                if 0 < shaped.upright < len(glyphs) and glyphs.bounds.inked[shaped.upright]:
                    found.setdefault(shaped, []).extend(systems)
        return found

    @cached_property
    def _rules(self) -> Ints:
        """A row for each glyph that `vert` replaces, with its form, which may not exist."""
        rules = read_forms(self.shaper.font.tables, "vert", GLYPH_IDS)
        return np.asarray(rules[rules[:, 0] < len(self._face.glyphs)])

    def _characters_of(self, glyphs: Ints) -> list[str]:
        codes = set(self._face.glyphs.classes.code_point[glyphs].tolist()) - {NONE}
        return list(filter(_is_visible, map(chr, sorted(codes))))

    @cached_property
    def _by_aat(self) -> dict[str, int]:
        """The glyphs that characters get in a font that HarfBuzz shapes with `mort` or `morx`."""
        tables = self.shaper.font.tables
        if "GSUB" in tables or tables.keys().isdisjoint(AAT):
            return {}
        codes, own = self._cmap
        forms = np.array(self.shaper.forms("".join(map(chr, codes.tolist())), _DEFAULT), int)
        changed = zip(
            map(chr, codes[forms != own].tolist()), forms[forms != own].tolist(), strict=True
        )
        return {character: form for character, form in changed if _is_visible(character)}

    @cached_property
    def _is_scrambled(self) -> bool:
        """Whether the substitutions were made for another glyph order, as in Droid Sans Fallback.

        Some of them then give a glyph that passes for a form by chance, so none is believed.
        """
        for character, form in self._by_aat.items():
            other = self._character_of(form)
            is_variant = all(unicodedata.name(c, "").startswith("CJK") for c in character + other)
            if other and not is_variant and (_is_letter(character) or _is_letter(other)):
                return True
        inked = self._face.glyphs.bounds.inked
        unlike = [
            is_another_design(self._ink(upright), self._ink(shown), self.letters)
            for _, upright, shown in self._punctuation
            if shown != upright and shown < len(inked) and inked[shown]
        ]
        return sum(unlike) > max(_FEW, _SCRAMBLED * len(unlike))

    def _character_of(self, glyph: int) -> str:
        """Return the character that a glyph stands for, or "" if it may be a mere form."""
        codes = self._face.glyphs.classes.code_point
        character = chr(codes[glyph]) if glyph < len(codes) and codes[glyph] != NONE else ""
        is_form = character in _FORMS or unicodedata.category(character) == "Co"
        return "" if is_form else character

    def _is_another_character(self, character: str, glyph: int) -> bool:
        if self._is_scrambled:
            return glyph != self.shaper.nominal_glyph(PRESENTATION_FORMS.get(character, character))
        # In GSUB, one letter may stand for another on purpose. A sign may not become a letter.
        is_sign = character in NEED_FORMS or unicodedata.category(character) != "Lo"
        return bool(is_sign and self._face.glyphs.letters[glyph] and self._character_of(glyph))

    def _looks_right(self, shaped: Shaped, right: int = 0, up: int = 0) -> bool:
        upright, shown = self._ink(shaped.upright), self._ink(shaped.shown)
        if right or up:
            shown = shown._replace(x=shown.x + right, y=shown.y + up)
        return RULE_OF[shaped.character].is_right(Seen(upright, shown, self.letters))

    def _is_moved_by_gpos(self, shaped: Shaped, system: LanguageSystem) -> bool:
        right, up = self.shaper.placement(self.shaper.shape(shaped.character, system)[0])
        return bool(right or up) and self._looks_right(shaped, right, up)

    def _measure(self, glyph: int) -> Ink:
        glyphs, bounds, metrics = self._face.glyphs, self._face.glyphs.bounds, self._metrics
        advance, origin = metrics.advance.item(glyph), metrics.origin.item(glyph)
        if not advance:
            advance, origin = self.letters.cell
        left, glyph_width = bounds.x_min.item(glyph), glyphs.width.item(glyph)
        width = bounds.x_max.item(glyph) - left
        # Engines move a TrueType outline so that it starts at its left side bearing.
        start = left if self._face.is_cff else self._face.horizontal.bearing.item(glyph)
        x, y = start + (width - glyph_width) / 2, bounds.y_centre.item(glyph) - origin + advance / 2
        return Ink(glyph, x, y, width, bounds.height.item(glyph), glyph_width)

    @cached_property
    def _cmap(self) -> tuple[Ints, Ints]:
        return decode_cmap(self.shaper.font.tables.get("cmap"), len(self._face.glyphs))


def _is_letter(character: str) -> bool:
    """Say whether a character is a letter or a digit that is the same in vertical text."""
    is_modifier = unicodedata.category(character) == "Lm"  # as ー is
    return character.isalnum() and not is_modifier and character not in SMALL_KANA


def _is_visible(character: str) -> bool:
    return unicodedata.category(character)[0] in "LNPS"


def _is_used(system: LanguageSystem) -> bool:
    """Source Han Sans also lists such pairs as Hangul in Japanese, which no text has."""
    language = _ONE_LANGUAGE.get(system.script, system.language)
    return system.script.strip() in ("DFLT", *CJK_SCRIPTS) and system.language in ("dflt", language)
