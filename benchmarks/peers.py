"""The scripts that foundries use today. Usage: peers.py NAME INPUT [OUTPUT]"""

import struct
import sys


def recalc(source: str, output: str) -> None:
    from fontTools.ttLib import TTFont

    font = TTFont(source)
    font["vhea"].recalc(font)
    font.save(output)


def headers(source: str, output: str) -> None:
    """The fastest way with fontTools: never unpack an outline."""
    from fontTools.ttLib import TTFont

    font = TTFont(source, recalcBBoxes=False)
    top, em = font["OS/2"].sTypoAscender, font["head"].unitsPerEm
    metrics, widths, inked = font["vmtx"].metrics, font["hmtx"].metrics, []
    for name, glyph in font["glyf"].glyphs.items():
        contours, _, y_min, _, y_max = struct.unpack_from(">5h", getattr(glyph, "data", bytes(10)))
        advance = em if widths[name][0] else 0
        metrics[name] = advance, top - y_max
        if contours:
            inked.append((top - y_max, advance - top + y_min, top - y_min))
    vhea = font["vhea"]
    tops, bottoms, extents = zip(*inked, strict=True)
    vhea.advanceHeightMax, vhea.yMaxExtent = em, max(extents)
    vhea.minTopSideBearing, vhea.minBottomSideBearing = min(tops), min(bottoms)
    del font.tables["glyf"]  # so that it is copied rather than compiled
    font.save(output)


def ufolib(source: str) -> None:
    """The fastest way with fontTools: without a pen, its reader builds no outlines."""
    from types import SimpleNamespace

    from fontTools.ufoLib import UFOReader

    glyphs = UFOReader(source, validate=False).getGlyphSet()
    for name in sorted(glyphs.keys()):
        glyph = SimpleNamespace(height=None, lib={})
        glyphs.readGlyph(name, glyph)
        print(name, glyph.height or None, glyph.lib.get("public.verticalOrigin"))


def scan(source: str) -> None:
    """Ours, as `fix --source` reads a UFO."""
    from pathlib import Path

    from vmetrics_build.sources.ufo.glifs import scan_ufo

    for name, glyph in sorted(scan_ufo(Path(source)).glyphs.items()):
        print(name, glyph.height, glyph.origin)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
