"""The language and the features with which a text is shaped."""

from typing import NamedTuple, Self

UNTAGGED = "und"  # BCP 47's tag for text whose language is not given
DEFAULT_LANGUAGE = "dflt"  # the tag of a script's default language system


class LanguageSystem(NamedTuple):
    """A script and a language of GSUB or GPOS, by their OpenType tags, such as kana and JAN."""

    script: str
    language: str = DEFAULT_LANGUAGE

    @property
    def default(self) -> "LanguageSystem":
        """The system that text in this script gets if this system does not exist."""
        return LanguageSystem(self.script)

    def __str__(self) -> str:
        return f"{self.script.strip()}/{self.language.strip()}"


DEFAULT_SYSTEM = LanguageSystem("DFLT")


class LanguageTags(NamedTuple):
    """A language as an application gives it. HarfBuzz then chooses the language system."""

    language: str = UNTAGGED  # BCP 47, such as ja
    script: str | None = None  # ISO 15924, such as Kana. None takes the script from the text.


class TextStyle(NamedTuple):
    """A language, and the features that are turned on or off, each with its value."""

    language: LanguageSystem | LanguageTags = LanguageTags()
    features: tuple[tuple[str, int], ...] = ()

    def with_feature(self, tag: str | None, value: int = 1) -> Self:
        """Return the style with one more feature. Without a tag, return the same style."""
        if not tag:
            return self
        return self._replace(features=tuple(sorted((*self.features, (tag, value)))))
