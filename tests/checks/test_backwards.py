"""`shaped-advance` finds a pen that moves backwards by shaping, whatever rule moves it."""

import pytest
from support.advice import follow
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, replace_tables
from support.judges import shape
from support.sources import VHEA_KEYS, fontmake, make_designspace

GLYPHS = cjk_letters() | {
    "l": Glyph(0x1100),
    "l2": Glyph(0x1101),
    "v": Glyph(0x1161, width=0, height=0),
    "v2": Glyph(0x1162, width=0, height=0),
    "t": Glyph(0x11A8, width=0, height=0),
    "t2": Glyph(0x11A9, width=0, height=0),
    "half": Glyph(0x61, height=500),
    "close": Glyph(ord("」")),
    "open": Glyph(ord("「")),
}


def font_with(rule):
    return make_font(glyphs=GLYPHS, features=f"feature vert {{ {rule} }} vert;")


@pytest.mark.parametrize(
    ("rule", "text", "glyph", "right"),
    [
        ("pos l v' <500 1000 0 -1000>;", "\u1100\u1161", "v", 1000),
        ("pos l v2' <500 1000 0 -1000>;", "\u1100\u1162", "v2", 1000),
        ("pos l2 v' <500 1000 0 -1000>;", "\u1101\u1161", "v", 1000),
        ("pos [v v2] t' <0 0 0 -700>;", "\u1100\u1161\u11a8", "t", 700),
        ("pos v' <0 0 0 -700> [t t2];", "\u1100\u1161\u11a8", "v", 700),
        ("pos uni4E00 half' <0 0 0 -501>;", "一a", "half", 501),
        ("pos close <0 0 0 -1200> open <0 0 0 0>;", "」「", "close", 1200),
    ],
)
def test_rule_with_a_context(findings, rule, text, glyph, right):
    font = font_with(rule)
    assert min(advance for _, advance in shape(font, text)) < 0
    (found,) = findings(font)["shaped-advance"]["glyphs"]
    assert (found["name"], found["right_advance"]) == (glyph, right)


def test_advance_of_zero_is_no_step_back(findings):
    assert "shaped-advance" not in findings(font_with("pos uni4E00 half' <0 0 0 -500>;"))


def test_advance_that_the_designer_set_gets_no_command(findings):
    assert findings(font_with("pos half <0 0 0 -600>;"))["shaped-advance"]["command"] is None


def test_damaged_gpos_moves_nothing(findings):
    font = font_with("pos half <0 0 0 -600>;")
    replace_tables(font, {"GPOS": raw_tables(font)["GPOS"][:11]})
    assert "shaped-advance" not in findings(font)


def test_amount_that_varies(vmetrics, findings):
    rule = "feature vert { pos l v' <0 0 0 (wght=100:0 wght=900:-1000)>; } vert;"
    glyphs = cjk_letters(height=1000) | {"l": Glyph(0x1100, height=1000), "v": GLYPHS["v"]}
    master = {"glyphs": glyphs, "features": rule, **VHEA_KEYS}
    fontmake(make_designspace(master, master), "-o", "variable", "--output-path", "vf")
    assert shape("vf", "\u1100\u1161", wght=900)[1] == ("v", -1000)
    locations = findings("vf")["shaped-advance"]["locations"]
    assert "wght=900" in locations
    assert "wght=100" not in locations
    follow(vmetrics, findings("vf")["shaped-advance"])
    assert [shape("vf", "\u1100\u1161", wght=at)[1][1] for at in (100, 900)] == [0, 0]


def test_last_of_two_thousand_short_glyphs(findings):
    short = cjk_letters("\u5000", 2000, height=500, box=None)
    rule = "feature vert { pos uni57CF <0 0 0 -600>; } vert;"
    (glyph,) = findings(make_font(glyphs=short, features=rule))["shaped-advance"]["glyphs"]
    assert glyph["name"] == "uni57CF"
