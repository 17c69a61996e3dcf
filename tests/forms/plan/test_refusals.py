"""The designer's last word: forms that are refused, and forms that are linked by their names."""

import pytest
from support.fonts import Glyph, cjk_letters, make_font
from support.forms import TALL, WIDE, Reader, bar, feature, font_with, glyphs_with
from support.sources import fontmake, make_ufo

WAVE = Glyph(ord("〜"), box=bar(100, 900))
ARROW = {"arrow": Glyph(ord("→")), "arrow.vert": Glyph()}


@pytest.mark.parametrize("characters", ["〜", "U+301C", "〜。"])
def test_skipped_character_is_left_alone(turn, findings, characters):
    report = turn(font := font_with(wave=WAVE), "--skip-forms", characters)
    assert "〜" not in report["made_forms"]
    assert Reader(font).names("〜") == ["wave"]
    assert not report["remaining"]
    assert "〜" in findings(font)["vertical-forms"]["characters"]
    assert not findings(font, "--skip-forms", characters)


def test_skipped_character_keeps_its_presentation_form_and_its_alternates(turn):
    glyphs = {"form": Glyph(0xFE35, box=WIDE), "alt": Glyph(box=TALL)}
    turn(font := font_with(feature("ss01", "sub long by alt;"), **glyphs), "--skip-forms", "（ー")
    assert Reader(font).names("（ー") == ["form", "long"]
    assert Reader(font).names("ー", ss01=True) == ["alt"]


def test_glyph_that_is_its_own_form_is_left_alone(fix_all, findings):
    fix_all(font := font_with(feature("vert", "sub wave by wave;"), wave=WAVE))
    assert Reader(font).names("〜") == ["wave"]
    assert not findings(font)


@pytest.mark.parametrize("name", ["long.vert", "long.vform", "uni30FC.vform"])
def test_redrawn_form_is_linked(turn, kind, name):
    report = turn(font := font_with(path=f"font.{kind}", **{name: Glyph(box=(450, 0, 550, 800))}))
    assert Reader(font).names("ー") == [name]
    assert report["linked_forms"] == "ー"


def test_named_form_of_any_character_is_linked(turn, kind):
    assert turn(font := font_with(path=f"font.{kind}", **ARROW))["linked_forms"] == "→"
    assert Reader(font).names("→") == ["arrow.vert"]


@pytest.mark.parametrize("tag", ["vrt2", "vkna", "ss01"])
def test_named_glyph_that_another_feature_uses_is_not_linked(turn, tag):
    turn(font := font_with(feature(tag, "sub arrow by arrow.vert;"), **ARROW))
    assert Reader(font).names("→") == ["arrow"]


def test_empty_or_skipped_named_form_is_not_linked(turn):
    glyphs = ARROW | {"a": Glyph(ord("←")), "a.vert": Glyph(box=None)}
    turn(font := make_font(glyphs=cjk_letters() | glyphs), "--skip-forms", "→")
    assert Reader(font).names("→←") == ["arrow", "a"]


@pytest.mark.parametrize("names", [True, False], ids=["named", "nameless"])
@pytest.mark.parametrize("rule", ["", "sub wave by wave.vert;"], ids=["unlinked", "linked"])
def test_form_from_a_source_is_used_though_it_looks_wrong(compiled, names, rule):
    if compiled.way in ("plugin", "fix --source donor"):
        pytest.skip("the filter makes no forms, and a donor is no source")
    glyphs = glyphs_with(wave=WAVE, **{"wave.vert": Glyph(box=bar(200, 800))}, **ARROW)
    lib = {"com.github.googlei18n.ufo2ft.keepGlyphNames": names}
    features = feature("vert", rule) if rule else ""
    font = compiled(glyphs, features=features, lib=lib, options={"vertical_forms": True})
    assert Reader(font).ink("〜").width == 0.6
    assert Reader(font).ink("→").glyph != Reader(font).ink("→", "ltr").glyph


def test_form_that_looks_wrong_gets_a_warning_or_is_replaced(vmetrics, turn):
    ufo = make_ufo(glyphs=glyphs_with(wave=WAVE, **{"wave.vert": Glyph(box=bar(200, 800))}))
    fontmake(ufo, "-o", "ttf", "--output-path", "font.ttf")
    run = vmetrics("fix", "font.ttf", "--vertical-forms", "--source", ufo, "-o", "kept.ttf")
    assert "the source's vertical forms of 〜 are used" in run.err
    assert "〜" in turn("font.ttf")["made_forms"]
