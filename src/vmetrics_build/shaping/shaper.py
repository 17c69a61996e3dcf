"""Lay out text from top to bottom with HarfBuzz, as most applications do."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..compiled.faces import CompiledFont
from ..model.arrays import Ints, Mask
from ..tables.cmap import encode_cmap

if TYPE_CHECKING:
    import uharfbuzz as hb

_COLOR = ("COLR", "CBDT", "sbix", "SVG ")
_HORIZONTAL_ONLY = ("calt", "clig", "liga", "rclt", "ltra", "ltrm")
_DEFAULT_LANGUAGE = 0xFFFF
_MOST_TAGS = 64  # scripts, and languages of one script
_FIRST_PRIVATE = 0xF0000
_SELECTORS = range(0xFE00, 0xFE10)  # the others are for ideographs

Features: TypeAlias = dict[str, int]
GlyphRun: TypeAlias = tuple[int, ...]


class ShapedGlyph(NamedTuple):
    """A glyph in a column, in font units."""

    glyph: int
    text: str  # the characters it stands for
    advance: int
    # Its outline's (0, 0): `left` from the centre line, and `drop` below the top of its cell.
    left: int
    drop: int


class LanguageSystem(NamedTuple):
    """A script and a language of GSUB, by their OpenType tags."""

    script: str
    language: str = "dflt"

    def __str__(self) -> str:
        return f"{self.script.strip()}/{self.language.strip()}"


class Setting(NamedTuple):
    """A language system, and the features that the user has turned on, each with its value."""

    system: LanguageSystem
    features: tuple[tuple[str, int], ...] = ()

    def with_feature(self, tag: str, value: int = 1) -> "Setting":
        """Return the setting with one more feature."""
        return Setting(self.system, tuple(sorted((*self.features, (tag, value)))))


class Position(NamedTuple):
    """A shaped glyph, in font units."""

    glyph: int
    x_offset: int
    y_offset: int
    x_advance: int
    y_advance: int


class Lines(NamedTuple):
    """Horizontal texts that were shaped one after another. Each array has a row for each glyph."""

    text: Ints  # the index of the text that it belongs to
    glyph: Ints
    x: Ints  # of its origin, from the start of the first text
    y: Ints
    is_spacing: Mask  # it has an advance, or it is the line break


def private_character(glyph: int) -> str:
    """Return the character that stands for a glyph in `Shaper.with_private_characters`."""
    return chr(_FIRST_PRIVATE + glyph)


class Shaper:
    """HarfBuzz's view of one face. HarfBuzz is loaded when it is first needed.

    `with_outlines=False` spares copying the outlines. Only glyphs and advances are right then.
    """

    def __init__(self, font: CompiledFont, *, with_outlines: bool = True) -> None:
        self.font, self._count = font, len(font.face.glyphs)
        self._without = () if with_outlines else ("glyf", "loca", "gvar", "CFF2", *_COLOR)
        if "VVAR" not in font.tables and "gvar" in font.tables:  # its advances need the outlines
            self._without = ()

    @cached_property
    def _engine(self) -> "hb.Font":
        from ..compiled.harfbuzz import open_font

        engine = open_font(self.font.tables, without=self._without)
        if self.font.location:
            engine.set_var_coords_normalized(list(self.font.location.coordinates))
        return engine

    def without(self, *tags: str) -> "Shaper":
        """Return the view of the same face without some tables."""
        if not self.font.tables.keys() & set(tags):
            return self
        tables = {tag: data for tag, data in self.font.tables.items() if tag not in tags}
        return Shaper(replace(self.font, tables=tables), with_outlines=not self._without)

    def with_private_characters(self, others: Mapping[str, int] | None = None) -> "Shaper":
        """Return the view whose only characters are some `others`, and a private one per glyph."""
        mapped = sorted((others or {}).items())
        ranges = [(ord(character), ord(character), glyph) for character, glyph in mapped]
        ranges.append((_FIRST_PRIVATE, _FIRST_PRIVATE + self._count - 1, 0))
        tables = {**self.font.tables, "cmap": encode_cmap(ranges)}
        return Shaper(replace(self.font, tables=tables), with_outlines=not self._without)

    def nominal_glyph(self, character: str) -> int:
        """Return a character's own glyph, or 0 if the font has none."""
        glyph: int = self._engine.get_nominal_glyph(ord(character)) or 0
        return glyph if glyph < self._count else 0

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

    def features_by_language_system(self) -> dict[LanguageSystem, list[str]]:
        """Return GSUB's language systems, each with the tags of its features."""
        face, features = self._engine.face, {}
        with contextlib.suppress(UnicodeDecodeError):  # a damaged tag ends the list
            for number, script in enumerate(face.get_table_script_tags("GSUB")[:_MOST_TAGS]):
                languages = face.get_script_language_tags("GSUB", number)[:_MOST_TAGS]
                for index, language in [(_DEFAULT_LANGUAGE, "dflt"), *enumerate(languages)]:
                    tags = face.get_language_feature_tags("GSUB", number, index)
                    features[LanguageSystem(script, language)] = tags
        return features

    def shape(self, text: str, system: LanguageSystem | None = None) -> list[ShapedGlyph]:
        """Return the glyphs of one column of text."""
        buffer = self._shaped(text, system)
        infos = buffer.glyph_infos
        starts = sorted({info.cluster for info in infos})
        ends = dict(zip(starts, [*starts[1:], len(text)], strict=False))
        return [
            ShapedGlyph(
                info.codepoint if info.codepoint < self._count else 0,
                text[info.cluster : ends[info.cluster]],
                -at.y_advance,
                at.x_offset,
                -at.y_offset,
            )
            for info, at in zip(infos, buffer.glyph_positions or (), strict=True)
        ]

    def runs_backwards(self, text: str) -> bool:
        """Say whether the pen moves up anywhere in a column. This is much faster than `shape`."""
        return any(at.y_advance > 0 for at in self._shaped(text, None).glyph_positions or ())

    def forms(self, characters: str, system: LanguageSystem, feature: str = "") -> list[int]:
        """Return the glyph that each character becomes when it stands alone in a column.

        It may be one that the font does not have. `feature` is turned on besides.
        """
        setting = Setting(system, ((feature, 1),) if feature else ())
        return [glyphs[0] for glyphs in self.in_column(characters, setting)]

    def in_column(self, texts: Sequence[str], setting: Setting) -> list[GlyphRun]:
        """Return the glyphs that each text becomes when it stands alone in a column."""
        return self._each(texts, setting.system, "ttb", dict(setting.features))

    def upright(self, texts: Sequence[str], setting: Setting) -> list[GlyphRun]:
        """Return the glyphs that each text would have in a column without `vert`."""
        # Turning `vert` off in a column would turn HarfBuzz's presentation forms on.
        features = dict.fromkeys(_HORIZONTAL_ONLY, 0) | dict(setting.features)
        return self._each(texts, setting.system, "ltr", features)

    def _each(
        self, texts: Sequence[str], system: LanguageSystem, direction: str, features: Features
    ) -> list[GlyphRun]:
        # The line breaks keep ligatures and contextual rules from joining the texts.
        results: list[list[int]] = [[] for _ in texts]
        owners: list[list[int]] = []  # for each character, the list that takes its glyphs
        for text, glyphs in zip(texts, results, strict=True):
            owners += [glyphs] * len(text) + [[]]
        # By grapheme, a sign such as ﾞ would join the cluster of the line break before it.
        buffer = self._shaped("\n".join(texts), system, direction, features, by_grapheme=False)
        for info in buffer.glyph_infos:
            owners[info.cluster].append(info.codepoint)
        return [tuple(glyphs) or (0,) for glyphs in results]

    def lines(self, texts: Sequence[str], script: str, feature: str = "") -> Lines:
        """Shape texts horizontally, in the direction of an ISO 15924 script, with a feature on.

        A line break follows each text. Its place shows how wide the text was.
        """
        features = {feature: 1} if feature else None
        buffer = self._shaped("\n".join(texts) + "\n", None, None, features, script)
        infos = buffer.glyph_infos
        positions = np.array([at.position for at in buffer.glyph_positions or ()], np.int64)
        x_offset, y_offset, advance, _ = positions.reshape(-1, 4).T
        ends = np.cumsum([len(text) + 1 for text in texts])
        clusters = np.array([info.cluster for info in infos], np.int64)
        text = np.searchsorted(ends, clusters, side="right")
        return Lines(
            text=text,
            glyph=np.array([info.codepoint for info in infos], np.int64),
            x=np.cumsum(advance) - advance + x_offset,
            y=y_offset,
            is_spacing=(advance != 0) | (clusters == ends[text] - 1),
        )

    def positions(self, text: str, setting: Setting | None, direction: str) -> list[Position]:
        """Return each glyph of a text with its offsets and advances, as HarfBuzz gives them."""
        system, features = setting or (None, ())
        buffer = self._shaped(text, system, direction, dict(features))
        pairs = zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True)
        return [Position(info.codepoint, *at.position) for info, at in pairs]

    def origins(self, text: str, setting: Setting) -> list[tuple[int, int, int]]:
        """Return each glyph of a line with the x and y of its origin, and last the line's end.

        A kern table and GPOS give the same origins, though by other offsets and advances.
        """
        pen, origins = 0, []
        for at in self.positions(text, setting, "ltr"):
            origins.append((at.glyph, pen + at.x_offset, at.y_offset))
            pen += at.x_advance
        return [*origins, (0, pen, 0)]

    def variation_sequences(self, characters: str) -> list[str]:
        """Return each of these characters with each selector that gives it another glyph."""
        engine = self._engine
        selectors = [each for each in engine.face.variation_selectors if each in _SELECTORS]
        return [
            character + chr(selector)
            for selector in selectors
            for character in characters
            if engine.get_variation_glyph(ord(character), selector)
        ]

    def placement(self, placed: ShapedGlyph) -> tuple[int, int]:
        """Return how far GPOS has moved a glyph to the right, and how far up."""
        x, y = self._engine.get_glyph_v_origin(placed.glyph)
        return placed.left + x, y - placed.drop

    def line_width(self, text: str) -> int:
        """Return the width of the text when it is set horizontally."""
        return sum(at.x_advance for at in self._shaped(text, None, "ltr").glyph_positions or ())

    def _shaped(
        self,
        text: str,
        system: LanguageSystem | None,
        direction: str | None = "ttb",
        features: Features | None = None,
        script: str | None = None,
        *,
        by_grapheme: bool = True,
    ) -> "hb.Buffer":
        import uharfbuzz as hb

        buffer = hb.Buffer()
        buffer.add_codepoints(list(map(ord, text)))
        if direction:
            buffer.direction = direction
        if not by_grapheme:
            buffer.cluster_level = hb.BufferClusterLevel.CHARACTERS
        buffer.language = "und"  # or the machine's locale would choose the glyphs
        if script:
            buffer.script = script
        if system:
            # HarfBuzz takes a private-use language tag of this form as the two OpenType tags.
            tags = (tag.encode("latin-1", "replace").hex() for tag in system)
            buffer.language = "x-hbsc-{}-hbot-{}".format(*tags)
        buffer.guess_segment_properties()
        hb.shape(self._engine, buffer, features)
        return buffer
