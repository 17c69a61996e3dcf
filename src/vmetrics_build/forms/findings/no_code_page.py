"""The `no-code-page` finding."""

from collections.abc import Iterator

import numpy as np

from ...checks.declaration import NO_FIX, InDiff, Problem, declare
from ...model.languages import LANGUAGE_NAMES
from ...rules.diagnosis import Diagnosis
from ...rules.main_language import CODE_PAGE_BITS
from ...tables.os2 import decode_code_pages
from ..judge.face import JudgedFace

_MANY_LETTERS = 1000
_KANA_AND_HANGUL = ((0x3041, 0x318E), (0xAC00, 0xD7A3))


@declare(
    "no-code-page",
    "warning",
    reason="The font has over 1,000 CJK letters, but OS/2 sets no CJK code page.",
    remedy="Set the bit of the font's language in the source.",
    fix_options=NO_FIX,
    in_diff=InDiff.BY_FONT,
    scope="layout",
)
def check(diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    bits = decode_code_pages(judged.shaper.font.tables.get("OS/2", b""))
    if any(bits >> bit & 1 for bit in CODE_PAGE_BITS):
        return
    classes = diagnosis.face.glyphs.classes
    is_cjk = classes.ideograph.copy()  # Yi, Tangut and Nüshu have no code page
    for first, last in _KANA_AND_HANGUL:
        is_cjk |= (classes.code_point >= first) & (classes.code_point <= last)
    if (count := np.count_nonzero(is_cjk & classes.wide_letter)) > _MANY_LETTERS:
        language = judged.scope.main.tag
        bit = next(bit for bit, tag in CODE_PAGE_BITS.items() if tag == language)
        yield Problem(
            f"The font has {count:,} CJK letters, but OS/2 sets no CJK code page.",
            "Windows offers no vertical @font of it, so some apps cannot set it in columns.",
            advice=f"Add the bit of its language to openTypeOS2CodePageRanges in the source. That "
            f"is {bit} for {LANGUAGE_NAMES[language]}.",
        )
