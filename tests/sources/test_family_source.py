"""`fix --source` with a designspace or a Glyphs source gives the values that `build` gives."""

from itertools import product
from pathlib import Path

import pytest
import uharfbuzz as hb
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from fontTools.varLib.instancer import instantiateVariableFont
from support.fonts import Glyph, cjk_letters, letters, make_font, resave
from support.judges import harfbuzz, ots_complaints
from support.sources import fontmake, make_designspace, make_glyphs_file, make_ufo

from vmetrics_build import Options, apply

WEIGHTS = (100, 300, 500, 777, 900)


def family(**keywords):
    def master(height, origin, top):
        glyphs = letters(
            a=Glyph(0x61, width=height, height=height, origin=origin, box=(100, 0, 900, top)),
            b=Glyph(0x62, width=height, component="a"),
        )
        return {"glyphs": glyphs}

    light = master(900, 800, 700) | {"layer": {"a": Glyph(width=950, height=700)}}
    return make_designspace(light, master(1100, 860, 780) | {"typo": (920, -80)}, **keywords)


def everywhere(path, weights=WEIGHTS):
    return [harfbuzz(path, wght=weight) for weight in weights]


def horizontal(path):
    """The widths and outlines that HarfBuzz gives, at every weight."""
    font, drawn = hb.Font(hb.Face(Path(path).read_bytes())), []
    for weight, glyph in product(WEIGHTS, range(font.face.glyph_count)):
        font.set_variations({"wght": weight})
        font.draw_glyph_with_pen(glyph, pen := RecordingPen())
        drawn.append((font.get_glyph_h_advance(glyph), pen.value))
    return drawn


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
class TestVariable:
    @pytest.fixture
    def source(self, vmetrics, output):
        source = family()
        vmetrics("build", source, "-o", output, "--output-path", "built")
        fontmake(source, "-o", output, "--output-path", "stock")
        return source

    def test_gets_the_deltas_of_the_masters(self, vmetrics, findings, source):
        vmetrics("fix", "stock", "-o", "out", "--source", source)
        assert everywhere("out") == everywhere("built")
        assert harfbuzz("out", wght=500)["a"] == (700, 830)
        assert horizontal("out") == horizontal("stock")
        assert not findings("out")
        assert "rejected" not in ots_complaints("out")
        assert "unchanged" in vmetrics("fix", "out", "--in-place", "--source", source).out

    def test_wrong_deltas_are_replaced(self, vmetrics, source):
        vmetrics("fix", "built", "-o", "out", "--source", source, "--em-box", "900,-100")
        assert {metrics["c"] for metrics in everywhere("out")} == {(1000, 900)}

    def test_apply(self, source):
        resave("stock", lambda font: apply(font, DesignSpaceDocument.fromfile(source)))
        assert everywhere("stock") == everywhere("built")

    def test_overrides_hold_everywhere(self, vmetrics, source):
        Path("o.fea").write_text("table vmtx { VertOriginY a 840; } vmtx;", "utf-8")
        vmetrics("fix", "stock", "-o", "out", "--source", source, "--overrides", "o.fea")
        assert [metrics["a"] for metrics in everywhere("out")][::2] == [
            (900, 840),
            (700, 840),
            (1100, 840),
        ]


def test_part_of_an_axis(vmetrics):
    source = family()
    vmetrics("build", source, "-o", "variable", "--output-path", "built")
    fontmake(source, "-o", "variable", "--output-path", "stock")
    instantiateVariableFont(TTFont("stock"), {"wght": (300, 400, 700)}).save("part")
    vmetrics("fix", "part", "--in-place", "--source", source)
    for weight in (300, 400, 500, 700):
        ours, built = (harfbuzz(font, wght=weight)["a"] for font in ("part", "built"))
        assert ours == pytest.approx(built, abs=1)


@pytest.mark.parametrize("which", ["-i", "-M"])
@pytest.mark.parametrize("swap", [None, ("a", "c")])
def test_static_fonts_are_found_by_name(vmetrics, which, swap):
    source = family(swap=swap)
    vmetrics("build", source, which, "-o", "ttf", "--output-dir", "built")
    fontmake(source, which, "-o", "ttf", "--output-dir", "stock")
    vmetrics("fix", "stock", "--in-place", "--source", source)
    fonts = sorted(Path("stock").iterdir())
    assert fonts
    assert list(map(harfbuzz, fonts)) == [harfbuzz(Path("built", font.name)) for font in fonts]


def test_static_font_at_a_location(vmetrics):
    fontmake(source := family(), "-o", "variable", "--output-path", "stock")
    instantiateVariableFont(TTFont("stock"), {"wght": 700}).save("static")
    vmetrics("fix", "static", "-o", "out", "--source", source, "--location", "wght=700")
    assert harfbuzz("out")["a"] == (900, 845)
    resave("static", lambda font: apply(font, source, options=Options(location={"wght": 700})))
    assert harfbuzz("static") == harfbuzz("out")


def test_discrete_axis(vmetrics):
    document = DesignSpaceDocument.fromfile(source := make_designspace({}, {}))
    document.addAxisDescriptor(name="Italic", tag="ital", values=[0, 1], default=0)
    for weight in (100, 900):
        make_ufo(f"Italic{weight}.ufo", letters(a=Glyph(0x61, height=600 + weight)))
        document.addSourceDescriptor(
            filename=f"Italic{weight}.ufo", location={"Weight": weight, "Italic": 1}
        )
    document.write(source)
    fontmake(source, "-o", "variable", "--output-dir", "stock")
    vmetrics("fix", "stock", "--in-place", "--source", source)
    heights = [harfbuzz(font, wght=900)["a"][0] for font in sorted(Path("stock").iterdir())]
    assert heights == [1000, 1500]


def test_glyphs_source(vmetrics):
    source = make_glyphs_file((940, -180), letters(b=Glyph(0x62, origin=20), part=Glyph(height=0)))
    vmetrics("build", source, "-o", "ttf", "--output-path", "built")
    fontmake(source, "-o", "ttf", "--output-path", "stock")
    vmetrics("fix", "stock", "--in-place", "--source", source)
    assert harfbuzz("stock") == harfbuzz("built")
    assert harfbuzz("stock")["b"] == (1000, 860)
    assert TTFont("stock")["vhea"].lineGap == 0


def test_workers_that_are_not_forked(vmetrics, monkeypatch):
    monkeypatch.setattr("vmetrics_build.pipeline.batch.workers._START_METHOD", "spawn")
    fontmake(source := family(), "-M", "-o", "ttf", "--output-dir", "stock")
    vmetrics("fix", "stock", "--in-place", "--source", source)
    assert harfbuzz("stock/Bold.ttf")["a"] == (1100, 860)


@pytest.mark.parametrize(
    ("font", "options", "cause"),
    [
        pytest.param({}, [], "give --location", id="unknown name"),
        pytest.param({}, ["--location", "wdth=5"], "no axis 'wdth'", id="unknown axis"),
        pytest.param({}, ["--location", "wght=50"], "100 to 900", id="outside the axis"),
        pytest.param({"em": 2048}, ["--location", "wght=100"], "units to the em", id="other em"),
        pytest.param(
            {"glyphs": cjk_letters()},
            ["--location", "wght=100"],
            "not this font's source",
            id="other glyphs",
        ),
    ],
)
def test_refusal_writes_nothing(vmetrics, font, options, cause):
    assert (
        cause
        in vmetrics(
            "fix", make_font(**font), "-o", "out", "--source", family(), *options, status=2
        ).err
    )
    assert not Path("out").exists()


@pytest.mark.parametrize("name", ["bad.designspace", "bad.glyphs"])
def test_unreadable_source(vmetrics, name):
    Path(name).write_text("{ <", "utf-8")
    assert (
        f"{name}: cannot be read"
        in vmetrics("fix", make_font(), "--dry-run", "--source", name, status=2).err
    )


def test_location_needs_a_family(vmetrics):
    arguments = "--dry-run", "--source", make_ufo(), "--location", "wght=700"
    assert "--location needs" in vmetrics("fix", make_font(), *arguments, status=2).err


def test_a_family_is_rebased_once(vmetrics):
    """A second rebasing would take the origin 940 for the fallback."""
    glyphs = cjk_letters(height=1120, origin=940) | {"a": Glyph(0x61, height=1120, origin=1000)}
    glyphs["b"] = Glyph(0x62, height=1120, origin=940)
    code = "table vmtx { VertOriginY b 940; VertAdvanceY b 1120; } vmtx;"
    master = {"glyphs": glyphs, "typo": (940, -180), "features": code}
    source = make_designspace(master, master)
    font = make_font(glyphs=glyphs, typo=(940, -180))
    vmetrics("fix", font, "--in-place", "--source", source, "--location", "wght=500", "--rebase")
    metrics = harfbuzz(font)
    assert (metrics["uni4E00"], metrics["b"]) == ((1000, 880), (1120, 940))
