"""Guess a font's main language, say which others it covers, and whether it needs a code page."""

import re
from collections.abc import Mapping, Set

import numpy as np

from ..model.arrays import Ints
from ..model.languages import (
    CHINESE,
    JAPANESE,
    KOREAN,
    LANGUAGES,
    SIMPLIFIED,
    TRADITIONAL,
    LanguageBasis,
    LanguageClues,
    MainLanguage,
)
from ..model.letter_ink import ENOUGH_LETTERS
from .glyph_classes import HANGUL_SYLLABLES, Kind, character_kinds

# The bits of OS/2's ulCodePageRange1. Korean has two code pages.
CODE_PAGE_BITS = {17: JAPANESE, 18: SIMPLIFIED, 19: KOREAN, 20: TRADITIONAL, 21: KOREAN}
MANY_LETTERS = 1000
_KANA_AND_HANGUL = ((0x3041, 0x318E), HANGUL_SYLLABLES)
_NAME_WORDS = {
    JAPANESE: ("JP", "Japanese"),
    KOREAN: ("KR", "Korean"),
    SIMPLIFIED: ("SC", "CN", "GB"),
    TRADITIONAL: ("TC", "TW", "HK", "HC", "Big5"),
}
# Ten common characters of each language. Japanese and Korean fonts have most traditional ones too.
TELLING_CHARACTERS = {
    JAPANESE: "働込駅図売気楽歩広変",
    KOREAN: "가이다는을하에의고지",
    SIMPLIFIED: "这们说为过对时现发经",
    TRADITIONAL: "這們說麼裡嗎對會來發",
}
KANA = "あのをアン"
# Few fonts have the simplified characters or Hangul as an extra, and many have the Japanese ones.
_LIKELIEST_FIRST = (SIMPLIFIED, KOREAN, JAPANESE, TRADITIONAL)


def languages_in_name(family_name: str) -> frozenset[str]:
    """Return the languages that the words of a name such as Noto Sans JP stand for."""
    words = set(re.split(r"[\s_-]+", family_name))
    return frozenset(
        language for language, telling in _NAME_WORDS.items() if words.intersection(telling)
    )


def main_language(clues: LanguageClues, given: str | None) -> MainLanguage:
    """Return the language that the user gave, or else the one that the clues leave.

    Each clue narrows the choice, the surest first. One that would leave nothing is passed over.
    """
    if given:
        return MainLanguage(given, "option")
    counts = _telling_counts(clues)
    steps: tuple[tuple[LanguageBasis, Set[str]], ...] = (
        ("meta", clues.meta),
        ("name", clues.name),
        ("code pages", clues.code_pages - _ruled_out(counts)),
        ("name", clues.localized_names),
    )
    left: set[str] = set(LANGUAGES)
    basis: LanguageBasis = "default"
    for source, languages in steps:
        if len(left) > 1 and left & languages:
            left &= languages
            basis = source
    most = max(counts[language] for language in left)
    if len(left) > 1 and most:
        left, basis = {language for language in left if counts[language] == most}, "coverage"
    elif len(left) > 1 and clues.has_kana and JAPANESE in left:
        left, basis = {JAPANESE}, "coverage"
    if len(left) > 1 and clues.has_centred_stops and TRADITIONAL in left:
        return MainLanguage(TRADITIONAL, "stops")
    order = _LIKELIEST_FIRST if most else LANGUAGES
    return MainLanguage(next(language for language in order if language in left), basis)


def _telling_counts(clues: LanguageClues) -> dict[str, int]:
    """Return how many of each language's telling characters the font has."""
    return {
        language: len(clues.characters.intersection(characters))
        for language, characters in TELLING_CHARACTERS.items()
    }


def _ruled_out(counts: Mapping[str, int]) -> set[str]:
    """Return the languages that a font's characters speak against.

    Compilers set a code page for one character, as ufo2ft sets Traditional Chinese for 央. A subset
    may lack a language's characters by chance, so their lack counts only beside a whole language,
    or beside the same words in the other kind of Chinese.
    """
    lacking = {language for language, count in counts.items() if not count}
    if any(count == len(TELLING_CHARACTERS[language]) for language, count in counts.items()):
        return lacking
    return set() if lacking.issuperset(CHINESE) else lacking.intersection(CHINESE)


def is_centred_stop(x: float, y: float, height: float) -> bool:
    """Say whether a stop is drawn in the middle of its cell, as in Traditional Chinese alone.

    The ink's centre is given in the glyph's width for `x`, and `y` and its height in ems.
    """
    return 0.4 <= x <= 0.6 and 0.25 <= y <= 0.55 and 0 < height <= 0.5


def covered_languages(clues: LanguageClues, main: str) -> list[str]:
    """Return the languages whose text gets its own forms, the main one first."""
    covered = clues.meta | clues.code_pages
    covered |= {language for language, count in _telling_counts(clues).items() if count}
    if clues.has_kana:
        covered |= {JAPANESE}
    if main == SIMPLIFIED:
        # Its corner brackets are wrong in all others, even one that the font has only in part.
        covered = frozenset(LANGUAGES)
    return [main, *(language for language in LANGUAGES if language in covered and language != main)]


def code_page_languages(bits: int) -> frozenset[str]:
    """Return the languages whose code page ulCodePageRange1 sets."""
    return frozenset(language for bit, language in CODE_PAGE_BITS.items() if bits >> bit & 1)


def code_page_bit(language: str) -> int:
    """Return the bit of ulCodePageRange1 for a language."""
    return next(bit for bit, tag in CODE_PAGE_BITS.items() if tag == language)


def letters_needing_code_page(codes: Ints, glyphs: Ints) -> int:
    """Return how many CJK letters a character map has, or 0 if they make no CJK font.

    Yi, Tangut and Nüshu have no code page. A few CJK letters beside them do not count, and
    neither does a stray ツ in a Latin font.
    """
    kinds = character_kinds(codes)
    is_letter, is_cjk = kinds >= Kind.WIDE_LETTER, kinds == Kind.IDEOGRAPH
    for first, last in _KANA_AND_HANGUL:
        is_cjk |= (codes >= first) & (codes <= last) & is_letter
    count = int(np.count_nonzero(np.bincount(glyphs[is_cjk])))
    are_most = 2 * np.count_nonzero(is_cjk) > np.count_nonzero(is_letter)
    return count if count > MANY_LETTERS or (count >= ENOUGH_LETTERS and are_most) else 0
