"""Each effect and each piece of advice is true of the font in hand."""

import struct

import pytest
from fontTools import subset
from support.advice import follow
from support.browser import red_ink_top
from support.color import make_color_font
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, letters, make_font, replace_tables
from support.judges import harfbuzz, ots_complaints

BASE = "table BASE {{ HorizAxis.BaseTagList {}; HorizAxis.BaseScriptList {}; }} BASE;"


def test_default_subset_of_a_correct_font_has_no_error(vmetrics, findings, kind):
    font = make_font(f"font.{kind}", letters(b=Glyph(0x62, box=(0, -300, 900, 950), height=1500)))
    subset.main([str(font), "--text=a", "--output-file=subset"])
    vmetrics("check", "subset")
    assert not [finding for finding in findings("subset").values() if "clip" in finding["effect"]]


@pytest.mark.parametrize("suffix", ["ttf", "otf"])
def test_merged_glyphs_with_no_bearing_join_the_others(vmetrics, findings, suffix):
    merged = {
        "dot": Glyph(0x30FB, box=(400, 280, 600, 480), origin=480),
        "a": Glyph(0x61, origin=800),
    }
    font = replace_tables(
        make_font(f"font.{suffix}", cjk_letters(count=18) | merged), {"VORG": None}
    )
    assert [glyph["name"] for glyph in findings(font)["zero-bearing"]["glyphs"]] == ["dot", "a"]
    vmetrics("fix", font, "--in-place")
    assert set(harfbuzz(font).values()) == {(1000, 880)}


def test_spare_long_records_in_hmtx_clip_nothing(findings):
    font = set_fields(make_font(), "hhea", numberOfHMetrics=4)
    replace_tables(font, {"hmtx": struct.pack(">Hh", 1000, 100) * 4})
    assert findings(font)["stale-hhea"]["effect"].startswith("No difference")


@pytest.mark.parametrize(
    "fields",
    [
        {"version": 0x00010000, "vertTypoLineGap": 6},
        {"version": 0x00010001},
        {"reserved1": 1},
        {"metricDataFormat": 1},
        {"caretSlopeRise": 0, "caretSlopeRun": 0},
        {"numOfLongVerMetrics": 0},
        {"numOfLongVerMetrics": 3},
    ],
    ids=str,
)
def test_browsers_are_said_to_refuse_only_what_ots_rejects(findings, fields):
    font = set_fields(make_font(), "vhea", **fields)
    says_refused = any("refuse" in finding["effect"] for finding in findings(font).values())
    assert says_refused == ("rejected" in ots_complaints(font))


def test_base_that_disagrees_with_the_letters_blames_neither(findings):
    found = findings(
        make_font(glyphs=cjk_letters(), features=BASE.format("ideo", "DFLT ideo -145"))
    )
    assert list(found) == ["base-mismatch"]
    assert "855/-145" in found["base-mismatch"]["message"]
    assert "880/-120" in found["base-mismatch"]["message"]
    assert found["base-mismatch"]["command"] is None


@pytest.mark.parametrize(
    ("tags", "scripts", "named"),
    [
        ("ideo", "hani ideo -120, kana ideo -160", "ideo for kana is -160"),
        ("icft ideo", "hani ideo 990 -120", "icft for hani is 990"),
    ],
)
def test_base_that_contradicts_itself(findings, tags, scripts, named):
    font = make_font(glyphs=cjk_letters(), features=BASE.format(tags, scripts))
    assert named in findings(font)["base-mismatch"]["message"]


def test_deliberate_cells_that_suit_the_ink_get_no_advice(findings):
    assert not findings(make_font(glyphs=cjk_letters(height=1060, origin=930), typo=(1200, -334)))


def test_font_without_letters_has_no_em_box_to_be_off(findings):
    glyphs = {f"g{n}": Glyph(0x1820 + n, height=1120, origin=940) for n in range(12)}
    assert not findings(make_font(glyphs=glyphs, typo=(940, -180)))


def test_truetype_colour_glyph_is_reported_without_a_command(findings):
    finding = findings(make_color_font("font.ttf", letters()))["color-origin"]
    assert [glyph["name"] for glyph in finding["glyphs"]] == ["face"]
    assert finding["command"] is None


def test_cff_colour_glyph_is_repaired(vmetrics, findings):
    font = make_color_font("font.otf", letters())
    assert red_ink_top(font, "😀") > 0.8
    follow(vmetrics, findings(font)["color-origin"])
    assert red_ink_top(font, "😀") == pytest.approx(0.08, abs=0.02)
    assert not findings(font)


def test_command_for_one_slice_pins_the_em_box_of_its_family(vmetrics):
    common = {"typo": (1200, -334), "vertical": False}
    make_font("han.ttf", cjk_letters(count=30, box=(50, -90, 950, 810)), **common)
    make_font("latin.ttf", **common)
    files = vmetrics("check", "han.ttf", "latin.ttf", "--json", status=1).json["files"]
    follow(vmetrics, files[1]["faces"][0]["findings"][0])
    assert harfbuzz("latin.ttf")["a"] == (1000, 860)


def test_notdef_alone_on_the_fallback_is_no_finding(findings):
    glyphs = cjk_letters() | {".notdef": Glyph(height=1120, origin=940)}
    assert not findings(make_font(glyphs=glyphs, typo=(940, -180)))
