"""The findings that only shaping shows: `vertical-forms` and `shaped-advance`."""

import re

import pytest
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from support.advice import follow
from support.fields import drop_glyph_names
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.judges import shape

from vmetrics_build.rules.vertical_orientation import MUST_TURN, SMALL_KANA, STOPS

PUNCTUATION = {"open": Glyph(ord("「")), "close": Glyph(ord("」")), "long": Glyph(ord("ー"))}
FORMS = {"open_v": Glyph(), "close_v": Glyph(), "long_v": Glyph()}
RULES = "sub open by open_v; sub close by close_v; sub long by long_v;"
LANGUAGES = "languagesystem DFLT dflt; languagesystem hani dflt; "
LANGUAGES += "languagesystem hani JAN; languagesystem hani KOR;"
LOCL = "feature locl { sub uni4E00 by uni4E01; } locl;"
LOWER_LEFT, CENTRED = (50, -80, 300, 170), (375, 255, 625, 505)


def font_with(features="", **glyphs):
    return make_font(glyphs=cjk_letters() | PUNCTUATION | FORMS | glyphs, features=features)


def pasted(font, features, finding):
    code = f"{features}\n{finding['feature_code']}"
    return resave(font, lambda each: addOpenTypeFeaturesFromString(each, code))


def shaped_names(font, text):
    return [name for name, _ in shape(font, text)]


def test_character_sets_are_unicodes():
    unicode = pytest.importorskip("unicodedataplus")
    turning = {
        chr(code)
        for code in range(0x2300, 0x10000)
        if unicode.vertical_orientation(chr(code)) == "Tr"
    }
    assert set(MUST_TURN) == turning - set("：；")
    assert set(map(unicode.vertical_orientation, STOPS + SMALL_KANA)) == {"Tu"}


def test_font_with_every_form_passes(findings):
    assert not findings(font_with(f"{LANGUAGES} feature vert {{ {RULES} }} vert;"))


def test_characters_without_a_form_are_named(vmetrics, findings):
    finding = findings(font := font_with())["vertical-forms"]
    assert finding["characters"] == "「」ー"
    assert (finding["feature_code"], finding["command"]) == (None, None)
    assert "「」ー" in vmetrics("check", font).out


def test_locl_is_no_vertical_form(findings):
    font = font_with(f"{LANGUAGES} feature locl {{ {RULES} }} locl;")
    assert findings(font)["vertical-forms"]["characters"] == "「」ー"


def test_forms_only_in_vrt2(findings):
    features = f"feature vrt2 {{ {RULES} }} vrt2;"
    finding = findings(font := font_with(features))["vertical-forms"]
    assert "`vrt2` but no `vert`" in finding["message"]
    assert shaped_names(pasted(font, features, finding), "「」ー") == list(FORMS)


def test_vert_in_one_language_only(findings):
    features = f"{LANGUAGES} {LOCL} feature vert {{ script hani; language JAN; {RULES} }} vert;"
    finding = findings(font := font_with(features))["vertical-forms"]
    assert "DFLT/dflt, hani/dflt, hani/KOR" in finding["message"]
    assert finding["characters"] == "「」ー"
    assert not findings(pasted(font, features, finding))


def test_form_that_one_language_lacks(findings):
    features = f"""{LANGUAGES} feature vert {{
        sub open by open_v; sub close by close_v;
        script hani; language JAN; sub long by long_v;
    }} vert;"""
    message = findings(font_with(features))["vertical-forms"]["message"]
    assert "in DFLT/dflt, hani/dflt, hani/KOR: ー" in message


def test_code_keeps_the_presentation_forms_that_harfbuzz_used_before(findings):
    glyphs = {"open_v": Glyph(0xFE41), "close_v": Glyph(0xFE42), "long.vert": Glyph()}
    finding = findings(font := font_with(**glyphs))["vertical-forms"]
    assert finding["characters"] == "ー"
    assert shaped_names(pasted(font, "", finding), "「」ー") == list(glyphs)


def test_code_for_a_font_without_glyph_names(findings):
    features = "feature vrt2 { sub uni30FC by glyph00002; } vrt2;"
    glyphs = {"uni30FC": Glyph(0x30FC), "glyph00002": Glyph()}
    font = drop_glyph_names(make_font(glyphs=glyphs, features=features))
    assert not findings(pasted(font, features, findings(font)["vertical-forms"]))


@pytest.mark.parametrize(
    ("box", "positioning", "is_reported"),
    [
        pytest.param(LOWER_LEFT, "", True, id="lower left"),
        pytest.param(CENTRED, "", False, id="centred, as in Traditional Chinese"),
        pytest.param(LOWER_LEFT, "pos stop <600 600 0 0>;", False, id="moved by GPOS"),
    ],
)
def test_stop(findings, box, positioning, is_reported):
    font = font_with(
        f"feature vert {{ {RULES} {positioning} }} vert;", stop=Glyph(ord("。"), box=box)
    )
    assert ("vertical-forms" in findings(font)) == is_reported


def test_rare_character_alone_is_not_reported(findings):
    assert not findings(font_with(f"feature vert {{ {RULES} }} vert;", wavy=Glyph(ord("〰"))))


def jamo_font(features="", width=0, height=1000):
    later = {
        "v": Glyph(0x119E, width=width, height=height),
        "t": Glyph(0x11AB, width=width, height=height),
    }
    return make_font(glyphs={"l": Glyph(0x1112)} | later, features=features)


def test_syllable_in_three_cells(findings):
    finding = findings(jamo_font())["shaped-advance"]
    assert "takes 3 cells" in finding["message"]
    record = re.search("<.*>", finding["advice"])[0]
    mended = jamo_font(f"feature vert {{ pos [v t] {record}; }} vert;")
    assert sum(advance for _, advance in shape(mended, "\u1112\u119e\u11ab")) == 1000
    assert not findings(mended)


def test_jamo_that_never_join_are_no_fault_of_the_vertical_metrics(findings):
    assert not findings(jamo_font(width=1000))


def test_pen_that_runs_backwards_is_repaired(vmetrics, findings):
    font = jamo_font("feature vert { pos [v t] <500 1000 0 -1000>; } vert;", height=0)
    follow(vmetrics, findings(font)["shaped-advance"])
    assert [advance for _, advance in shape(font, "\u1112\u119e\u11ab")] == [1000, 0, 0]
    assert not findings(font)


def test_language_that_is_not_written_in_the_script_needs_no_vert(findings):
    features = f"""{LANGUAGES} languagesystem kana dflt; feature vert {{ {RULES} }} vert;
        feature locl {{ script kana; language KOR; sub uni4E00 by uni4E01; }} locl;"""
    assert not findings(font_with(features))


@pytest.mark.parametrize(
    ("system", "lacking"),
    [("script kana; language JAN;", "kana/dflt"), ("script latn;", "DFLT/dflt")],
)
def test_vert_in_the_only_language_system(findings, system, lacking):
    features = f"feature vert {{ {system} {RULES} }} vert;"
    finding = findings(font := font_with(features))["vertical-forms"]
    assert f"missing from {lacking}" in finding["message"]
    assert not findings(pasted(font, features, finding))
