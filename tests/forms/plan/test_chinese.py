"""The marks whose place in a column is special in Chinese."""

import pytest
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from support.fonts import Glyph, resave
from support.forms import UPPER_RIGHT, Reader, bar, feature, font_with, glyphs_with
from support.sources import make_ufo
from support.writing import built, compiled

CENTRED = {
    "colon": Glyph(ord("："), box=(430, 40, 570, 440)),
    "semicolon": Glyph(ord("；"), box=(430, -60, 570, 440)),
    "exclam": Glyph(ord("！"), box=(400, 40, 600, 730)),
    "question": Glyph(ord("？"), box=(350, 30, 650, 760)),
}
COMMA = Glyph(ord("，"), box=(450, -50, 550, 250))
CENTRED_STOP = Glyph(ord("。"), box=(375, 255, 625, 505))


def test_centred_marks_follow_the_comma_in_simplified_chinese(fix_all, kind):
    fix_all(font := font_with(path=f"font.{kind}", comma=COMMA, **CENTRED), "--language", "zh-Hans")
    assert Reader(font).boxes("，：；！？") == {
        "，": (275, 40, 375, 340),
        "：": (255, 100, 395, 500),
        "；": (255, 100, 395, 600),
        "！": (225, 150, 425, 840),
        "？": (150, 120, 450, 850),
    }
    assert Reader(font).names("；！？", language="zh-TW") == ["semicolon", "exclam", "question"]


def test_they_stay_centred_beside_centred_stops(fix_all):
    comma = Glyph(ord("，"), box=(450, 250, 550, 500))
    fix_all(font := font_with(comma=comma, stop=CENTRED_STOP, **CENTRED), "--language", "zh-Hans")
    assert Reader(font).names("：；！？") == list(CENTRED)


@pytest.mark.parametrize(("width", "is_corner"), [(296, False), (749, False), (750, True)])
def test_proportional_apostrophe_turns(turn, findings, width, is_corner):
    glyphs = {"end": Glyph(ord("」"), box=(50, -70, 350, 560))}
    glyphs["apostrophe"] = Glyph(ord("’"), width, (80, 550, 200, 800))
    turn(font := font_with(**glyphs), "--language", "zh-Hans")
    assert Reader(font).names("’") == ["uni300D.vform" if is_corner else "uni2019.vform"]
    assert "vertical-forms" not in findings(font, "--language", "zh-Hans")


def with_sequence(font, sequence, glyph):
    table = CmapSubtable.newSubtable(14)
    table.platformID, table.platEncID, table.language, table.cmap = 0, 5, 0, {}
    table.uvsDict = {ord(sequence[1]): [(ord(sequence[0]), glyph)]}
    return resave(font, lambda opened: opened["cmap"].tables.append(table))


def test_comma_that_a_selector_centres_stays_centred(fix_all):
    font = font_with(comma=COMMA, centred=Glyph(box=(450, 250, 550, 500)))
    fix_all(font := with_sequence(font, "，\ufe01", "centred"))
    assert Reader(font).names("，，\ufe01") == ["uniFF0C.vform", "centred"]


def test_western_variant_of_a_quotation_mark_turns(fix_all):
    glyphs = {
        "white": Glyph(ord("『"), box=(600, 150, 950, 830)),
        "quote": Glyph(ord("“"), box=(600, 550, 900, 800)),
        "western": Glyph(None, 400, (50, 550, 350, 800)),
    }
    fix_all(
        font := with_sequence(font_with(**glyphs), "“\ufe00", "western"), "--language", "zh-Hans"
    )
    assert Reader(font).names("“") == Reader(font).names("『")
    assert Reader(font).column("“\ufe00") == [(170, 50, 420, 350)]


@pytest.mark.parametrize(("language", "form"), [("zh-Hant", "stop"), ("ja", "corner_stop")])
def test_centred_stop_is_not_linked_to_the_corner(vmetrics, fix_all, language, form):
    font = font_with(stop=CENTRED_STOP, corner_stop=Glyph(ord("︒"), box=UPPER_RIGHT))
    fix_all(font, "--language", language)
    assert Reader(font).names("。") == [form]
    vmetrics("diff", "before.ttf", font, "--only-worse", "--language", language, status=0)


def test_designers_own_rule_may_put_it_there(fix_all):
    rule = feature("vert", "sub stop by corner_stop;")
    font = font_with(rule, stop=CENTRED_STOP, corner_stop=Glyph(ord("︒"), box=UPPER_RIGHT))
    fix_all(font, "--language", "zh-Hant")
    assert Reader(font).names("。") == ["corner_stop"]


LIGA = feature("liga", "sub dash dash by long_dash;")


def dashes(bearing=60, code=0x2E3A):
    return {
        "dash": Glyph(ord("—"), box=bar(bearing, 1000 - bearing)),
        "long_dash": Glyph(code, 2000, bar(60, 1940)),
    }


@pytest.mark.parametrize("code", [ord("⸺"), None])
@pytest.mark.parametrize("has_form", [True, False])
def test_dashes_that_a_line_joins_are_joined_in_a_column(fix_all, kind, has_form, code):
    glyphs, features = dashes(code=code), LIGA
    if has_form:
        glyphs["dash_v"] = Glyph(box=(470, -60, 530, 820))
        features = feature("vert", "sub dash by dash_v;") + LIGA
    fix_all(font := font_with(features, f"font.{kind}", **glyphs), "--language", "zh-Hans")
    assert Reader(font).column("——") == [(-30, 60, 30, 1940)]
    assert Reader(font).length("——一") == 3000
    assert Reader(font).column("—") == [(-30, 60, 30, 940)]


def test_dashes_that_touch_need_no_ligature(fix_all):
    fix_all(font := font_with(LIGA, **dashes(bearing=0)), "--language", "zh-Hans")
    assert Reader(font).column("——") == [(-30, 0, 30, 1000), (-30, 1000, 30, 2000)]


def test_add_forms_joins_the_dashes_as_build_does(vmetrics):
    source = make_ufo(glyphs=glyphs_with(**dashes()), features=LIGA)
    options = "--all", "--language", "zh-Hans"
    expected = Reader(built(vmetrics, source, *options))
    vmetrics("add-forms", source, "--in-place", *options)
    made = Reader(compiled(vmetrics, source))
    for language in ("und", "ja", "zh-CN", "zh-TW"):
        assert made.column("——：", language) == expected.column("——：", language)
        assert len(made.column("——", language)) == 1


def test_small_cap_quotation_marks_get_no_form(fix_all):
    glyphs = {
        "white": Glyph(ord("『"), box=(600, 150, 950, 830)),
        "quote": Glyph(ord("“"), box=(600, 550, 900, 800)),
        "small": Glyph(None, 400, (50, 450, 300, 650)),
    }
    font = font_with(feature("c2sc", "sub quote by small;"), **glyphs)
    fix_all(font, "--language", "zh-Hans")
    assert Reader(font).names("“", c2sc=True) == ["small"]
