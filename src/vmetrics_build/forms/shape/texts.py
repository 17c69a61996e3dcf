"""What shaping says about one text: the values that the three steps hand on."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from ...shaping.text_style import LanguageSystem, TextStyle
from ..rules.vertical_orientation import in_order_of_need

UNENCODED = "\0"  # the text of a glyph that has no character


class ShapedText(NamedTuple):
    """A text with its horizontal glyph, and the glyph that a column shows for it.

    In a well-made font, 「 has the glyph `uni300C` and the form `uni300C.vert`. Without a form,
    `vertical` is the same as `horizontal`.
    """

    text: str  # one character; or several, if they make one glyph
    horizontal: int
    vertical: int
    language: str

    @property
    def character(self) -> str:
        """The character whose rules hold for the text."""
        return self.text[0]

    @property
    def has_form(self) -> bool:
        """Whether a column shows another glyph than a line does, be it right or wrong."""
        return self.vertical != self.horizontal

    @property
    def substitution(self) -> tuple[int, int]:
        """The two glyphs, as a rule of `vert` would pair them."""
        return self.horizontal, self.vertical

    @property
    def is_ligature(self) -> bool:
        """Whether the text is several dashes or dots in one glyph."""
        return self.text[1:2] == self.character

    def with_form(self, glyph: int) -> "ShapedText":
        """Return the same text, as if a column showed this glyph."""
        return ShapedText(self.text, self.horizontal, glyph, self.language)

    def without_form(self) -> "ShapedText":
        """Return the same text, as if a column showed the horizontal glyph."""
        return self.with_form(self.horizontal)


class Occurrence(NamedTuple):
    """One language system and set of features with which a text gets its glyphs.

    `is_anticipated` marks what will happen only once the font has `vert`. Until then, HarfBuzz
    puts a presentation form in the character's place before any rule of the font sees it.
    """

    shaped: ShapedText
    system: LanguageSystem
    features: tuple[tuple[str, int], ...] = ()
    is_anticipated: bool = False

    @property
    def style(self) -> TextStyle:
        """The style with which to shape the text again."""
        return TextStyle(self.system, self.features)


Occurrences: TypeAlias = dict[ShapedText, list[Occurrence]]


def characters_of(texts: Iterable[ShapedText]) -> str:
    """Return each character once, the everyday ones first."""
    return in_order_of_need("".join(shaped.character for shaped in texts)).replace(UNENCODED, "")
