"""The `vertical-forms` finding."""

from pathlib import Path

import pytest
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from support.advice import follow
from support.fields import drop_glyph_names
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.forms import LOWER_LEFT, TALL, UPPER_RIGHT, WIDE, Reader, add_aat
from support.sources import make_ufo

from vmetrics_build.forms.rules.vertical_orientation import MUST_TURN, SMALL_KANA, STOPS

PUNCTUATION = {
    "open": Glyph(ord("「"), box=TALL),
    "close": Glyph(ord("）"), box=TALL),
    "long": Glyph(ord("ー"), box=WIDE),
}
FORMS = {"open_v": Glyph(box=WIDE), "close_v": Glyph(box=WIDE), "long_v": Glyph(box=TALL)}
RULES = "sub open by open_v; sub close by close_v; sub long by long_v;"
VERT = f"feature vert {{ {RULES} }} vert;"
LANGUAGES = "languagesystem DFLT dflt; languagesystem hani dflt; "
LANGUAGES += "languagesystem hani JAN; languagesystem hani KOR;"
LOCL = "feature locl { sub uni4E00 by uni4E01; } locl;"
TSU = Glyph(ord("っ"), box=(200, -20, 800, 480))


def font_with(features="", **glyphs):
    every = cjk_letters() | PUNCTUATION | FORMS | glyphs
    return make_font(
        glyphs={name: glyph for name, glyph in every.items() if glyph}, features=features
    )


def pasted(font, features, finding):
    code = f"{features}\n{finding['feature_code']}"
    return resave(font, lambda ttfont: addOpenTypeFeaturesFromString(ttfont, code))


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
    assert not findings(font_with(LANGUAGES + VERT))


def test_characters_without_a_form_are_named_and_the_command_cures_them(vmetrics, findings):
    finding = findings(font := font_with())["vertical-forms"]
    assert (finding["characters"], finding["feature_code"]) == ("「）ー", None)
    assert "「）ー" in vmetrics("check", font).out
    assert "--vertical-forms" in finding["command"]
    follow(vmetrics, finding)
    assert not Reader(font).wrong()
    assert not findings(font)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (Glyph(box=TALL), "is not turned or moved as it should be"),
        (Glyph(box=(300, 100, 700, 610)), "is not turned or moved as it should be"),
        (Glyph(box=(300, 100, 700, 590)), None),
        (Glyph(box=None), "get an empty glyph"),
        (Glyph(ord("山"), box=WIDE), "turn into other characters"),
    ],
)
def test_form_is_judged_by_its_ink(findings, form, words):
    finding = findings(font_with(VERT, close_v=form)).get("vertical-forms")
    assert bool(finding) == bool(words)
    if finding:
        assert finding["message"].endswith(f"{words}: ）")
        assert finding["feature_code"] is None


def test_stroke_ideograph_may_serve_as_a_form(findings):
    assert not findings(font_with(VERT, long_v=Glyph(ord("丨"), box=TALL)))


def test_letter_may_have_a_variant_but_a_sign_may_not_become_a_letter(findings):
    features = f"feature vert {{ {RULES} sub [uni4E00 sign] by uni4E01; }} vert;"
    font = font_with(features, sign=Glyph(ord("〒")))
    assert findings(font)["vertical-forms"]["characters"] == "〒"


def test_empty_presentation_form_is_reported_and_not_offered(findings):
    finding = findings(font_with(open_v=Glyph(0xFE41, box=None)))["vertical-forms"]
    assert "empty glyph: 「" in finding["message"]
    assert finding["feature_code"] is None


def test_forms_only_in_vrt2(vmetrics, findings):
    features = f"feature vrt2 {{ {RULES} }} vrt2;"
    finding = findings(font := font_with(features))["vertical-forms"]
    assert "To fix: Run `vmetrics fix --vertical-forms`. In the" in vmetrics("check", font).out
    assert "`vrt2` but no `vert`" in finding["message"]
    assert Reader(pasted(font, features, finding)).names("「）ー") == list(FORMS)


@pytest.mark.parametrize("system", ["script hani; language JAN;", "script kana;", "script latn;"])
def test_system_without_vert_borrows_it(findings, system):
    font = font_with(f"{LANGUAGES} {LOCL} feature vert {{ {system} {RULES} }} vert;")
    assert not Reader(font).wrong()
    assert not findings(font)


def test_code_keeps_the_forms_that_a_system_borrowed(findings):
    features = f"""{LANGUAGES} {LOCL} feature vert {{
        script hani; language JAN; sub open by open_v; sub close by close_v;
    }} vert;"""
    finding = findings(font := font_with(features, **{"long.vert": FORMS["long_v"]}))[
        "vertical-forms"
    ]
    assert not Reader(pasted(font, features, finding)).wrong()


def test_form_that_one_language_lacks(findings):
    features = f"""{LANGUAGES} feature vert {{
        sub open by open_v; sub close by close_v;
        script hani; language JAN; sub long by long_v;
    }} vert;"""
    finding = findings(font := font_with(features))["vertical-forms"]
    assert "in DFLT/dflt, hani/dflt, hani/KOR: ー" in finding["message"]
    assert not Reader(pasted(font, features, finding)).wrong()


def test_language_that_is_not_written_in_the_script_is_not_judged(findings):
    other = "feature vert { script kana; language KOR exclude_dflt; sub uni4E00 by uni4E01; } vert;"
    assert not findings(font_with(f"{LANGUAGES} languagesystem kana dflt; {VERT} {other}"))


def test_code_keeps_the_presentation_forms_that_harfbuzz_used_before(findings):
    glyphs = {"open_v": Glyph(0xFE41, box=WIDE), "close_v": Glyph(0xFE36, box=WIDE)}
    glyphs["long.vert"] = FORMS["long_v"]
    finding = findings(font := font_with(**glyphs))["vertical-forms"]
    assert finding["characters"] == "ー"
    assert Reader(pasted(font, "", finding)).names("「）ー") == list(glyphs)


def test_code_for_a_font_without_glyph_names(findings):
    features = "feature vrt2 { sub uni30FC by glyph00002; } vrt2;"
    glyphs = {"uni30FC": PUNCTUATION["long"], "glyph00002": FORMS["long_v"]}
    font = drop_glyph_names(make_font(glyphs=glyphs, features=features))
    assert not findings(pasted(font, features, findings(font)["vertical-forms"]))


@pytest.mark.parametrize("character", "。，")
@pytest.mark.parametrize(
    ("box", "rule", "is_reported"),
    [
        pytest.param(LOWER_LEFT, "", True, id="lower left"),
        pytest.param((375, 255, 625, 505), "", False, id="centred, as in Traditional Chinese"),
        pytest.param(LOWER_LEFT, "pos stop <600 600 0 0>;", False, id="moved by GPOS"),
        pytest.param(LOWER_LEFT, "pos stop <0 600 0 0>;", True, id="only raised by GPOS"),
        pytest.param(LOWER_LEFT, "sub stop by moved;", False, id="a form"),
        pytest.param(LOWER_LEFT, "sub stop by copy;", True, id="a form that has not moved"),
    ],
)
def test_stop(findings, character, box, rule, is_reported):
    glyphs = {"moved": Glyph(box=UPPER_RIGHT), "copy": Glyph(box=box)}
    font = font_with(
        f"feature vert {{ {RULES} {rule} }} vert;", stop=Glyph(ord(character), box=box), **glyphs
    )
    assert ("vertical-forms" in findings(font)) == is_reported


@pytest.mark.parametrize(
    ("character", "bottom", "is_reported"),
    [("，", 150, True), ("，", 160, False), ("。", -70, False)],
)
def test_stop_that_is_low_but_not_left(findings, character, bottom, is_reported):
    font = font_with(VERT, stop=Glyph(ord(character), box=(375, bottom, 625, bottom + 250)))
    assert ("vertical-forms" in findings(font)) == is_reported


def test_mark_in_the_left_half(findings):
    font = font_with(VERT, colon=Glyph(ord("："), box=(200, 0, 300, 500)))
    assert findings(font)["vertical-forms"]["characters"] == "："


def test_rare_character_is_reported_only_beside_others(findings):
    wavy = Glyph(ord("〰"), box=WIDE)
    assert not findings(font_with(VERT, wavy=wavy))
    assert findings(font_with(wavy=wavy))["vertical-forms"]["characters"] == "「）ー〰"


def test_small_kana_count_where_the_long_vowel_mark_has_a_form(findings):
    assert findings(font_with(VERT, tsu=TSU))["vertical-forms"]["characters"] == "っ"
    chinese = "feature vert { sub open by open_v; sub close by close_v; } vert;"
    assert not findings(font_with(chinese, tsu=TSU, long=None))


@pytest.mark.parametrize(("shift", "is_reported"), [(8, True), (12, False)])
def test_form_of_a_small_kana_must_have_moved(findings, shift, is_reported):
    form = Glyph(box=(200 + shift, -20, 800 + shift, 480))
    font = font_with(f"feature vert {{ {RULES} sub tsu by form; }} vert;", tsu=TSU, form=form)
    assert ("vertical-forms" in findings(font)) == is_reported


@pytest.mark.parametrize(
    ("tag", "replaced", "code", "is_named"),
    [
        ("pwid", "long", None, True),
        ("pwid", "tsu", None, True),
        ("ss01", "close", None, True),
        ("pwid", "close", None, False),  # as in Noto CJK
        ("hwid", "long", None, False),  # as in BIZ UD
        ("ss01", "close", ord(")"), False),
    ],
)
def test_alternate_without_a_form(vmetrics, findings, tag, replaced, code, is_named):
    glyphs = {"tsu": TSU, "tsu_v": Glyph(box=(300, 90, 900, 590))}
    original = (PUNCTUATION | glyphs)[replaced]
    features = f"feature {tag} {{ sub {replaced} by alternate; }} {tag};"
    features += f"feature vert {{ {RULES} sub tsu by tsu_v; }} vert;"
    font = font_with(features, alternate=Glyph(code, box=original.box), **glyphs)
    finding = findings(font).get("vertical-forms")
    assert bool(finding) == is_named
    if is_named:
        assert finding["message"].endswith(f"form with `{tag}`: {chr(original.code)}")
        vmetrics("fix", font, "--vertical-forms", "--in-place")
        assert not findings(font)


@pytest.mark.parametrize("tag", ["mort", "morx"])
def test_aat_table_beside_gsub(vmetrics, findings, tag):
    font = add_aat(font_with(VERT), tag, {13: 16})
    assert findings(font)["vertical-forms"]["message"] == f"The font has `{tag}` beside GSUB."
    assert "libass" in vmetrics("check", font, "--strict", status=1).out
    vmetrics("fix", font, "--vertical-forms", "--in-place")
    assert not findings(font)


def test_check_of_a_source_speaks_of_no_new_form(vmetrics):
    Path("vmetrics.toml").write_text("all = true\n")
    source = make_ufo(glyphs=cjk_letters() | PUNCTUATION)
    assert "the new ー" in vmetrics("build", source, "-o", "ttf").err
    assert "ー" not in vmetrics("check", source).err
