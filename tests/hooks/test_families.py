"""Families whose masters differ in their layers, filters and features."""

import pytest
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, letters
from support.judges import harfbuzz
from support.sources import PLUGIN, fill_layer, fontmake, make_designspace, make_ufo

FILTERS_KEY = "com.github.googlei18n.ufo2ft.filters"
OURS = {"name": "VerticalMetrics", "namespace": "vmetrics_build"}
RAISE = {"name": "transformations", "kwargs": {"OffsetY": 200}}
VARIABLE = {"variable": "out/Test-VF.ttf", "variable-cff2": "out/Test-VF.otf"}
BASE = "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList DFLT ideo -200; } BASE;"


def across(path, name):
    return [harfbuzz(path, wght=weight)[name] for weight in (100, 500, 900)]


@pytest.mark.parametrize("output", VARIABLE)
class TestVariable:
    @pytest.mark.parametrize("light_height", [1000, None], ids=["set", "unset"])
    def test_composite_of_a_sparse_glyph(self, build, output, light_height):
        def master(height, origin):
            return {"glyphs": letters(b=Glyph(0x62, component="a", height=height, origin=origin))}

        layer = {"layer": {"a": Glyph(box=(100, 0, 900, 700))}}
        build(make_designspace(master(light_height, 900) | layer, master(1200, 1100)), "-o", output)
        assert across(VARIABLE[output], "b") == [(1000, 900), (1100, 1000), (1200, 1100)]

    def test_filter_in_one_master_only(self, build, output):
        light = {"layer": {"a": Glyph(height=900)}}
        bold = {"lib": {FILTERS_KEY: [{"name": "sortContours"}]}}
        build(make_designspace(light, bold), "-o", output)
        assert across(VARIABLE[output], "a") == [(1000, 880), (900, 880), (1000, 880)]

    @pytest.mark.parametrize("features", ["# nothing", "table vmtx { VertAdvanceY b 900; } vmtx;"])
    def test_base_of_the_default_master_holds_for_all(self, build, output, features):
        build(make_designspace({"features": BASE}, {"features": features}), "-o", output)
        assert across(VARIABLE[output], "a") == [(1000, 800)] * 3


def test_sparse_ufo_without_a_lib(build):
    shared = {"lib": {FILTERS_KEY: [{"name": "sortContours"}]}}
    document = DesignSpaceDocument.fromfile(source := make_designspace(shared, shared))
    sparse = ufoLib2.Font()
    fill_layer(sparse.layers.defaultLayer, {"a": Glyph(height=900)})
    sparse.save("Sparse.ufo")
    document.addSourceDescriptor(filename="Sparse.ufo", name="Sparse", location={"Weight": 500})
    document.write(source)
    build(source, "-o", "variable")
    assert across(VARIABLE["variable"], "a") == [(1000, 880), (900, 880), (1000, 880)]


def test_empty_placeholder_takes_no_part_in_an_instance(vmetrics):
    outer = {"glyphs": letters(a=Glyph(0x61, height=2000, origin=1380))}
    document = DesignSpaceDocument.fromfile(source := make_designspace(outer, outer))
    make_ufo("Middle.ufo", letters(a=Glyph(0x61, box=None)))
    document.addSourceDescriptor(filename="Middle.ufo", name="Middle", location={"Weight": 300})
    document.write(source)
    vmetrics("build", source, "-i", "-o", "ttf", "--output-dir", "out")
    assert harfbuzz("out/Mid.ttf")["a"] == (2000, 1380)


def test_instance_ufo_gives_stock_fontmake_the_same_values(vmetrics):
    source = make_designspace({}, {"glyphs": letters(a=Glyph(0x61, origin=920))})
    vmetrics("build", source, "-i", "-o", "ttf", "--output-dir", "out")
    vmetrics("build", source, "-i", "-o", "ufo")
    fontmake("Mid.ufo", "-o", "ttf", "--output-path", "stock")
    assert harfbuzz("stock") == harfbuzz("out/Mid.ttf")
    assert harfbuzz("stock")["a"] == (1000, 900)


@pytest.mark.parametrize("later", [RAISE, {"name": "removeOverlaps"}], ids=lambda f: f["name"])
def test_our_filter_sees_the_outlines_after_a_later_one(kind, later):
    glyphs = cjk_letters(box=(50, -60, 950, 820))
    ufo = make_ufo(glyphs=glyphs, typo=(940, -180), lib={FILTERS_KEY: [OURS, later]})
    fontmake(ufo, "-o", kind, "--output-path", "out")
    assert harfbuzz("out")["uni4E00"] == (1000, 1080 if later is RAISE else 880)


def test_lib_key_keeps_the_other_filters_of_a_designspace():
    source = make_designspace({}, {}, lib={FILTERS_KEY: [RAISE, OURS]})
    fontmake(source, "-o", "variable", "--output-path", "out")
    assert TTFont("out")["glyf"]["a"].yMax == 1000
    assert harfbuzz("out")["a"] == (1000, 880)


def test_filter_arguments_reach_instances(vmetrics):
    plugin = f"{PLUGIN}(em_box=(900, -100))"
    source = make_designspace({}, {})
    vmetrics("build", source, "-i", "-o", "ttf", "--output-dir", "out", "--filter", plugin)
    assert harfbuzz("out/Mid.ttf")["a"] == (1000, 900)


@pytest.mark.saves_rejected_font  # it has no characters
def test_instance_without_glyphs(vmetrics):
    source = make_designspace({"glyphs": {}}, {"glyphs": {}})
    vmetrics("build", source, "-i", "-o", "ttf", "--output-dir", "out")
    assert harfbuzz("out/Mid.ttf") == {".notdef": (1000, 880)}


def test_stale_feature_file_beside_mti_features_is_not_read(build):
    ufo = ufoLib2.Font.open(path := make_ufo(features="table vmtx { VertOriginY gone 1; } vmtx;"))
    ufo.data["com.github.googlei18n.ufo2ft.mtiFeatures/GDEF.mti"] = (
        b"FontDame GDEF table\n\nclass definition begin\na\t1\nclass definition end\n"
    )
    ufo.save()
    build(path, "-o", "ttf")
    assert harfbuzz("out/Test.ttf")["a"] == (1000, 880)


def test_debug_feature_file_on_stdout(vmetrics):
    ufo = make_ufo(features="feature vert { sub a by b; } vert;")
    printed = vmetrics("build", ufo, "-o", "ttf", "--debug-feature-file", "-").out
    assert "sub a by b;" in printed
    assert ": built" in printed
