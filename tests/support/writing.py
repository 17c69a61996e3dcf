"""Sources that lack vertical forms, and judges of what `add-forms` makes of them."""

import functools
import itertools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import glyphsLib
import openstep_plist
import pytest
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen

from .fonts import Glyph, cjk_letters
from .forms import Reader, polygon
from .sources import fontmake, make_designspace, make_ufo

TEXT = "「」（ー〜。、っ"
# Enough of each language's letters that the font covers it, and the marks that they disagree on.
LETTERS = {
    f"uni{ord(letter):04X}": Glyph(ord(letter), box=(50, -70, 950, 830))
    for letter in "働込駅図売気楽歩あのをアン这们说为过对时现发经這們說麼裡嗎過對"
}
MARKS = {
    "colon": Glyph(ord("："), box=(440, 100, 560, 660)),
    "quote": Glyph(ord("“"), box=(600, 550, 950, 830)),
    "white": Glyph(ord("『"), box=(600, 100, 950, 830)),
    "alternate": Glyph(box=(100, 300, 900, 500)),
}
SENTENCE = TEXT + "：“『」「。」一丁丂七"
SYSTEMS = [
    (script, language)
    for script in ("Hani", "Zyyy")
    for language in ("und", "ja", "ko", "zh-Hans", "zh-Hant", "zh-HK")
] + [("Hira", "und"), ("Hira", "ja")]
FONTC = shutil.which("fontc", path=Path(sys.executable).parent)
COMPILERS = [
    "fontmake",
    pytest.param("fontc", marks=pytest.mark.skipif(not FONTC, reason="needs fontc")),
]


def wave(pen, weight):
    pen.moveTo((100, 350))
    pen.curveTo((350, 600), (650, 100), (900, 380))
    pen.lineTo((900, 420 + weight))
    pen.curveTo((650, 140 + weight), (350, 640 + weight), (100, 390 + weight))
    pen.closePath()


def punctuation(weight=0, width=1000, **changes):
    """Letters and marks without forms. 、 is a composite, and （ is proportional."""
    glyphs = cjk_letters(box=(50, -70, width - 50, 830), width=width) | {
        "corner": Glyph(ord("「"), width, (650 - weight, 200, 950, 830)),
        "close": Glyph(ord("」"), width, (50, -70, 350 + weight, 560)),
        "paren": Glyph(ord("（"), 500 + weight, (150, -70, 450 + weight, 830)),
        "long": Glyph(
            ord("ー"), width, draw=polygon((100, 340), (900, 340), (900, 400), (100, 460 + weight))
        ),
        "wave": Glyph(ord("〜"), width, draw=lambda pen: wave(pen, weight)),
        "stop": Glyph(ord("。"), width, (50, -70, 300 + weight, 180 + weight)),
        "comma": Glyph(ord("、"), width, component="stop", shift=weight // 2),
        "tsu": Glyph(ord("っ"), width, (200, -20, 760 + weight, 480)),
    }
    return {name: glyph for name, glyph in (glyphs | changes).items() if glyph}


def plain_ufo(features="", **changes):
    return make_ufo("Test.ufo", punctuation(**changes), features=features)


def family(features="", **changes):
    """Two masters, and between them a sparse layer with ー and with the component of 、."""
    light, bold = punctuation(**changes), punctuation(60, 1040, **changes)
    layer = {name: punctuation(55, 1020)[name] for name in ("long", "stop")}
    return make_designspace(
        {"glyphs": light, "layer": layer, "features": features, "styleName": "Light"},
        {"glyphs": bold, "features": features, "styleName": "Bold"},
    )


def as_glyphs(designspace, version=3, package=False):
    """Convert a family, and remove it. Its sparse layer becomes a brace layer."""
    document = DesignSpaceDocument.fromfile(designspace)
    document.loadSourceFonts(ufoLib2.Font.open)
    for source in document.sources:
        if source.layerName:
            source.font.layers.renameLayer(source.layerName, "{500}")
            source.layerName = "{500}"
    document.instances.clear()
    font = glyphsLib.to_glyphs(document)
    for feature in font.features:
        feature.code += "\n"
    font.format_version = version
    for layer in (layer for glyph in font.glyphs for layer in glyph.layers):
        if version == 3 and layer.name == "{500}":
            layer.attributes["coordinates"] = [500]
    Path("Test.glyphs").write_text(glyphsLib.dumps(font).replace("\\012", "\n"), "utf-8")
    for ufo in {source.path for source in document.sources}:
        shutil.rmtree(ufo)
    os.remove(designspace)
    return as_package("Test.glyphs") if package else Path("Test.glyphs")


def as_package(path):
    def save(value, file):
        text = openstep_plist.dumps(value, indent=0, unicode_escape=False)
        file.write_text(text.replace("\\n", "\n") + "\n", "utf-8")

    font = openstep_plist.loads(Path(path).read_text("utf-8"), use_numbers=True)
    package, glyphs = Path("Test.glyphspackage"), font.pop("glyphs")
    (package / "glyphs").mkdir(parents=True)
    save(font, package / "fontinfo.plist")
    save([glyph["glyphname"] for glyph in glyphs], package / "order.plist")
    for number, glyph in enumerate(glyphs):
        save(glyph, package / "glyphs" / f"{number}.glyph")
    os.remove(path)
    return package


def snapshot(folder="."):
    """Every file and folder, with its bytes."""
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def changed_lines(before, after):
    """The old lines that are gone. One that has only gained a comma is still there."""
    gone = []
    for path, old in before.items():
        lines = iter((after[path] or b"").splitlines(keepends=True))
        for line in (old or b"").splitlines(keepends=True):
            with_comma = line.rstrip() + b"," + line[len(line.rstrip()) :]
            if not any(new_line in (line, with_comma) for new_line in lines):
                gone.append((str(path), line))
                break
    return gone


def is_only_inserted(before, after):
    """Whether every old byte is still there, in its order."""
    remaining = {path: iter(after[path] or b"") for path in before}
    return all(byte in remaining[path] for path, old in before.items() for byte in old or b"")


def output_kind(source):
    return "ttf" if Path(source).suffix == ".ufo" else "variable"


def built(vmetrics, source, *options, name="built.ttf"):
    """What `build` makes of a source."""
    vmetrics("build", source, "-o", output_kind(source), "--output-path", name, *options)
    return Path(name)


def compiled(vmetrics, source, compiler="fontmake", name="stock.ttf"):
    """What a stock compiler and then `fix --source` make of a source."""
    if compiler == "fontmake":
        fontmake(source, "-o", output_kind(source), "--output-path", name)
    else:
        run = subprocess.run([FONTC, source, "-o", name], capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
    vmetrics("fix", name, "--in-place", "--source", source)
    return Path(name)


class Setter(Reader):
    """A reader that measures whole texts."""

    @functools.cache  # noqa: B019
    def _drawn(self, glyph):
        bounds, area = BoundsPen(None), AreaPen()
        for pen in (bounds, area):
            self.font.draw_glyph_with_pen(glyph, pen)
        return bounds.bounds or (0, 0, 0, 0), 100 if area.value > 0 else -100

    def set(self, text, direction="ttb", system=("Hani", "und"), features=()):
        """The ink box, the advance and the direction of the contours of each shaped glyph.

        The list is flat, with six numbers for a glyph: left, bottom, right, top, advance, ±100.
        """
        rows = []
        for info, position in self.shape(text, direction, *system, **dict.fromkeys(features, True)):
            (left, bottom, right, top), sign = self._drawn(info.codepoint)
            box = (
                left + position.x_offset,
                bottom + position.y_offset,
                right + position.x_offset,
                top + position.y_offset,
            )
            rows += [*box, position.x_advance - position.y_advance, sign]
        return rows


def setting(path, text, **how):
    return Setter(path).set(text, **how)


def assert_same_text(font_path, expected_path, text=TEXT, *, weights=(None,), features=()):
    """Both fonts set the text alike within 3 units, in a column and in a line."""
    for weight in weights:
        location = {"wght": weight} if weight else {}
        fonts = [Setter(path, **location) for path in (font_path, expected_path)]
        for how in itertools.product(("ttb", "ltr"), SYSTEMS, [features]):
            found, expected = (font.set(text, *how) for font in fonts)
            assert found == expected or found == pytest.approx(expected, abs=3), (how, weight)
