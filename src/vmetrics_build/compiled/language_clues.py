"""Read what a face says about its language."""

import contextlib
from collections.abc import Iterable

import numpy as np
import uharfbuzz as hb

from ..errors import DamagedFontError, reading
from ..model.arrays import Tables
from ..model.glyphs import Glyphs
from ..model.languages import LanguageClues, language_of
from ..rules.main_language import (
    KANA,
    TELLING_CHARACTERS,
    code_page_languages,
    is_centred_stop,
    languages_in_name,
)
from ..tables.meta import decode_design_languages
from ..tables.os2 import decode_code_pages
from .harfbuzz import FAMILY_NAMES, measure, open_font


def read_language_clues(tables: Tables, glyphs: Glyphs | None = None) -> LanguageClues:
    """Read meta, the names, the code pages, the character map and the place of the stops.

    `glyphs` spares reading the outlines, if they have been measured.
    """
    font = open_font(tables)

    def present(characters: str) -> frozenset[str]:
        return frozenset(
            filter(lambda character: font.get_nominal_glyph(ord(character)), characters)
        )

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
        code_pages=code_page_languages(bits),
        localized_names=_languages(name.language or "" for name in names),
        characters=present("".join(TELLING_CHARACTERS.values())),
        has_kana=bool(present(KANA)),
        has_centred_stops=_has_centred_stops(font, glyphs),
    )


def _has_centred_stops(font: hb.Font, glyphs: Glyphs | None) -> bool:
    stops = [glyph for stop in "、。" if (glyph := font.get_nominal_glyph(ord(stop)))]
    if not stops or max(stops) >= font.face.glyph_count:
        return False
    if glyphs is None:
        ink, widths = measure(font, np.array(stops)), list(map(font.get_glyph_h_advance, stops))
    else:
        ink, widths = glyphs.bounds.take(np.array(stops)), glyphs.width[stops].tolist()
    em = font.face.upem
    return all(
        width and is_centred_stop(x / width, y / em, height / em)
        for x, y, height, width in zip(
            ink.x_centre, ink.y_centre, ink.y_max - ink.y_min, widths, strict=True
        )
    )


def _languages(tags: Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, map(language_of, tags)))
