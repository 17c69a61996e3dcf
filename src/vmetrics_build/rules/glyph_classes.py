"""Classify glyphs by their characters and layout data, for sources and compiled fonts alike."""

import re
import sys
import unicodedata
from enum import IntEnum
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import NONE, Ints, Mask
from ..model.glyphs import GlyphClasses, Layout, LetterSample
from ..model.letter_ink import SAMPLE_SIZE

_IDEOGRAPHS = ((0x3400, 0x4DBF), (0x4E00, 0x9FFF), (0xF900, 0xFAFF), (0x20000, 0x3FFFF))
HANGUL_SYLLABLES = (0xAC00, 0xD7A3)
_VOWELS_AND_FINALS = ((0x1160, 0x11FF), (0xD7B0, 0xD7FF))
_TILES = ((0x2500, 0x259F), (0x1FB00, 0x1FBAF))  # box drawing and blocks, old and new


class Kind(IntEnum):
    """What a character is, as far as the rules care. The last two are the CJK letters."""

    OTHER = 0
    MARK = 1
    CONTROL = 2
    TILE = 3
    VOWEL_OR_FINAL = 4  # a conjoining jamo
    OTHER_LETTER = 5
    WIDE_LETTER = 6
    IDEOGRAPH = 7


_KINDS = {"Mn": Kind.MARK, "Me": Kind.MARK, "Cc": Kind.CONTROL, "Cf": Kind.CONTROL}
# ª and º, and the half-width jamo and kana, are in category Lo but belong to no other script.
_NOT_ANOTHER_SCRIPT = re.compile("[\0-\u02ff\u2100-\u214f\uff61-\uffdc]")


def character_kinds(characters: Ints) -> Ints:
    """Return the `Kind` of each code point."""
    known, characters = _known_kinds(), characters.clip(0, sys.maxunicode)
    new = characters[known[characters] == 0]
    known[new] = [1 + _kind(code) for code in new.tolist()]
    return known[characters].astype(np.int64) - 1


def has_mark_category(character: str) -> bool:
    """Say whether Unicode classes a character as a mark. Variation selectors are marks too."""
    return unicodedata.category(character).startswith("M")


@cache
def _known_kinds() -> NDArray[np.int8]:
    """Return a table of each code point's kind plus 1. The zeros are filled in when needed."""
    known = np.zeros(sys.maxunicode + 1, np.int8)
    blocks = {
        Kind.TILE: _TILES,
        Kind.VOWEL_OR_FINAL: _VOWELS_AND_FINALS,
        Kind.WIDE_LETTER: (HANGUL_SYLLABLES,),
        Kind.IDEOGRAPH: _IDEOGRAPHS,
    }
    for kind, ranges in blocks.items():
        for first, last in ranges:  # this spares looking up nine tenths of a CJK font
            known[first : last + 1] = 1 + kind
    return known


def _kind(code_point: int) -> int:
    character = chr(code_point)
    category = unicodedata.category(character)
    if category != "Lo":
        return int(_KINDS.get(category, Kind.OTHER))
    if unicodedata.east_asian_width(character) == "W":
        return int(Kind.WIDE_LETTER)
    return int(Kind.OTHER if _NOT_ANOTHER_SCRIPT.match(character) else Kind.OTHER_LETTER)


def classify_glyphs(characters: Ints, glyphs: Ints, layout: Layout) -> GlyphClasses:
    """Classify the glyphs. `characters[i]` maps to `glyphs[i]`."""
    count = len(layout.vert_reduction)

    def having(*kinds: Kind, table: Mask | None = None) -> Mask:
        return np.asarray((has_kind if table is None else table)[list(kinds)].any(axis=0))

    kind = character_kinds(characters)
    has_kind = _kinds_by_glyph(count, glyphs, kind)
    in_column = _as_set_vertically(glyphs, kind, layout.vert)
    as_set = has_kind if in_column is glyphs else _kinds_by_glyph(count, in_column, kind)

    code_point = np.full(count, np.iinfo(np.int64).max)
    # A unified ideograph names a glyph better than the radical that shares it.
    np.minimum.at(code_point, glyphs, characters + 0x200000 * (kind != Kind.IDEOGRAPH))
    encoded = having(*Kind)
    spacing = having(*set(Kind) - {Kind.MARK, Kind.CONTROL})

    # Unicode decides for encoded glyphs: GDEF also calls spacing accents marks.
    declared = np.zeros(count, bool)
    declared[layout.marks] = True
    is_mark = np.where(encoded, ~spacing & ~having(Kind.CONTROL), declared)

    mark_or_form = is_mark.copy()
    mark_or_form[layout.vert[is_mark[layout.vert[:, 0]], 1]] = True

    tile = having(Kind.TILE)
    for forms in (layout.vert, layout.vrt2):
        tile[forms[tile[forms[:, 0]], 1]] = True
    vert_form = np.zeros(count, bool)
    vert_form[layout.vert[:, 1]] = True
    vrt2_input = np.full(count, NONE)
    vrt2_input[layout.vrt2[::-1, 1]] = layout.vrt2[::-1, 0]
    return GlyphClasses(
        code_point=np.where(encoded, code_point & 0x1FFFFF, NONE),
        spacing_character=spacing,
        ideograph=having(Kind.IDEOGRAPH, table=as_set),
        wide_letter=having(Kind.WIDE_LETTER, Kind.IDEOGRAPH, table=as_set),
        other_letter=having(Kind.OTHER_LETTER),
        mark=is_mark,
        undeclared_mark=mark_or_form & ~declared & layout.trusts_classes,
        vowel_or_final=having(Kind.VOWEL_OR_FINAL),
        tile=tile,
        vert=layout.vert,
        vert_form=vert_form,
        vrt2_input=vrt2_input,
        vert_reduction=layout.vert_reduction,
        letter_sample=_sample(in_column, kind),
        closure=layout.closure,
        placed=layout.placed,
    )


def _kinds_by_glyph(count: int, glyphs: Ints, kind: Ints) -> Mask:
    """Return a row for each `Kind`, which says of each glyph whether it has such a character."""
    table = np.zeros(len(Kind) * count, bool)
    table[kind * count + glyphs] = True
    return table.reshape(len(Kind), count)


def sample_letters(characters: Ints, glyphs: Ints, vert: Ints) -> LetterSample:
    """Return the same sample as `classify_glyphs`, without the rest of its work."""
    kind = character_kinds(characters)
    return _sample(_as_set_vertically(glyphs, kind, vert), kind)


def _sample(glyphs: Ints, kind: Ints) -> LetterSample:
    letters = np.flatnonzero(kind >= Kind.WIDE_LETTER)
    letters = letters[:: -(-len(letters) // SAMPLE_SIZE) or 1]
    return LetterSample(glyphs[letters], kind[letters] == Kind.IDEOGRAPH)


def _as_set_vertically(glyphs: Ints, kind: Ints, vert: Ints) -> Ints:
    """Return each character's glyph; or its vertical form, if most letters have one.

    Noto Traditional Nushu draws all its letters again, and lower, for vertical text.
    """
    is_letter = kind >= Kind.WIDE_LETTER
    half = np.count_nonzero(is_letter) / 2
    if len(vert) <= half or np.isin(glyphs[is_letter], vert[:, 0], kind="table").sum() <= half:
        return glyphs
    form = dict(vert[::-1].tolist())  # the first rule for a glyph wins
    return np.array([form.get(glyph, glyph) for glyph in glyphs.tolist()], np.int64)
