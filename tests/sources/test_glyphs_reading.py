"""Our quick reading of a Glyphs source agrees with glyphsLib's reading of all of it."""

from pathlib import Path

import glyphsLib
import openstep_plist
import pytest
from fontTools.pens.boundsPen import BoundsPen
from support.fonts import Glyph, cjk_letters
from support.judges import harfbuzz
from support.sources import fontmake, make_designspace
from support.ways import as_glyphs

from vmetrics_build.sources.glyphs.reading import GlyphsFile
from vmetrics_build.sources.ufo.geometry import measure_source


def master(rise):
    glyphs = {
        name: Glyph(glyph.code, box=(50, -70 - index, 950, 830 + rise + index))
        for index, (name, glyph) in enumerate(cjk_letters().items())
    }
    glyphs["uni4E03"] = Glyph(0x4E03, width=990, height=1100 + rise, origin=900)
    glyphs["uni4E04"] = Glyph(0x4E04, box=None)
    glyphs["uni4E05"] = Glyph(0x4E05, component="uni4E09", shift=20)
    glyphs["uni4E06"] = Glyph(0x3042)  # not the character that its name says
    return {"glyphs": glyphs | {"A": Glyph(0xFF21, box=(200, 0, 800, 700 + rise))}}


def add_layer(glyph, name, top):
    layer = glyphsLib.GSLayer()
    layer.name, layer.width, layer.associatedMasterId = name, 1000, glyph.layers[0].layerId
    Glyph(box=(200, 0, 800, top)).draw_on(layer.getPen())
    glyph.layers.append(layer)
    return layer


@pytest.fixture(params=["Glyphs 2", "Glyphs 3", "package"])
def source(request):
    path = as_glyphs(make_designspace(master(0), master(20)))
    font = glyphsLib.GSFont(str(path))
    font.format_version = 2 if request.param == "Glyphs 2" else 3
    add_layer(font.glyphs["uni4E07"], "1 May 2026", 3000)
    for name in ("A", "uni4E08"):
        layer = add_layer(font.glyphs[name], "{500}", 810)
        layer.attributes.update({"coordinates": [500]} if font.format_version == 3 else {})
    font.save(str(path))
    if request.param != "package":
        return path
    data, package = (
        openstep_plist.loads(path.read_text("utf-8"), use_numbers=True),
        Path("Test.glyphspackage"),
    )
    (package / "glyphs").mkdir(parents=True)
    glyphs = data.pop("glyphs")
    files = {f"glyphs/{index}.glyph": glyph for index, glyph in enumerate(reversed(glyphs))}
    files |= {"fontinfo.plist": data, "order.plist": [glyph["glyphname"] for glyph in glyphs]}
    for name, value in files.items():
        (package / name).write_text(openstep_plist.dumps(value), "utf-8")
    return package


def test_values_order_and_ink_are_glyphslibs(source):
    document = glyphsLib.to_designspace(glyphsLib.GSFont(str(source)), minimal=True)
    assert len(document.sources) == 3
    for theirs, ours in zip(document.sources, GlyphsFile(source).sources(), strict=True):
        layer = theirs.font.layers[theirs.layerName or theirs.font.layers.defaultLayer.name]
        assert {name: glyph[:4] for name, glyph in ours.glyphs.items()} == {
            g.name: (g.width, tuple(g.unicodes), g.height, g.verticalOrigin) for g in layer
        }
        assert ours.lib["public.glyphOrder"] == theirs.font.glyphOrder
        for glyph in layer:
            glyph.draw(pen := BoundsPen(layer))
            found = measure_source(ours, [glyph.name])
            assert (found.y_min[0], found.y_max[0]) == (pen.bounds or (0,) * 4)[1::2]


def test_fix_gives_what_build_gives(vmetrics, source):
    variable = [source, "-o", "variable", "--output-path"]
    vmetrics("build", *variable, "built.ttf", "--center-latin")
    fontmake(*variable, "fixed.ttf")
    vmetrics("fix", "fixed.ttf", "--in-place", "--source", source, "--center-latin")
    for weight in (100, 500, 900):
        assert harfbuzz("fixed.ttf", wght=weight) == harfbuzz("built.ttf", wght=weight)
    assert harfbuzz("fixed.ttf", wght=500)["A"] == (1000, 905)
