"""The shape, the place and the cell of a form that is made."""

import pytest
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.fonts import Glyph, arch, cjk_letters, make_font, resave
from support.forms import RIGHT_BOXES, TEXT, Reader, font_with, glyphs_with
from support.judges import free_type, harfbuzz


@pytest.mark.parametrize("vertical", [True, False], ids=["with vmtx", "without vmtx"])
def test_font_without_forms_gets_them(turn, findings, kind, vertical):
    font = font_with(path=f"font.{kind}", vertical=vertical)
    report = turn(font)
    assert (report["made_forms"], report["linked_forms"]) == (TEXT, "")
    assert report["glyph_count"] == sum(report["advances_from"].values()) == 19 + len(TEXT)
    assert "vertical-forms" in [finding["code"] for finding in report["repaired"]]
    assert Reader(font).boxes() == RIGHT_BOXES
    assert harfbuzz(font) == free_type(font)
    assert set(harfbuzz(font).values()) == {(1000, 880)}
    assert not findings(font)


def test_plain_fix_makes_no_forms(vmetrics):
    vmetrics("fix", font := font_with(vertical=False), "--in-place")
    assert "GSUB" not in TTFont(font)


def test_summary_lists_the_forms_and_asks_for_a_look_at_the_long_vowel_mark(vmetrics):
    font = font_with(**{"paren.vert": Glyph(box=(50, -70, 950, 230))})
    run = vmetrics("fix", font, "--vertical-forms", "--in-place")
    assert "vertical forms for （\n" in run.out
    assert "vertical forms for 「ー。：っ\n" in run.out
    assert "a designer should check it" in run.err


def test_contours_keep_their_direction(turn, kind):
    turn(font := font_with(path=f"font.{kind}"))
    reader = Reader(font)
    for character in TEXT:
        assert reader.ink(character).area == pytest.approx(reader.ink(character, "ltr").area)


def test_long_vowel_mark_is_mirrored_and_a_dash_is_not(turn, kind):
    dash = Glyph(ord("―"), draw=glyphs_with()["long"].draw)
    turn(font := font_with(path=f"font.{kind}", dash=dash))
    reader, drawn = Reader(font), {}
    for character in "ー―":
        reader.font.draw_glyph_with_pen(reader.ink(character).glyph, pen := RecordingPen())
        drawn[character] = {point for _, points in pen.value for point in points}
    assert drawn["ー"] == {(560, 780), (560, -20), (500, -20), (440, 780)}
    assert drawn["―"] == {(440, 780), (440, -20), (500, -20), (560, 780)}


@pytest.mark.parametrize("character", "―〜")
def test_curves_are_kept(turn, findings, character):
    font = font_with(path="font.otf", wave=Glyph(ord(character), draw=arch))
    turn(font, "--horizontal")
    flat, form = (Reader(font).ink(character, way) for way in ("ltr", "ttb"))
    assert (form.width, form.height, form.area) == pytest.approx(
        (flat.height, flat.width, flat.area)
    )
    assert not findings(font)


@pytest.mark.parametrize(
    ("width", "advance"), [(500, 500), (940, 940), (960, 1000), (1040, 1000), (1060, 1060)]
)
def test_turned_form_of_a_proportional_glyph_has_its_width_as_the_advance(
    turn, kind, width, advance
):
    font = font_with(path=f"font.{kind}", paren=Glyph(ord("（"), width, (100, -70, 400, 830)))
    turn(font)
    top = 100 + (advance - width) // 2
    assert Reader(font).boxes("（")["（"] == (-450, top, 450, top + 300)
    assert harfbuzz(font)["uniFF08.vform"] == (advance, advance - 120)
    assert TTFont(font)["hmtx"]["uniFF08.vform"][0] == 1000


@pytest.mark.parametrize(
    ("character", "width", "box", "right"),
    [
        pytest.param("。", 1000, (375, 255, 625, 505), None, id="a centred stop"),
        pytest.param("。", 1000, (285, -70, 535, 180), None, id="a low stop near the middle"),
        pytest.param("。", 1000, (265, -70, 515, 180), (200, 50, 450, 300), id="further left"),
        pytest.param("．", 500, (200, -20, 300, 80), (350, 100, 450, 200), id="low and narrow"),
        pytest.param("。", 740, (320, -20, 420, 80), (350, 100, 450, 200), id="just narrow"),
        pytest.param("。", 760, (330, -20, 430, 80), None, id="not narrow"),
        pytest.param("．", 500, (200, 240, 300, 340), None, id="narrow, and near the middle"),
        pytest.param("．", 500, (200, 220, 300, 320), (350, 50, 450, 150), id="narrow, and lower"),
        pytest.param("，", 1000, (100, -200, 250, 100), (250, 40, 400, 340), id="a long tail"),
        pytest.param("！", 1000, (310, 0, 410, 800), None, id="a mark near the middle"),
        pytest.param("！", 1000, (290, 0, 390, 800), (110, 80, 210, 880), id="a mark on the left"),
        pytest.param("？", 1000, (160, 0, 660, 800), None, id="a wide mark near the middle"),
        pytest.param("？", 1000, (140, 0, 640, 800), (-140, 80, 360, 880), id="one on the left"),
        pytest.param("！", 300, (100, 0, 200, 800), None, id="a narrow mark"),
        pytest.param("ァ", 1000, (100, 0, 940, 840), (-340, 0, 500, 840), id="a large small kana"),
        pytest.param("ァ", 1000, (100, 0, 960, 840), None, id="one that has no room"),
        pytest.param("ァ", 700, (50, 0, 650, 500), (-190, 270, 410, 770), id="a narrow one"),
        pytest.param("…", 760, (80, 330, 680, 430), (-50, 80, 50, 680), id="a wide ellipsis"),
        pytest.param("…", 740, (70, 330, 670, 430), None, id="a Latin ellipsis"),
        pytest.param("〜", 1000, (400, -20, 600, 780), None, id="a dash that is drawn vertical"),
        pytest.param("“", 1000, (600, 500, 900, 800), None, id="a quotation mark"),
    ],
)
def test_which_glyphs_move_and_where_to(turn, character, width, box, right):
    report = turn(font := font_with(stop=None, colon=None, sign=Glyph(ord(character), width, box)))
    assert (character in report["made_forms"]) == bool(right)
    if right:
        assert Reader(font).boxes(character)[character] == right
    else:
        assert Reader(font).names(character) == ["sign"]


def test_forms_follow_narrow_letters(turn):
    glyphs = cjk_letters(width=800, box=(50, -70, 750, 830))
    glyphs |= {"paren": Glyph(ord("（"), 800, (500, -20, 750, 780))}
    glyphs |= {"colon": Glyph(ord("："), 800, (150, 0, 250, 500))}
    turn(font := make_font(glyphs=glyphs))
    assert Reader(font).boxes("（：") == {"（": (-400, 600, 400, 850), "：": (150, 380, 250, 880)}
    assert TTFont(font)["hmtx"]["uniFF08.vform"][0] == 800
    assert harfbuzz(font)["uniFF08.vform"] == (1000, 880)


def test_forms_get_the_cell_that_the_designer_gave_the_letters(turn):
    glyphs = glyphs_with(**cjk_letters(height=1200, origin=990))
    glyphs["paren"] = Glyph(ord("（"), 500, (100, -70, 400, 830))
    turn(font := make_font(glyphs=glyphs))
    assert harfbuzz(font)["uni3002.vform"] == (1200, 990)
    assert harfbuzz(font)["uniFF08.vform"] == (500, 290)
    assert Reader(font).column("（") == [(-460, 100, 440, 400)]


def test_composites_become_plain_outlines(turn):
    def mirrored(pen):
        pen.addComponent("paren", (-1, 0, 0, 1, 1000, 0))

    def doubled(pen):
        pen.addComponent("close", (1, 0, 0, 1, 0, 0))
        pen.addComponent("paren", (0.5, 0, 0, 0.5, 50, 200))

    font = font_with(close=Glyph(ord("）"), draw=mirrored), double=Glyph(ord("》"), draw=doubled))
    turn(font)
    reader, glyf = Reader(font), TTFont(font)["glyf"]
    assert reader.boxes("）》") == {"）": (-450, 50, 450, 350), "》": (-450, 50, 450, 525)}
    assert reader.ink("》").area == pytest.approx(1.25 * reader.ink("（").area)
    assert [glyf[f"uni{code}.vform"].numberOfContours for code in ("FF09", "300B")] == [1, 2]


def test_outline_is_taken_where_its_side_bearing_puts_it(turn):
    font = resave(font_with(), lambda ttfont: ttfont["hmtx"].metrics.update(paren=(1000, 600)))
    turn(font)
    assert Reader(font).boxes("（")["（"] == (-450, 600, 450, 900)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(
        st.sampled_from("「』（》ー〜、。，：？っァ…＝｜〝"),
        st.tuples(
            *(
                st.integers(*limits)
                for limits in [(200, 1200), (0, 700), (-200, 600), (20, 900), (20, 900)]
            )
        ),
        min_size=1,
    ),
    st.sampled_from(["ttf", "otf"]),
)
def test_any_punctuation_ends_right_and_stays_so(turn, findings, shapes, kind):
    glyphs = cjk_letters() | {
        f"sign{ord(character)}": Glyph(ord(character), width, (x, y, x + across, y + up))
        for character, (width, x, y, across, up) in shapes.items()
    }
    report = turn(font := make_font(f"font.{kind}", glyphs))
    reader = Reader(font)
    assert not reader.wrong()
    assert "vertical-forms" not in findings(font)
    for character in report["made_forms"]:
        assert reader.ink(character).area == pytest.approx(reader.ink(character, "ltr").area)
