"""The `no-code-page` finding."""

from collections.abc import Iterator

from ...checks.declaration import InDiff, Problem, declare
from ...model.languages import LANGUAGE_NAMES
from ...rules.diagnosis import Diagnosis
from ...rules.main_language import (
    MANY_LETTERS,
    code_page_bit,
    code_page_languages,
    letters_needing_code_page,
)
from ...tables.os2 import decode_code_pages, has_code_pages
from ..judge.face import JudgedFace


@declare(
    "no-code-page",
    "warning",
    reason="The font has over 1,000 CJK letters, but OS/2 sets no CJK code page.",
    remedy="`fix --all` sets the bit of the main language. Or set that bit in the source.",
    fix_options="--all",
    in_diff=InDiff.BY_FONT,
    scope="layout",
)
def check(diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    font = judged.shaper.font
    os2 = font.tables.get("OS/2", b"")
    if len(diagnosis.face.glyphs) <= MANY_LETTERS or code_page_languages(decode_code_pages(os2)):
        return
    if (count := letters_needing_code_page(*font.cmap)) > MANY_LETTERS:
        language = judged.scope.main.tag
        has_command = has_code_pages(os2)
        yield Problem(
            f"The font has {count:,} CJK letters, but OS/2 sets no CJK code page.",
            "Windows offers no vertical @font of it, so some apps cannot set it in columns.",
            advice=f"{'Or add' if has_command else 'Add'} the bit of its language to "
            f"openTypeOS2CodePageRanges in the source. That is {code_page_bit(language)} for "
            f"{LANGUAGE_NAMES[language]}.",
            has_command=has_command,
        )
