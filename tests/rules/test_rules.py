"""How each value is chosen. Every way in must give the same answer."""

from pathlib import Path

import pytest
import ufo2ft
import ufoLib2
from fontTools.ttLib import TTFont
from support.fonts import Glyph, arch, letters, make_font
from support.judges import free_type, harfbuzz, ots_complaints, vmtx
from support.sources import VHEA_KEYS, make_ufo

from vmetrics_build import VerticalMetricsPostProcessor, VMetricsError

BASE = "table BASE {{ HorizAxis.BaseTagList {}; HorizAxis.BaseScriptList DFLT ideo {}; }} BASE;"
TURNED = {
    "A": Glyph(0x41, width=620, box=(10, 0, 610, 700)),
    "A.rot": Glyph(box=(120, 270, 820, 870)),
}


def test_height_without_vhea_keys(compiled):
    path = compiled(letters(a=Glyph(0x61, height=980)))
    vhea = TTFont(path)["vhea"]
    assert harfbuzz(path)["a"] == free_type(path)["a"] == (980, 880)
    assert (vhea.tableVersion, vhea.ascent, vhea.descent, vhea.lineGap) == (0x11000, 500, -500, 0)
    assert (vhea.caretSlopeRise, vhea.caretSlopeRun, vhea.caretOffset) == (0, 1, 0)
    assert not ots_complaints(path)


def test_vhea_keys_without_heights(compiled):
    metrics = harfbuzz(compiled(typo=(940, -180), **VHEA_KEYS))
    assert metrics["a"] == metrics[".notdef"] == (1000, 880)


def test_each_vhea_key_counts_on_its_own(compiled):
    vhea = TTFont(compiled(openTypeVheaVertTypoLineGap=200, openTypeVheaCaretOffset=7))["vhea"]
    assert (vhea.ascent, vhea.descent, vhea.lineGap, vhea.caretOffset) == (500, -500, 200, 7)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        pytest.param(
            {"typo": (940, -180), "features": BASE.format("ideo romn", "-120 0")},
            (1000, 880),
            id="ideo",
        ),
        pytest.param(
            {"typo": (880, -120), "features": BASE.format("ideo idtp", "-100 850")},
            (950, 850),
            id="idtp",
        ),
        pytest.param({"typo": (945, -235)}, (1000, 855), id="centred"),
        pytest.param(
            {"features": "table OS/2 { TypoAscender 860; TypoDescender -140; } OS/2;"},
            (1000, 860),
            id="table OS/2",
        ),
        pytest.param(
            {"typo": (800, -260), "glyphs": letters(a=Glyph(0x4E00))}, (1000, 900), id="ink far off"
        ),
        pytest.param(
            {"typo": (920, -200), "glyphs": letters(a=Glyph(0x4E00))}, (1000, 860), id="ink near"
        ),
    ],
)
def test_em_box(compiled, source, expected):
    assert harfbuzz(compiled(**source))["b"] == expected


def test_empty_glyph_counts_only_for_the_greatest_advance(compiled):
    low = Glyph(box=(100, 100, 900, 800))
    path = compiled({".notdef": low, "a": low, "space": Glyph(0x3000, box=None, height=1200)})
    vhea = TTFont(path)["vhea"]
    assert vmtx(path)["space"] == (1200, 880)
    assert (vhea.advanceHeightMax, vhea.minTopSideBearing) == (1200, 80)
    assert (vhea.minBottomSideBearing, vhea.yMaxExtent) == (220, 780)


def test_default_advances(compiled):
    glyphs = {
        "zeroWidthMark": Glyph(0x301, width=0),
        "wideMark": Glyph(0x3099),
        "classedMark": Glyph(),
        "grave": Glyph(0x60),
        "repeat": Glyph(0x3031, box=(100, -500, 900, 1260)),
        "threeEmDash": Glyph(0x2E3B, box=(400, -1050, 600, 1810)),
        "hanging": Glyph(0x3032, box=(100, -1000, 900, 800)),
        **TURNED,
        "B": Glyph(0x42, width=620, box=(10, 0, 610, 700)),
        "B.full": Glyph(),
    }
    features = """
        feature vrt2 { sub [A B] by [A.rot B.full]; } vrt2;
        table GDEF { GlyphClassDef [A], , [classedMark grave], ; } GDEF;
    """
    metrics = harfbuzz(compiled(glyphs, features=features))
    assert [metrics[name][0] for name in list(glyphs)[:4]] == [0, 1000, 1000, 1000]
    assert metrics["repeat"] == (2000, 1380)
    assert metrics["threeEmDash"] == (3000, 1880)
    assert metrics["hanging"] == (2000, 900)
    assert (metrics["A.rot"], metrics["B.full"]) == ((620, 880), (1000, 880))


def test_composite_keeps_its_own_metrics(compiled):
    path = compiled(letters(b=Glyph(0x62, component="a", height=2000, origin=1380)))
    assert harfbuzz(path)["b"] == free_type(path)["b"] == (2000, 1380)


@pytest.mark.parametrize("kind", ["otf"])
def test_curve_with_no_point_at_its_top(compiled):
    path = compiled(letters(a=Glyph(0x61, draw=arch)))
    # ufo2ft rounds the peak to the nearest unit, and a filter comes too early to correct that.
    assert vmtx(path)["a"] == (1000, 578 if compiled.way == "plugin" else 577)
    assert harfbuzz(path)["a"] == (1000, 880)


def test_origin_written_as_text(vmetrics):
    run = vmetrics("build", make_ufo(glyphs=letters(a=Glyph(0x61, origin="870")), **VHEA_KEYS))
    assert (
        harfbuzz("master_otf/Test.otf")["a"] == harfbuzz("master_ttf/Test.ttf")["a"] == (1000, 870)
    )
    assert "warning" in run.err
    assert "'a' is a string" in run.err


@pytest.mark.parametrize(
    "glyph",
    [
        pytest.param(Glyph(origin="abc"), id="origin is a word"),
        pytest.param(Glyph(origin=True), id="origin is a boolean"),
        pytest.param(Glyph(origin=40000), id="origin too large"),
        pytest.param(Glyph(height=-5), id="negative height"),
        pytest.param(Glyph(height=70000), id="height too large"),
        pytest.param(Glyph(origin=-32500), id="top side bearing does not fit"),
        pytest.param(
            Glyph(height=1, origin=880, box=(0, -32000, 9, 0)),
            id="bottom side bearing does not fit",
        ),
    ],
)
def test_unusable_value_names_its_glyph(vmetrics, glyph):
    ufo = make_ufo(glyphs=letters(culprit=glyph))
    errors = [vmetrics("build", ufo, "--output-dir", "out", status=2).err]
    font = make_font(glyphs=letters(culprit=Glyph(box=glyph.box)), vertical=False)
    errors.append(vmetrics("fix", font, "--source", ufo, "-o", "out/font.ttf", status=2).err)
    for error in errors:
        assert error.count("\n") == 1
        assert "'culprit'" in error
    assert not Path("out").exists()
    with pytest.raises(VMetricsError, match="culprit"):
        ufo2ft.compileTTF(ufoLib2.Font.open(ufo), postProcessorClass=VerticalMetricsPostProcessor)
