"""Read what a face says about its language."""

import contextlib
from collections.abc import Iterable

from ..errors import DamagedFontError, reading
from ..model.arrays import Tables
from ..model.languages import LanguageClues, language_of
from ..rules.main_language import CODE_PAGE_BITS, KANA, TELLING_CHARACTERS, languages_in_name
from ..tables.meta import decode_design_languages
from ..tables.os2 import decode_code_pages
from .harfbuzz import FAMILY_NAMES, open_font


def read_language_clues(tables: Tables) -> LanguageClues:
    """Read meta, the names, the code pages and the character map."""
    font = open_font(tables)

    def has_any(characters: str) -> bool:
        return any(font.get_nominal_glyph(ord(character)) for character in characters)

    designed_for: list[str] = []
    if "meta" in tables:
        with contextlib.suppress(DamagedFontError), reading("the meta table"):  # it is only a clue
            designed_for = decode_design_languages(tables["meta"])
    names = [name for name in font.face.list_names() if name.name_id in FAMILY_NAMES]
    family = " ".join(font.face.get_name(name.name_id, name.language) or "" for name in names)
    bits = decode_code_pages(tables.get("OS/2", b""))
    return LanguageClues(
        meta=_languages(designed_for),
        name=languages_in_name(family),
        code_pages=frozenset(
            language for bit, language in CODE_PAGE_BITS.items() if bits >> bit & 1
        ),
        localized_names=_languages(name.language or "" for name in names),
        coverage=frozenset(
            language for language, text in TELLING_CHARACTERS.items() if has_any(text)
        ),
        has_kana=has_any(KANA),
    )


def _languages(tags: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, map(language_of, tags)))
