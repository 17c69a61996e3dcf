"""Find the other glyphs that optional features give the punctuation.

`pwid`, for one, gives 「 a proportional glyph. That alternate needs a vertical form of its own.
"""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...compiled.layout import VERTICAL_FEATURES
from ...errors import DamagedFontError, reading
from ...shaping.batch import Batch
from ...shaping.text_style import DEFAULT_SYSTEM, LanguageSystem, TextStyle
from ...tables.lookup_coverage import covered_glyphs
from ..rules.characters import is_only_cjk
from .text_shaper import TextShaper
from .texts import Occurrence, ShapedText

ALWAYS_ON = ("ccmp", "locl", "rlig", "rvrn")
# These fill a palette, make another sign such as a circled one, or are for horizontal text.
_NO_ALTERNATES = ("aalt", "nalt", "hkna", *ALWAYS_ON, *VERTICAL_FEATURES)
_FRACTIONAL_WIDTHS = {"hwid", "qwid", "twid"}
_WIDTHS = {"fwid", "pwid", *_FRACTIONAL_WIDTHS}  # text has only one of these
_MOST_FEATURES_TOGETHER = 3
_MOST_VALUES = 16  # of a feature that offers a choice


class Alternate(NamedTuple):
    """What a text gets with some optional features, and what the text gets without them."""

    occurrence: Occurrence
    plain: ShapedText | None


class AlternateFinder:
    """Tries the optional features of one face, alone and together."""

    def __init__(self, text_shaper: TextShaper) -> None:
        self._text_shaper, self._shaper = text_shaper, text_shaper.shaper
        self._optional = sorted(text_shaper.systems.feature_tags.difference(_NO_ALTERNATES))
        self._covered = cache(self._read_covered)

    def features_that_change(self, glyphs: set[int]) -> list[str]:
        """Return the optional features that have a rule for one of these glyphs."""
        return [tag for tag in self._optional if not glyphs.isdisjoint(self._covered(tag))]

    def find(self, texts: Sequence[str], plain: Sequence[Occurrence]) -> list[Alternate]:
        """Return the alternates of some texts. `plain` is what they get with no feature."""
        search = self._search if self._text_shaper.scope.is_thorough else self._search_briefly
        alternates = []
        for system in self._systems_to_search():
            in_system = [occurrence for occurrence in plain if occurrence.system == system]
            by_text = {(shaped.text, shaped.language): shaped for shaped, *_ in in_system}
            for occurrence in search(system, texts, in_system):
                shaped = occurrence.shaped
                # A ligature that only the feature makes is compared with its first character.
                alone = by_text.get((shaped.character, shaped.language))
                without = by_text.get((shaped.text, shaped.language), alone)
                alternates.append(Alternate(occurrence, without))
        return alternates

    def _systems_to_search(self) -> list[LanguageSystem]:
        if self._text_shaper.scope.is_thorough:
            return self._text_shaper.systems.for_cjk
        return list(dict.fromkeys(self._first_system.values()))

    @cached_property
    def _first_system(self) -> dict[str, LanguageSystem]:
        """For each feature of a brief search, the first language system that has it."""
        systems, first = self._text_shaper.systems, {}
        for tag in self._optional:
            if tag not in _FRACTIONAL_WIDTHS:  # even BIZ UD leaves half-width glyphs unturned
                having = (
                    known for known in systems.for_cjk if tag in systems.features.get(known, ())
                )
                first[tag] = next(having, DEFAULT_SYSTEM)
        return first

    def _search_briefly(
        self, system: LanguageSystem, texts: Sequence[str], plain: Sequence[Occurrence]
    ) -> Iterator[Occurrence]:
        """Try each feature alone and once, and yield only the glyphs that no character has."""
        in_plain_text, glyphs = set(map(_text_and_glyph, plain)), self._shaper.font.face.glyphs
        inputs = self._input_glyphs(TextStyle(system), plain)
        for tag in self.features_that_change(set().union(*inputs.values())):
            if self._first_system.get(tag) != system:
                continue
            changed = [text for text in texts if inputs.get(text[0], set()) & self._covered(tag)]
            if tag == "pwid":  # even Noto CJK leaves the Latin ( of that feature unturned
                changed = [text for text in changed if is_only_cjk(text[0])]
            for result in self._text_shaper.shape(Batch(changed), system, ((tag, 1),)):
                is_new = _text_and_glyph(result) not in in_plain_text
                if is_new and not glyphs.is_encoded(result.shaped.horizontal):
                    yield result

    def _search(
        self, system: LanguageSystem, texts: Sequence[str], plain: Sequence[Occurrence]
    ) -> Iterator[Occurrence]:
        """Add one feature after another, as long as that brings in new horizontal glyphs."""
        in_plain_text = set(map(_text_and_glyph, plain))
        seen = set(in_plain_text)
        pending = [(TextStyle(system), self._input_glyphs(TextStyle(system), plain))]
        while pending:
            start, inputs = pending.pop(0)
            used = {tag for tag, _ in start.features}
            for tag in self.features_that_change(set().union(*inputs.values())):
                if tag in used or (tag in _WIDTHS and used & _WIDTHS):
                    continue
                covered = self._covered(tag)
                batch = Batch([text for text in texts if inputs.get(text[0], set()) & covered])
                for value in range(1, _MOST_VALUES):
                    style = start.with_feature(tag, value)
                    results = self._text_shaper.shape(batch, system, style.features)
                    new = [result for result in results if _text_and_glyph(result) not in seen]
                    if not new and value > 1:
                        break
                    # Two features may give the same glyph, and the plan must know of both.
                    for result in results:
                        if _text_and_glyph(result) not in in_plain_text:
                            yield result
                    seen.update(map(_text_and_glyph, new))
                    if new and len(style.features) < _MOST_FEATURES_TOGETHER:
                        pending.append((style, self._input_glyphs(style, new)))

    def _input_glyphs(
        self, style: TextStyle, occurrences: Sequence[Occurrence]
    ) -> dict[str, set[int]]:
        """Return the glyphs in which one more feature may meet each character.

        Its lookups may come before or after those of `locl` and `ccmp`.
        """
        glyphs: dict[str, set[int]] = defaultdict(set)
        for occurrence in occurrences:
            glyphs[occurrence.shaped.character].add(occurrence.shaped.horizontal)
        bare = style.with_feature("locl", 0).with_feature("ccmp", 0)
        lines = self._shaper.without_forms(Batch(list(glyphs)), bare).runs()
        for character, line in zip(glyphs, lines, strict=True):
            glyphs[character].add(line[0])
        return glyphs

    def _read_covered(self, feature: str) -> set[int]:
        with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
            return covered_glyphs(self._shaper.font.tables["GSUB"], "GSUB", feature)
        return set()  # engines skip a damaged lookup


def _text_and_glyph(occurrence: Occurrence) -> tuple[str, int]:
    return occurrence.shaped.text, occurrence.shaped.horizontal
