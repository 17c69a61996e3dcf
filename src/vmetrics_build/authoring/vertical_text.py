"""Find out whether a font sets vertical text as the planned font does."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np
from fontTools.pens.boundsPen import BoundsPen
from numpy.typing import NDArray

from ..compiled.faces import CompiledFont
from ..compiled.layout import read_forms
from ..forms.rules.characters import visible_characters
from ..forms.shape.alternates import AlternateFinder
from ..forms.shape.scope import Scope
from ..forms.shape.text_shaper import TextShaper
from ..model.arrays import Ints
from ..report import Report
from ..shaping.batch import Batch
from ..shaping.horizontal_text import ChangedText
from ..shaping.shaper import Shaper
from ..shaping.text_style import DEFAULT_SYSTEM, UNTAGGED, LanguageTags, TextStyle
from .features.spacing import Spacing
from .source_change import plans_in

_TOLERANCE = 0.005  # of the em: a source's curves and values are rounded otherwise than a font's
_LANGUAGES = UNTAGGED, "ja", "ko", "zh-Hans", "zh-Hant", "zh-HK", "zh-MO"
_OLD_SYLLABLE = "\u1113\u1167\u11a8"


class PlannedColumns:
    """The texts and features about which a plan says something."""

    def __init__(self, font: CompiledFont, report: Report, written: Spacing) -> None:
        """`font` has all that was planned. Of its spacing, only the `written` features count."""
        forms, positioning = plans_in(report)
        assert report.language is not None
        shaper, glyphs = Shaper(font, with_outlines=False), font.face.glyphs
        text_shaper = TextShaper(shaper, Scope(report.language, is_thorough=True))
        replaced = read_forms(font.tables, "vert", len(glyphs))[:, 0]
        characters = visible_characters(glyphs, replaced[replaced < forms.glyph_count])
        punctuation = text_shaper.punctuation
        if "vert" not in written and (positioning.moved_marks or positioning.places_marks):
            punctuation = [text for text in punctuation if not unicodedata.combining(text[-1])]
        texts = list(dict.fromkeys([*punctuation, *characters]))
        if "vert" in written:
            texts += map("".join, product(characters, positioning.moved_marks))
            texts.append(_OLD_SYLLABLE)
        self._trials = {tag: texts for tag in ("", "vrt2", *written) if tag != "vert"}
        if "vchw" in written:
            marks = positioning.spaced.get("vchw", "")
            self._trials["vchw"] = list(map("".join, product(marks, marks)))
        self._own_features = set(self._trials)
        inputs = {*forms.texts, *(form for _, form in forms.pairs)}
        for tag in AlternateFinder(text_shaper).features_that_change(
            set(replaced.tolist()) | inputs
        ):
            self._trials[tag] = punctuation
        self._first_new_glyph = forms.glyph_count

    def find_difference(self, planned: CompiledFont, actual: CompiledFont) -> ChangedText | None:
        """Return a text whose glyphs or ink differ between two fonts with the same glyph order."""
        setters = [_ColumnSetter(font, self._first_new_glyph) for font in (planned, actual)]
        tolerance = max(2, _TOLERANCE * planned.face.line_metrics.units_per_em)
        languages = list(_languages(*(setter.shaper for setter in setters)))
        for feature, texts in self._trials.items():
            if not texts:
                continue
            batch = Batch(texts)
            # One script is enough to see how the forms meet the source's optional features.
            for tags in (
                tags for tags in languages if tags.script == "Hani" or feature in self._own_features
            ):
                style = TextStyle(tags).with_feature(feature)
                (glyphs, numbers, ends), (others, other_numbers, _) = (
                    setter.set(batch, style) for setter in setters
                )
                count = min(len(glyphs), len(others))
                differs = glyphs[:count] != others[:count]
                differs |= (abs(numbers[:count] - other_numbers[:count]) > tolerance).any(axis=1)
                if differs.any():
                    text = texts[int(np.searchsorted(ends, differs.argmax()))]
                    language = "" if tags.language == UNTAGGED else tags.language
                    return ChangedText(text, feature, language=language)
        return None


def _languages(planned: Shaper, actual: Shaper) -> Iterator[LanguageTags]:
    """Yield the scripts and languages of East Asian text. Languages count if a font names any."""
    systems = [
        system
        for shaper, table in product((planned, actual), ("GSUB", "GPOS"))
        for system in shaper.features_by_language_system(table)
    ]
    languages = _LANGUAGES if any(system != system.default for system in systems) else [UNTAGGED]
    # Without DFLT, HarfBuzz lends signs the first `vert` that it finds, of whichever language.
    has_default = DEFAULT_SYSTEM in planned.features_by_language_system("GSUB")
    for script in ("Hani", "Bopo", "Zyyy") if has_default else ("Hani", "Bopo"):
        yield from (LanguageTags(language, script) for language in languages)
    for script, language in (("Hira", "ja"), ("Hang", "ko")):
        yield from (LanguageTags(UNTAGGED, script), LanguageTags(language, script))


class _ColumnSetter:
    """Sets texts in one font at one location."""

    def __init__(self, font: CompiledFont, first_new_glyph: int) -> None:
        self.shaper, self._first_new_glyph = Shaper(font), first_new_glyph
        self._ink = cache(self._measure)

    def set(self, batch: Batch, style: TextStyle) -> tuple[Ints, NDArray[np.float64], Ints]:
        """Return the glyphs, a row of numbers for each, and where each text's glyphs end.

        A row has the glyph's offsets and advances. For a new glyph, the edges of its ink follow.
        """
        shaped = self.shaper.in_columns(batch, style)
        numbers = np.zeros((len(shaped.glyphs), 8))
        numbers[:, :4] = [placed.position for placed in shaped.positions]
        numbers[shaped.glyphs == 0] = 0  # the separators
        for row in np.flatnonzero(shaped.glyphs >= self._first_new_glyph).tolist():
            numbers[row, 4:] = self._ink(shaped.glyphs.item(row))
        return shaped.glyphs, numbers, shaped.spans()[1]

    def _measure(self, glyph: int) -> tuple[float, ...]:
        pen = BoundsPen(None)
        self.shaper.draw(glyph, pen)
        return tuple(pen.bounds or (0, 0, 0, 0))
