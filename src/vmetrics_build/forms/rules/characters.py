"""Tell brackets, letters and visible characters from the others."""

import unicodedata

import numpy as np

from ...model.arrays import NONE, Ints
from ...model.glyphs import Glyphs
from .vertical_orientation import NEED_FORMS


def bracket_forms(glyphs: Glyphs) -> Ints:
    """Return the forms that `vert` has for CJK brackets."""
    originals, forms = glyphs.classes.vert.T
    codes = glyphs.classes.code_point[originals].tolist()
    return np.asarray(forms[[code != NONE and is_bracket(chr(code)) for code in codes]])


def is_bracket(character: str) -> bool:
    """Say whether a character of the rules opens or closes. Designers only move 〝 and 〟."""
    is_paired = unicodedata.category(character) in ("Ps", "Pe") and character not in "〝〞〟"
    return is_paired and character in NEED_FORMS


def is_letter(character: str) -> bool:
    """Say whether a character is a letter or a digit that is the same in vertical text."""
    is_modifier = unicodedata.category(character) == "Lm"  # as ー is
    return character.isalnum() and not is_modifier and character not in NEED_FORMS


def is_only_cjk(character: str) -> bool:
    """Say whether a character has no twin in Latin text. （ has (, and 〜 has ~."""
    return "、" <= character <= "ㇿ" and character != "〜"


def is_visible(character: str) -> bool:
    """Say whether a character is a letter, a number, a punctuation mark or a symbol."""
    return unicodedata.category(character)[0] in "LNPS"


def visible_characters(glyphs: Glyphs, ids: Ints) -> list[str]:
    """Return a visible character for each of these glyphs that has one."""
    codes = set(glyphs.classes.code_point[ids].tolist()) - {NONE}
    return list(filter(is_visible, map(chr, sorted(codes))))
