"""Small compiled fonts, made with fontTools alone.

Unless a test says otherwise: 1000 units to the em, sTypo 880/-120, and glyphs with yMax 800.
"""

import struct
from dataclasses import dataclass
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter


@dataclass
class Glyph:
    """A glyph: a box, a drawing function, or one component.

    `box` is (xMin, yMin, xMax, yMax), `height` the advance height and `origin` the vertical
    origin. `shift` raises the component.
    """

    code: int | None = None
    width: int = 1000
    box: tuple | None = (100, 0, 900, 800)
    height: object = None
    origin: object = None
    component: str | None = None
    shift: int = 0
    draw: object = None
    anchors: dict | None = None  # only a source has them

    def draw_on(self, pen):
        if self.component:
            pen.addComponent(self.component, (1, 0, 0, 1, 0, self.shift))
        elif self.draw:
            self.draw(pen)
        elif self.box:
            left, bottom, right, top = self.box
            pen.moveTo((left, bottom))
            for point in ((right, bottom), (right, top), (left, top)):
                pen.lineTo(point)
            pen.closePath()


def arch(pen):
    """Peaks at 302.25, with its handles at 403."""
    pen.moveTo((100, 0))
    pen.lineTo((900, 0))
    pen.curveTo((900, 403), (100, 403), (100, 0))
    pen.closePath()


def letters(**changes):
    return {"a": Glyph(0x61), "b": Glyph(0x62), "c": Glyph(0x63)} | changes


def cjk_letters(first="一", count=12, **values):
    """Enough letters of one script to judge an em-box by, named as in `uni4E00`."""
    codes = range(ord(first), ord(first) + count)
    return {f"uni{code:04X}": Glyph(code, **values) for code in codes}


def make_font(
    path="font.ttf",
    glyphs=None,
    *,
    vertical=True,
    typo=(880, -120),
    features="",
    em=1000,
    family="Test",
):
    """A name ending in .otf gives CFF. Composites get USE_MY_METRICS."""
    glyphs = {".notdef": Glyph()} | (letters() if glyphs is None else glyphs)
    is_cff = str(path).endswith(".otf")
    builder = FontBuilder(em, isTTF=not is_cff)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({g.code: name for name, g in glyphs.items() if g.code})
    boxes = (_add_cff if is_cff else _add_glyf)(builder, glyphs)
    builder.setupHorizontalMetrics({name: (g.width, boxes[name][0]) for name, g in glyphs.items()})
    builder.setupHorizontalHeader(ascent=1160, descent=-288)
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2(sTypoAscender=typo[0], sTypoDescender=typo[1], usWinAscent=1160)
    builder.setupPost()
    if vertical:
        origins = {name: 880 if g.origin is None else g.origin for name, g in glyphs.items()}
        builder.setupVerticalMetrics(
            {
                name: (1000 if g.height is None else g.height, origins[name] - boxes[name][3])
                for name, g in glyphs.items()
            }
        )
        builder.setupVerticalHeader(
            tableVersion=0x11000, ascent=500, descent=-500, caretSlopeRise=0, caretSlopeRun=1
        )
        if is_cff:
            builder.setupVerticalOrigins(origins, 880)
    if features:
        builder.addOpenTypeFeatures(features)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    builder.save(path)
    return Path(path)


def _add_glyf(builder, glyphs):
    drawn = {}
    for name, glyph in glyphs.items():
        pen = TTGlyphPen(glyphs)
        glyph.draw_on(pen)
        drawn[name] = pen.glyph(componentFlags=0x0204)
    builder.setupGlyf(drawn)
    return {name: (g.xMin, g.yMin, g.xMax, g.yMax) for name, g in drawn.items()}


def _add_cff(builder, glyphs):
    drawn = {}
    for name, glyph in glyphs.items():
        pen = T2CharStringPen(glyph.width, None, roundTolerance=0)
        glyph.draw_on(pen)
        drawn[name] = pen.getCharString()
    builder.setupCFF("Test-Regular", {}, drawn, {})
    return {name: [round(v) for v in cs.calcBounds(None) or (0,) * 4] for name, cs in drawn.items()}


def raw_tables(path, face=0):
    with open(path, "rb") as stream:
        reader = SFNTReader(stream, fontNumber=face)
        return {str(tag): reader[tag] for tag in reader.tables}


def replace_tables(path, changes, to=None):
    """Set tables' bytes; None removes one."""
    tables = {tag: data for tag, data in (raw_tables(path) | changes).items() if data is not None}
    version = "\0\1\0\0" if "glyf" in tables else "OTTO"
    with open(to or path, "wb") as stream:
        writer = SFNTWriter(stream, len(tables), version)
        for tag, data in tables.items():
            writer[tag] = data
        writer.close()
    return Path(to or path)


def strip_vertical(path, to=None):
    return replace_tables(path, dict.fromkeys(("vhea", "vmtx", "VORG", "VVAR")), to)


def vorg(default, *records, count=None):
    head = struct.pack(">HHhH", 1, 0, default, len(records) if count is None else count)
    return head + b"".join(struct.pack(">Hh", *record) for record in records)


def resave(path, change, **options):
    font = TTFont(path, **options)
    change(font)
    font.save(path)
    return Path(path)
