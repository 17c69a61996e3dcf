"""Glyphs sources: what a layer sets is kept, and what glyphsLib fills in is not.

A `Glyph`'s height is its vertWidth here, and its origin is its vertOrigin.
"""

from pathlib import Path

import openstep_plist
import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, letters
from support.forms import Reader
from support.judges import harfbuzz
from support.sources import fontmake, make_glyphs_file

TTF = "out/Test-Regular.ttf"


def test_vert_origin(build):
    build(make_glyphs_file((880, -120), {"a": Glyph(0x61, origin=100)}), "-o", "ttf")
    assert harfbuzz(TTF)["a"] == (1000, 780)


def test_is_rebased_once_for_each_format(build):
    glyphs = {
        "a": Glyph(0x61),
        "b": Glyph(0x62, origin=20),
        "c": Glyph(0x63, height=1000, origin=60),
        "d": Glyph(0x64, origin=-60),  # lands on sTypoAscender, which a second rebase would move
    }
    build(make_glyphs_file((940, -180), glyphs), "-o", "otf", "ttf")
    for kind in ("otf", "ttf"):
        metrics = harfbuzz(f"out/Test-Regular.{kind}")
        assert [metrics[name] for name in glyphs] == [(1000, top) for top in (880, 860, 880, 940)]


def test_without_vertical_values(build):
    build(make_glyphs_file((940, -180), letters()), "-o", "ttf")
    assert harfbuzz(TTF)["a"] == (1000, 880)


def test_font_wide_typo_metrics(build):
    glyphs = letters(b=Glyph(0x62, height=500))
    build(make_glyphs_file((940, -180), glyphs, font_wide=True), "-o", "ttf")
    metrics = harfbuzz(TTF)
    assert (metrics["a"], metrics["b"]) == ((1000, 880), (500, 880))


def test_package(build):
    text = make_glyphs_file((940, -180), {"a": Glyph(0x61, origin=20)}).read_text("utf-8")
    info = openstep_plist.loads(text, use_numbers=True)
    Path("Test.glyphspackage/glyphs").mkdir(parents=True)
    Path("Test.glyphspackage/glyphs/a.glyph").write_text(
        openstep_plist.dumps(info.pop("glyphs")[0]), "utf-8"
    )
    Path("Test.glyphspackage/fontinfo.plist").write_text(openstep_plist.dumps(info), "utf-8")
    build("Test.glyphspackage", "-o", "ttf")
    assert harfbuzz(TTF)["a"] == (1000, 860)


def test_tall_letters_keep_a_vert_width_that_equals_the_fallback(build, findings):
    nushu = cjk_letters("\U0001b170", box=(100, -190, 900, 950), height=1362, origin=25)
    build(make_glyphs_file((1069, -293), nushu), "-o", "ttf")
    assert {harfbuzz(TTF)[name] for name in nushu} == {(1362, 1044)}
    assert "off-em-box" not in findings(TTF)


def one_vert_width():
    glyphs = {
        "A": Glyph(0x41, width=620, box=(10, 0, 610, 700), height=900),
        "A.rot": Glyph(box=(120, 270, 820, 870)),
        "uni3031": Glyph(0x3031, box=(100, -500, 900, 1260)),
        "acutecomb": Glyph(0x301, width=0),
    }
    return make_glyphs_file((880, -120), glyphs, features={"vrt2": "sub A by A.rot;"})


def test_one_vert_width_leaves_the_other_defaults_on(build):
    build(one_vert_width(), "-o", "ttf", "--no-production-names")
    metrics = harfbuzz(TTF)
    assert metrics["A"] == (900, 880)
    assert metrics["A.rot"] == (620, 880)
    assert metrics["uni3031"] == (2000, 1380)
    assert metrics["acutecomb"][0] == 0
    assert TTFont(TTF)["vhea"].lineGap == 0


def test_filled_in_values_are_counted_as_defaults(vmetrics):
    summary = vmetrics("build", one_vert_width(), "-o", "ttf").out
    assert "advances  1 from the source, 4 by default" in summary


def test_vert_width_of_zero_is_meant(build):
    build(make_glyphs_file((880, -120), letters(part=Glyph(height=0))), "-o", "ttf")
    assert harfbuzz(TTF)["part"][0] == 0


def test_vert_width_that_equals_the_fallback_is_meant(vmetrics):
    source = make_glyphs_file((940, -180), cjk_letters() | {"a": Glyph(0x61, height=1120)})
    vmetrics("build", source, "-o", "ttf", "--output-dir", "out")
    assert harfbuzz(TTF)["a"][0] == 1120


def test_lines_for_the_han_script_are_the_em_box(vmetrics):
    glyphs = cjk_letters(box=(50, -50, 950, 856))
    source = make_glyphs_file((810, -230), glyphs, han_lines=(900, -100))
    vmetrics("build", source, "-o", "ttf", "--output-dir", "out")
    assert harfbuzz(TTF)["uni4E00"] == (1000, 900)


def test_no_rebase_gives_what_stock_fontmake_gives(vmetrics):
    source = make_glyphs_file((940, -180), letters(b=Glyph(0x62, origin=20)))
    vmetrics("build", source, "-o", "ttf", "--output-dir", "out", "--no-rebase")
    fontmake(source, "-o", "ttf", "--output-path", "stock")
    assert [harfbuzz(TTF)[name] for name in "abc"] == [harfbuzz("stock")[name] for name in "abc"]
    assert harfbuzz(TTF)["b"] == (1120, 920)


def test_letters_without_an_advance_do_not_stop_the_rebasing(vmetrics):
    source = make_glyphs_file((940, -180), cjk_letters(height=0) | letters())
    vmetrics("build", source, "-o", "ttf", "--output-dir", "out")
    assert harfbuzz(TTF)["a"] == (1000, 880)


class TestKanaThatOwnTheSpan:
    """Their vertWidth is the sTypo range, which glyphsLib gives all other glyphs too."""

    def source(self, ideographs, kana=12):
        glyphs = cjk_letters("ぁ", 12, box=(200, 0, 800, 700))
        for glyph in list(glyphs.values())[:kana]:
            glyph.height = 1200
        glyphs |= cjk_letters(count=ideographs, box=(50, -70, 950, 830))
        glyphs |= {"A": Glyph(ord("A")), "corner": Glyph(ord("「"), box=(650, 200, 950, 830))}
        return make_glyphs_file((980, -220), glyphs)

    @pytest.mark.parametrize("ideographs", [0, 40])
    def test_one_grid_with_advice_that_works(self, vmetrics, ideographs):
        source = self.source(ideographs)
        fontmake(source, "-o", "ttf", "--output-path", "stock.ttf")
        run = vmetrics("build", source, "-o", "ttf", "--output-dir", "out", "--all")
        assert "--rebase would move them" in run.err
        assert set(harfbuzz(TTF).values()) == {harfbuzz("stock.ttf")["A"]} == {(1200, 980)}
        assert Reader(TTF).length("「", vhal=True) == 600
        vmetrics("fix", "stock.ttf", "--source", source, "-o", "fixed.ttf")
        assert set(harfbuzz("fixed.ttf").values()) == {(1200, 980)}
        run = vmetrics("build", source, "-o", "ttf", "--output-dir", "out", "--rebase")
        assert "--rebase" not in run.err
        assert set(harfbuzz(TTF).values()) == {(1000, 880)}

    @pytest.mark.parametrize(("kana", "advance"), [(6, 1000), (7, 1200)])
    def test_most_of_them_must_own_it(self, vmetrics, kana, advance):
        vmetrics("build", self.source(40, kana), "-o", "ttf", "--output-dir", "out")
        assert (harfbuzz(TTF)["uni3041"][0], harfbuzz(TTF)["A"][0]) == (1200, advance)
