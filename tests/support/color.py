"""Colour fonts whose base glyphs have no outline."""

from fontTools.colorLib.builder import buildCOLR, buildCPAL

from .fonts import Glyph, make_font, resave


def make_color_font(path, plain=None, **keywords):
    """`face` (U+1F600) is drawn by one red layer, which has the usual box."""

    def paint(font):
        font["COLR"] = buildCOLR({"face": [("layer", 0)]})
        font["CPAL"] = buildCPAL([[(1, 0, 0, 1)]])

    glyphs = {"face": Glyph(0x1F600, box=None), "layer": Glyph()} | (plain or {})
    return resave(make_font(path, glyphs, **keywords), paint)
