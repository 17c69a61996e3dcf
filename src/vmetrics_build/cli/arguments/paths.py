"""Paths as a shell hands them over."""

import os
import re
from collections.abc import Sequence

_SOURCE = re.compile(r"(?i)(.*\.(?:ufoz?|designspace|glyphs|glyphspackage))[/\\\"]*")


def as_typed(word: str) -> str:
    """Remove what tab completion leaves after a folder's name on Windows.

    That is a backslash; and in `"My Font.ufo\\"`, the backslash makes the quote part of the name.
    """
    trimmed = word.rstrip('\\"')
    return trimmed if not os.path.lexists(word) and os.path.lexists(trimmed) else word


def expand(word: str) -> list[str]:
    """Expand `*` and `?`. Brackets stay as they are, as in MyFont[wght].ttf."""
    word = as_typed(word)
    if os.path.lexists(word) or not {"*", "?"} & set(word):
        return [word]
    import glob

    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


def expand_sources(words: Sequence[str]) -> list[str]:
    """Expand the sources in a fontmake command. A final slash would hide their file type."""
    expanded = []
    for word in words:
        if source := _SOURCE.fullmatch(word):
            expanded += expand(source[1])
        else:
            expanded.append(word)
    return expanded
