"""Lay out text from top to bottom with HarfBuzz, as most applications do."""

from collections.abc import Iterable
from typing import NamedTuple

import uharfbuzz as hb
from fontTools.pens.svgPathPen import SVGPathPen

from .faces import CompiledFont
from .sfnt import join_tables


class ShapedGlyph(NamedTuple):
    """A glyph in a column, in font units."""

    glyph: int
    text: str  # the characters it stands for
    advance: int
    # Its outline's (0, 0): `left` from the centre line, and `drop` below the top of its cell.
    left: int
    drop: int


class Shaper:
    """HarfBuzz's view of one face."""

    def __init__(self, font: CompiledFont) -> None:
        self._face = hb.Face(join_tables(font.tables))
        self._font = hb.Font(self._face)

    def characters(self) -> list[str]:
        """Return the characters that the font has."""
        return [chr(code) for code in sorted(self._face.unicodes) if code < 0x110000]

    def nominal_glyph(self, character: str) -> int:
        """Return a character's own glyph, or 0 if the font has none."""
        return int(self._font.get_nominal_glyph(ord(character)) or 0)

    def cell(self, character: str) -> tuple[int, int]:
        """The (advance, origin) of a character's own glyph."""
        glyph = self.nominal_glyph(character)
        return -self._font.get_glyph_v_advance(glyph), self._font.get_glyph_v_origin(glyph)[1]

    def shape(self, text: str) -> list[ShapedGlyph]:
        """Return the glyphs of one column of text."""
        buffer = hb.Buffer()
        buffer.add_codepoints([ord(character) for character in text])
        buffer.direction = "ttb"
        buffer.language = "und"  # or the machine's locale would choose the glyphs
        buffer.guess_segment_properties()
        hb.shape(self._font, buffer)
        starts = sorted({info.cluster for info in buffer.glyph_infos})
        ends = dict(zip(starts, [*starts[1:], len(text)], strict=False))
        return [
            ShapedGlyph(
                info.codepoint,
                text[info.cluster : ends[info.cluster]],
                -at.y_advance,
                at.x_offset,
                -at.y_offset,
            )
            for info, at in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True)
        ]

    def svg_path(self, glyph: int) -> str:
        """Return a glyph's outline as SVG path data."""
        pen = SVGPathPen(None, ntos=lambda number: f"{round(number, 1):g}")
        self._font.draw_glyph_with_pen(glyph, pen)
        return str(pen.getCommands())

    def subset(self, characters: Iterable[str]) -> bytes | None:
        """A font with just these characters and their alternates; None if HarfBuzz cannot."""
        request = hb.SubsetInput()
        request.unicode_set.update({ord(character) for character in characters})
        request.flags = hb.SubsetFlags.NO_HINTING | hb.SubsetFlags.NOTDEF_OUTLINE
        try:
            return bytes(hb.subset(self._face, request).blob.data)
        except RuntimeError:
            return None
