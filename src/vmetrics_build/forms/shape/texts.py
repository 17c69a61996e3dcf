"""Shape characters in each language system, to see which glyphs they can become."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...compiled.layout import VERTICAL_FEATURES
from ...errors import DamagedFontError, reading
from ...model.languages import EM_BOX_SCRIPTS, OPENTYPE_LANGUAGES, language_of
from ...shaping.shaper import GlyphRun, LanguageSystem, Setting, Shaper
from ...tables.lookup_coverage import covered_glyphs
from ..rules.vertical_orientation import LINES, SMALL_KANA, in_order_of_need

AAT = ("mort", "morx")
UNENCODED = "\0"  # the text of a glyph that has no character
VOICING_MARKS = "\u3099\u309a"
DEFAULT_SYSTEM = LanguageSystem("DFLT")
_ONE_LANGUAGE = {"kana": "JAN ", "hang": "KOR ", "jamo": "KOR "}
_ALWAYS_ON = ("ccmp", "locl", "rlig", "rvrn")
# These fill a palette, make another sign such as a circled one, or are for horizontal text.
_NO_ALTERNATES = ("aalt", "nalt", "hkna", *_ALWAYS_ON, *VERTICAL_FEATURES)
_WIDTHS = {"fwid", "hwid", "pwid", "qwid", "twid"}  # text has only one of these
_MOST_FEATURES_TOGETHER = 3
_MOST_VALUES = 16  # of a feature that offers a choice


class Shaped(NamedTuple):
    """A text with its horizontal glyph, and the glyph that it becomes in a column."""

    text: str  # one character; or several, if they make one glyph
    upright: int
    shown: int
    language: str

    @property
    def character(self) -> str:
        """The character whose rules hold for it."""
        return self.text[0]

    @property
    def substitution(self) -> tuple[int, int]:
        """The horizontal glyph and the one that is shown, as a rule would pair them."""
        return self.upright, self.shown

    @property
    def is_ligature(self) -> bool:
        """Whether it is several dashes or dots in one glyph."""
        return self.text[1:2] == self.character


class Sample(NamedTuple):
    """What became of a text under one setting."""

    shaped: Shaped
    setting: Setting
    # HarfBuzz's fallback turns the text before the font's rules see it. `shown` is then the glyph
    # that it will show once the font has `vert`.
    is_latent: bool = False


class Sampler:
    """Shapes texts in a face. Untagged text counts as the first of `languages`.

    `more_systems` are tried besides the face's own, and fall back on those.
    """

    def __init__(
        self, shaper: Shaper, languages: Sequence[str], more_systems: Sequence[LanguageSystem] = ()
    ) -> None:
        self.shaper, self.languages, self._more_systems = shaper, languages, more_systems
        # Vertical text ignores `mort` and `morx` as soon as the font has a GSUB.
        self._plain = shaper.without(*AAT)
        self._rows: dict[object, list[tuple[Shaped, bool]]] = {}
        self._covered = cache(self._read_covered)

    @cached_property
    def features(self) -> dict[LanguageSystem, list[str]]:
        """All language systems of GSUB, each with the tags of its features."""
        return self.shaper.features_by_language_system()

    @cached_property
    def systems(self) -> list[LanguageSystem]:
        """The language systems in which CJK text is set."""
        return list(
            dict.fromkeys([DEFAULT_SYSTEM, *filter(_is_used, self.features), *self._more_systems])
        )

    @cached_property
    def feature_tags(self) -> set[str]:
        """The features that any language system has."""
        return {tag for tags in self.features.values() for tag in tags}

    def languages_of(self, system: LanguageSystem) -> list[str]:
        """Return the languages of the text that gets a language system."""
        if system.language != "dflt":
            return [language_of(system.language) or self.languages[0]]
        # Tagged text gets the default system too, unless the script has one for its language.
        main, *others = self.languages
        return [main, *(each for each in others if not self._has_system(system.script, each))]

    def sequences(self, characters: str, *, with_rare: bool) -> list[str]:
        """Return the longer texts in which these characters may become other glyphs."""
        present = "".join(filter(self.shaper.nominal_glyph, characters))
        texts = self.shaper.variation_sequences(present)
        if not self.feature_tags.difference(VERTICAL_FEATURES):  # so it has no ligatures
            return texts
        texts += [each * 2 for each in present if each in LINES]
        if with_rare:
            texts += [each * 3 for each in present if each in LINES]
            marks = list(filter(self.shaper.nominal_glyph, VOICING_MARKS))
            texts += [each + mark for each in present if each in SMALL_KANA for mark in marks]
        return texts

    def plain(self, texts: Iterable[str]) -> list[Sample]:
        """Shape texts in each language system, with no feature turned on."""
        present = [each for each in texts if self.shaper.nominal_glyph(each[0])]
        systems = self.systems if present else ()
        return [each for system in systems for each in self.shape(present, Setting(system))]

    def alternates(self, texts: Sequence[str], plain: Sequence[Sample]) -> list[Sample]:
        """Shape texts under the features, and sets of features, that give them other glyphs."""
        found: list[Sample] = []
        for system in self.systems:
            own = [each for each in plain if each.setting.system == system]
            found += self._alternates_in(system, texts, own)
        return found

    def features_that_change(self, glyphs: set[int]) -> list[str]:
        """Return the features that a user can turn on, and that have a rule for these glyphs."""
        return [tag for tag in self._optional_features if not glyphs.isdisjoint(self._covered(tag))]

    def shape(self, texts: Sequence[str], setting: Setting) -> list[Sample]:
        """Return what each text becomes. A text of several glyphs gives only those that join."""
        languages = tuple(self.languages_of(setting.system))
        lines, columns = self._plain.upright(texts, setting), self.shaper.in_column(texts, setting)
        key = tuple(texts), tuple(lines), tuple(columns), languages  # many settings are alike
        if key not in self._rows:
            self._rows[key] = [
                (Shaped(text, upright, shown, language), is_latent)
                for each in zip(texts, lines, columns, strict=True)
                for text, upright, shown, is_latent in self._pairs(*each)
                for language in languages
            ]
        return [Sample(shaped, setting, is_latent) for shaped, is_latent in self._rows[key]]

    def _pairs(
        self, text: str, line: GlyphRun, column: GlyphRun
    ) -> list[tuple[str, int, int, bool]]:
        """Pair a text's glyphs in a line with those in a column, and say if that is latent."""
        if len(text) == 1:
            return [(text, line[0], column[0], False)]
        is_doubled = text[0] == text[1]
        if len(line) == 1:
            # The fallback turns a character before a selector or a ligature can change it.
            is_joined = len(column) == 1 and (is_doubled or column == line)
            if not self.has_vert and not is_joined:
                return [(text, line[0], line[0], True)]
            return [(text, line[0], column[0], False)] if len(column) == 1 else []
        if is_doubled and len(line) == len(column) == len(text):
            own = self.shaper.nominal_glyph(text[0])  # the others are the ends of a long line
            return [(text[0], a, b, False) for a, b in zip(line, column, strict=True) if a != own]
        return []

    @cached_property
    def has_vert(self) -> bool:
        """Whether any language system has `vert`. HarfBuzz lends it to those that lack it."""
        return "vert" in self.feature_tags

    def _alternates_in(
        self, system: LanguageSystem, texts: Sequence[str], plain: Sequence[Sample]
    ) -> Iterator[Sample]:
        unchanged = {each.shaped[:2] for each in plain}  # each text, with its horizontal glyph
        known = set(unchanged)
        pending = [(Setting(system), self._reached(Setting(system), plain))]
        while pending:
            start, reached = pending.pop(0)
            used = {tag for tag, _ in start.features}
            for tag in self.features_that_change(set().union(*reached.values())):
                if tag in used or (tag in _WIDTHS and used & _WIDTHS):
                    continue
                covered = self._covered(tag)
                touched = [each for each in texts if reached.get(each[0], set()) & covered]
                for value in range(1, _MOST_VALUES):
                    setting = start.with_feature(tag, value)
                    samples = self.shape(touched, setting)
                    new = [each for each in samples if each.shaped[:2] not in known]
                    if not new and value > 1:
                        break
                    # Another feature may give the same glyph. Each must be known to do so.
                    yield from (each for each in samples if each.shaped[:2] not in unchanged)
                    known.update(each.shaped[:2] for each in new)
                    if new and len(setting.features) < _MOST_FEATURES_TOGETHER:
                        pending.append((setting, self._reached(setting, new)))

    def _reached(self, setting: Setting, samples: Sequence[Sample]) -> dict[str, set[int]]:
        """Return each character's glyphs, both before and after `locl` and `ccmp` change them."""
        glyphs: dict[str, set[int]] = defaultdict(set)
        for each in samples:
            glyphs[each.shaped.character].add(each.shaped.upright)
        bare = setting.with_feature("locl", 0).with_feature("ccmp", 0)
        for character, line in zip(glyphs, self._plain.upright(list(glyphs), bare), strict=True):
            glyphs[character].add(line[0])
        return glyphs

    @cached_property
    def _optional_features(self) -> list[str]:
        return sorted(self.feature_tags.difference(_NO_ALTERNATES))

    def _read_covered(self, feature: str) -> set[int]:
        with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
            return covered_glyphs(self.shaper.font.tables["GSUB"], "GSUB", feature)
        return set()  # engines skip a damaged lookup

    def _has_system(self, script: str, language: str) -> bool:
        """Say whether a language has its own system, or no text of it has this script."""
        tag = OPENTYPE_LANGUAGES[language][0]
        return LanguageSystem(script, tag) in self.features or _ONE_LANGUAGE.get(script, tag) != tag


def characters_of(shaped: Iterable[Shaped]) -> str:
    """Return each character once, the everyday ones first."""
    return in_order_of_need("".join(each.character for each in shaped)).replace(UNENCODED, "")


def _is_used(system: LanguageSystem) -> bool:
    """Source Han Sans also lists such pairs as Hangul in Japanese, which no text has."""
    language = _ONE_LANGUAGE.get(system.script, system.language)
    return system.script.strip() in ("DFLT", *EM_BOX_SCRIPTS) and system.language in (
        "dflt",
        language,
    )
