"""The language systems of a face's GSUB, and the languages of the text that gets each one."""

from functools import cached_property

from ...model.languages import EM_BOX_SCRIPTS, OPENTYPE_LANGUAGES, language_of
from ...shaping.shaper import Shaper
from ...shaping.text_style import DEFAULT_LANGUAGE, DEFAULT_SYSTEM, LanguageSystem
from .scope import Scope

_ONLY_LANGUAGE = {"kana": "JAN ", "hang": "KOR ", "jamo": "KOR "}  # of a script


class LanguageSystems:
    """The language systems of one face. GSUB is read only when they are first needed."""

    def __init__(self, shaper: Shaper, scope: Scope) -> None:
        self._shaper, self._scope = shaper, scope

    @cached_property
    def features(self) -> dict[LanguageSystem, list[str]]:
        """All language systems of GSUB, each with the tags of its features."""
        return self._shaper.features_by_language_system("GSUB")

    @cached_property
    def feature_tags(self) -> set[str]:
        """The features that any language system has."""
        return {tag for tags in self.features.values() for tag in tags}

    @property
    def has_vert(self) -> bool:
        """Whether any language system has `vert`. HarfBuzz lends it to those that lack it."""
        return "vert" in self.feature_tags

    def lacks_vert(self, system: LanguageSystem) -> bool:
        """Say whether a language system has no `vert` of its own."""
        return "vert" not in self.features.get(system, ())

    @cached_property
    def for_cjk(self) -> list[LanguageSystem]:
        """The language systems in which CJK text is set, the default one first."""
        own = filter(_sets_cjk_text, self.features)
        return list(dict.fromkeys([DEFAULT_SYSTEM, *own, *self._scope.more_systems]))

    @property
    def languages(self) -> list[str]:
        """The languages of the scope, the main one first, and then those of `for_cjk`."""
        tagged = (language for system in self.for_cjk for language in self.languages_of(system))
        return list(dict.fromkeys([self._scope.main.tag, *self._scope.other_languages, *tagged]))

    def languages_of(self, system: LanguageSystem) -> list[str]:
        """Return the languages of the text that gets a system. Untagged text has the main one."""
        main = self._scope.main.tag
        if system.language != DEFAULT_LANGUAGE:
            return [language_of(system.language) or main]
        others = self._scope.other_languages
        return [main, *(tag for tag in others if self._gets_default(system.script, tag))]

    def _gets_default(self, script: str, language: str) -> bool:
        """Say whether text of a language has this script, but no language system of its own."""
        tag = OPENTYPE_LANGUAGES[language][0]
        return has_text(script, tag) and LanguageSystem(script, tag) not in self.features


def has_text(script: str, language_tag: str) -> bool:
    """Say whether text has a script in a language. Source Han Sans lists Hangul in Japanese too."""
    return _ONLY_LANGUAGE.get(script, language_tag) == language_tag


def _sets_cjk_text(system: LanguageSystem) -> bool:
    if system.script.strip() not in ("DFLT", *EM_BOX_SCRIPTS):
        return False
    return system.language == DEFAULT_LANGUAGE or has_text(system.script, system.language)
