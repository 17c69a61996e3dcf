"""What HarfBuzz says about one face without shaping any text."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..compiled.faces import CompiledFont
from ..model.arrays import Ints, Tables
from ..model.glyphs import Bounds
from ..tables.cmap import CODE_POINTS, encode_cmap
from .batch import NO_GLYPH
from .text_style import DEFAULT_LANGUAGE, LanguageSystem

if TYPE_CHECKING:
    import uharfbuzz as hb

AAT = ("mort", "morx")  # Apple's tables of substitutions
_COLOR = ("COLR", "CBDT", "sbix", "SVG ")
_OUTLINES = ("glyf", "loca", "gvar", "CFF2", *_COLOR)
_DEFAULT_INDEX = 0xFFFF  # of the default language system
_MOST_TAGS = 64  # scripts, and languages of one script
_FIRST_PRIVATE = 0xF0000
_STANDARD_SELECTORS = range(0xFE00, 0xFE10)  # the others are for ideographs


def private_character(glyph: int) -> str:
    """Return the character that stands for a glyph in `FontView.with_private_characters`."""
    return chr(_FIRST_PRIVATE + glyph)


class FontView:
    """HarfBuzz's view of one face at one location. HarfBuzz is loaded when it is first needed.

    `with_outlines=False` spares copying the outlines. Only glyphs and advances are right then.
    """

    def __init__(self, font: CompiledFont, *, with_outlines: bool = True) -> None:
        self.font, self._glyph_count = font, len(font.face.glyphs)
        advances_need_outlines = "gvar" in font.tables and "VVAR" not in font.tables
        self._has_outlines = with_outlines or advances_need_outlines
        self.missing_glyph = NO_GLYPH  # for a character that cmap lacks

    @cached_property
    def _engine(self) -> "hb.Font":
        from ..compiled.harfbuzz import open_font

        engine = open_font(self.font.tables, without=() if self._has_outlines else _OUTLINES)
        if self.font.location:
            engine.set_var_coords_normalized(list(self.font.location.coordinates))
        return engine

    def without(self, *tags: str) -> Self:
        """Return the view of the same face without some tables."""
        if self.font.tables.keys().isdisjoint(tags):
            return self
        return self._with_tables(
            {tag: data for tag, data in self.font.tables.items() if tag not in tags}
        )

    def with_private_characters(self, others: Mapping[str, int] | None = None) -> Self:
        """Return the view whose only characters are some `others`, and a private one per glyph."""
        mapped = sorted((others or {}).items())
        ranges = [(ord(character), ord(character), glyph) for character, glyph in mapped]
        ranges.append((_FIRST_PRIVATE, _FIRST_PRIVATE + self._glyph_count - 1, 0))
        view = self._with_tables({**self.font.tables, "cmap": encode_cmap(ranges)})
        view.missing_glyph = 0  # HarfBuzz takes the character of .notdef for a missing one
        return view

    def _with_tables(self, tables: Tables) -> Self:
        return type(self)(replace(self.font, tables=tables), with_outlines=self._has_outlines)

    @property
    def uses_aat(self) -> bool:
        """Whether `mort` or `morx` shapes vertical text. Any GSUB takes their place."""
        return "GSUB" not in self.font.tables and not self.font.tables.keys().isdisjoint(AAT)

    def nominal_glyph(self, character: str) -> int:
        """Return a character's own glyph, or 0 if the font has none."""
        glyph: int = self._engine.get_nominal_glyph(ord(character)) or 0
        return glyph if glyph < self._glyph_count else 0

    def variation_glyph(self, sequence: str) -> int:
        """Return the glyph of a character with a variation selector, or 0 if the font has none."""
        return int(self._engine.get_variation_glyph(*map(ord, sequence)) or 0)

    def variation_sequences(self, characters: str) -> list[str]:
        """Return each of these characters with each standard selector that the font has for it."""
        engine = self._engine
        return [
            character + chr(selector)
            for selector in engine.face.variation_selectors
            if selector in _STANDARD_SELECTORS
            for character in characters
            if engine.get_variation_glyph(ord(character), selector)
        ]

    def variation_glyphs(self) -> dict[str, int]:
        """Return every variation sequence of the font, with its glyph."""
        engine, glyphs = self._engine, {}
        for selector in engine.face.variation_selectors:
            for code in engine.face.variation_unicodes(selector):
                glyph = engine.get_variation_glyph(code, selector) or 0
                if 0 < glyph < self._glyph_count and max(code, selector) < CODE_POINTS:
                    glyphs[chr(code) + chr(selector)] = glyph
        return glyphs

    def characters(self) -> frozenset[str]:
        """Return the characters that the font has."""
        return frozenset(chr(code) for code in self._engine.face.unicodes if code < CODE_POINTS)

    def glyph_name(self, glyph: int) -> str | None:
        """Return the name that the font stores for a glyph. This is faster than fontTools."""
        return self.glyph_names([glyph]).get(glyph)

    def glyph_names(self, glyphs: Iterable[int]) -> dict[int, str]:
        """Return the stored names of those glyphs that have one."""
        from ..compiled.harfbuzz import stored_name

        return {glyph: name for glyph in glyphs if (name := stored_name(self._engine, glyph))}

    def glyph_named(self, name: str) -> int:
        """Return the glyph that has this name, or 0."""
        return int(self._engine.get_glyph_from_name(name) or 0)

    def is_colored(self, glyph: int) -> bool:
        """Say whether a colour table draws a glyph."""
        if not (engine := self._color_engine):
            return False
        face = engine.face
        return bool(
            face.get_glyph_color_layers(glyph)
            or face.glyph_has_color_paint(glyph)
            or face.get_glyph_color_svg(glyph).data
            or engine.get_glyph_color_png(glyph).data
        )

    @cached_property
    def _color_engine(self) -> "hb.Font | None":
        from ..compiled.harfbuzz import open_font

        return open_font(self.font.tables) if self.font.tables.keys() & set(_COLOR) else None

    def color_layers(self, glyph: int) -> list[int]:
        """Return the glyphs that COLR stacks to draw a glyph."""
        return [layer.glyph for layer in self._engine.face.get_glyph_color_layers(glyph)]

    def draw(self, glyph: int, pen: Any) -> None:
        """Draw a glyph's outline with a pen of fontTools."""
        self._engine.draw_glyph_with_pen(glyph, pen)

    def ink_boxes(self, glyphs: Ints) -> Bounds:
        """Return the boxes of some glyphs at this location."""
        from ..compiled.harfbuzz import measure

        return measure(self._engine, glyphs)

    def vertical_origin(self, glyph: int) -> tuple[int, int]:
        """Return the x and y of a glyph's vertical origin."""
        x, y = self._engine.get_glyph_v_origin(glyph)
        return x, y

    def advance_height(self, glyph: int) -> int:
        """Return a glyph's own advance in a column."""
        return -int(self._engine.get_glyph_v_advance(glyph))

    def cells(self) -> tuple[Ints, Ints]:
        """Return the advance height and the vertical origin of every glyph."""
        glyphs = range(self._glyph_count)
        advances = list(map(self._engine.get_glyph_v_advance, glyphs))
        origins = [y for _, y in map(self._engine.get_glyph_v_origin, glyphs)]
        return -np.array(advances, np.int64), np.array(origins, np.int64)

    def baseline(self, tag: str, direction: str, script: str) -> int | None:
        """Return a baseline of BASE. HarfBuzz applies the deltas, and falls back on DFLT."""
        value: int | None = self._engine.get_layout_baseline(tag, direction, script, "")
        return value

    def features_by_language_system(self, table: str) -> dict[LanguageSystem, list[str]]:
        """Return the language systems of GSUB or GPOS, each with the tags of its features."""
        face, features = self._engine.face, {}
        with contextlib.suppress(UnicodeDecodeError):  # a damaged tag ends the list
            for script_index, script in enumerate(face.get_table_script_tags(table)[:_MOST_TAGS]):
                languages = face.get_script_language_tags(table, script_index)[:_MOST_TAGS]
                for index, language in [(_DEFAULT_INDEX, DEFAULT_LANGUAGE), *enumerate(languages)]:
                    tags = face.get_language_feature_tags(table, script_index, index)
                    features[LanguageSystem(script, language)] = tags
        return features

    def feature_tags(self, table: str) -> set[str]:
        """Return the features that some language system of GSUB or GPOS has."""
        return {tag for tags in self.features_by_language_system(table).values() for tag in tags}
