"""The characters of a face, sorted into combining marks and the bases that carry them."""

import re
import unicodedata
from functools import cached_property

import numpy as np
from fontTools.unicodedata import script

from ..compiled.faces import CompiledFont
from ..model.arrays import Ints
from ..rules.glyph_classes import HANGUL_SYLLABLES, Kind, character_kinds, has_mark_category

COMMON_SCRIPT = "Zyyy"
OF_NO_SCRIPT = COMMON_SCRIPT, "Zinh", "Zzzz"
# Variation selectors and the grapheme joiner are marks that shapers hide.
_HIDDEN_MARKS = re.compile("[\u034f\u17b4\u17b5\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_LETTER_OR_DIGIT = ("L", "EN")  # as bidirectional classes
_DOTTED_CIRCLE = "\u25cc"


class MarksAndBases:
    """A face's characters, each with its glyph.

    Attributes:
        marks: The combining marks.
        others: All other characters, except for the ideographs and the Hangul syllables.
        ideographs_and_syllables: A row for each of those: its code point and its glyph.
        has_syllables: Whether the face can set Korean text.
    """

    def __init__(self, font: CompiledFont) -> None:
        codes, glyphs = font.cmap
        first, last = HANGUL_SYLLABLES
        is_syllable = (codes >= first) & (codes <= last)
        is_bulk = is_syllable | (character_kinds(codes) == Kind.IDEOGRAPH)
        self.ideographs_and_syllables = np.column_stack((codes[is_bulk], glyphs[is_bulk]))
        self.has_syllables = bool(is_syllable.any())
        self.marks: dict[str, int] = {}
        self.others: dict[str, int] = {}
        for code, glyph in zip(codes[~is_bulk].tolist(), glyphs[~is_bulk].tolist(), strict=True):
            character = chr(code)
            if not has_mark_category(character):
                self.others[character] = glyph
            elif not _HIDDEN_MARKS.match(character):
                self.marks[character] = glyph

    @property
    def base_glyphs(self) -> Ints:
        """The glyphs of all characters that are not marks."""
        others = np.fromiter(self.others.values(), np.int64)
        return np.concatenate((others, self.ideographs_and_syllables[:, 1]))

    @property
    def letter_glyphs(self) -> list[int]:
        """The glyphs on which text really has marks: the letters of alphabets, kana and digits."""
        return [
            glyph
            for character, glyph in self.others.items()
            if character == _DOTTED_CIRCLE
            or (character.isalnum() and unicodedata.bidirectional(character) in _LETTER_OR_DIGIT)
        ]

    @cached_property
    def scripts(self) -> set[str]:
        """The ISO 15924 codes of the scripts of `marks` and `others`."""
        return set(map(script, [*self.marks, *self.others])).difference(OF_NO_SCRIPT)


def script_of(text: str) -> str:
    """Return the script of the first character that has one, as engines choose it for a run."""
    own = (code for code in map(script, text) if code not in OF_NO_SCRIPT)
    return next(own, COMMON_SCRIPT)
