"""Find the marks that leave their cell or their column, by the ink that HarfBuzz draws."""

from .forms import BRACKETS, DASHES

EVERYDAY = BRACKETS + DASHES + "、。，．：；！？…‥―—“”‘’っゃゅょッャュョ"
_LIMIT = 0.1 + 1e-6  # ems


def out_of_place(reader, characters=EVERYDAY, language="und", **features):
    """Each such mark, with what it leaves: "cell" or "column". A column is at least an em wide."""
    letters = (reader.ink(letter, "ltr") for letter in "国一あ가")
    half_column = max(1, next((ink.advance for ink in letters if ink), 1)) / 2
    found = {}
    for character in characters:
        ink = reader.ink(character, language=language, **features)
        if ink and max(-ink.top, ink.bottom - ink.advance) > _LIMIT:
            found[character] = "cell"
        if ink and max(-ink.left, ink.right) - half_column > _LIMIT:
            found[character] = "column"
    return found
