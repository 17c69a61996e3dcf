"""Guess a font's main language, and say which others it covers."""

import re

from ..model.languages import (
    JAPANESE,
    KOREAN,
    LANGUAGES,
    SIMPLIFIED,
    TRADITIONAL,
    LanguageBasis,
    LanguageClues,
    MainLanguage,
)

# The bits of OS/2's ulCodePageRange1. Korean has two code pages.
CODE_PAGE_BITS = {17: JAPANESE, 18: SIMPLIFIED, 19: KOREAN, 20: TRADITIONAL, 21: KOREAN}
_NAME_WORDS = {
    JAPANESE: ("JP", "Japanese"),
    KOREAN: ("KR", "Korean"),
    SIMPLIFIED: ("SC", "CN", "GB"),
    TRADITIONAL: ("TC", "TW", "HK", "HC", "Big5"),
}
# Common characters of each language. Japanese and Korean fonts have some traditional ones too.
TELLING_CHARACTERS = {
    JAPANESE: "働込駅図売気楽歩",
    KOREAN: "가이다는을하에의고지",
    SIMPLIFIED: "这们说为过对时现发经",
    TRADITIONAL: "這們說麼裡嗎過對",
}
KANA = "あのをアン"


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
    steps: tuple[tuple[LanguageBasis, frozenset[str]], ...] = (
        ("meta", clues.meta),
        ("name", clues.name),
        ("code pages", clues.code_pages),
        ("name", clues.localized_names),
        ("coverage", clues.coverage or frozenset([JAPANESE] if clues.has_kana else [])),
    )
    left: set[str] = set(LANGUAGES)
    basis: LanguageBasis = "default"
    for source, languages in steps:
        if len(left) > 1 and left & languages:
            left &= languages
            basis = source
    # Few fonts have the simplified characters by chance. Otherwise the first language is likeliest.
    if SIMPLIFIED in left & clues.coverage:
        return MainLanguage(SIMPLIFIED, basis)
    return MainLanguage(next(language for language in LANGUAGES if language in left), basis)


def covered_languages(clues: LanguageClues, main: str) -> list[str]:
    """Return the languages whose text gets its own forms, the main one first."""
    covered = clues.meta | clues.code_pages | clues.coverage
    if clues.has_kana:
        covered |= {JAPANESE}
    if main == SIMPLIFIED:
        # Its corner brackets are wrong in all others, even one that the font has only in part.
        covered = frozenset(LANGUAGES)
    return [main, *(language for language in LANGUAGES if language in covered and language != main)]
