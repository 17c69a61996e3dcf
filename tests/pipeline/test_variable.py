"""`vmetrics fix` on compiled variable fonts."""

from pathlib import Path

import pytest
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from fontTools.varLib.builder import buildVarIdxMap
from support.advice import follow
from support.fonts import (
    Glyph,
    cjk_letters,
    letters,
    raw_tables,
    replace_tables,
    resave,
    strip_vertical,
)
from support.judges import changed_tables, free_type, harfbuzz, ots_complaints
from support.sources import VHEA_KEYS, fontmake, make_designspace, make_ufo

WEIGHTS = (100, 300, 500, 777, 900)


def stock(light, bold, output="variable"):
    fontmake(make_designspace(light, bold), "-o", output, "--output-path", "vf")
    return Path("vf")


def varying(output="variable", layer=None, bold_origin=860):
    def master(height, origin):
        glyphs = {"a": Glyph(0x61, height=height, origin=origin), "b": Glyph(0x62, height=1000)}
        return {"glyphs": {".notdef": Glyph(height=1000), **glyphs}, **VHEA_KEYS}

    return stock(master(900, 800) | (layer or {}), master(1100, bold_origin), output)


def everywhere(path):
    return [harfbuzz(path, wght=weight) for weight in WEIGHTS]


def test_vvar_is_added_and_nothing_moves(vmetrics, findings):
    font = varying(layer={"layer": {"a": Glyph(height=700, origin=800)}}, bold_origin=800)
    replace_tables(font, {"VVAR": None})
    assert list(findings(font)) == ["missing-vvar"]
    vmetrics("fix", font, "-o", "out")
    assert changed_tables(font, "out") == {"VVAR"}
    assert everywhere("out") == everywhere(font)
    assert [metrics["a"][0] for metrics in everywhere("out")][::2] == [900, 700, 1100]
    assert not findings("out")
    assert not ots_complaints("out")


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
class TestEitherOutlines:
    def test_tables_are_added_and_hold_everywhere(self, vmetrics, findings, output):
        font = stock({}, {"glyphs": letters(a=Glyph(0x61, box=(50, -20, 950, 840)))}, output)
        complaints = ots_complaints(font)
        vmetrics("fix", font, "--in-place")
        assert {pair for metrics in everywhere(font) for pair in metrics.values()} == {(1000, 880)}
        assert "VVAR" in raw_tables(font)
        assert not findings(font)
        assert all("VORG" in line for line in ots_complaints(font) - complaints)  # beside CFF2

    def test_a_steady_glyph_can_be_overridden(self, vmetrics, output):
        font = varying(output)
        Path("o.fea").write_text(
            "table vmtx { VertOriginY b 830; VertOriginY a 800; } vmtx;", "utf-8"
        )
        vmetrics("fix", font, "-o", "out", "--overrides", "o.fea")
        for before, after in zip(everywhere(font), everywhere("out"), strict=True):
            assert after == before | {"b": (1000, 830)}

    @pytest.mark.parametrize(
        "options",
        [
            pytest.param(["--reset"], id="reset"),
            pytest.param(["--overrides", "o.fea"], id="overrides"),
            pytest.param(["--source", "Bold.ufo"], id="source of one master"),
        ],
    )
    def test_request_that_needs_deltas_is_refused(self, vmetrics, output, options):
        Path("o.fea").write_text("table vmtx { VertOriginY a 830; } vmtx;", "utf-8")
        error = vmetrics("fix", varying(output), "-o", "out", *options, status=2).err
        assert "'a'" in error
        assert "vmetrics build" in error
        assert not Path("out").exists()

    def test_em_box_that_varies_is_refused(self, vmetrics, output):
        font = stock({}, {"typo": (920, -80)}, output)
        assert "em-box varies" in vmetrics("fix", font, "--in-place", status=2).err
        vmetrics("fix", font, "--in-place", "--em-box", "900,-100")
        assert harfbuzz(font, wght=900)["a"] == (1000, 900)


def test_varying_origins_need_vorg(vmetrics):
    font = varying("variable-cff2")
    assert "needs VORG" in vmetrics("fix", font, "--in-place", "--no-vorg", status=2).err
    assert "VORG" in TTFont(font)


def test_deltas_whose_values_were_lost_are_not_built_on(vmetrics):
    font = strip_vertical(varying())
    assert "'a' has deltas for an advance" in vmetrics("fix", font, "--in-place", status=2).err


def test_a_stray_glyphs_deltas_are_kept_with_a_notice(vmetrics):
    def master(origin):
        return {
            "glyphs": {f"g{n}": Glyph() for n in range(100)} | {"a": Glyph(origin=origin)},
            **VHEA_KEYS,
        }

    font = strip_vertical(stock(master(880), master(900)))
    assert "'a' took the default origin" in vmetrics("fix", font, "--in-place").err
    assert harfbuzz(font, wght=900)["a"] == (1000, 900)


def test_origins_cannot_vary_without_gvar(vmetrics):
    font = replace_tables(varying(), {"gvar": None})
    error = vmetrics("fix", font, "--source", "Test.designspace", "-o", "out", status=2).err
    assert "no gvar table" in error


def test_no_vvar_is_added_where_gvar_moves_an_origin(vmetrics, findings):
    font = replace_tables(varying(bold_origin=980), {"VVAR": None})
    assert not findings(font)
    vmetrics("fix", font, "-o", "out")
    assert harfbuzz("out", wght=900)["a"] == free_type("out", 900)["a"] == (1100, 980)


def test_origins_that_vary_through_vorg_beside_glyf_are_kept(vmetrics):
    cff = raw_tables(varying("variable-cff2"))
    font = replace_tables(varying(bold_origin=800), {tag: cff[tag] for tag in ("VORG", "VVAR")})
    vmetrics("fix", font, "-o", "out")
    assert harfbuzz("out", wght=900)["a"] == (1100, 860)


def test_origins_that_vary_through_the_bearing_map_are_kept(vmetrics):
    def as_bearings(font):
        vvar = font["VVAR"].table
        vvar.TsbMap, vvar.VOrgMap = vvar.VOrgMap, None
        del font["VORG"]

    font = resave(varying("variable-cff2"), as_bearings)
    vmetrics("fix", font, "-o", "out")
    assert harfbuzz("out", wght=900)["a"] == (1100, 860)


def test_typo_lines_that_vary_around_one_em_box_are_accepted(vmetrics):
    font = stock({"typo": (940, -180)}, {"typo": (960, -200)})
    vmetrics("fix", font, "--in-place")
    assert {metrics["a"] for metrics in everywhere(font)} == {(1000, 880)}


def test_bearing_deltas_go_when_only_the_origins_change(vmetrics):
    def add_bearings(font):
        table, order = font["VVAR"].table, font.getGlyphOrder()
        table.TsbMap = table.AdvHeightMap or buildVarIdxMap(range(len(order)), order)

    font = resave(varying().rename("old"), add_bearings)
    varying(bold_origin=800)  # the same advances, and an origin that stays
    vmetrics("fix", font, "--source", "Test.designspace", "-o", "out")
    assert harfbuzz("out", wght=900)["a"] == (1100, 800)
    assert TTFont("out")["VVAR"].table.TsbMap is None


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
class TestAdvanceThatFollowsAWidth:
    def test_glyph_that_gains_a_width(self, vmetrics, findings, output):
        light, bold = ({"glyphs": letters(part=Glyph(width=width))} for width in (0, 25))
        vmetrics("fix", stock(light, bold, output), "--in-place")
        assert [metrics["part"][0] for metrics in everywhere("vf")][::2] == [0, 500, 1000]
        vmetrics("build", "Test.designspace", "-o", output, "--output-path", "built")
        assert everywhere("vf") == everywhere("built")
        assert not findings("vf")

    def test_rotated_form(self, vmetrics, output):
        def master(width):
            upright = Glyph(0x61, width, (50, 0, width - 50, 200))
            turned = Glyph(box=(120, 930 - width, 320, 830))
            features = "feature vrt2 { sub a by turned; } vrt2;"
            return {"glyphs": letters(a=upright, turned=turned), "features": features}

        vmetrics("fix", stock(master(500), master(700), output), "--in-place")
        assert [metrics["turned"][0] for metrics in everywhere("vf")][::2] == [500, 600, 700]

    @pytest.mark.parametrize("raised", [0, 1000])
    def test_advance_of_0_where_only_another_axis_gives_a_width(
        self, vmetrics, findings, output, raised
    ):
        document = DesignSpaceDocument()
        for tag in ("wdth", "wght"):
            document.addAxisDescriptor(name=tag, tag=tag, minimum=100, default=100, maximum=200)
        masters = {(100, 100): (0, 0), (200, 100): (500, 0), (100, 200): (raised // 2, raised)}
        for (wdth, wght), (width, height) in masters.items():
            glyphs = cjk_letters(height=1000) | {"bar": Glyph(ord("|"), width, height=height)}
            ufo = make_ufo(f"M{wdth}{wght}.ufo", glyphs, **VHEA_KEYS)
            document.addSourceDescriptor(filename=str(ufo), location={"wdth": wdth, "wght": wght})
        document.write("Test.designspace")
        fontmake("Test.designspace", "-o", output, "--output-path", "vf")
        follow(vmetrics, findings("vf")["zero-advance"])
        corners = [(100, 100), (200, 100), (100, 200), (200, 200)]
        advances = [harfbuzz("vf", wdth=wdth, wght=wght)["bar"][0] for wdth, wght in corners]
        assert advances == [0, 1000, raised, 1000]
        assert "zero-advance" not in findings("vf")
