"""One font, with some text set in it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple

from fontTools.unicodedata import script

from ..checks.run import Checker
from ..checks.source_advice import of_source
from ..compiled.faces import CompiledFont, font_at
from ..compiled.harfbuzz import FAMILY_NAMES, STYLE_NAMES, font_name
from ..findings import Finding
from ..forms.findings import FORM_CHECKS
from ..model.glyphs import Bounds
from ..options import Options
from ..pipeline.from_source import is_source
from ..rules.diagnosis import Diagnosis, diagnose
from ..shaping.ink import InkMeter
from ..shaping.shaper import ColumnGlyph, Shaper
from .style import ProofStyle

_LEFT_TO_RIGHT = ("Mong", "Phag")


class ProofGlyph(NamedTuple):
    """A glyph in a column of the proof."""

    placed: ColumnGlyph
    change: Literal["changed", "worse"] | None = None


Columns = Sequence[Sequence[ProofGlyph]]


@dataclass(frozen=True)
class Specimen:
    """One font of a proof, at one location."""

    path: Path
    whole_font: CompiledFont  # at its default location
    options: Options  # that it is checked with
    boxed: frozenset[str] = frozenset()  # the characters of a source that were built as boxes
    stale: Mapping[int, str] = field(default_factory=dict)  # a source's stale forms
    axis_values: Mapping[str, float] = field(default_factory=dict)

    def at(self, values: Mapping[str, float]) -> "Specimen":
        """Return the font at a location, or at the nearest one that it has."""
        variations = self.whole_font.variations
        axes = [axis for axis in variations.space.axes if axis.tag in values] if variations else []
        nearest = {
            axis.tag: min(max(values[axis.tag], axis.minimum), axis.maximum) for axis in axes
        }
        return self if nearest == self.axis_values else replace(self, axis_values=nearest)

    @cached_property
    def font(self) -> CompiledFont:
        """The font at this location."""
        return font_at(self.whole_font, self.axis_values) if self.axis_values else self.whole_font

    @cached_property
    def diagnosis(self) -> Diagnosis:
        """The diagnosis of the whole font."""
        return diagnose(self.whole_font.face, self.options.em_box)

    @cached_property
    def findings(self) -> list[Finding]:
        """What `check` reports of the whole font."""
        found = Checker(FORM_CHECKS).run(
            self.diagnosis, self.whole_font, options=self.options, stale=self.stale
        )
        return list(map(of_source, found)) if self.is_source else found

    @cached_property
    def shaper(self) -> Shaper:
        """HarfBuzz's view of the font."""
        return Shaper(self.font)

    @cached_property
    def ink(self) -> Bounds:
        """The box of each glyph's ink."""
        return InkMeter(self.font.face).bounds

    @property
    def em(self) -> int:
        """The font's units per em."""
        return self.whole_font.face.line_metrics.units_per_em

    @property
    def is_source(self) -> bool:
        """Whether the font stands for what `build` would make of a source."""
        return is_source(self.path)

    @cached_property
    def name(self) -> str:
        """The font's full name, or else its file's."""
        tables = self.font.tables
        family = font_name(tables, *FAMILY_NAMES)
        style = font_name(tables, *STYLE_NAMES) or "Regular"
        return f"{family} {style}".removesuffix(" Regular") if family else self.path.stem

    @cached_property
    def characters(self) -> frozenset[str]:
        """The characters that the font has."""
        return self.shaper.characters()

    @cached_property
    def runs_left_to_right(self) -> bool:
        """Whether the font is for Mongolian or Phags-pa, whose first column is on the left."""
        if not self.whole_font.face.glyphs.is_for_another_script:
            return False
        scripts = Counter(script(character) for character in self.characters if character.isalpha())
        del scripts["Latn"]
        return max(scripts, key=scripts.__getitem__, default=None) in _LEFT_TO_RIGHT

    @cached_property
    def features(self) -> frozenset[str]:
        """The tags of the font's features."""
        return frozenset(self.shaper.feature_tags("GSUB") | self.shaper.feature_tags("GPOS"))

    def set(self, text: str, style: ProofStyle) -> list[ProofGlyph]:
        """Return the glyphs of one column of text."""
        return [ProofGlyph(placed) for placed in self.shaper.column(text, style.for_column(text))]

    def svg_path(self, glyph: int) -> str:
        """Return a glyph's outline, or those of its colour layers, as SVG path data."""
        from fontTools.pens.svgPathPen import SVGPathPen

        pen = SVGPathPen(None, ntos=lambda number: f"{round(number, 1):g}")
        has_outline = self.font.face.glyphs.bounds.inked[glyph]
        for layer in [glyph] if has_outline else self.shaper.color_layers(glyph):
            self.shaper.draw(layer, pen)
        return str(pen.getCommands())
