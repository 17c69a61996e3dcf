"""A new form takes the pairs that its original has in `vkrn`."""

from itertools import product

import pytest
from support.fonts import Glyph, raw_tables
from support.forms import Reader, feature, font_with, glyphs_with
from support.sources import make_designspace, make_ufo
from support.writing import COMPILERS, compiled

GLYPH_PAIRS = """
    pos tsu uni4E00 -10; pos uni4E00 tsu -20; pos tsu tsu -30; pos long corner -40;
    pos uni4E00 uni4E01 -50;
"""
CLASS_PAIRS = """
    pos [tsu long] [uni4E00 corner] -60; pos [uni4E00 uni4E01] [tsu] -70; pos [tsu long] [tsu] -80;
"""
EXTENSION = """
    lookup pairs useExtension {
        enum pos tsu [tsu uni4E00] <0 0 0 -10>; pos [uni4E00 long] [tsu corner] <0 0 0 -20>;
    } pairs;
"""
CODE = {
    "glyph pairs": feature("vkrn", GLYPH_PAIRS),
    "class pairs": feature("vkrn", CLASS_PAIRS),
    "exceptions": feature("vkrn", CLASS_PAIRS + GLYPH_PAIRS),
    "extension": EXTENSION + feature("vkrn", "lookup pairs;"),
}


def kerning(path, **location):
    reader = Reader(path, **location)
    pairs = map("".join, product("一丁っー「。", repeat=2))
    amounts = {pair: reader.length(pair, vkrn=True) - reader.length(pair) for pair in pairs}
    return {pair: amount for pair, amount in amounts.items() if amount}


@pytest.mark.parametrize("code", CODE)
def test_made_form(vmetrics, fix_all, kind, code):
    font = font_with(CODE[code], f"font.{kind}")
    before = kerning(font)
    assert {"っ一", "一っ", "っっ", "ー「"} <= before.keys()
    assert set("っー「") <= set(fix_all(font)["made_forms"])
    assert kerning(font) == before
    vmetrics("diff", "--only-worse", f"before.{kind}", font)


def test_gpos_stays_if_no_form_has_a_pair(turn):
    font = font_with(feature("vkrn", "pos uni4E00 uni4E01 -50;"))
    turn(font)
    assert raw_tables(font)["GPOS"] == raw_tables("before.ttf")["GPOS"]


@pytest.mark.parametrize(("own", "amount"), [("", -40), ("pos long.vert uni4E00 -5;", -5)])
def test_linked_form_keeps_pairs_of_its_own(turn, own, amount):
    form = {"long.vert": Glyph(box=(440, -20, 560, 780))}
    font = font_with(feature("vkrn", f"pos long uni4E00 -40; {own}"), **form)
    assert "ー" in turn(font)["linked_forms"]
    assert kerning(font) == {"ー一": amount}


def test_linked_form_gains_no_horizontal_kerning(turn):
    pairs = "lookup pairs { pos corner uni4E00 <0 0 -40 -40>; } pairs;"
    both = pairs + feature("kern", "lookup pairs;") + feature("vkrn", "lookup pairs;")
    font = font_with(both, form=Glyph(ord("﹁"), box=(320, -70, 950, 230)))
    assert "「" in turn(font)["linked_forms"]
    assert Reader(font).shape("﹁一", "ltr")[0][1].x_advance == 1000


@pytest.mark.parametrize("way", ["fix", "build"])
def test_values_that_vary(fix_all, variable, way):
    light = CODE["exceptions"]
    masters = (
        {"glyphs": glyphs_with(), "features": code} for code in (light, light.replace("-", "-1"))
    )
    source = make_designspace(*masters)
    weights = 100, 500, 900
    font = variable(source)
    before = [kerning(font, wght=weight) for weight in weights]
    assert [pairs["っっ"] for pairs in before] == [-30, -80, -130]
    fix_all(font) if way == "fix" else variable(source, "--all")
    assert Reader(font).names("っ") != ["tsu"]
    assert [kerning(font, wght=weight) for weight in weights] == before


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("code", CODE)
def test_add_forms(vmetrics, code, compiler):
    source = make_ufo(glyphs=glyphs_with(), features=CODE[code])
    before = kerning(compiled(vmetrics, source, compiler))
    vmetrics("add-forms", source, "--in-place", "--all")
    font = compiled(vmetrics, source, compiler)
    assert Reader(font).names("っ") == ["tsu.vert"]
    assert kerning(font) == before != {}
