"""A made form is placed by the letters' ink, at each master and on a pixel font's grid."""

import math

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, make_font
from support.forms import Reader, feature, font_with, polygon
from support.placement import out_of_place
from support.sources import make_designspace, make_ufo
from support.writing import assert_same_text, built, compiled


def test_marks_stand_beside_small_letters(fix_all, kind):
    glyphs = cjk_letters(box=(250, 130, 750, 630)) | {
        "open": Glyph(ord("「"), 300, (95, 490, 255, 805)),
        "close": Glyph(ord("」"), 300, (45, 670, 205, 990)),
        "paren": Glyph(ord("（"), 600, (380, 200, 525, 770)),
        "stop": Glyph(ord("。"), 600, (70, 260, 210, 400)),
        "comma": Glyph(ord("，"), 600, (260, 220, 340, 370)),
    }
    fix_all(font := make_font(f"font.{kind}", glyphs), "--language", "ko")
    assert Reader(font).boxes("「」（。，") == {
        "「": (-65, 95, 250, 255),
        "」": (-250, 45, 70, 205),
        "（": (-285, 380, 285, 525),
        "。": (110, 250, 250, 390),
        "，": (140, 245, 220, 395),
    }


@pytest.mark.parametrize(("left", "right"), [(9, 450), (10, 490), (140, 360), (141, 450)])
def test_stop_ends_near_the_letters_right_edge(turn, left, right):
    turn(font := font_with(stop=Glyph(ord("。"), box=(left, -70, left + 250, 180))))
    assert Reader(font).boxes("。")["。"][2] == right


def test_comma_follows_a_stop_that_has_a_short_cell(turn):
    glyphs = {"comma": Glyph(ord("，"), box=(50, -100, 200, 150))}
    glyphs["stop_v"] = Glyph(box=(700, 580, 950, 830), height=350)
    turn(font := font_with(feature("vert", "sub stop by stop_v;"), **glyphs))
    assert Reader(font).column("，") == [(250, 50, 400, 300)]


def test_proportional_form_keeps_its_bearings_beside_a_short_cell(turn):
    glyphs = cjk_letters("あ", box=(50, 120, 750, 840), width=800, height=800, origin=880)
    turn(font := make_font(glyphs=glyphs | {"wave": Glyph(ord("〜"), 694, (25, 280, 669, 480))}))
    assert Reader(font).column("〜") == [(-100, 25, 100, 669)]
    assert Reader(font).length("〜") == 694


def test_ink_beyond_its_width_comes_into_its_cell(fix_all):
    font = font_with(quote=Glyph(ord("”"), 320, (280, 500, 535, 800)))
    fix_all(font, "--language", "ja")
    assert Reader(font).column("”") == [(120, 32, 420, 287)]
    assert Reader(font).length("”") == 320


@pytest.mark.parametrize("width", [300, 540, 740])
def test_ellipsis_turns_at_any_width(fix_all, width):
    fix_all(font := font_with(dots=Glyph(ord("…"), width, (30, 0, width - 30, 80))))
    assert Reader(font).column("…") == [(-40, 30, 40, width - 30)]


def test_bracket_that_is_taller_than_the_column_is_squeezed(turn):
    turn(font := font_with(paren=Glyph(ord("（"), box=(650, -400, 950, 1000))))
    assert Reader(font).column("（") == [(-550, 650, 550, 950)]


def master(width=1000, slant=0):
    def drawn(left, bottom, right, top):
        corners = (left, bottom), (right, bottom), (right, top), (left, top)
        return polygon(*((x * width / 1000 + (y - 380) * slant, y) for x, y in corners))

    boxes = {"「": (650, 200, 950, 830), "（": (650, -90, 950, 850), "。": (50, -70, 300, 180)}
    glyphs = cjk_letters(width=width, draw=drawn(50, -70, 950, 830))
    return glyphs | {
        f"uni{ord(mark):04X}": Glyph(ord(mark), width, draw=drawn(*box))
        for mark, box in boxes.items()
    }


NARROW = {"glyphs": master(width=600)}
SLANTED = {"glyphs": master(slant=math.tan(math.radians(12))), "italicAngle": -12}


@pytest.mark.parametrize("second", [NARROW, SLANTED], ids=["narrow", "slanted"])
def test_each_master_gets_the_forms_that_it_would_get_alone(vmetrics, variable, second):
    font = variable(make_designspace({"glyphs": master()}, second), "--vertical-forms")
    for weight, arguments in ((100, {"glyphs": master()}), (900, second)):
        alone = built(vmetrics, make_ufo("Alone.ufo", **arguments), "--vertical-forms")
        ours, expected = Reader(font, wght=weight), Reader(alone)
        for mark in "「（。":
            assert ours.ink(mark)[1:6] == pytest.approx(expected.ink(mark)[1:6], abs=0.003), mark
    assert not out_of_place(Reader(font, wght=500))
    bracket = Reader(font, wght=900).ink("（")
    assert bracket.width <= second["glyphs"]["uni4E00"].width / 1000 + 0.002
    assert bracket.height <= 0.303  # so it is level


@pytest.mark.parametrize("second", [NARROW, SLANTED], ids=["narrow", "slanted"])
def test_add_forms_draws_each_master_as_build_does(vmetrics, second):
    source = make_designspace({"glyphs": master()}, second)
    expected = built(vmetrics, source, "--vertical-forms")
    vmetrics("add-forms", source, "--in-place")
    assert_same_text(compiled(vmetrics, source), expected, "「（。", weights=(100, 500, 900))


@pytest.mark.parametrize(("letter_left", "is_on_grid"), [(100, True), (110, False)])
def test_forms_of_a_pixel_font_stay_on_its_grid(fix_all, letter_left, is_on_grid):
    boxes = {
        "「": (600, 200, 900, 800),
        "（": (600, -100, 800, 800),
        "ー": (100, 300, 900, 400),
        "。": (100, -100, 400, 200),
        "，": (100, -100, 300, 100),
        "っ": (200, 0, 700, 500),
    }
    glyphs = cjk_letters(box=(letter_left, -100, 900, 800))
    glyphs |= {f"mark{ord(mark)}": Glyph(ord(mark), box=box) for mark, box in boxes.items()}
    fix_all(font := make_font(glyphs=glyphs))
    outlines = TTFont(font)["glyf"]
    made = [outlines[name] for name in Reader(font).names("".join(boxes))]
    coordinates = [value for glyph in made for point in glyph.coordinates for value in point]
    assert all(value % 100 == 0 for value in coordinates) == is_on_grid
    assert not Reader(font).wrong() and not out_of_place(Reader(font))


def test_rare_marks_that_a_move_can_make(fix_all):
    glyphs = {
        "dakuten": Glyph(ord("゛"), box=(50, 600, 300, 830)),
        "comma": Glyph(ord("﹐"), box=(420, -100, 580, 150)),
        "ko": Glyph(0x1B132, box=(200, -20, 800, 480)),
        "archaic": Glyph(0x1B168, box=(200, -20, 800, 480)),
    }
    fix_all(font := font_with(**glyphs))
    reader = Reader(font)
    assert reader.boxes("゛﹐") == {"゛": (200, 720, 450, 950), "﹐": (245, 50, 405, 300)}
    assert reader.column("\U0001b132") == reader.column("\U0001b168") == reader.column("っ")
    assert reader.names("\U0001b132") == ["u1B132.vform"]
