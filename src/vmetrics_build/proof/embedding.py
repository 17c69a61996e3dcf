"""Make the font that the page carries: the whole font, or the everyday part of a large one."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from ..compiled.containers.sfnt import join_tables
from ..compiled.harfbuzz import subset
from .specimen import Specimen

MOST_BYTES = 25_000_000  # most Japanese fonts have under 10 MB, and Klee One with its hints has 21
# The letters, of which a font has thousands: ideographs, and Hangul syllables and jamo.
_LETTERS = (
    *((0x1100, 0x11FF), (0x2E80, 0x2FDF), (0x3400, 0x9FFF), (0xA960, 0xA97F)),
    *((0xAC00, 0xFAFF), (0x20000, 0x3FFFF)),
)
# The national standards put the everyday letters first. These are the codes' first bytes.
_EVERYDAY = {
    "ja": ("euc_jp", range(0xB0, 0xD0)),
    "ko": ("euc_kr", range(0xB0, 0xC9)),
    "zh-Hans": ("gb2312", range(0xB0, 0xD8)),
    "zh-Hant": ("big5", range(0xA4, 0xC7)),
}
_VARIATION_SELECTORS = frozenset(map(chr, (*range(0xFE00, 0xFE10), *range(0xE0100, 0xE01F0))))


class Embedded(NamedTuple):
    """A font or a subset of it, and the characters in it."""

    data: bytes
    characters: frozenset[str]
    empty_tables: tuple[str, ...]  # left out, because browsers refuse a font that has one


def embed(specimen: Specimen, text: str, language: str) -> Embedded | None:
    """Return what the page carries, or None if HarfBuzz cannot make a subset that is needed.

    A subset has the characters of the text, and all variation sequences of its characters.
    """
    tables, characters = specimen.whole_font.tables, specimen.characters
    empty_tables = tuple(tag for tag, table in tables.items() if not len(table))
    font = join_tables({tag: table for tag, table in tables.items() if tag not in empty_tables})
    if len(font) > MOST_BYTES:
        non_letters = (character for character in characters if not _is_letter(character))
        characters &= {*non_letters, *_everyday_letters(language), *text}
    characters -= specimen.boxed
    if characters == specimen.characters and len(font) <= MOST_BYTES:
        return Embedded(font, characters, empty_tables)
    data = subset(font, characters | _VARIATION_SELECTORS)
    return Embedded(data, characters, empty_tables) if data else None


def _is_letter(character: str) -> bool:
    return any(first <= ord(character) <= last for first, last in _LETTERS)


def _everyday_letters(language: str) -> Iterator[str]:
    encoding, first_bytes = _EVERYDAY[language]
    for first in first_bytes:
        for second in range(0x40, 0xFF):
            with contextlib.suppress(UnicodeDecodeError):
                yield bytes((first, second)).decode(encoding)
