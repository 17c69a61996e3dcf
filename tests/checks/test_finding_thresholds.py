"""Fonts on each side of the findings' thresholds and guards."""

import pytest
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.sources import VHEA_KEYS, fontmake, make_designspace

INK = (50, -70, 950, 830)
LETTERS = cjk_letters(box=INK)
LOOSE = (940, -180)  # sTypo lines around the em-box 880/-120


def both_sides(name, quiet, reported):
    return pytest.mark.parametrize((name, "is_reported"), [(quiet, False), (reported, True)])


@both_sides("top", 800, 799)
def test_zero_bearing_of_ink_that_fills_its_cell(findings, top, is_reported):
    font = make_font(glyphs=LETTERS | {"a": Glyph(0x61, box=(100, 0, 900, top), origin=top)})
    assert ("zero-bearing" in findings(font)) == is_reported


@both_sides("ascender", 550, 551)
def test_lopsided_column(findings, ascender, is_reported):
    font = make_font(glyphs=LETTERS)
    set_fields(font, "vhea", vertTypoAscender=ascender, vertTypoDescender=-450)
    assert ("odd-header" in findings(font)) == is_reported


@both_sides("angle", -0.9, -1.1)
def test_caret_against_the_italic_angle(findings, angle, is_reported):
    font = set_fields(make_font(), "post", italicAngle=angle)
    assert ("odd-hhea" in findings(font)) == is_reported


@both_sides("origin", 890, 891)
def test_cells_against_base(findings, origin, is_reported):
    base = (
        "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList hani ideo -120; } BASE;"
    )
    font = make_font(glyphs=cjk_letters(box=INK, origin=origin), features=base)
    assert ("base-mismatch" in findings(font)) == is_reported


@both_sides("span", 1020, 1021)
def test_letters_on_a_loose_fallback(findings, span, is_reported):
    font = make_font(glyphs=cjk_letters(box=INK, height=span, origin=890), typo=(890, 890 - span))
    finding = findings(font).get("off-em-box")
    assert bool(finding) == is_reported
    assert not finding or finding["effect"] == "They are spaced too loosely."


@both_sides("others", 9, 8)
def test_origin_that_is_the_fallback_by_chance(findings, others, is_reported):
    own = {f"g{n}": Glyph(origin=850 + n) for n in range(others)}
    font = make_font(glyphs=LETTERS | own | {"a": Glyph(0x61, origin=940)}, typo=LOOSE)
    assert ("off-em-box" in findings(font)) == is_reported


@both_sides("cell", (940, 850), (1000, 880))
def test_fallback_beside_letters_with_a_cell_of_their_own(findings, cell, is_reported):
    glyphs = cjk_letters(box=INK, height=cell[0], origin=cell[1])
    font = make_font(glyphs=glyphs | {"a": Glyph(0x61, height=1120, origin=940)}, typo=LOOSE)
    assert ("off-em-box" in findings(font)) == is_reported


@both_sides("centre", -20, -19)
def test_underscore_at_the_edge_of_the_usual_cell(findings, centre, is_reported):
    line = Glyph(ord("_"), box=(0, centre - 20, 1000, centre + 20), origin=1100)
    assert ("outside-cell" in findings(make_font(glyphs=LETTERS | {"line": line}))) == is_reported


@both_sides("box", None, INK)
def test_bearing_contradicts_vorg_only_if_there_is_ink(findings, box, is_reported):
    def set_bearing(font):
        font["vmtx"]["it"] = (1000, 7)

    font = resave(make_font("font.otf", LETTERS | {"it": Glyph(0x61, box=box)}), set_bearing)
    assert ("bad-vorg" in findings(font)) == is_reported


@pytest.mark.parametrize(
    ("character", "limit"), [("。", 400), ("？", 400), ("：", 400), ("！", 350)]
)
@both_sides("further", 0, 1)
def test_punctuation_left_of_the_centre(findings, character, limit, further, is_reported):
    centre = limit - further
    glyph = Glyph(ord(character), box=(centre - 100, 280, centre + 100, 480))
    assert ("vertical-forms" in findings(make_font(glyphs=LETTERS | {"it": glyph}))) == is_reported


@both_sides("advance", 1003, 1002)
def test_advance_near_the_usual_one(findings, advance, is_reported):
    font = make_font(glyphs=LETTERS | {"a": Glyph(0x61, height=advance)})
    assert ("stray-advance" in findings(font)) == is_reported


@both_sides("count", 4, 5)
def test_a_tenth_of_the_letters_may_stick_out(findings, count, is_reported):
    tall = cjk_letters("亀", count, box=(50, -70, 950, 1000))
    font = make_font(glyphs=cjk_letters(count=40 - count, box=INK) | tall)
    assert ("overlap" in findings(font)) == is_reported


def test_reset_is_not_offered_where_it_would_not_help(findings):
    # Nine letters are too few to choose an em-box by, so the declared one stays.
    font = make_font(glyphs=cjk_letters(count=9, box=(50, -200, 950, 960)))
    finding = findings(font)["overlap"]
    assert finding["command"] is None
    assert "taller em-box" in finding["advice"]


@pytest.mark.parametrize(
    ("code", "master"),
    [
        ("overlap", lambda shift: cjk_letters(box=INK, height=1000, origin=700 + shift)),
        (
            "outside-cell",
            lambda shift: (
                cjk_letters(box=INK, height=1000)
                | {"a": Glyph(0x61, height=1000, origin=200 + shift)}
            ),
        ),
    ],
)
@pytest.mark.parametrize("shift", [0, 10])
def test_no_command_replaces_values_that_vary(findings, code, master, shift):
    masters = ({"glyphs": master(offset), **VHEA_KEYS} for offset in (0, shift))
    fontmake(make_designspace(*masters), "-o", "variable", "--output-path", "vf")
    finding = findings("vf")[code]
    assert (
        (finding["command"] is None) == ("Correct the masters" in finding["advice"]) == bool(shift)
    )


@pytest.mark.parametrize(
    ("name", "height", "is_reported"),
    [("a", 1000, True), ("a", 900, False), (".notdef", 1000, False)],
)
def test_zero_bearing_only_of_a_glyph_in_the_usual_cell(findings, name, height, is_reported):
    lifted = Glyph(box=(100, 0, 900, 500), origin=500, height=height)
    assert ("zero-bearing" in findings(make_font(glyphs=LETTERS | {name: lifted}))) == is_reported


def test_empty_glyph_with_a_whole_cell_is_not_cramped(findings):
    space = {"space": Glyph(0x3000, box=None, origin=1200)}
    font = make_font(glyphs=cjk_letters(box=INK, height=500, origin=440) | space)
    assert "space" not in [glyph["name"] for glyph in findings(font)["overlap"]["glyphs"]]
