"""Our quick reading of a Glyphs source agrees with glyphsLib's reading of all of it."""

from pathlib import Path

import glyphsLib
import openstep_plist
import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters
from support.glyphs_reading import assert_read_as_by_glyphslib
from support.judges import harfbuzz
from support.sources import fontmake, make_designspace
from support.ways import as_glyphs

from vmetrics_build.sources.glyphs.reading import GlyphsFile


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
    assert len(GlyphsFile(source).sources()) == 3
    assert_read_as_by_glyphslib(source)


def edited(change, glyphs=None):
    """A Glyphs 3 source of two masters, after a change to glyphsLib's object."""
    masters = [{"glyphs": (glyphs or {}) | master(rise)["glyphs"]} for rise in (0, 20)]
    path = as_glyphs(make_designspace(*masters))
    font = glyphsLib.GSFont(str(path))
    font.format_version = 3
    change(font)
    font.save(str(path))
    return path


def assert_fix_gives_what_build_gives(vmetrics, source):
    vmetrics("build", source, "-o", "ttf", "--output-dir", "built")
    fontmake(source, "-o", "ttf", "--output-dir", "fixed")
    vmetrics("fix", "fixed", "--in-place", "--source", source)
    for name in ("Test-Light.ttf", "Test-Bold.ttf"):
        assert harfbuzz(Path("fixed", name)) == harfbuzz(Path("built", name))


@pytest.mark.parametrize(
    "code",
    [
        "pos uni4E00 <0 0 0 -${uni4E0A:width}>;",
        'pos [$[name contains "4E0A"]] <0 0 0 -1200>;',
        "pos [$[countOfLayers > 2]] <0 0 0 -1200>;",
    ],
)
def test_feature_code_that_asks_about_glyphs(vmetrics, code):
    def change(font):
        add_layer(font.glyphs["uni4E0A"], "1 May 2026", 3000)
        font.features.append(glyphsLib.GSFeature("vert", code))

    assert_read_as_by_glyphslib(source := edited(change))
    assert_fix_gives_what_build_gives(vmetrics, source)


@pytest.mark.parametrize("name", ["uniA66F", "uniD7B0", "uni4DC0", "u4E20"])
def test_glyph_that_is_only_named_like_an_ideograph(name):
    first = {name: Glyph(int(name[-4:], 16))}
    assert_read_as_by_glyphslib(edited(lambda font: None, first))


@pytest.mark.parametrize("disabled", [False, True])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("glyphOrder", ["uni4E0B", "A"]),
        ("Reencode Glyphs", ["uni4E0A=3042"]),
    ],
)
def test_custom_parameter(name, value, disabled):
    def change(font):
        del font.customParameters["glyphOrder"]
        font.customParameters.append(glyphsLib.GSCustomParameter(name, value, disabled))

    assert_read_as_by_glyphslib(edited(change))


@pytest.mark.parametrize(("disabled", "line_gap"), [(False, 300), (True, 0)])
def test_disabled_line_gap_is_not_the_designers(vmetrics, disabled, line_gap):
    parameter = glyphsLib.GSCustomParameter("vheaVertLineGap", 300, disabled)
    source = edited(lambda font: font.masters[0].customParameters.append(parameter))
    assert_fix_gives_what_build_gives(vmetrics, source)
    for folder in ("built", "fixed"):
        assert TTFont(f"{folder}/Test-Light.ttf")["vhea"].lineGap == line_gap


def test_layer_with_a_key_that_we_do_not_know():
    def change(font):
        for name, origin in (("uni4E0A", 901), ("uni4E0B", 902)):
            for layer in font.glyphs[name].layers:
                layer.userData["public.verticalOrigin"] = origin

    assert_read_as_by_glyphslib(edited(change))


@pytest.mark.parametrize("weight", [100, 500, 900])
@pytest.mark.parametrize("under", [(0,), (1,), (0, 1)])
def test_brace_layer_where_another_source_lies(vmetrics, weight, under):
    def change(font):
        for index, name in zip(under, ("A", "uni4E03"), strict=False):
            layer = add_layer(font.glyphs[name], f"{{{weight}}}", 810)
            layer.attributes["coordinates"], layer.vertWidth, layer.width = [weight], 1300, 1300
            layer.associatedMasterId = font.masters[index].id

    assert_fix_gives_what_build_gives(vmetrics, edited(change))


def test_masters_at_one_location_are_told_apart_by_name(vmetrics):
    def change(font):
        font.masters[1].axes = font.masters[0].axes
        font.instances = []

    assert_fix_gives_what_build_gives(vmetrics, edited(change))
    assert harfbuzz("fixed/Test-Bold.ttf")["uni4E03"][0] == 1120


def test_fix_gives_what_build_gives(vmetrics, source):
    variable = [source, "-o", "variable", "--output-path"]
    vmetrics("build", *variable, "built.ttf", "--center-latin")
    fontmake(*variable, "fixed.ttf")
    vmetrics("fix", "fixed.ttf", "--in-place", "--source", source, "--center-latin")
    for weight in (100, 500, 900):
        assert harfbuzz("fixed.ttf", wght=weight) == harfbuzz("built.ttf", wght=weight)
    assert harfbuzz("fixed.ttf", wght=500)["A"] == (1000, 905)
