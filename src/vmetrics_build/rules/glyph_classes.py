"""Classify glyphs by their characters and layout data, for sources and compiled fonts alike."""

import unicodedata
from collections.abc import Mapping

import numpy as np

from ..model.arrays import NONE, Ints, Mask
from ..model.glyphs import GlyphClasses

_IDEOGRAPHS = ((0x3400, 0x4DBF), (0x4E00, 0x9FFF), (0xF900, 0xFAFF), (0x20000, 0x3FFFF))
_HANGUL = ((0xAC00, 0xD7A3),)


def classify_glyphs(
    count: int, characters: Ints, glyphs: Ints, gdef_marks: Ints, vrt2: Mapping[int, int]
) -> GlyphClasses:
    """Classify the glyphs.

    `characters[i]` maps to `glyphs[i]`, and `vrt2` maps a substitute to the glyph that it replaces.
    """

    def having(selection: Mask) -> Mask:
        mask = np.zeros(count, bool)
        mask[glyphs[selection]] = True
        return mask

    ideograph = _within(characters, _IDEOGRAPHS)
    mark = np.zeros(len(characters), bool)
    control = mark.copy()
    # Looking up only the rest spares nine tenths of a CJK font.
    rest = np.flatnonzero(~ideograph & ~_within(characters, _HANGUL))
    categories = [unicodedata.category(chr(character)) for character in characters[rest].tolist()]
    mark[rest] = [category in ("Mn", "Me") for category in categories]
    control[rest] = [category in ("Cc", "Cf") for category in categories]

    code_point = np.full(count, np.iinfo(np.int64).max)
    # A unified ideograph names a glyph better than the radical that shares it.
    np.minimum.at(code_point, glyphs, np.where(ideograph, characters, characters + 0x200000))
    encoded = having(np.ones(len(glyphs), bool))

    # Unicode decides for encoded glyphs: GDEF also calls spacing accents marks.
    is_mark = np.zeros(count, bool)
    is_mark[gdef_marks] = True
    is_mark = np.where(encoded, ~having(~mark), is_mark)

    vrt2_input = np.full(count, NONE)
    vrt2_input[list(vrt2)] = list(vrt2.values())
    return GlyphClasses(
        code_point=np.where(encoded, code_point % 0x200000, NONE),
        spacing_character=having(~mark & ~control),
        ideograph=having(ideograph),
        mark=is_mark,
        vrt2_input=vrt2_input,
    )


def _within(characters: Ints, ranges: tuple[tuple[int, int], ...]) -> Mask:
    inside = np.zeros(len(characters), bool)
    for first, last in ranges:
        inside |= (characters >= first) & (characters <= last)
    return inside
