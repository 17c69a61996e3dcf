"""Make a family of real outlines for the build races, from a font that Debian ships."""

import shutil
from pathlib import Path

import glyphsLib
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.qu2cuPen import Qu2CuPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

STYLES = {200: "ExtraLight", 300: "Light", 400: "Regular", 500: "Medium", 700: "Bold", 900: "Black"}


def make_family(font_path: Path, folder: Path, master_count: int, glyph_count: int = 400) -> Path:
    """Write a designspace with six instances. The masters differ in the size of their glyphs."""
    font, document = TTFont(font_path), DesignSpaceDocument()
    glyph_set, outlines = font.getGlyphSet(), {}
    for code in sorted(code for code in font.getBestCmap() if code >= 0x4E00)[:glyph_count]:
        outlines[code] = RecordingPen()
        glyph_set[font.getBestCmap()[code]].draw(Qu2CuPen(outlines[code], 1, all_cubic=True))

    folder.mkdir()
    em = font["head"].unitsPerEm
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=200, default=200, maximum=900)
    for weight, style in STYLES.items():
        names = {"familyName": "Bench", "styleName": style, "location": {"Weight": weight}}
        document.addInstanceDescriptor(name=style, filename=f"instances/{style}.ufo", **names)
        if master_count == len(STYLES) or weight in (200, 900):
            ufo = ufoLib2.Font()
            ufo.info.familyName, ufo.info.styleName, ufo.info.unitsPerEm = "Bench", style, em
            ufo.info.ascender, ufo.info.descender = round(0.88 * em), round(0.88 * em) - em
            scale = 0.92 + weight / 10000
            for code, outline in outlines.items():
                glyph = ufo.newGlyph(f"uni{code:04X}")
                glyph.width, glyph.unicode = em, code
                outline.replay(TransformPen(glyph.getPen(), (scale, 0, 0, scale, 0, 0)))
            ufo.save(folder / f"{style}.ufo")
            document.addSourceDescriptor(name=style, filename=f"{style}.ufo", **names)
    document.write(folder / "Bench.designspace")
    return folder / "Bench.designspace"


def as_glyphs_source(designspace: Path) -> Path:
    path = designspace.with_suffix(".glyphs")
    glyphsLib.to_glyphs(DesignSpaceDocument.fromfile(designspace), ufo_module=ufoLib2).save(path)
    return path


def with_second_master(ufo: Path, folder: Path) -> Path:
    """Write a designspace of a UFO and a copy of it."""
    document = DesignSpaceDocument()
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=400, default=400, maximum=700)
    for style, weight in (("Regular", 400), ("Bold", 700)):
        shutil.copytree(ufo, folder / f"{style}.ufo")
        where = {"filename": f"{style}.ufo", "location": {"Weight": weight}}
        document.addSourceDescriptor(name=style, styleName=style, **where)
    document.write(folder / "Two.designspace")
    return folder / "Two.designspace"
