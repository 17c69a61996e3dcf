"""Colour glyphs with an empty base outline, as Chromium and HarfBuzz place them."""

from pathlib import Path

import pytest
from support.browser import red_ink_top
from support.color import make_color_font
from support.fonts import Glyph, raw_tables
from support.judges import harfbuzz
from support.sources import make_ufo


def test_cff_glyph_is_right_in_both_engines(vmetrics, findings):
    font = make_color_font("font.otf", vertical=False)
    vmetrics("fix", font, "--in-place")
    assert harfbuzz(font)["face"] == (1000, 880)
    assert red_ink_top(font, "😀") == pytest.approx(0.08, abs=0.02)
    assert not findings(font)


def test_truetype_font_of_colour_glyphs_is_left_alone(vmetrics, findings):
    font = make_color_font("font.ttf", vertical=False)
    assert "colour glyphs" in vmetrics("fix", font, "-o", "out").err
    assert Path("out").read_bytes() == font.read_bytes()
    assert "missing-tables" not in findings(font)


def test_build_leaves_a_truetype_colour_font_without_tables(build):
    lib = {
        "com.github.googlei18n.ufo2ft.colorPalettes": [[(1, 0, 0, 1)]],
        "com.github.googlei18n.ufo2ft.colorLayers": {"face": [("layer", 0)]},
    }
    glyphs = {"face": Glyph(0x1F600, box=None), "layer": Glyph()}
    build(make_ufo(glyphs=glyphs, lib=lib), "-o", "ttf")
    assert "vmtx" not in raw_tables("out/Test.ttf")
