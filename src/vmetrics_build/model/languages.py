"""The four languages whose vertical punctuation differs, and how people and fonts name them."""

import operator
from collections.abc import Collection
from typing import Literal, NamedTuple, TypeAlias

from ..errors import VMetricsError

JAPANESE, KOREAN, SIMPLIFIED, TRADITIONAL = LANGUAGES = ("ja", "ko", "zh-Hans", "zh-Hant")
CHINESE = (SIMPLIFIED, TRADITIONAL)

LANGUAGE_NAMES = {
    JAPANESE: "Japanese",
    KOREAN: "Korean",
    SIMPLIFIED: "Simplified Chinese",
    TRADITIONAL: "Traditional Chinese",
}

# OpenType's script tags, without padding.
CJK_SCRIPTS = ("hani", "kana", "hang", "bopo")  # of the text around the punctuation that we set
EM_BOX_SCRIPTS = (*CJK_SCRIPTS, "jamo", "yi")  # all whose letters fill the em-box
FALLBACK_SCRIPTS = ("DFLT", "dflt", "latn")  # in the order in which engines try them

# https://learn.microsoft.com/typography/opentype/spec/languagetags
OPENTYPE_LANGUAGES = {
    JAPANESE: ("JAN ",),
    KOREAN: ("KOR ", "KOH "),
    SIMPLIFIED: ("ZHS ",),
    TRADITIONAL: ("ZHT ", "ZHH ", "ZHTM"),
}
# HarfBuzz gives the text of the first tag the system of the second, while a font lacks the first.
_STAND_INS = {"ZHTM": "ZHH ", "KOR ": "KOH "}

# The first word of a tag: BCP 47, ISO 639-2, OpenType, ISO 15924, or the end of a font's name.
_FIRST_WORDS: dict[str, tuple[str, ...]] = {
    JAPANESE: ("ja", "jpn", "jan", "jpan", "jp"),
    KOREAN: ("ko", "kor", "koh", "kore", "hang", "kr"),
    SIMPLIFIED: ("zhs", "hans", "sc"),
    TRADITIONAL: ("zht", "zhh", "zhtm", "hant", "tc"),
}
# Chinese, and the languages that BCP 47 counts under it, such as Mandarin and Cantonese.
_CHINESE_LANGUAGES = (
    *("zh", "zho", "chi", "cdo", "cjy", "cmn", "cnp", "cpx", "csp", "czh", "czo", "gan"),
    *("hak", "hsn", "lzh", "mnp", "nan", "wuu", "yue"),
)
# What may follow one of those. A script comes before a region, and so it wins.
_KINDS_OF_CHINESE: dict[str, tuple[str, ...]] = {
    SIMPLIFIED: ("hans", "cn", "sg", "my", "chs"),
    TRADITIONAL: ("hant", "tw", "hk", "mo", "cht"),
}

LanguageBasis: TypeAlias = Literal[
    "option", "meta", "name", "code pages", "coverage", "stops", "default"
]


class LanguageClues(NamedTuple):
    """The languages that each part of a font speaks for, and what its glyphs show."""

    meta: frozenset[str] = frozenset()  # those that it is designed for
    name: frozenset[str] = frozenset()  # by a word such as JP in its family name
    code_pages: frozenset[str] = frozenset()
    localized_names: frozenset[str] = frozenset()
    characters: frozenset[str] = frozenset()  # those that it has of `TELLING_CHARACTERS`
    has_kana: bool = False
    has_centred_stops: bool = False

    def joined(self, other: "LanguageClues") -> "LanguageClues":
        """Return the clues of two fonts of one family, such as two slices of a web font."""
        return LanguageClues(*map(operator.or_, self, other))


class MainLanguage(NamedTuple):
    """The language that untagged text gets, and what says so."""

    tag: str
    basis: LanguageBasis

    @property
    def is_guess(self) -> bool:
        """Whether we worked it out, because the user did not name it."""
        return self.basis != "option"


def language_of(tag: str) -> str | None:
    """Return the language that a tag such as zh_TW, ja-JP or ZHS names, if it is one of ours."""
    without_encoding = tag.strip().lower().partition(".")[0]  # as in ja_JP.UTF-8
    word, *others = without_encoding.replace("_", "-").removeprefix("und-").split("-")
    spellings = _FIRST_WORDS
    if word in _CHINESE_LANGUAGES:  # which may follow "zh" too, as in zh-yue-HK
        word = next((other for other in others if other not in _CHINESE_LANGUAGES), word)
        spellings = _KINDS_OF_CHINESE
    return next((language for language, words in spellings.items() if word in words), None)


def parse_language(value: object) -> str:
    """Return the language that a user's tag names, or refuse the tag."""
    language = language_of(str(value))
    if language is None:
        raise VMetricsError(
            f"the language must be one of {', '.join(LANGUAGES)}, or a usual spelling such as "
            f"zh-CN, zh_TW or ZHS, not {value}"
        )
    return language


def languages_to_add(wanted: Collection[str], present: Collection[str]) -> list[str]:
    """Return the OpenType tags that a script lacks, except those that would hide one it has."""
    return sorted(tag for tag in set(wanted) if {tag, _STAND_INS.get(tag)}.isdisjoint(present))
