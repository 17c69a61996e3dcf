"""A source that has been through `add-forms` builds what `build --vertical-forms` built."""

import dataclasses
import plistlib
import re
from pathlib import Path

import glyphsLib
import pytest
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from fontTools.ufoLib import UFOWriter
from support.fonts import Glyph
from support.forms import Reader, polygon
from support.sources import VHEA_KEYS, fontmake, make_designspace, make_glyphs_file, make_ufo
from support.writing import (
    COMPILERS,
    TEXT,
    as_glyphs,
    assert_same_text,
    built,
    changed_lines,
    compiled,
    family,
    plain_ufo,
    punctuation,
    setting,
    snapshot,
)

WEIGHTS = (100, 300, 500, 700, 900)
OWN_FORM = {"corner.vert": Glyph(box=(320, -70, 950, 230))}
OUR_FILTER = {"name": "verticalMetrics", "namespace": "vmetrics_build"}
OWN_CODE = """\
languagesystem DFLT dflt;
languagesystem kana dflt;

feature vert {
    sub corner by corner.vert;
} vert;

feature vrt2 {
    sub corner by corner.vert;
} vrt2;
"""


def as_ufo_2(path):
    font = ufoLib2.Font.open(path, lazy=False)
    with UFOWriter("Old.ufo", formatVersion=2) as writer:
        writer.writeInfo(font.info)
        writer.writeLib(font.lib)
        writer.writeFeatures(font.features.text)
        glyph_set = writer.getGlyphSet()
        for glyph in font:
            glyph_set.writeGlyph(glyph.name, glyph, glyph.drawPoints)
        glyph_set.writeContents()
    return Path("Old.ufo")


SOURCES = {
    "ufo 3": plain_ufo,
    "ufo 2": lambda *code, **glyphs: as_ufo_2(plain_ufo(*code, **glyphs)),
    "designspace": family,
    "glyphs 2": lambda *code, **glyphs: as_glyphs(family(*code, **glyphs), 2),
    "glyphs 3": lambda *code, **glyphs: as_glyphs(family(*code, **glyphs)),
    "package": lambda *code, **glyphs: as_glyphs(family(*code, **glyphs), package=True),
}


@pytest.mark.parametrize("kind", SOURCES)
@pytest.mark.parametrize("compiler", COMPILERS)
def test_stock_compilers_set_what_build_set(vmetrics, kind, compiler):
    if (kind, compiler) == ("ufo 2", "fontc"):
        pytest.skip("fontc reads no UFO 2")
    has_code = (compiler == "fontc") == (kind in ("designspace", "glyphs 3"))
    source = SOURCES[kind](OWN_CODE, **OWN_FORM) if has_code else SOURCES[kind]()
    expected = built(vmetrics, source, "--vertical-forms")
    before = snapshot()
    vmetrics("add-forms", source, "--in-place")
    after = snapshot()
    assert after != before
    assert not changed_lines(before, after)

    assert "nothing to add" in vmetrics("add-forms", source, "--in-place").out
    assert snapshot() == after
    font = compiled(vmetrics, source, compiler)
    assert not Reader(font).wrong()
    assert_same_text(font, expected, weights=[None] if "ufo" in kind else WEIGHTS)
    if has_code:
        assert Reader(font).names(TEXT, "ltr", vrt2=True) == Reader(font).names(TEXT)


def test_sparse_layer_gets_only_the_forms_that_bend_there(vmetrics):
    vmetrics("add-forms", family(), "--in-place")
    layer = ufoLib2.Font.open("Light.ufo").layers["middle"]
    assert set(layer.keys()) == {"long", "stop", "long.vert", "stop.vert", "comma.vert"}
    assert not layer["comma.vert"].components


def test_alternate_that_is_named_after_a_letter_keeps_its_outline(vmetrics):
    triangle = Glyph(draw=polygon((100, 300), (900, 300), (500, 460)))
    source = plain_ufo("feature ss01 { sub long by l.flat; } ss01;", **{"l.flat": triangle})
    vmetrics("add-forms", source, "--in-place")
    assert len(ufoLib2.Font.open(source)["l.flat.vert"].contours[0]) == 3


def test_redrawn_form_survives(vmetrics):
    source = plain_ufo(tsu=None)
    vmetrics("add-forms", source, "--in-place")
    font = ufoLib2.Font.open(source)
    font["long.vert"].move((7, 0))
    font["tsu"] = ufoLib2.Font.open(make_ufo("Other.ufo", punctuation()))["tsu"]
    font.save()
    redrawn = (source / "glyphs" / "long.vert.glif").read_bytes()
    assert "added 1 glyph and 1 rule" in vmetrics("add-forms", source, "--in-place").out
    assert (source / "glyphs" / "long.vert.glif").read_bytes() == redrawn
    assert Reader(compiled(vmetrics, source)).names("ーっ") == ["long.vert", "tsu.vert"]


def test_glyph_that_is_not_exported_keeps_its_name(vmetrics):
    lib = {"public.skipExportGlyphs": ["long.vert"]}
    source = make_ufo("Test.ufo", punctuation(**{"long.vert": Glyph()}), lib=lib)
    before = snapshot()
    vmetrics("add-forms", source, "--in-place")
    assert not changed_lines(before, snapshot())
    assert Reader(compiled(vmetrics, source)).names("ー") == ["long.vert2"]


def test_lib_names_the_forms_where_it_names_their_originals(vmetrics):
    lib = {
        "public.openTypeCategories": {"long": "base", "wave": "ligature"},
        "public.postscriptNames": {"long": "uni30FC"},
    }
    source = make_ufo("Test.ufo", punctuation(), lib=lib)
    vmetrics("add-forms", source, "--in-place")
    lib = plistlib.loads((source / "lib.plist").read_bytes())
    assert lib["public.glyphOrder"][: len(punctuation())] == list(punctuation())
    assert set(lib["public.glyphOrder"]) == ufoLib2.Font.open(source).keys()
    classes = TTFont(compiled(vmetrics, source))["GDEF"].table.GlyphClassDef.classDefs
    assert classes == {"uni30FC": 1, "uni30FC.vert": 1, "wave": 2, "wave.vert": 2}


MANUAL_MARKS = """\
markClass uni309A <anchor -100 700> @TOP;
table GDEF { GlyphClassDef [tsu], , [uni309A], ; } GDEF;
feature mark {
    pos base [tsu long] <anchor 800 500> mark @TOP;
} mark;
"""


@pytest.mark.parametrize("kind", ["ufo 3", "ufo 2", "glyphs 2", "glyphs 3", "code"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_mark_moves_with_its_kana(vmetrics, kind, compiler):
    if (kind, compiler) == ("ufo 2", "fontc"):
        pytest.skip("fontc reads no UFO 2")
    ring = Glyph(0x309A, 0, (-200, 700, 0, 880))
    source = family(uni309A=ring) if "glyphs" in kind else plain_ufo(uni309A=ring)
    for path in Path().glob("*.ufo"):
        font = ufoLib2.Font.open(path)
        if kind == "code":
            font.features.text = MANUAL_MARKS
        else:
            font["tsu"].appendAnchor({"name": "top", "x": 800, "y": 500})
            font["uni309A"].appendAnchor({"name": "_top", "x": -100, "y": 700})
        font.save()
    if kind == "ufo 2":
        source = as_ufo_2(source)
    elif "glyphs" in kind:
        source = as_glyphs(source, int(kind[-1]))
    vmetrics("add-forms", source, "--in-place")
    font = compiled(vmetrics, source, compiler)
    assert Reader(font).names("っ\u309a", script="Hira")[0].endswith(".vert")
    rows = setting(font, "っ\u309a", system=("Hira", "ja"))
    kana_left, kana_bottom, *_, advance, _ = rows[:6]
    ring_left, ring_bottom = rows[6:8]
    assert (ring_left - kana_left, ring_bottom - advance - kana_bottom) == (500, 520)
    classes = TTFont(font)["GDEF"].table.GlyphClassDef.classDefs
    assert classes.get("tsu.vert") == classes.get("tsu")


def test_glyphs_source_without_vertical_values_stays_so(vmetrics):
    source = make_glyphs_file((1100, -300), punctuation(paren=None))
    assert "vertWidth" not in vmetrics("add-forms", source, "--in-place").err
    assert not re.search("vertWidth|vertOrigin", source.read_text("utf-8"))


@pytest.mark.parametrize("has_values", [False, True])
def test_glyphs_form_with_a_cell_of_its_own(vmetrics, has_values):
    tall = {"tall": Glyph(0x3031, box=(100, -500, 900, 1300), height=2000, origin=-280)}
    source = make_glyphs_file((1100, -300), punctuation(**tall if has_values else {}))
    expected = built(vmetrics, source, "--vertical-forms")
    warnings = vmetrics("add-forms", source, "--in-place").err
    assert ("paren.vert has the first vertWidth" in warnings) == (not has_values)
    assert glyphsLib.load(source).glyphs["paren.vert"].layers[0].vertWidth == 500
    assert_same_text(compiled(vmetrics, source), expected, TEXT + "一〱")


def test_corner_component_is_drawn_in(vmetrics):
    source = make_glyphs_file((880, -120), punctuation(**{"_corner.spur": Glyph(box=None)}))
    font = glyphsLib.load(source)
    font.glyphs["_corner.spur"].export = False
    pen = font.glyphs["_corner.spur"].layers[0].getPen()
    pen.moveTo((0, 50))
    for point in ((-40, 50), (-40, 0), (50, 0)):
        pen.lineTo(point)
    pen.endPath()
    hint = glyphsLib.GSHint()
    hint.type, hint.name, hint.origin = "Corner", "_corner.spur", glyphsLib.types.Point(0, 3)
    font.glyphs["corner"].layers[0].hints.append(hint)
    font.save(source)
    expected = built(vmetrics, source, "--vertical-forms")
    assert Reader(expected).boxes("「", direction="ltr")["「"][0] == 610
    vmetrics("add-forms", source, "--in-place")
    assert_same_text(compiled(vmetrics, source), expected)


def test_rule_of_a_designspace_swaps_the_forms_too(vmetrics):
    light, bold = (
        {"glyphs": punctuation(weight, alternate=Glyph(box=(200, 300, 800, 400 + weight)))}
        for weight in (0, 60)
    )
    source = make_designspace(light, bold, swap=("long", "alternate"))
    expected = built(vmetrics, source, "--vertical-forms")
    vmetrics("add-forms", source, "--in-place")
    assert_same_text(compiled(vmetrics, source), expected, weights=WEIGHTS)
    fontmake(source, "-i", "-o", "ttf", "--output-path", "instance.ttf")
    assert Reader("instance.ttf").ink("ー").height == pytest.approx(0.6)


def test_masters_that_do_not_interpolate(vmetrics):
    light, bold = punctuation(), punctuation(60, wave=Glyph(ord("〜"), box=(100, 300, 900, 460)))
    source = make_designspace({"glyphs": light}, {"glyphs": bold})
    expected = built(vmetrics, "Bold.ufo", "--vertical-forms")
    vmetrics("add-forms", source, "--in-place")
    assert_same_text(compiled(vmetrics, "Bold.ufo"), expected)
    assert not Reader(compiled(vmetrics, "Light.ufo")).wrong()


def test_master_without_code_stays_so_beside_a_default_that_has_some(vmetrics):
    light = {"glyphs": punctuation(**OWN_FORM), "features": OWN_CODE}
    source = make_designspace(light, {"glyphs": punctuation(60, **OWN_FORM)})
    expected = built(vmetrics, source, "--vertical-forms")
    vmetrics("add-forms", source, "--in-place")
    assert not ufoLib2.Font.open("Bold.ufo").features.text
    assert_same_text(compiled(vmetrics, source), expected, weights=WEIGHTS)


def test_transformations_filter_is_refused(vmetrics):
    filters = [{"name": "transformations", "kwargs": {"OffsetY": 10}}]
    lib = {"com.github.googlei18n.ufo2ft.filters": filters}
    source, before = make_ufo("Test.ufo", punctuation(), lib=lib), snapshot()
    assert "Transformations filter" in vmetrics("add-forms", source, "--in-place", status=2).err
    assert snapshot() == before


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: make_ufo("Test.ufoz", punctuation()), "zipped UFO"),
        (lambda: Path("Missing.glyphs"), "no such source"),
        (lambda: Path("Font.ttf"), "vmetrics fix --vertical-forms"),
    ],
)
def test_what_cannot_be_written_into(vmetrics, make, cause):
    assert cause in vmetrics("add-forms", make(), "--in-place", status=2).err


def test_discrete_axis_with_one_included_file(vmetrics):
    Path("family.fea").write_text(OWN_CODE)
    document = DesignSpaceDocument()
    document.addAxisDescriptor(name="Italic", tag="ital", values=[0, 1], default=0)
    # The second lacks a glyph, so the file that they share can take no rule for it.
    for value, changes in enumerate([{}, {"tsu": None}]):
        glyphs = punctuation(**OWN_FORM, **changes)
        ufo = make_ufo(f"Style{value}.ufo", glyphs, features="include(family.fea);\n")
        document.addSourceDescriptor(filename=str(ufo), location={"Italic": value})
    document.write("Test.designspace")
    vmetrics("add-forms", "Test.designspace", "--in-place")
    assert Path("family.fea").read_text() == OWN_CODE
    assert Reader(compiled(vmetrics, "Style0.ufo")).names("ーっ") == ["long.vert", "tsu.vert"]
    assert not Reader(compiled(vmetrics, "Style1.ufo")).wrong()


@pytest.mark.parametrize("compiler", COMPILERS)
def test_bracket_layer(vmetrics, compiler):
    source = as_glyphs(family())
    font = glyphsLib.load(source)
    for master in font.masters:
        layer = glyphsLib.GSLayer()
        layer.layerId, layer.associatedMasterId = f"alternate of {master.id}", master.id
        layer.width, layer.attributes["axisRules"] = 1000, [{"min": 600}]
        Glyph(box=(200, 300, 800, 400)).draw_on(layer.getPen())
        font.glyphs["wave"].layers.append(layer)
    font.save(source)
    warnings = vmetrics("add-forms", source, "--in-place", "--all").err
    assert "no vertical form was added for 〜, because of a bracket layer" in warnings
    assert "bracket layer" in vmetrics("add-forms", source, "--check", "--all").err
    assert Reader(compiled(vmetrics, source, compiler), wght=900).wrong() == "〜"


@pytest.mark.parametrize("kind", ["ufo 3", "glyphs 3"])
def test_spacing_anchors_of_a_form(vmetrics, kind):
    anchors = {"LSB": (80, 0), "RSB": (930, 0), "TSB": (500, 520), "BSB": (500, -40)}
    anchors |= {"HALT": (250, 0), "VHAL": (500, 630), "top": (500, 700)}
    glyphs = {
        name: dataclasses.replace(punctuation()[name], anchors=anchors) for name in ("long", "tsu")
    }
    source = SOURCES[kind](**glyphs)
    vmetrics("add-forms", source, "--in-place")
    font = glyphsLib.to_ufos(glyphsLib.load(source))[0] if "glyphs" in kind else None
    font = font or ufoLib2.Font.open(source)
    turned, moved = (
        {anchor.name: anchor.y for anchor in font[name].anchors}
        for name in ("long.vert", "tsu.vert")
    )
    assert turned.keys() == moved.keys() == {"TSB", "BSB", "top"}
    # The ink of ー ran from 100 to 900, and that of っ from -20 up to 480.
    _, bottom, _, top = font["long.vert"].getBounds(font)
    assert (turned["TSB"] - top, bottom - turned["BSB"]) == (20, 30)
    _, bottom, _, top = font["tsu.vert"].getBounds(font)
    assert (moved["TSB"] - top, bottom - moved["BSB"]) == (40, 20)


@pytest.mark.parametrize(
    ("changes", "arguments", "is_ignored"),
    [
        ({}, {}, True),
        ({}, VHEA_KEYS | {"openTypeVheaVertTypoLineGap": None}, True),
        ({}, VHEA_KEYS, False),
        ({}, {"lib": {"com.github.googlei18n.ufo2ft.filters": [OUR_FILTER]}}, False),
        ({"paren": None}, {}, None),
    ],
)
def test_warning_about_a_cell_that_compilers_ignore(vmetrics, changes, arguments, is_ignored):
    source = make_ufo("Test.ufo", punctuation(**changes), **arguments)
    warnings = vmetrics("add-forms", source, "--in-place").err
    assert ("paren.vert has a cell of its own" in warnings) == bool(is_ignored)
    assert ("vmetrics fix --source" in warnings) == bool(is_ignored)
    if is_ignored is not None:
        fontmake(source, "-o", "ttf", "--output-path", "stock.ttf")
        assert ("vmtx" not in TTFont("stock.ttf")) == is_ignored
        assert setting(compiled(vmetrics, source), "（")[4] == 500
