"""Shape text with HarfBuzz, as most applications do. No other module shapes any."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from .batch import Batch, ShapedBatch
from .font_view import AAT, FontView
from .text_style import LanguageSystem, TextStyle

if TYPE_CHECKING:
    import uharfbuzz as hb

# HarfBuzz turns these on in a line, but not in a column.
HORIZONTAL_ONLY = ("calt", "clig", "liga", "rclt", "ltra", "ltrm")
_PLAIN = TextStyle()

Direction: TypeAlias = Literal["ltr", "ttb"]


class ColumnGlyph(NamedTuple):
    """A glyph in a column, in font units."""

    glyph: int
    text: str  # the characters that it stands for
    advance: int
    # Its outline's (0, 0): `left` from the centre line, and `drop` below the top of its cell.
    left: int
    drop: int


class Position(NamedTuple):
    """A shaped glyph as HarfBuzz gives it, in font units."""

    glyph: int
    x_offset: int
    y_offset: int
    x_advance: int
    y_advance: int


class Shaper(FontView):
    """Shapes text in one face at one location."""

    def column(
        self, text: str, style: TextStyle = _PLAIN, *, by_grapheme: bool = False
    ) -> list[ColumnGlyph]:
        """Return the glyphs of one column. `by_grapheme` gives a mark its letter's text too."""
        buffer = self._shape(text, style, "ttb", by_grapheme=by_grapheme)
        infos = buffer.glyph_infos
        starts = sorted({info.cluster for info in infos})
        ends = dict(zip(starts, [*starts[1:], len(text)], strict=False))
        return [
            ColumnGlyph(
                glyph=info.codepoint if info.codepoint < self._glyph_count else 0,
                text=text[info.cluster : ends[info.cluster]],
                advance=-position.y_advance,
                left=position.x_offset,
                drop=-position.y_offset,
            )
            for info, position in zip(infos, buffer.glyph_positions or (), strict=True)
        ]

    def moved_by_gpos(self, placed: ColumnGlyph) -> tuple[int, int]:
        """Return how far GPOS has moved a glyph to the right, and how far up."""
        x, y = self.vertical_origin(placed.glyph)
        return placed.left + x, y - placed.drop

    def runs_backwards(self, text: str) -> bool:
        """Say whether the pen moves up anywhere in a column. This is much faster than `column`."""
        positions = self._shape(text, _PLAIN, "ttb").glyph_positions or ()
        return any(position.y_advance > 0 for position in positions)

    def positions(
        self, text: str, direction: Direction, style: TextStyle = _PLAIN
    ) -> list[Position]:
        """Return each glyph of a text with its offsets and advances."""
        buffer = self._shape(text, style, direction)
        glyphs = zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True)
        return [Position(info.codepoint, *placed.position) for info, placed in glyphs]

    def line_width(self, text: str) -> int:
        """Return the width of a text that is set horizontally."""
        return sum(position.x_advance for position in self.positions(text, "ltr"))

    def in_columns(self, batch: Batch, style: TextStyle) -> ShapedBatch:
        """Shape each text as if it stood alone in a column."""
        return ShapedBatch(batch, self._shape(batch.joined, style, "ttb"))

    def in_lines(
        self, batch: Batch, style: TextStyle, direction: Direction | None = None
    ) -> ShapedBatch:
        """Shape texts horizontally. Without a direction, they run in that of their script."""
        return ShapedBatch(batch, self._shape(batch.joined, style, direction))

    def without_forms(self, batch: Batch, style: TextStyle) -> ShapedBatch:
        """Return the glyphs that each text would have in a column if the font had no forms."""
        # Turning `vert` off in a column would turn HarfBuzz's presentation forms on. So this is a
        # line without the features that a column lacks.
        features = (*((tag, 0) for tag in HORIZONTAL_ONLY), *style.features)
        return self._without_aat.in_lines(batch, style._replace(features=features), "ltr")

    @cached_property
    def _without_aat(self) -> "Shaper":
        return self.without(*AAT)

    @cached_property
    def _has_vrt2(self) -> bool:
        return "vrt2" in self.feature_tags("GSUB")

    def _shape(
        self, text: str, style: TextStyle, direction: Direction | None, *, by_grapheme: bool = False
    ) -> "hb.Buffer":
        import uharfbuzz as hb

        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.not_found_glyph = self.missing_glyph
        if not by_grapheme:  # or a sign such as ﾞ would join the separator before it in a batch
            buffer.cluster_level = hb.BufferClusterLevel.MONOTONE_CHARACTERS
        if direction:
            buffer.direction = direction
        if isinstance(style.language, LanguageSystem):
            # HarfBuzz takes a private-use language tag of this form as the two OpenType tags.
            script, language = (tag.encode("latin-1", "replace").hex() for tag in style.language)
            buffer.language = f"x-hbsc-{script}-hbot-{language}"
        else:
            buffer.language = style.language.language  # or the machine's locale would choose
            if style.language.script:
                buffer.script = style.language.script
        buffer.guess_segment_properties()

        features: dict[str, object] = dict(style.features)
        if direction == "ttb" and features.get("vrt2") and self._has_vrt2:
            # An application uses `vrt2` instead of `vert`. Turning `vert` off for the whole text
            # would turn HarfBuzz's presentation forms on, so it is turned off for a range.
            features["vert"] = [(0, len(text), 0)]
        hb.shape(self._engine, buffer, features)
        return buffer
