"""One font, with some text set in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..compiled.faces import CompiledFont, font_at
from ..compiled.harfbuzz import FAMILY_NAMES, STYLE_NAMES, font_name
from ..model.glyphs import Bounds
from ..options import Options
from ..pipeline.from_source import is_source
from ..rules.diagnosis import Diagnosis, diagnose
from ..shaping.ink import InkMeter
from ..shaping.shaper import ColumnGlyph, Shaper
from .style import ProofStyle


class ProofGlyph(NamedTuple):
    """A glyph in a column of the proof."""

    placed: ColumnGlyph
    is_changed: bool = False


Columns = Sequence[Sequence[ProofGlyph]]


@dataclass(frozen=True)
class Specimen:
    """One font of a proof, at one location."""

    path: Path
    whole_font: CompiledFont  # at its default location
    diagnosis: Diagnosis  # of the whole font
    options: Options  # that it is checked with
    axis_values: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path, font: CompiledFont, options: Options) -> "Specimen":
        """Return a font at its default location."""
        return cls(path, font, diagnose(font.face, options.em_box), options)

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
