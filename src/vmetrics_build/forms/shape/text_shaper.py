"""Shape short texts in a line and in a column, and pair the glyphs that they get."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ...compiled.layout import VERTICAL_FEATURES
from ...shaping.batch import Batch, GlyphRun
from ...shaping.shaper import Shaper
from ...shaping.text_style import LanguageSystem, TextStyle
from ..rules.vertical_orientation import LINES, NEED_FORMS, PRESENTATION_FORMS, SMALL_KANA
from .language_systems import LanguageSystems
from .scope import Scope
from .texts import Occurrence, Occurrences, ShapedText

VOICING_MARKS = "\u3099\u309a"
_PUNCTUATION = "".join(dict.fromkeys([*NEED_FORMS, *PRESENTATION_FORMS]))


class _Pair(NamedTuple):
    text: str
    horizontal: int
    vertical: int
    is_anticipated: bool = False


class TextShaper:
    """Shapes texts in one face, in the languages of a scope."""

    def __init__(self, shaper: Shaper, scope: Scope) -> None:
        self.shaper, self.scope = shaper, scope
        self.systems = LanguageSystems(shaper, scope)
        # Many language systems give the same glyphs, which are then paired only once.
        self._paired: dict[object, list[tuple[ShapedText, bool]]] = {}

    @cached_property
    def punctuation(self) -> list[str]:
        """The characters of the rules that the face has, alone and in sequences such as ——."""
        return [*filter(self.shaper.nominal_glyph, _PUNCTUATION), *self._sequences()]

    def plain(self, texts: Iterable[str]) -> list[Occurrence]:
        """Shape those texts that the face has in each language system, with no optional feature."""
        present = [text for text in texts if self.shaper.nominal_glyph(text[0])]
        if not present:
            return []
        batch = Batch(present)
        return [found for system in self.systems.for_cjk for found in self.shape(batch, system)]

    def shape(
        self, batch: Batch, system: LanguageSystem, features: tuple[tuple[str, int], ...] = ()
    ) -> list[Occurrence]:
        """Return the glyphs of each text, once for each language that gets this system."""
        style, languages = TextStyle(system, features), self.systems.languages_of(system)
        lines = self.shaper.without_forms(batch, style).runs()
        columns = self.shaper.in_columns(batch, style).runs()
        key = batch.joined, tuple(lines), tuple(columns), tuple(languages)
        if key not in self._paired:
            self._paired[key] = [
                (ShapedText(text, horizontal, vertical, language), is_anticipated)
                for whole_text, line, column in zip(batch.texts, lines, columns, strict=True)
                for text, horizontal, vertical, is_anticipated in self._pairs(
                    whole_text, line, column
                )
                for language in languages
            ]
        return [
            Occurrence(shaped, system, features, is_anticipated)
            for shaped, is_anticipated in self._paired[key]
        ]

    def grouped(self, occurrences: Iterable[Occurrence]) -> Occurrences:
        """Group those occurrences that are in scope. A text without ink needs no form."""
        by_text: Occurrences = {}
        for occurrence in occurrences:
            if self.scope.anticipates_vert or not occurrence.is_anticipated:
                by_text.setdefault(occurrence.shaped, []).append(occurrence)
        has_outline = self.shaper.font.face.glyphs.has_outline
        return {
            shaped: found for shaped, found in by_text.items() if has_outline(shaped.horizontal)
        }

    def _sequences(self) -> list[str]:
        """Return the longer texts in which a character of the rules may get another glyph."""
        present = "".join(filter(self.shaper.nominal_glyph, NEED_FORMS))
        texts = self.shaper.variation_sequences(present)
        if not self.systems.feature_tags.difference(VERTICAL_FEATURES):  # so it has no ligatures
            return texts
        lines = [character for character in present if character in LINES]
        texts += [line * 2 for line in lines]
        if self.scope.is_thorough:
            texts += [line * 3 for line in lines]
            marks = list(filter(self.shaper.nominal_glyph, VOICING_MARKS))
            texts += [kana + mark for kana in present if kana in SMALL_KANA for mark in marks]
        return texts

    def _pairs(self, text: str, line: GlyphRun, column: GlyphRun) -> list[_Pair]:
        """Pair a text's glyphs in a line with those in a column.

        A sequence gives a pair only if it has glyphs that its characters alone do not have.
        """
        if len(text) == 1:
            return [_Pair(text, line[0], column[0])]
        is_doubled = text[0] == text[1]
        if len(line) == 1:  # a ligature, or a variation sequence
            has_that_glyph = len(column) == 1 and (is_doubled or column == line)
            if not self.systems.has_vert and not has_that_glyph:
                # A presentation form has come before the selector or the ligature.
                return [_Pair(text, line[0], line[0], is_anticipated=True)]
            return [_Pair(text, line[0], column[0])] if len(column) == 1 else []
        if is_doubled and len(line) == len(column) == len(text):
            # Some fonts give the two ends of a long dash glyphs of their own.
            nominal = self.shaper.nominal_glyph(text[0])
            return [
                _Pair(text[0], horizontal, vertical)
                for horizontal, vertical in zip(line, column, strict=True)
                if horizontal != nominal
            ]
        return []
