"""`vmetrics build` and the plugin, through real fontmake."""

import os
import re
import shutil
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, letters, raw_tables
from support.judges import changed_tables, harfbuzz, ots_complaints
from support.sources import (
    EXAMPLE,
    PLUGIN,
    VHEA_KEYS,
    fontmake,
    make_designspace,
    make_ufo,
)

VARIABLE = {"variable": "out/Test-VF.ttf", "variable-cff2": "out/Test-VF.otf"}
FILTERS_KEY = "com.github.googlei18n.ufo2ft.filters"
LIB_FILTER = {"name": "VerticalMetrics", "namespace": "vmetrics_build"}


def across(path, name):
    return [harfbuzz(path, wght=weight)[name] for weight in (100, 500, 900)]


def with_a(**values):
    return {"glyphs": letters(a=Glyph(0x61, **values))}


def vmtx_block(origin, advance):
    return f"table vmtx {{ VertOriginY a {origin}; VertAdvanceY a {advance}; }} vmtx;"


@pytest.mark.parametrize("output", VARIABLE)
class TestVariable:
    def test_origins_and_advances_vary(self, build, findings, output):
        build(make_designspace(with_a(origin=700), with_a(origin=740, height=900)), "-o", output)
        assert across(VARIABLE[output], "a") == [(1000, 700), (950, 720), (900, 740)]
        assert across(VARIABLE[output], "b") == [(1000, 880)] * 3
        assert not findings(VARIABLE[output])

    def test_table_vmtx_in_each_master(self, build, output):
        masters = {"features": vmtx_block(660, 750)}, {"features": vmtx_block(1100, 1250)}
        build(make_designspace(*masters), "-o", output)
        assert across(VARIABLE[output], "a") == [(750, 660), (1000, 880), (1250, 1100)]

    def test_masters_without_features_share_the_defaults(self, build, output):
        build(make_designspace({"features": vmtx_block(830, 900)}, {}), "-o", output)
        assert across(VARIABLE[output], "a") == [(900, 830)] * 3

    @pytest.mark.parametrize(
        "notdef",
        [
            pytest.param({}, id="generated notdef"),
            pytest.param({".notdef": Glyph()}, id="own notdef"),
        ],
    )
    def test_sparse_layer(self, build, output, notdef):
        def glyphs(origin):
            return notdef | letters(
                c=Glyph(0x63, origin=origin), space=Glyph(0x20, width=origin, box=None)
            )

        light = {"glyphs": glyphs(700), "layer": {"a": Glyph(), "b": Glyph(height=600, origin=810)}}
        build(make_designspace(light, {"glyphs": glyphs(740), "typo": (920, -80)}), "-o", output)
        font = VARIABLE[output]
        for name in ("a", "space", ".notdef"):
            assert across(font, name) == [(1000, 880), (1000, 900), (1000, 920)]
        assert across(font, "b") == [(1000, 880), (600, 810), (1000, 920)]
        assert across(font, "c") == [(1000, 700), (1000, 720), (1000, 740)]
        assert TTFont(font).getGlyphSet(location={"wght": 500})["space"].width == 720

    def test_rotated_form_follows_its_width(self, build, output):
        def master(width):
            glyphs = {
                "A": Glyph(0x41, width=width, box=(0, 0, 600, 700)),
                "A.rot": Glyph(box=(0, 280, 700, 880)),
            }
            return {"glyphs": glyphs, "features": "feature vrt2 { sub A by A.rot; } vrt2;"}

        build(make_designspace(master(620), master(700)), "-o", output)
        assert [advance for advance, _ in across(VARIABLE[output], "A.rot")] == [620, 660, 700]


def test_flagged_composite_whose_origin_parts_from_its_components(vmetrics):
    masters = (with_a(component="b", origin=origin) for origin in (880, 800))
    vmetrics("build", make_designspace(*masters), "-o", "variable", "--auto-use-my-metrics")
    assert across("variable_ttf/Test-VF.ttf", "a") == [(1000, 880), (1000, 840), (1000, 800)]


@pytest.mark.parametrize("kind", ["ttf", "otf"])
class TestInstances:
    def test_origins_are_interpolated(self, vmetrics, kind):
        source = make_designspace(with_a(origin=700), with_a(origin=740, height=900))
        vmetrics("build", source, "-i", "-M", "-o", kind, "--output-dir", "out")
        fonts = [harfbuzz(f"out/{name}.{kind}")["a"] for name in ("Light", "Mid", "Bold")]
        assert fonts == [(1000, 700), (950, 720), (900, 740)]

    @pytest.mark.parametrize(
        "expand",
        [
            pytest.param([], id="plain"),
            pytest.param(["--expand-features-to-instances"], id="features expanded"),
        ],
    )
    def test_table_vmtx_and_vhea_are_interpolated(self, vmetrics, kind, expand):
        def master(origin, gap):
            vhea = f"table vhea {{ VertTypoLineGap {gap}; }} vhea;"
            return {"features": vmtx_block(origin, 0) + vhea}

        source = make_designspace(master(660, 100), master(700, 300))
        vmetrics("build", source, "-i", "-M", "-o", kind, "--output-dir", "out", *expand)
        assert harfbuzz(f"out/Mid.{kind}")["a"] == (0, 680)
        assert harfbuzz(f"out/Light.{kind}")["a"] == (0, 660)
        assert TTFont(f"out/Mid.{kind}")["vhea"].lineGap == 200

    def test_rules_swap_metrics_with_outlines(self, vmetrics, kind):
        source = make_designspace(with_a(origin=700), with_a(origin=740), swap=("a", "b"))
        vmetrics("build", source, "-i", "-o", kind, "--output-dir", "out")
        metrics = harfbuzz(f"out/Mid.{kind}")
        assert (metrics["a"], metrics["b"]) == ((1000, 880), (1000, 720))

    @pytest.mark.saves_rejected_font
    def test_interpolatable_masters(self, vmetrics, kind):
        source = make_designspace(
            with_a(origin=700) | {"layer": {"a": Glyph()}}, with_a(origin=740)
        )
        vmetrics("build", source, "-o", f"{kind}-interpolatable", "--output-dir", "out")
        assert harfbuzz(f"out/Bold.{kind}")["a"] == (1000, 740)
        assert raw_tables(f"out/Light-middle.{kind}")["vmtx"][-2:] == (720 - 800).to_bytes(
            2, signed=True
        )


def test_zipped_ufo_as_cff2(build):
    build(make_ufo("Test.ufoz", **with_a(origin=830)), "-o", "otf-cff2")
    assert harfbuzz("out/Test.otf")["a"] == (1000, 830)


@pytest.mark.parametrize("kind", ["ttf", "otf"])
def test_right_after_subsetting(vmetrics, findings, kind):
    glyphs = letters(a=Glyph(0x61, height=3000, origin=1880), c=Glyph(0x63, height=500))
    ufo = make_ufo(glyphs=glyphs, lib={"com.schriftgestaltung.Remove Glyphs": ["a"]})
    assert "for 3 glyphs" in vmetrics("build", ufo, "-o", kind, "--output-path", "out").out
    assert harfbuzz("out") == {".notdef": (1000, 880), "b": (1000, 880), "c": (500, 880)}
    assert not findings("out")


def test_right_after_subsetting_a_font_without_names(vmetrics):
    glyphs = {
        name: Glyph(height=height) for name, height in zip("xyz", (500, 600, 700), strict=True)
    }
    lib = {
        "com.schriftgestaltung.Remove Glyphs": ["x"],
        "com.github.googlei18n.ufo2ft.keepGlyphNames": False,
    }
    vmetrics("build", f"{make_ufo(glyphs=glyphs, lib=lib)}/", "-o", "ttf", "--output-path", "out")
    assert [advance for advance, _ in harfbuzz("out").values()] == [1000, 600, 700]


def test_right_after_autohinting_adds_a_glyph(vmetrics, findings):
    ufo = make_ufo(glyphs=letters(o=Glyph(0x6F, height=500), both=Glyph(component="a", origin=850)))
    run = vmetrics("build", ufo, "-o", "ttf", "--autohint=--composites")
    font = "autohinted/master_ttf/Test.ttf"
    metrics = harfbuzz(font)
    assert font in run.out.replace(os.sep, "/")
    assert ".ttfautohint" in metrics
    assert (metrics["o"], metrics["both"]) == ((500, 880), (1000, 850))
    assert not [code for code, found in findings(font).items() if found["level"] == "error"]
    assert not ots_complaints(font)


def test_metric_options(vmetrics):
    Path("o.fea").write_text("table vmtx { VertOriginY uni0061 811; } vmtx;", "utf-8")
    lib = {"public.postscriptNames": {"a": "uni0061"}}
    ufo = make_ufo(features=vmtx_block(830, 900), lib=lib)
    options = ["--em-box", "900,-100", "--overrides", "o.fea", "--no-vorg", "--vhea-version", "1.0"]
    vmetrics("build", ufo, *options, "--output-dir", "out")
    metrics, otf = harfbuzz("out/Test.ttf"), TTFont("out/Test.otf")
    assert (metrics["uni0061"], metrics["b"]) == ((900, 811), (1000, 900))
    assert "VORG" not in otf
    assert otf["vhea"].tableVersion == 0x10000


def test_plugin_takes_options_as_arguments():
    Path("o.fea").write_text(vmtx_block(830, 900), "utf-8")
    plugin = f"{PLUGIN}(em_box=(900, -100), overrides='o.fea', rebase=True)"
    ufo = make_ufo(glyphs=letters(c=Glyph(0x63, origin=880)))
    fontmake(ufo, "-o", "ttf", "--output-path", "out", "--filter", plugin)
    assert list(harfbuzz("out").values())[1:] == [(900, 830), (1000, 900), (1000, 900)]


def test_plugin_from_the_lib_key_and_build_honours_its_arguments(vmetrics):
    lib = {FILTERS_KEY: [LIB_FILTER | {"kwargs": {"em_box": "900,-100"}}]}
    source = make_designspace(with_a(origin=700), with_a(origin=740), lib=lib)
    fontmake(source, "-o", "variable", "--output-path", "plugin")
    fontmake(make_ufo(lib=lib), "-o", "ttf", "--output-path", "static")
    vmetrics("build", source, "-o", "variable", "--output-path", "built")
    assert harfbuzz("plugin", wght=500) == harfbuzz("built", wght=500)
    assert harfbuzz("plugin", wght=500)["a"] == (1000, 720)
    assert harfbuzz("static")["b"] == harfbuzz("built")["b"] == (1000, 900)


def test_plugin_warns_of_what_it_cannot_do(caplog):
    source = make_designspace(with_a(origin=700), with_a(origin=740))
    fontmake(source, "-i", "-o", "otf", "--filter", f"{PLUGIN}(no_vorg=True)")
    assert "`vmetrics build` interpolates them" in caplog.text
    assert "cannot drop VORG" in caplog.text


@pytest.mark.parametrize(
    ("outputs", "also"),
    [
        pytest.param(["-o", "otf"], set(), id="CFF"),
        pytest.param(["-o", "otf-cff2"], set(), id="CFF2"),
        pytest.param(["-o", "otf", "ttf", "-i"], set(), id="instances"),
        pytest.param(["-o", "ttf", "--no-auto-use-my-metrics"], set(), id="TrueType"),
        pytest.param(["-o", "ttf-interpolatable"], set(), id="interpolatable"),
        pytest.param(["-o", "variable-cff2"], set(), id="variable CFF2"),
        pytest.param(["-o", "variable"], {"gvar"}, id="variable, with phantom points in gvar"),
    ],
)
def test_other_tables_are_stock_fontmakes_and_sources_are_untouched(vmetrics, outputs, also):
    source = Path(shutil.copytree(EXAMPLE.parent, "source")) / EXAMPLE.name
    for ufo in source.parent.glob("*.ufo"):  # vertical kerning and anchors would change GPOS
        (ufo / "vkerning.plist").unlink(missing_ok=True)
        for glif in ufo.glob("glyphs/*.glif"):
            glif.write_text(re.sub(r"<anchor .*(TSB|BSB|VHAL).*", "", glif.read_text()))

    def snapshot():
        return {path: path.read_bytes() for path in source.parent.rglob("*") if path.is_file()}

    before = snapshot()
    vmetrics("build", source, *outputs, "--output-dir", "ours")
    assert snapshot() == before
    fontmake(source, *outputs, "--output-dir", "stock")
    names = sorted(path.name for path in Path("stock").glob("*.?tf"))
    assert names == sorted(path.name for path in Path("ours").glob("*.?tf")) != []
    for name in names:
        assert (
            changed_tables(f"stock/{name}", f"ours/{name}")
            <= {"vhea", "vmtx", "VORG", "VVAR"} | also
        )


@pytest.mark.parametrize("output", VARIABLE)
def test_sparse_family_keeps_stock_outlines_and_widths(build, output):
    def master(space):
        return {
            "glyphs": letters(c=Glyph(0x63, origin=700), space=Glyph(0x20, width=space, box=None)),
            **VHEA_KEYS,
        }

    source = make_designspace(master(300) | {"layer": {"a": Glyph(width=700)}}, master(401))
    build(source, "-o", output)
    fontmake(source, "-o", output, "--output-path", "stock")
    assert changed_tables("stock", VARIABLE[output]) <= {"vhea", "vmtx", "VORG", "VVAR", "gvar"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        pytest.param(["Missing.ufo"], "Missing.ufo not found", id="missing source"),
        pytest.param([], "No input files", id="no source"),
        pytest.param(["Test.ufo", "--no-such-option"], "--no-such-option", id="unknown option"),
        pytest.param(["Broken.ufo"], "Reading UFO source failed", id="broken source"),
        pytest.param(
            ["Test.ufo", "-o", "otf", "otf-cff2"], "mutually exclusive", id="clashing formats"
        ),
        pytest.param(["Test.ufo", "other/Test.ufo"], "same file", id="two sources of one name"),
    ],
)
def test_failure_is_one_message(vmetrics, arguments, cause):
    make_ufo()
    make_ufo("other/Test.ufo")
    Path("Broken.ufo").mkdir()
    error = vmetrics("build", *arguments, status=2).err
    assert cause in error
    assert error.count("\n") == 1
    assert not list(Path().glob("master_*"))


def test_ufos_compile_side_by_side_past_a_bad_one(vmetrics):
    ufos = [
        make_ufo(f"{name}.ufo", **with_a(origin=top))
        for name, top in zip("CBA", (810, "x", 830), strict=True)
    ]
    run = vmetrics("build", *ufos, "-o", "ttf", "-j", 2, status=2)
    assert run.out.index("C.ttf") < run.out.index("A.ttf") < run.out.index("2 built, 1 failed")
    assert [harfbuzz(f"master_ttf/{name}.ttf")["a"][1] for name in "CA"] == [810, 830]
    assert "B.ufo: glyph 'a'" in run.err


def test_missing_hook_is_named_with_the_tested_versions(vmetrics, monkeypatch):
    monkeypatch.delattr("fontmake.font_project.FontProject.subset_otf_from_ufo")
    error = vmetrics("build", make_ufo(), status=2).err
    assert "subset_otf_from_ufo" in error
    assert "fontmake 3.10 with ufo2ft 3.6" in error
    assert "`vmetrics fix` still work" in error


@pytest.mark.parametrize("output", [["-o", "ttf-interpolatable"], ["-i", "-o", "ufo"]])
def test_vertical_forms_need_a_finished_font(vmetrics, caplog, output):
    master = {"glyphs": cjk_letters() | {"bracket": Glyph(0x300C, box=(600, 200, 950, 830))}}
    source = make_designspace(master, master)
    vmetrics("build", source, *output, "--output-dir", "out", "--vertical-forms")
    assert "run `vmetrics fix --vertical-forms`" in caplog.text
    assert all(len(TTFont(path).getGlyphOrder()) == 14 for path in Path("out").glob("*.ttf"))


def test_filter_says_that_it_cannot_make_vertical_forms(caplog):
    fontmake(make_ufo(), "-o", "ttf", "--filter", f"{PLUGIN}(vertical_forms=True)")
    assert "`vmetrics fix --vertical-forms`" in caplog.text
