"""Make the font that the page carries: as much of it as a page can bear."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from ..compiled.containers.sfnt import join_tables
from ..compiled.harfbuzz import subset
from .specimen import Specimen

_MOST_BYTES = 1_200_000
_LEAST_BYTES_PER_CHARACTER = 40  # spares making a subset that cannot fit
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


class Embedded(NamedTuple):
    """A subset of a font, and the characters in it."""

    data: bytes
    characters: frozenset[str]


def embed(specimen: Specimen, text: str, language: str) -> Embedded | None:
    """Return the largest subset that fits, or None if HarfBuzz cannot make one.

    It always has the characters of the text.
    """
    needed = specimen.characters.intersection(text)
    font = join_tables(specimen.whole_font.tables)
    for optional in _choices(specimen, language):
        characters = needed | optional
        if len(optional) * _LEAST_BYTES_PER_CHARACTER <= _MOST_BYTES:
            data = subset(font, characters)
            if data and (len(data) <= _MOST_BYTES or not optional):
                return Embedded(data, characters)
    return None


def _choices(specimen: Specimen, language: str) -> Iterator[frozenset[str]]:
    """Yield ever fewer characters that a reader may want to type."""
    every = specimen.characters
    signs = frozenset(
        character
        for character in every
        if not any(low <= ord(character) <= high for low, high in _LETTERS)
    )
    if not specimen.is_source:  # whose other letters are drawn as boxes
        yield every
        yield signs | every.intersection(_everyday_letters(language))
    yield signs
    yield frozenset(
        character for character in signs if character.isascii() or "\u2000" <= character <= "\u30ff"
    )
    yield frozenset()


def _everyday_letters(language: str) -> Iterator[str]:
    encoding, first_bytes = _EVERYDAY[language]
    for first in first_bytes:
        for second in range(0x40, 0xFF):
            with contextlib.suppress(UnicodeDecodeError):
                yield bytes((first, second)).decode(encoding)
