"""A form that points the right way, but that leaves its cell or its column."""

import shutil
from pathlib import Path

import pytest
from fontTools.ttLib import TTCollection, TTFont
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.fonts import Glyph, cjk_letters, make_font
from support.forms import TALL, UPPER_RIGHT, WIDE, Reader, feature
from support.judges import free_type
from support.placement import out_of_place
from support.sources import make_designspace, make_ufo

LETTERS = cjk_letters(box=(50, -70, 950, 830))
HORIZONTAL = {
    "paren": Glyph(ord("（"), box=TALL),
    "corner": Glyph(ord("「"), box=(650, 200, 950, 830)),
    "stop": Glyph(ord("。"), box=(50, -70, 300, 180)),
    "long": Glyph(ord("ー"), box=(100, 340, 900, 420)),
}
FORMS = {
    "paren_v": Glyph(box=WIDE),
    "corner_v": Glyph(box=(320, -70, 950, 230)),
    "stop_v": Glyph(box=UPPER_RIGHT),
    "long_v": Glyph(box=(460, -20, 540, 780)),
}
VERT = feature("vert", "".join(f"sub {name} by {name}_v;" for name in HORIZONTAL))
IN_NEXT_COLUMN = Glyph(box=(-350, -70, 480, 230))
ON_NEXT_LETTER = Glyph(box=(320, -60, 950, 340), height=460)


def designed(path="font.ttf", features="", **changes):
    return make_font(path, LETTERS | HORIZONTAL | FORMS | changes, features=VERT + features)


def glyph_count(font):
    return TTFont(font)["maxp"].numGlyphs


def test_bracket_in_the_next_column_is_reported_and_centred(vmetrics, turn, findings, kind):
    font = designed(f"font.{kind}", paren_v=IN_NEXT_COLUMN)
    finding = findings(font)["vertical-forms"]
    assert finding["message"] == "These characters leave their cell or their column: （"
    assert [glyph["name"] for glyph in finding["glyphs"]] == ["paren_v"]
    assert "moved     the misplaced forms of （" in (
        vmetrics("fix", font, "--vertical-forms", "--dry-run").out
    )
    report = turn(font)
    assert (report["moved_forms"], report["made_forms"], report["linked_forms"]) == ("（", "", "")
    assert Reader(font).column("（") == [(-415, 650, 415, 950)]
    assert not findings(font)


def test_a_plain_fix_moves_nothing(vmetrics):
    vmetrics("fix", font := designed(paren_v=IN_NEXT_COLUMN), "-o", "out.ttf")
    assert Reader("out.ttf").column("（") == Reader(font).column("（")


def test_form_is_moved_by_its_cell_if_that_is_enough(turn, findings, kind):
    font = designed(f"font.{kind}", corner_v=ON_NEXT_LETTER)
    count, gsub = glyph_count(font), TTFont(font).reader["GSUB"]
    assert turn(font)["moved_forms"] == "「"
    assert Reader(font).column("「一") == [(-180, 30, 450, 430), (-450, 510, 450, 1410)]
    assert free_type(font)["corner_v"] == (460, 370)
    assert (glyph_count(font), TTFont(font).reader["GSUB"]) == (count, gsub)
    assert not findings(font)


def test_stop_beyond_the_column_ends_at_the_letters_edge(turn):
    turn(font := designed(stop_v=Glyph(box=(990, 580, 1240, 830), height=330)))
    assert Reader(font).column("。") == [(200, 50, 450, 300)]
    assert Reader(font).length("。") == 330


def test_cell_grows_for_ink_that_is_too_long(turn):
    turn(font := designed(stop_v=Glyph(box=UPPER_RIGHT, height=100)))
    assert Reader(font).column("。") == [(200, 40, 450, 290)]
    assert Reader(font).length("。") == 330


def test_grown_cell_keeps_the_grid_if_it_nearly_does(turn, findings):
    turn(font := designed(long_v=Glyph(box=(460, -80, 540, 838), height=300)))
    assert Reader(font).length("ー") == 1000
    assert not findings(font)


def test_presentation_form_gets_the_cell_of_its_copy(turn):
    turn(font := designed(corner_v=Glyph(ord("﹁"), box=(740, -60, 1270, 340), height=460)))
    assert out_of_place(Reader(font), "「﹁") == {"﹁": "column"}
    assert Reader(font).ink("﹁").top == Reader(font).ink("「").top


@pytest.mark.parametrize("beyond", [100, 101])
@pytest.mark.parametrize("side", ["left", "right", "top", "bottom"])
def test_near_miss_is_kept(turn, findings, side, beyond):
    boxes = {
        "left": (-beyond, 0, 800, 300),
        "right": (200, 0, 1000 + beyond, 300),
        "top": (50, 600, 950, 880 + beyond),
        "bottom": (50, -120 - beyond, 950, 200),
    }
    font = designed(paren_v=Glyph(box=boxes[side]))
    is_wrong = bool(out_of_place(Reader(font)))
    assert is_wrong == (beyond == 101)
    assert ("vertical-forms" in findings(font)) == is_wrong
    assert turn(font)["moved_forms"] == ("（" if is_wrong else "")
    assert not out_of_place(Reader(font))


@pytest.mark.parametrize(("overlap", "is_wrong"), [(250, False), (251, True)])
def test_line_that_joins_its_twin_may_overlap_it(findings, overlap, is_wrong):
    font = designed(long_v=Glyph(box=(460, -120 - overlap, 540, 880 + overlap)))
    assert ("vertical-forms" in findings(font)) == is_wrong


@pytest.mark.parametrize(("origin", "is_wrong"), [(500, False), (880, True)])
def test_form_with_almost_no_advance_is_judged_beside_its_letter(findings, origin, is_wrong):
    font = designed(stop_v=Glyph(box=UPPER_RIGHT, height=1, origin=origin))
    assert ("vertical-forms" in findings(font)) == is_wrong


@pytest.mark.parametrize(
    ("form", "value", "is_wrong"),
    [
        pytest.param(IN_NEXT_COLUMN, "<435 0 0 0>", False, id="GPOS puts it right"),
        pytest.param(Glyph(box=WIDE), "<-400 0 0 0>", True, id="GPOS moves it out"),
        pytest.param(Glyph(box=WIDE), "<0 0 0 -500>", True, id="GPOS shortens its cell"),
    ],
)
def test_gpos_counts(turn, findings, form, value, is_wrong):
    font = designed(features=feature("vert", f"pos paren_v {value};"), paren_v=form)
    assert bool(out_of_place(Reader(font))) == is_wrong
    assert ("vertical-forms" in findings(font)) == is_wrong
    turn(font)
    assert not out_of_place(Reader(font))


def test_presentation_form_that_only_harfbuzz_uses_is_moved_too(turn):
    form = Glyph(ord("﹁"), box=ON_NEXT_LETTER.box, height=460)
    turn(font := make_font(glyphs=LETTERS | {"corner": HORIZONTAL["corner"], "form": form}))
    assert Reader(font).names("「") == ["form"]
    assert not out_of_place(Reader(font))


def test_copy_keeps_the_designers_spacing_and_kerning(turn):
    features = feature("vpal", "pos paren_v <0 550 0 -550>;")
    features += feature("vkrn", "pos paren_v uni4E00 <0 0 0 -30>;")
    turn(font := designed(features=features, paren_v=IN_NEXT_COLUMN))
    assert Reader(font).column("（", vpal=True) == [(-415, 100, 415, 400)]
    assert Reader(font).length("（一", vkrn=True) == 1970


def test_each_face_of_a_collection_is_repaired(turn, kind):
    collection = TTCollection()
    font = designed(f"font.{kind}", paren_v=IN_NEXT_COLUMN, corner_v=ON_NEXT_LETTER)
    collection.fonts = [TTFont(font), TTFont(font)]
    collection.save("fonts.ttc")
    turn("fonts.ttc")
    assert not out_of_place(Reader("fonts.ttc", 0)) | out_of_place(Reader("fonts.ttc", 1))


@pytest.mark.parametrize(
    "form", [IN_NEXT_COLUMN, Glyph(box=(50, -400, 950, -100))], ids=["column", "cell"]
)
def test_form_that_is_misplaced_at_one_master(vmetrics, turn, findings, variable, form):
    light, bold = (
        LETTERS | HORIZONTAL | FORMS | {"paren_v": own} for own in (Glyph(box=WIDE), form)
    )
    font = variable(
        make_designspace({"glyphs": light, "features": VERT}, {"glyphs": bold, "features": VERT})
    )
    vmetrics("fix", font, "--in-place")
    assert out_of_place(Reader(font, wght=900))
    assert "column at some masters: （" in findings(font)["vertical-forms"]["message"]
    turn(font)
    assert Reader(font).column("（") == [(-450, 650, 450, 950)]
    assert not any(out_of_place(Reader(font, wght=weight)) for weight in (300, 500, 900))
    assert "vertical-forms" not in findings(font)


def test_form_in_a_source_stays_with_a_warning(vmetrics, findings):
    glyphs = LETTERS | HORIZONTAL | FORMS | {"paren_v": IN_NEXT_COLUMN}
    source = make_ufo(glyphs=glyphs, features=VERT)
    run = vmetrics("build", source, "-o", "ttf", "--output-path", "font.ttf", "--vertical-forms")
    assert "forms of （ leave their cell or their column, but stay" in run.err
    assert out_of_place(Reader("font.ttf")) == {"（": "column"}
    finding = findings(source)["vertical-forms"]
    assert finding["command"] is None
    assert "Move the forms of （ in the source" in finding["advice"]


@pytest.mark.parametrize("name", ["corner_v", "uniFF09.vform"])
def test_cell_from_the_overrides_stays(vmetrics, name):
    font = designed(close=Glyph(ord("）"), box=TALL))
    Path("mine.fea").write_text(f"table vmtx {{ VertOriginY {name} 1200; }} vmtx;")
    vmetrics("fix", font, "--vertical-forms", "--overrides", "mine.fea", "--in-place")
    assert free_type(font)[name] == (1000, 1200)


@pytest.mark.parametrize(("left", "is_kept"), [(-110, True), (-200, True), (-201, False)])
def test_question_and_exclamation_marks_are_decided_together(turn, left, is_kept):
    glyphs = {
        "question": Glyph(ord("？"), box=(300, 0, 700, 800)),
        "exclam": Glyph(ord("！"), box=(450, 0, 550, 800)),
        "question_v": Glyph(box=(300 + left, 10, 700 + left, 810)),
        "exclam_v": Glyph(box=(370, 10, 470, 810)),
    }
    rules = feature("vert", "sub question by question_v; sub exclam by exclam_v;")
    turn(font := designed(features=rules, **glyphs))
    expected = ["question_v", "exclam_v"] if is_kept else ["question", "exclam"]
    assert Reader(font).names("？！") == expected


@pytest.mark.parametrize(
    ("off_centre", "left"), [(-310, -70), (-101, -70), (-100, -170), (310, -70)]
)
def test_unlinked_ellipsis_is_centred(turn, off_centre, left):
    form = Glyph(box=(430 + off_centre, 0, 570 + off_centre, 760))
    turn(font := designed(dots=Glyph(ord("…"), box=(100, 0, 900, 140)), **{"dots.vert": form}))
    assert Reader(font).column("…") == [(left, 120, left + 140, 880)]


def test_mongolian_form_gets_a_cell_that_holds_it(fix_all):
    glyphs = {
        "letter": Glyph(0x1820, 700, height=0),
        "angle": Glyph(ord("《"), box=(500, -70, 950, 830), height=0),
        "form": Glyph(box=(50, -166, 950, 288), height=0),
    }
    rules = feature("vert", "sub angle by form;")
    fix_all(font := make_font(glyphs=glyphs, features=rules, typo=(1457, -293)))
    assert Reader(font).names("《") == ["form"]
    assert not out_of_place(Reader(font))


def test_phags_pa_brackets_turn_as_a_refinement(turn, fix_all, findings):
    font = make_font(glyphs={"letter": Glyph(0xA840), "corner": HORIZONTAL["corner"]})
    assert "vertical-forms" not in findings(font)
    assert not turn(font)["made_forms"]
    assert fix_all(font)["made_forms"] == "「"
    assert not Reader(font).wrong() and not out_of_place(Reader(font))


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(
        st.sampled_from(sorted(FORMS)),
        st.tuples(st.integers(-900, 900), st.integers(-900, 900), st.integers(300, 1200)),
        min_size=1,
    )
)
def test_check_agrees_with_the_judge_and_fix_ends_in_place(vmetrics, turn, findings, moves):
    changes = {}
    for name, (right, up, height) in moves.items():
        left, bottom, right_edge, top = FORMS[name].box
        box = left + right, bottom + up, right_edge + right, top + up
        changes[name] = Glyph(box=box, height=max(height, 900) if name == "long_v" else height)
    before = shutil.copy(font := designed(**changes), "designed.ttf")
    named = findings(font).get("vertical-forms", {"characters": ""})["characters"]
    assert set(out_of_place(Reader(font))) <= set(named)
    turn(font)
    assert not out_of_place(Reader(font))
    assert "vertical-forms" not in findings(font)
    vmetrics("diff", before, font, "--only-worse", status=0)
