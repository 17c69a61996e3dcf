"""Classify glyphs by their characters and layout data, for sources and compiled fonts alike."""

import re
import unicodedata
from collections.abc import Mapping
from enum import IntEnum
from functools import cache

import numpy as np

from ..model.arrays import NONE, Ints, Mask
from ..model.glyphs import GlyphClasses

_IDEOGRAPHS = ((0x3400, 0x4DBF), (0x4E00, 0x9FFF), (0xF900, 0xFAFF), (0x20000, 0x3FFFF))
_HANGUL = ((0xAC00, 0xD7A3),)


class Kind(IntEnum):
    """What a character is, as far as the rules care. The last two are the CJK letters."""

    OTHER = 0
    MARK = 1
    CONTROL = 2
    OTHER_LETTER = 3
    WIDE_LETTER = 4
    IDEOGRAPH = 5


_KINDS = {"Mn": Kind.MARK, "Me": Kind.MARK, "Cc": Kind.CONTROL, "Cf": Kind.CONTROL}
# ª and º, and the narrow jamo and kana, are in category Lo but belong to no other script.
_NOT_ANOTHER_SCRIPT = re.compile("[\0-\u02ff\u1160-\u11ff\u2100-\u214f\ud7b0-\ud7ff\uff61-\uffdc]")


def character_kinds(characters: Ints) -> Ints:
    """Return the `Kind` of each code point."""
    kind = np.zeros(len(characters), np.int64)
    kind[_within(characters, _HANGUL)] = Kind.WIDE_LETTER
    kind[_within(characters, _IDEOGRAPHS)] = Kind.IDEOGRAPH
    rest = np.flatnonzero(kind == 0)  # looking up only these spares nine tenths of a CJK font
    kind[rest] = list(map(_kind, characters[rest].tolist()))
    return kind


@cache
def _kind(code_point: int) -> int:
    character = chr(code_point)
    category = unicodedata.category(character)
    if category != "Lo":
        return int(_KINDS.get(category, Kind.OTHER))
    if unicodedata.east_asian_width(character) == "W":
        return int(Kind.WIDE_LETTER)
    return int(Kind.OTHER if _NOT_ANOTHER_SCRIPT.match(character) else Kind.OTHER_LETTER)


def classify_glyphs(
    count: int,
    characters: Ints,
    glyphs: Ints,
    gdef_marks: Ints,
    vert: Mapping[int, int],
    vrt2: Mapping[int, int],
    vert_reduction: Ints,
) -> GlyphClasses:
    """Classify the glyphs.

    `characters[i]` maps to `glyphs[i]`. `vert` maps a glyph to its substitute, and `vrt2` maps a
    substitute to the glyph that it replaces.
    """

    def having(selection: Mask, drawn_by: Ints = glyphs) -> Mask:
        mask = np.zeros(count, bool)
        mask[drawn_by[selection]] = True
        return mask

    kind = character_kinds(characters)
    ideograph, mark, control = (kind == each for each in (Kind.IDEOGRAPH, Kind.MARK, Kind.CONTROL))

    code_point = np.full(count, np.iinfo(np.int64).max)
    # A unified ideograph names a glyph better than the radical that shares it.
    np.minimum.at(code_point, glyphs, np.where(ideograph, characters, characters + 0x200000))
    encoded = having(np.ones(len(glyphs), bool))

    # Unicode decides for encoded glyphs: GDEF also calls spacing accents marks.
    is_mark = np.zeros(count, bool)
    is_mark[gdef_marks] = True
    is_mark = np.where(encoded, ~having(~mark), is_mark)

    upright = vertical_letters(glyphs, kind, vert)
    vrt2_input = np.full(count, NONE)
    vrt2_input[list(vrt2)] = list(vrt2.values())
    return GlyphClasses(
        code_point=np.where(encoded, code_point % 0x200000, NONE),
        spacing_character=having(~mark & ~control),
        ideograph=having(ideograph, upright),
        wide_letter=having(kind >= Kind.WIDE_LETTER, upright),
        other_letter=having(kind == Kind.OTHER_LETTER),
        mark=is_mark,
        vrt2_input=vrt2_input,
        vert_reduction=vert_reduction,
    )


def vertical_letters(glyphs: Ints, kind: Ints, vert: Mapping[int, int]) -> Ints:
    """Return each character's glyph; or its vertical form, if most letters have one.

    Noto Traditional Nushu draws all its letters again, and lower, for vertical text.
    """
    letters = glyphs[kind >= Kind.WIDE_LETTER]
    if 2 * len(vert) <= len(letters) or 2 * np.isin(letters, list(vert)).sum() <= len(letters):
        return glyphs
    return np.array([vert.get(glyph, glyph) for glyph in glyphs.tolist()], np.int64)


def _within(characters: Ints, ranges: tuple[tuple[int, int], ...]) -> Mask:
    inside = np.zeros(len(characters), bool)
    for first, last in ranges:
        inside |= (characters >= first) & (characters <= last)
    return inside
