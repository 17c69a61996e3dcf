"""Find out whether a font sets vertical text as the planned font does."""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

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
from .change import FontChange
from .source_change import plans_in

_TOLERANCE = 0.005  # of the em: a source's curves and values are rounded otherwise than a font's
_LANGUAGES = UNTAGGED, "ja", "ko", "zh-Hans", "zh-Hant", "zh-HK", "zh-MO"
_OLD_SYLLABLE = "\u1113\u1167\u11a8"


class _ColumnTrial(NamedTuple):
    texts: Sequence[str]
    feature: str
    in_every_script: bool = True


class PlannedColumns:
    """The texts and features about which a plan says something."""

    def __init__(self, font: CompiledFont, report: Report, change: FontChange) -> None:
        """`font` has all that was planned. Of its spacing, only what the `change` has counts."""
        written = change.rules.spacing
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
        self._trials = [_ColumnTrial(texts, tag) for tag in ("", "vrt2", *written) if tag != "vert"]
        if "vchw" in written:
            marks = positioning.spaced.get("vchw", "")
            self._trials.append(_ColumnTrial(list(map("".join, product(marks, marks))), "vchw"))
        in_rules = {*replaced.tolist(), *(form for _, form in forms.pairs)}
        for tag in AlternateFinder(text_shaper).features_that_change(in_rules):
            self._trials.append(_ColumnTrial(punctuation, tag, in_every_script=False))
        drawn = {form.name for form in change.glyphs}
        self._drawn = [glyph for glyph, name in enumerate(change.names) if name in drawn]

    def find_difference(self, planned: CompiledFont, actual: CompiledFont) -> ChangedText | None:
        """Return a text whose glyphs or ink differ between two fonts with the same glyph order."""
        setters = _ColumnSetter(planned, self._drawn), _ColumnSetter(actual, self._drawn)
        tolerance = max(2, _TOLERANCE * planned.face.line_metrics.units_per_em)
        languages = _languages(*(setter.shaper for setter in setters))
        for (texts, feature, in_every_script), tags in product(self._trials, languages):
            if not (texts and (in_every_script or tags.script == "Hani")):
                continue
            batch, style = Batch(texts), TextStyle(tags).with_feature(feature)
            expected, found = (setter.set(batch, style) for setter in setters)
            if (index := expected.first_difference(found, tolerance)) is not None:
                language = "" if tags.language == UNTAGGED else tags.language
                return ChangedText(texts[index], feature, language=language)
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


class _SetColumns(NamedTuple):
    """Texts that were set in columns."""

    glyphs: Ints
    numbers: NDArray[np.float64]  # for each glyph, its offsets and advances, and then its ink box
    ends: Ints  # of each text's glyphs

    def first_difference(self, other: "_SetColumns", tolerance: float) -> int | None:
        """Return the index of the first text that differs."""
        count = min(len(self.glyphs), len(other.glyphs))
        differs = self.glyphs[:count] != other.glyphs[:count]
        differs |= (abs(self.numbers[:count] - other.numbers[:count]) > tolerance).any(axis=1)
        return int(np.searchsorted(self.ends, differs.argmax())) if differs.any() else None


class _ColumnSetter:
    """Sets texts in one font at one location. It measures the ink only of the `drawn` glyphs."""

    def __init__(self, font: CompiledFont, drawn: Sequence[int]) -> None:
        self.shaper, self._drawn = Shaper(font), drawn
        self._ink = cache(self._measure)

    def set(self, batch: Batch, style: TextStyle) -> _SetColumns:
        """Set each text in a column of its own."""
        shaped = self.shaper.in_columns(batch, style)
        numbers = np.zeros((len(shaped.glyphs), 8))
        numbers[:, :4] = [placed.position for placed in shaped.positions]
        numbers[shaped.glyphs == 0] = 0  # the separators
        for row in np.flatnonzero(np.isin(shaped.glyphs, self._drawn)).tolist():
            numbers[row, 4:] = self._ink(shaped.glyphs.item(row))
        return _SetColumns(shaped.glyphs, numbers, shaped.spans()[1])

    def _measure(self, glyph: int) -> tuple[float, ...]:
        pen = BoundsPen(None)
        self.shaper.draw(glyph, pen)
        return tuple(pen.bounds or (0, 0, 0, 0))
