"""Variable fonts are checked, shown and drawn at other locations than the default one."""

import re
from pathlib import Path

import pytest
from support.advice import follow
from support.browser import evaluate
from support.fonts import cjk_letters, make_font, raw_tables, replace_tables, strip_vertical
from support.judges import free_type, harfbuzz
from support.sources import VHEA_KEYS, fontmake, make_designspace


def stock(light, bold, output="variable"):
    """`light` and `bold` replace some of the letters, which have height 1000."""
    masters = (
        {"glyphs": cjk_letters(height=1000) | replaced, **VHEA_KEYS} for replaced in (light, bold)
    )
    fontmake(make_designspace(*masters), "-o", output, "--output-path", "vf")
    return Path("vf")


def first(**values):
    return cjk_letters(count=1, **values)


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
class TestEitherOutlines:
    @pytest.mark.parametrize("weight", [100, 900])
    def test_zero_advance_at_one_master(self, vmetrics, findings, output, weight):
        font = stock(*[first(height=0), {}][:: 1 if weight == 100 else -1], output)
        finding = findings(font)["zero-advance"]
        assert finding["locations"] == [f"wght={weight}"]
        assert f"wght={weight}" in finding["message"]
        follow(vmetrics, finding)
        assert {harfbuzz(font, wght=at)["uni4E00"] for at in (100, 500, 900)} == {(1000, 880)}
        assert not findings(font)

    def test_overlap_at_one_master(self, findings, output):
        font = stock({}, cjk_letters(height=1000, box=(0, -190, 900, 950)), output)
        assert findings(font)["overlap"]["locations"] == ["wght=900"]

    def test_show_at_a_location(self, vmetrics, output):
        font = stock({}, first(height=1200, origin=980, box=(100, 0, 900, 840)), output)
        shown = vmetrics(
            "show", font, "--text", "一", "--format", "json", "--location", "wght=700"
        ).json
        (glyph,) = shown["glyphs"]
        assert (glyph["advance"], glyph["origin"]) == harfbuzz(font, wght=700)["uni4E00"]
        assert (glyph["y_max"], shown["location"]) == (830, "wght=700")


def test_vvar_that_contradicts_gvar(vmetrics, findings):
    wrong = raw_tables(stock({}, first(height=800)))["VVAR"]
    font = replace_tables(stock({}, first(height=1200)), {"VVAR": wrong})
    (glyph,) = findings(font)["bad-vvar"]["glyphs"]
    assert (glyph["stored_advance"], glyph["right_advance"]) == (800, 1200)
    follow(vmetrics, findings(font)["bad-vvar"])
    assert harfbuzz(font, wght=900)["uni4E00"] == free_type(font, 900)["uni4E00"] == (1200, 880)
    assert not findings(font)


def test_no_command_is_given_that_fix_would_refuse(findings):
    finding = findings(strip_vertical(stock({}, first(height=1200))))["missing-tables"]
    assert finding["command"] is None
    assert "--source" in finding["advice"]


def cell_heights(picture):
    return re.findall(r'class="cell"[^>]* height="(\d+)"', Path(picture).read_text("utf-8"))


def test_proof_shows_the_axis_extremes(vmetrics):
    font = stock({}, first(height=1200))
    vmetrics("proof", font, "--text", "一", "-o", "p.svg")
    vmetrics("proof", font, "--text", "一", "-o", "p.html")
    assert cell_heights("p.svg") == ["1000", "1200"]
    assert "<h2>At wght=900</h2>" in Path("p.html").read_text("utf-8")


def test_proof_at_a_location(vmetrics):
    font = stock({}, first(height=1200))
    vmetrics("proof", font, "--text", "一", "-o", "p.html", "--location", "wght=500")
    assert cell_heights("p.html")[-1] == "1100"
    settings = evaluate(
        "p.html", "getComputedStyle(document.querySelector('.live')).fontVariationSettings"
    )
    assert settings == '"wght" 500'


@pytest.mark.parametrize(
    ("location", "cause"),
    [
        ("wdth=75", "no axis 'wdth'; it has wght"),
        ("wght=950", "from 100 to 900"),
        ("bold", "wght=700"),
    ],
)
def test_bad_location(vmetrics, location, cause):
    assert cause in vmetrics("show", stock({}, {}), "--location", location, status=2).err


@pytest.mark.parametrize("command", [["show"], ["proof", "-o", "p.html"]], ids=lambda c: c[0])
def test_location_of_a_static_font(vmetrics, command):
    error = vmetrics(*command, make_font(), "--location", "wght=700", status=2).err
    assert "needs a variable font" in error
