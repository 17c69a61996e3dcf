"""Which faces, languages and texts are shaped and judged."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...compiled.faces import CompiledFont
from ...model.face import Face
from ...model.languages import LANGUAGES, TRADITIONAL, LanguageClues, MainLanguage
from ...options import Options
from ...rules.main_language import covered_languages, main_language
from ...shaping.text_style import LanguageSystem
from ...tables.layout_common import has_feature
from ..rules.characters import bracket_forms

FIRST_CJK = 0x3000
_PRESENTATION_STOPS = range(0xFE10, 0xFE17)  # from ︐ to ︖
_SET_IN_COLUMNS = range(0x1820, 0x18AB), range(0xA840, 0xA874)  # Mongolian and Phags-pa


@dataclass(frozen=True)
class Scope:
    """What is shaped and judged.

    Attributes:
        main: The language of untagged text.
        other_languages: Those whose tagged text is judged even if it has no language system.
        refinements: Whether the lack of a refinement is a fault.
        is_thorough: Whether to follow rare sequences, and every glyph that optional features give.
            Without it, a brief search finds only the alternates that well-made fonts turn.
        anticipates_vert: Whether to judge texts that go wrong only once the font has `vert`.
        skipped: The characters to leave alone.
        trusted: Each glyph with a form that the designer chose, whatever we think of its ink.
        in_source: The glyphs that a source has. Such a form stays where the designer put it.
        more_systems: Language systems to shape in, though the face may lack them.
    """

    main: MainLanguage
    other_languages: tuple[str, ...] = ()
    refinements: bool = False
    is_thorough: bool = False
    anticipates_vert: bool = False
    skipped: str = ""
    trusted: frozenset[tuple[int, int]] = frozenset()
    in_source: frozenset[int] = frozenset()
    more_systems: tuple[LanguageSystem, ...] = ()

    @classmethod
    def of_check(cls, font: CompiledFont, options: Options) -> Self:
        """Return the scope of the findings: the forms that a font needs in its main language."""
        main = main_language(language_clues(font), options.language)
        return cls(main, skipped=options.skip_forms)

    @classmethod
    def of_fix(cls, font: CompiledFont, options: Options) -> Self:
        """Return the scope of a plan: every language and glyph that the face has."""
        clues = language_clues(font)
        main = main_language(clues, options.language)
        others = tuple(covered_languages(clues, main.tag)[1:])
        if main.tag == TRADITIONAL and _has_fallback_stops(font):
            # Its text is going to lose those forms, which are right in all other languages.
            others = tuple(language for language in LANGUAGES if language != main.tag)
        return cls(
            main,
            others,
            refinements=options.all,
            is_thorough=True,
            anticipates_vert=True,
            skipped=options.skip_forms,
        )


def may_need_forms(face: Face, *, refinements: bool = False) -> bool:
    """Say, without shaping, whether a face may have punctuation for CJK text."""
    glyphs = face.glyphs
    if glyphs.is_for_another_script:  # such as Mongolian, whose text borrows CJK brackets
        if len(bracket_forms(glyphs)):
            return True
        # Even good fonts of these scripts leave their brackets to the engine.
        codes = glyphs.classes.code_point[glyphs.classes.other_letter]
        return refinements and any(np.isin(codes, letters).any() for letters in _SET_IN_COLUMNS)
    return bool((glyphs.classes.code_point >= FIRST_CJK).any())


def language_clues(font: CompiledFont) -> LanguageClues:
    """Return the clues of a face, or of its whole family if other fonts of it came along."""
    if not may_need_forms(font.face) and font.face.family_clues is None:
        return LanguageClues()  # this spares loading HarfBuzz
    from ...compiled.language_clues import read_language_clues

    return font.face.family_clues or read_language_clues(font.tables, font.face.glyphs)


def _has_fallback_stops(font: CompiledFont) -> bool:
    """Say whether HarfBuzz gives 。 or ？ a presentation form, because the font has no `vert`."""
    if has_feature(font.tables.get("GSUB", b""), "vert"):
        return False
    return bool(np.isin(_PRESENTATION_STOPS, font.cmap[0]).any())
