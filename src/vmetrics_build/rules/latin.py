"""Find the glyphs that `--center-latin` centres. Source Han Sans is the model."""

import re
import unicodedata

import numpy as np

from ..model.arrays import Mask
from ..model.em_box import EmBox
from ..model.glyphs import Glyphs

_FULL_WIDTH_FORMS = "０-９Ａ-Ｚａ-ｚ"
_SYMBOLS = (
    "Ⅰ-ⅿ"  # Roman numerals
    "⒈-⒛\U0001f100-\U0001f10a"  # numbers with a full stop or a comma
    "‰℀℃℅℉ℊℏℓ№℡\u2126℧\u212bℵ℻＄＆￠￡￥￦"  # units and abbreviations
    "㉐㋌-㋏㍱-㍺㎀-㏟㏿"  # units in the CJK blocks
)
_ALPHABETS = ("LATIN", "GREEK", "CYRILLIC")
_WIDTH_TOLERANCE = 0.02  # of the em-box


def full_width_latin(glyphs: Glyphs, em_box: EmBox) -> Mask:
    """Return the full-width letters, digits, Roman numerals and unit symbols that have ink."""
    candidates = glyphs.bounds.inked & glyphs.spacing & ~glyphs.classes.wide_letter
    ids = np.flatnonzero(candidates & (glyphs.classes.code_point > 0))
    characters = [chr(code) for code in glyphs.classes.code_point[ids].tolist()]

    def among(ranges: str) -> Mask:
        pattern = re.compile(f"[{ranges}]")
        return np.array([bool(pattern.match(character)) for character in characters], bool)

    is_full = abs(glyphs.width[ids] - em_box.width) <= _WIDTH_TOLERANCE * em_box.width
    chosen = among(_FULL_WIDTH_FORMS) | (among(_SYMBOLS) & is_full)
    names = [
        unicodedata.name(character, "") if character.isalpha() else "" for character in characters
    ]
    for alphabet in _ALPHABETS:
        members = np.array([name.startswith(alphabet) for name in names], bool)
        # In a proportional alphabet, a letter such as Ж may be one em wide by chance.
        if 2 * (members & is_full).sum() > members.sum():
            chosen |= members & is_full
    result = np.zeros(len(glyphs), bool)
    result[ids[chosen]] = True
    return result
