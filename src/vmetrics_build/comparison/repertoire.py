"""The texts that two faces are compared in, and the ways in which each is tagged."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from fontTools.unicodedata import script

from ..compiled.faces import CompiledFont
from ..model.arrays import Ints, Mask
from ..model.languages import JAPANESE, KOREAN, LANGUAGES, SIMPLIFIED, TRADITIONAL
from ..shaping.characters import OF_NO_SCRIPT
from ..shaping.font_view import FontView
from ..shaping.text_style import UNTAGGED, LanguageTags
from ..tables.cmap import CODE_POINTS

EVERY_LANGUAGE = (UNTAGGED, *LANGUAGES)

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
    "Hani": (JAPANESE, KOREAN, SIMPLIFIED, TRADITIONAL),
    "Kana": (JAPANESE,),
    "Hang": (KOREAN,),
}


class TaggedTexts(NamedTuple):
    """Some texts of a repertoire, tagged in one way."""

    tags: LanguageTags
    languages: tuple[str, ...]  # that it stands for
    rows: Ints


class MappedCharacters:
    """What one face has in its character map."""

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


class Repertoire:
    """The texts that both faces have. `old_glyphs` and `new_glyphs` are their first glyphs."""

    def __init__(self, old: MappedCharacters, new: MappedCharacters) -> None:
        is_shared = (old.glyph_of > 0) & (new.glyph_of > 0)
        codes, characters, is_special = _classify(np.flatnonzero(is_shared).tobytes())
        words = [letter * 3 for letter in _JOINING.findall("".join(characters))]
        sequences = [text for text in _SEQUENCES if is_shared[list(map(ord, text))].all()] + words
        variants = [
            text for text in new.variants if text in old.variants and is_shared[ord(text[0])]
        ]

        self.texts = characters + sequences + variants

        def first_glyphs(side: MappedCharacters) -> Ints:
            selected = np.array([side.variants[text] for text in variants], np.int64)
            return np.concatenate((side.glyph_of[codes], side.glyphs(sequences), selected))

        self.old_glyphs, self.new_glyphs = first_glyphs(old), first_glyphs(new)
        self.needs_shaping: Mask = np.concatenate(
            (is_special, np.ones(len(sequences), bool), np.zeros(len(variants), bool))
        )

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
                    yield TaggedTexts(LanguageTags(language, name), (language,), chosen)
        for name in sorted(set(scripts[~is_common].tolist()) - _WRITTEN_IN.keys()):
            yield TaggedTexts(LanguageTags(UNTAGGED, name), EVERY_LANGUAGE, rows[scripts == name])


@lru_cache(maxsize=1)  # the faces of a collection mostly have the same characters
def _classify(code_points: bytes) -> tuple[Ints, list[str], Mask]:
    """Keep the characters that are text, and say for which HarfBuzz has rules of its own."""
    codes = np.frombuffer(code_points, np.intp).tolist()
    characters = list(filter(_is_text, map(chr, codes)))
    is_special = [unicodedata.category(character)[0] in "PMZ" for character in characters]
    return np.array(list(map(ord, characters)), np.int64), characters, np.array(is_special, bool)


@cache
def _script(text: str) -> str:
    """OpenType has one script for both kinds of kana."""
    name: str = script(text[0])
    return "Kana" if name == "Hira" else name


def _is_text(character: str) -> bool:
    return unicodedata.category(character) not in _NOT_TEXT
