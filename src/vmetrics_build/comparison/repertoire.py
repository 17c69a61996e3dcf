"""The texts that two faces are compared in, and the ways in which each is tagged."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from fontTools.unicodedata import script

from ..compiled.faces import CompiledFont
from ..forms.rules.vertical_orientation import NEED_FORMS, PRESENTATION_FORMS
from ..model.arrays import Ints, Mask
from ..model.languages import JAPANESE, KOREAN, LANGUAGES, SIMPLIFIED, TRADITIONAL
from ..shaping.batch import Batch
from ..shaping.characters import OF_NO_SCRIPT
from ..shaping.font_view import FontView
from ..shaping.text_style import UNTAGGED, LanguageTags
from ..tables.cmap import CODE_POINTS

# Further languages, each with its OpenType tag. They are compared if a face has that tag.
MORE_LANGUAGES = {"zh-HK": "ZHH ", "zh-MO": "ZHTM", "okm": "KOH "}
EVERY_LANGUAGE = (UNTAGGED, *LANGUAGES, *MORE_LANGUAGES)
JUDGED_BY_RULES = frozenset((*NEED_FORMS, *PRESENTATION_FORMS))

# Runs of characters that a font may join, or place against each other.
_SEQUENCES = (
    *("——", "———", "――", "―――", "……", "‥‥", "〳〵", "〴〵", "!!", "！！", "！？"),
    *(kana + "\u309a" for kana in "かきくけこカキクケコセツトㇷ"),
    *("あ\u3099", "ア\u3099", "ㄚˊ", "ㄚ\u0301", "가\u302e", "\u1112\u119e", "\u1112\u119e\u11ab"),
)
# The letters of Mongolian and Phags-pa have other glyphs inside a word.
_JOINING = re.compile("[\u1820-\u18aa\ua840-\ua873]")
_NOT_TEXT = ("Cc", "Cf", "Cs", "Zl", "Zp")
# For each CJK script, the languages that are written in it.
_WRITTEN_IN = {
    "Hani": (JAPANESE, KOREAN, SIMPLIFIED, TRADITIONAL, *MORE_LANGUAGES),
    "Kana": (JAPANESE,),
    "Hang": (KOREAN, "okm"),
}
# The letters that carry a combining mark, the best first. Some of these marks have no script.
_CJK_MARKS = re.compile("[\u302a-\u302f\u3099\u309a]")
_CJK_BASES, _OTHER_BASES = "あア가一", "xa"


class TaggedTexts(NamedTuple):
    """Some texts of a repertoire, tagged in one way."""

    tags: LanguageTags
    languages: tuple[str, ...]  # that it stands for
    rows: Ints


class MappedCharacters:
    """What one face has in its character map, and the languages that it has rules for."""

    def __init__(self, font: CompiledFont) -> None:
        self._font = font
        codes, glyphs = font.cmap
        self.glyph_of = np.zeros(CODE_POINTS, np.int32)  # by code point
        self.glyph_of[codes] = glyphs

    @cached_property
    def variants(self) -> dict[str, int]:
        """The glyph of each variation sequence that has one of its own."""
        return FontView(self._font).variation_glyphs()

    def without(self, other: "MappedCharacters") -> str:
        """Return the characters that the other face lacks."""
        codes = np.flatnonzero((self.glyph_of > 0) & (other.glyph_of == 0))
        return "".join(filter(_is_text, map(chr, codes.tolist())))

    def glyphs(self, texts: list[str]) -> Ints:
        """Return the glyph that the character map gives the first character of each text."""
        return self.glyph_of[[ord(text[0]) for text in texts]].astype(np.int64)

    def selected_glyphs(self, sequences: list[str]) -> Ints:
        """Return the glyph of each variation sequence, or else that of its character."""
        selected = np.array([self.variants.get(text, 0) for text in sequences], np.int64)
        return np.where(selected > 0, selected, self.glyphs(sequences))

    @cached_property
    def language_tags(self) -> set[str]:
        """The OpenType tags of the languages in GSUB and GPOS."""
        view = FontView(self._font, with_outlines=False)
        return {
            system.language
            for table in ("GSUB", "GPOS")
            for system in view.features_by_language_system(table)
        }


class Repertoire:
    """The texts that both faces have: single characters, and then longer texts.

    Attributes:
        old_glyphs: The first glyph of each text in the old character map.
        new_glyphs: The same in the new one.
        old_variants: The old face's variation sequences of the shared characters.
        languages: Those in which the faces are compared.
    """

    def __init__(self, old: MappedCharacters, new: MappedCharacters) -> None:
        self.old, self.new = old, new
        is_shared = (old.glyph_of > 0) & (new.glyph_of > 0)
        codes, characters, is_special = _classify(np.flatnonzero(is_shared).tobytes())
        words = [letter * 3 for letter in _JOINING.findall("".join(characters))]
        sequences = [text for text in _SEQUENCES if is_shared[list(map(ord, text))].all()] + words
        carried = {text[-1] for text in sequences}
        special = (characters[row] for row in np.flatnonzero(is_special).tolist())
        for mark in filter(is_combining, special):
            if mark not in carried and (letter := _letter_for(mark, characters, is_shared)):
                sequences.append(letter + mark)
        self.old_variants = [text for text in old.variants if is_shared[ord(text[0])]]
        variants = [text for text in self.old_variants if text in new.variants]

        self.texts, self.character_count = characters + sequences + variants, len(characters)
        tags = old.language_tags | new.language_tags
        more = (language for language, tag in MORE_LANGUAGES.items() if tag in tags)
        self.languages = (UNTAGGED, *LANGUAGES, *more)

        def first_glyphs(side: MappedCharacters) -> Ints:
            selected = side.selected_glyphs(variants)
            return np.concatenate((side.glyph_of[codes], side.glyphs(sequences), selected))

        self.old_glyphs, self.new_glyphs = first_glyphs(old), first_glyphs(new)
        self.needs_shaping: Mask = np.concatenate(
            (is_special, np.ones(len(sequences), bool), np.zeros(len(variants), bool))
        )

    def batch(self, rows: Ints) -> Batch:
        """Return some of the texts, ready to be shaped."""
        return Batch([self.texts[row] for row in rows.tolist()])

    def by_tags(self, rows: Ints) -> Iterator[TaggedTexts]:
        """Share some texts out by script and language.

        Punctuation has no script of its own, and takes that of the letters around it.
        """
        scripts = np.array([_script(self.texts[row]) for row in rows.tolist()], "U4")
        is_common = np.isin(scripts, OF_NO_SCRIPT)
        for name, languages in _WRITTEN_IN.items():
            if len(chosen := rows[is_common | (scripts == name)]):
                others = tuple(tag for tag in EVERY_LANGUAGE if tag not in languages)
                yield TaggedTexts(LanguageTags(UNTAGGED, name), others, chosen)
                for language in languages:
                    if language in self.languages:
                        yield TaggedTexts(LanguageTags(language, name), (language,), chosen)
        for name in sorted(set(scripts[~is_common].tolist()) - _WRITTEN_IN.keys()):
            yield TaggedTexts(LanguageTags(UNTAGGED, name), EVERY_LANGUAGE, rows[scripts == name])


@lru_cache(maxsize=1)  # the faces of a collection mostly have the same characters
def _classify(code_points: bytes) -> tuple[Ints, list[str], Mask]:
    """Keep the characters that are text, and say for which HarfBuzz or we have rules."""
    codes = np.frombuffer(code_points, np.intp).tolist()
    characters = list(filter(_is_text, map(chr, codes)))
    is_special = [
        unicodedata.category(character)[0] in "PMZ" or character in JUDGED_BY_RULES
        for character in characters
    ]
    return np.array(list(map(ord, characters)), np.int64), characters, np.array(is_special, bool)


def is_combining(character: str) -> bool:
    """Say whether a character is a mark that lies on the letter before it."""
    is_mark = unicodedata.category(character) in ("Mn", "Me") or unicodedata.combining(character)
    return bool(is_mark) and "VARIATION SELECTOR" not in unicodedata.name(character, "")


def _letter_for(mark: str, characters: list[str], is_shared: Mask) -> str | None:
    """Return a letter that may carry a combining mark: a usual one, or the first of its script."""
    usual = _CJK_BASES if _CJK_MARKS.match(mark) else _OTHER_BASES
    candidates = chain((letter for letter in usual if is_shared[ord(letter)]), characters)
    letters = (letter for letter in candidates if unicodedata.category(letter) in ("Ll", "Lo"))
    if (name := _script(mark)) not in OF_NO_SCRIPT:
        letters = (letter for letter in letters if _script(letter) == name)
    return next(letters, None)


@cache
def _script(text: str) -> str:
    """OpenType has one script for both kinds of kana."""
    name: str = script(text[0])
    return "Kana" if name == "Hira" else name


def _is_text(character: str) -> bool:
    return unicodedata.category(character) not in _NOT_TEXT
