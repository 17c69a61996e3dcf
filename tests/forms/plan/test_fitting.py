"""A made form fits its font: lines run down the middle, and brackets stay in the column."""

import math
from pathlib import Path

import freetype
import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.forms import RIGHT_BOXES, TALL, WIDE, Reader, bar, feature, font_with, polygon
from support.judges import harfbuzz

SLANT = math.tan(math.radians(8))


def leaning(left, bottom, right, top, slant=SLANT):
    corners = (left, bottom), (right, bottom), (right, top), (left, top)
    return polygon(*((round(x + slant * (y - 380)), y) for x, y in corners))


@pytest.mark.parametrize("character", "～〜…‥―＝ー〰゠")
@pytest.mark.parametrize("bottom", [0, 350, 700])
def test_line_is_centred_wherever_it_lay(turn, character, bottom):
    line = Glyph(ord(character), box=bar(100, 900, bottom, bottom + 120))
    turn(font := font_with(long=None, line=line))
    assert Reader(font).column(character) == [(-60, 100, 60, 900)]


@pytest.mark.parametrize("character", "＿￣")
def test_underline_keeps_its_side(turn, character):
    turn(font := font_with(line=Glyph(ord(character), box=bar(0, 1000, -120, -60))))
    assert Reader(font).column(character) == [(-500, 0, -440, 1000)]


@pytest.mark.parametrize(("bottom", "left"), [(730, 350), (790, 400), (1131, 400), (-471, -500)])
def test_ink_that_would_be_in_another_column_is_brought_in(fix_all, bottom, left):
    """Yusei Magic's “ is drawn over an em too high."""
    quote = Glyph(ord("“"), 400, (50, bottom, 350, bottom + 100))
    fix_all(font := font_with(quote=quote), "--language", "ja")
    assert Reader(font).column("“") == [(left, 50, left + 100, 350)]


@pytest.mark.parametrize(("ink", "gap"), [((0, 824), 0), ((4, 820), 8), ((5, 819), 186)])
def test_dash_that_joined_its_twin_still_joins(turn, findings, ink, gap):
    glyphs = cjk_letters(width=824, box=(20, -70, 800, 830))
    turn(font := make_font(glyphs=glyphs | {"dash": Glyph(ord("―"), 824, bar(*ink))}))
    first, second = Reader(font).column("――")
    assert second[1] - first[3] == gap
    assert not findings(font)


def test_rebasing_does_not_part_a_joined_dash(turn):
    glyphs = cjk_letters(width=824, box=(20, -70, 800, 830))
    font = make_font(glyphs=glyphs | {"dash": Glyph(ord("―"), 824, bar(0, 824))}, typo=(700, -124))
    turn(font, "--em-box", "880,-120", "--rebase")
    assert Reader(font).length("――") == 2 * 824


@pytest.mark.parametrize(("character", "cells"), [("⸺", 2), ("⸻", 3)])
@pytest.mark.parametrize("width", [1000, 800], ids=["square letters", "narrow letters"])
def test_long_dash_takes_whole_cells(turn, findings, character, cells, width):
    glyphs = cjk_letters(width=width, box=(50, -70, width - 50, 830))
    glyphs["dash"] = Glyph(ord(character), cells * width, bar(50, cells * width - 50))
    font = make_font(glyphs=glyphs)
    assert findings(font)["vertical-forms"]["characters"] == character
    turn(font)
    margin = 50 + cells * (1000 - width) // 2
    assert Reader(font).column(character) == [(-30, margin, 30, cells * 1000 - margin)]
    assert Reader(font).length(character) == cells * 1000


def oblique(angle, slant=SLANT):
    glyphs = cjk_letters(width=800, box=(50, -70, 750, 830))
    glyphs["bracket"] = Glyph(ord("［"), 800, draw=leaning(500, -100, 700, 900, slant))
    glyphs["equal"] = Glyph(ord("＝"), 800, draw=leaning(100, 200, 700, 400, slant))
    return resave(
        make_font(glyphs=glyphs), lambda font: setattr(font["post"], "italicAngle", angle)
    )


def test_slant_is_taken_out_and_the_bracket_fits_the_column(turn):
    turn(font := oblique(-8))
    reader = Reader(font)
    assert reader.column("［")[0] == pytest.approx((-400, 600, 400, 800), abs=1)
    assert reader.column("＝")[0] == pytest.approx((-100, 200, 100, 800), abs=1)


def test_italic_angle_of_upright_signs_is_not_believed(turn):
    turn(font := oblique(-8, slant=0))
    assert Reader(font).column("［") == [(-400, 600, 400, 800)]


@pytest.mark.parametrize(("width", "span"), [(949, 949), (950, 1000)])
def test_only_narrow_letters_get_fitted_brackets(turn, width, span):
    glyphs = cjk_letters(width=width, box=(50, -70, 900, 830))
    turn(font := make_font(glyphs=glyphs | {"it": Glyph(ord("［"), width, (600, -120, 800, 880))}))
    assert Reader(font).ink("［").width == pytest.approx(span / 1000, abs=0.0011)


@pytest.mark.parametrize(
    ("box", "fitted"),
    [
        pytest.param((50, 600, 250, 950), (-240, 50, 110, 250), id="high"),
        pytest.param((50, -190, 250, 160), (-240, 50, 110, 250), id="low"),
        pytest.param((50, 180, 150, 430), (-200, 50, 50, 150), id="near the letters' edge"),
    ],
)
def test_closing_corner_bracket_hangs_on_the_left_of_narrow_letters(turn, box, fitted):
    glyphs = cjk_letters(width=520, box=(20, -70, 500, 830))
    turn(font := make_font(glyphs=glyphs | {"it": Glyph(ord("』"), 300, box)}))
    assert Reader(font).column("』") == [fitted]


def test_bracket_that_cannot_be_fitted_is_named(vmetrics):
    glyphs = cjk_letters(width=200, box=(20, -70, 180, 830))
    font = make_font(glyphs=glyphs | {"it": Glyph(ord("（"), 500, (50, -70, 450, 830))})
    run = vmetrics("fix", font, "--vertical-forms", "--in-place", status=2)
    assert "no right form can be made for （" in run.err


def test_slanting_font_matrix_is_allowed_for(turn):
    def slant(font):
        font["CFF "].cff[0].FontMatrix = [0.001, 0, 0.0002, 0.001, 0, 0]

    turn(path := resave(font_with(path="font.otf"), slant))
    face, order = freetype.Face(str(path)), TTFont(path).getGlyphOrder()
    face.set_pixel_sizes(1000, 1000)

    def drawn(name):
        face.load_glyph(order.index(name), freetype.FT_LOAD_NO_HINTING)
        box = face.glyph.outline.get_bbox()
        return [edge / 64 for edge in (box.xMin, box.yMin, box.xMax, box.yMax)]

    assert drawn("uni3002.vform")[2] == pytest.approx(1000 - drawn("stop")[0], abs=2)
    _, bottom, _, top = drawn("uniFF08.vform")
    assert top - bottom == pytest.approx(300, abs=2)


def test_forms_in_a_second_run_turn_about_the_stored_cell(vmetrics, turn):
    box = (50, -110, 950, 790)
    once, twice = (font_with(path=name, **cjk_letters(box=box)) for name in ("a.ttf", "b.ttf"))
    reset = "--reset", "--em-box", "840,-160", "--in-place"
    vmetrics("fix", once, *reset, "--vertical-forms")
    vmetrics("fix", twice, *reset)
    turn(twice)
    assert Reader(twice).boxes() == Reader(once).boxes() != RIGHT_BOXES


def test_cell_that_does_not_hold_the_letters_is_not_turned_about(turn):
    turn(font := font_with(**cjk_letters(box=(50, -70, 950, 830), origin=1050)))
    left, _, right, _ = Reader(font).column("（")[0]
    assert (left, right) == (-450, 450)


@pytest.mark.parametrize(
    ("rules", "wrong"),
    [
        pytest.param("sub [paren close] by paren_v;", "）", id="its partner's"),
        pytest.param("sub paren by close_v; sub close by paren_v;", "（）", id="swapped"),
        pytest.param("sub paren by paren_v; sub [close end] by end_v;", "）", id="another kind's"),
        pytest.param(
            "sub paren by paren_v; sub close by end_v; sub end by close_v;",
            "」）",
            id="two kinds swapped",
        ),
        pytest.param("sub paren by paren_v; sub close by end_v;", "", id="a fit by chance"),
        pytest.param(
            "sub [paren small] by paren_v; sub close by close_v;", "", id="another size's"
        ),
    ],
)
def test_form_of_another_bracket_is_replaced(turn, findings, rules, wrong):
    glyphs = cjk_letters() | {
        "paren": Glyph(ord("（"), box=TALL),
        "close": Glyph(ord("）"), box=(50, -70, 350, 830)),
        "small": Glyph(ord("﹙"), box=(700, 100, 900, 660)),
        "end": Glyph(ord("」"), box=(50, -70, 350, 560)),
        "paren_v": Glyph(box=WIDE),
        "close_v": Glyph(box=(50, 530, 950, 830)),
        "end_v": Glyph(box=(50, 530, 680, 830)),
        "other_v": Glyph(box=(50, 530, 680, 830)),
    }
    rules += "" if "end]" in rules or "sub end" in rules else "sub end by other_v;"
    font = make_font(glyphs=glyphs, features=feature("vert", rules))
    message = findings(font).get("vertical-forms", {}).get("message", "")
    assert message.partition("turn into other characters: ")[2] == wrong
    turn(font)
    if wrong:
        assert Reader(font).column("（）") == [(-450, 650, 450, 950), (-450, 1050, 450, 1350)]


@pytest.mark.parametrize("names", [True, False], ids=["named", "nameless"])
def test_overrides_can_name_a_new_form(vmetrics, turn, kind, names):
    def font(name):
        path = font_with(path=f"{name}.{kind}")
        if not names:
            resave(path, lambda ttfont: setattr(ttfont["post"], "formatType", 3))
        return path

    turn(first := font("first"))
    code = vmetrics("show", first, "--text", "ー", "--format", "fea").out
    name = next(line.split()[1] for line in reversed(code.splitlines()) if "VertAdvanceY" in line)
    Path("o.fea").write_text(
        f"table vmtx {{ VertAdvanceY {name} 900; VertOriginY {name} 830; }} vmtx;"
    )
    report = turn(second := font("second"), "--overrides", "o.fea")
    assert Reader(second).column("ー一")[0] == (-60, 50, 60, 850)
    assert Reader(second).length("ー") == 900
    assert report["advances_from"]["overrides"] == 1


def test_overrides_name_a_new_form_in_a_build(compiled):
    if compiled.way == "plugin":
        pytest.skip("the filter makes no forms")
    Path("o.fea").write_text("table vmtx { VertAdvanceY uniFF08.vform 900; } vmtx;")
    glyphs = cjk_letters() | {"paren": Glyph(ord("（"), box=TALL)}
    font = compiled(glyphs, options={"vertical_forms": True, "overrides": "o.fea"})
    assert harfbuzz(font)["uniFF08.vform"] == (900, 880)


@pytest.mark.parametrize("flags", [["--vertical-forms"], []])
def test_name_of_a_form_that_is_not_made_is_an_error(vmetrics, flags):
    Path("o.fea").write_text("table vmtx { VertAdvanceY uni301C.vform 900; } vmtx;")
    run = vmetrics("fix", font_with(), *flags, "--overrides", "o.fea", "--dry-run", status=2)
    assert "has no glyph 'uni301C.vform'" in run.err


@pytest.mark.parametrize("has_forms", [True, False])
def test_font_of_another_script_follows_the_forms_that_it_has(turn, has_forms):
    glyphs = {"mongolian": Glyph(0x1820, 700, height=1500, origin=1200), "form": Glyph(box=WIDE)}
    glyphs |= {"paren": Glyph(ord("（"), box=TALL), "angle": Glyph(ord("〈"), box=TALL)}
    features = feature("vert", "sub paren by form;") if has_forms else ""
    report = turn(font := make_font(glyphs=glyphs, features=features, typo=(1457, -293)))
    assert report["made_forms"] == ("〈" if has_forms else "")
    assert Reader(font).column("〈") == Reader(font).column("（")
