"""One font, with some text set in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb

from ..comparison.typesetter import Typesetter
from ..compiled.faces import CompiledFont, font_at
from ..options import Options
from ..pipeline.from_source import is_source
from ..rules.diagnosis import Diagnosis, diagnose
from .style import Style


class SetGlyph(NamedTuple):
    """A glyph in a column, in font units."""

    glyph: int
    text: str  # the characters that it stands for
    advance: int
    # Its outline's (0, 0): `left` from the centre line, and `drop` below the top of its cell.
    left: int
    drop: int
    is_changed: bool = False


Columns = Sequence[Sequence[SetGlyph]]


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
        nearest = {a.tag: min(max(values[a.tag], a.minimum), a.maximum) for a in axes}
        return self if nearest == self.axis_values else replace(self, axis_values=nearest)

    @cached_property
    def font(self) -> CompiledFont:
        """The font at this location."""
        return font_at(self.whole_font, self.axis_values) if self.axis_values else self.whole_font

    @cached_property
    def typesetter(self) -> Typesetter:
        """HarfBuzz's view of the font."""
        return Typesetter(self.font)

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
        name, ids = self.typesetter.engine.face.get_name, hb.OTNameIdPredefined
        family = name(ids.TYPOGRAPHIC_FAMILY) or name(ids.FONT_FAMILY)
        style = name(ids.TYPOGRAPHIC_SUBFAMILY) or name(ids.FONT_SUBFAMILY) or "Regular"
        return f"{family} {style}".removesuffix(" Regular") if family else self.path.stem

    @cached_property
    def characters(self) -> frozenset[str]:
        """The characters that the font has."""
        codes = self.typesetter.engine.face.unicodes
        return frozenset(chr(code) for code in codes if code < 0x110000)

    @cached_property
    def features(self) -> frozenset[str]:
        """The tags of the font's features."""
        return frozenset(self.typesetter.features("GSUB") | self.typesetter.features("GPOS"))

    def set(self, text: str, style: Style) -> list[SetGlyph]:
        """Return the glyphs of one column of text."""
        buffer = self.typesetter.shape(text, style.run(text), style.features)
        infos, count = buffer.glyph_infos, len(self.font.face.glyphs)
        starts = sorted({info.cluster for info in infos})
        ends = dict(zip(starts, [*starts[1:], len(text)], strict=False))
        return [
            SetGlyph(
                info.codepoint if info.codepoint < count else 0,
                text[info.cluster : ends[info.cluster]],
                -at.y_advance,
                at.x_offset,
                -at.y_offset,
            )
            for info, at in zip(infos, buffer.glyph_positions or (), strict=True)
        ]

    def svg_path(self, glyph: int) -> str:
        """Return a glyph's outline, or those of its colour layers, as SVG path data."""
        from fontTools.pens.svgPathPen import SVGPathPen

        engine = self.typesetter.engine
        pen = SVGPathPen(None, ntos=lambda number: f"{round(number, 1):g}")
        layers = [layer.glyph for layer in engine.face.get_glyph_color_layers(glyph)]
        for each in [glyph] if self.font.face.glyphs.bounds.inked[glyph] else layers:
            engine.draw_glyph_with_pen(each, pen)
        return str(pen.getCommands())
