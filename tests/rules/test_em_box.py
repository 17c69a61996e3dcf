"""The em-box is tested against the letters' ink before it is used."""

from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz
from support.sources import make_ufo

BASE = "table BASE {{ HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList DFLT ideo {}; }} BASE;"


def test_hangul_taller_than_the_em_gets_a_cell_that_holds_it(compiled):
    path = compiled(cjk_letters("가", box=(50, -345, 950, 845)), typo=(1000, -200))
    advance, origin = harfbuzz(path)["uniAC00"]
    assert origin >= 845
    assert origin - advance <= -345


def test_kana_are_centred_by_their_ink(compiled):
    path = compiled(cjk_letters("あ", box=(50, -20, 950, 780)), typo=(1200, -334))
    assert harfbuzz(path)["uni3042"] == (1000, 880)


def test_typo_span_is_used_if_it_holds_tall_letters(compiled):
    path = compiled(cjk_letters(box=(50, -190, 950, 950)), typo=(1069, -293))
    assert harfbuzz(path)["uni4E00"] == (1362, 1069)


def test_declared_box_that_does_not_hold_the_letters_is_passed_over(vmetrics):
    font = make_font(glyphs=cjk_letters(box=(50, -300, 950, 600)), vertical=False)
    run = vmetrics("fix", font, "--in-place")
    assert "880/-120 from sTypo does not fit the letters" in run.err
    assert harfbuzz(font)["uni4E00"] == (1000, 650)


def test_declared_box_stands_with_too_few_letters_to_judge(vmetrics):
    font = make_font(glyphs=cjk_letters(count=3, box=(50, -300, 950, 600)), vertical=False)
    vmetrics("fix", font, "--in-place")
    assert harfbuzz(font)["uni4E00"] == (1000, 880)


def test_given_box_is_obeyed_with_its_width(vmetrics):
    font = make_font(glyphs=cjk_letters(box=(50, -300, 950, 600)), vertical=False)
    vmetrics("fix", font, "--in-place", "--em-box", "900,-100,800")
    assert harfbuzz(font)["uni4E00"] == (1000, 900)
    assert TTFont(font)["vhea"].ascent == 400


@pytest.mark.parametrize(("typo", "is_guess"), [((940, -180), True), ((880, -120), False)])
def test_summary_says_how_to_pin_a_guess(vmetrics, typo, is_guess):
    summary = vmetrics("fix", make_font(typo=typo, vertical=False), "--dry-run").out
    assert ("a guess" in summary) == is_guess
    assert ("--em-box 880,-120" in summary) == is_guess


def slices(family_of_kana="Test"):
    common = {"typo": (1200, -334), "vertical": False}
    return [
        make_font("han.ttf", cjk_letters(count=30, box=(50, -90, 950, 810)), **common),
        make_font(
            "kana.ttf", cjk_letters("あ", box=(50, 0, 950, 680)), family=family_of_kana, **common
        ),
        make_font("latin.ttf", **common),
    ]


def test_slices_of_one_font_share_one_em_box(vmetrics):
    vmetrics("fix", *(fonts := slices()), "--in-place")
    assert {harfbuzz(font)[".notdef"] for font in fonts} == {(1000, 860)}


def test_another_family_has_its_own_em_box(vmetrics):
    vmetrics("fix", *slices(family_of_kana="Other"), "--in-place")
    assert harfbuzz("kana.ttf")[".notdef"] == (1000, 840)


def test_weights_of_one_family_share_one_em_box(vmetrics):
    for name, top in (("Light", 800), ("Bold", 840)):
        make_ufo(f"{name}.ufo", cjk_letters(box=(50, -100, 950, top)), typo=(1200, -334))
    vmetrics("build", "Light.ufo", "Bold.ufo", "-o", "ttf", "--output-dir", "out")
    assert (
        harfbuzz("out/Light.ttf")["uni4E00"] == harfbuzz("out/Bold.ttf")["uni4E00"] == (1000, 860)
    )


def test_repaired_letter_joins_its_neighbours(vmetrics):
    glyphs = cjk_letters() | {"uni4E00": Glyph(0x4E00, height=0, origin=800)}
    font = make_font(glyphs=glyphs, features=BASE.format(-145))
    vmetrics("fix", font, "--in-place")
    assert set(harfbuzz(font).values()) == {(1000, 880)}


def test_base_in_the_overrides_sets_the_em_box(vmetrics):
    Path("o.fea").write_text(BASE.format(-150), "utf-8")
    vmetrics("fix", make_font(vertical=False), "-o", "out", "--overrides", "o.fea")
    assert harfbuzz("out")["a"] == (1000, 850)


def test_other_blocks_in_the_overrides_get_a_warning(vmetrics):
    Path("o.fea").write_text(BASE.format(-150) + "\nfeature vert { sub a by b; } vert;", "utf-8")
    run = vmetrics("fix", make_font(), "--dry-run", "--overrides", "o.fea")
    assert "o.fea:2: `feature vert` was ignored" in run.err


def test_letters_are_judged_by_their_vertical_forms(compiled):
    upright = cjk_letters(box=(50, -120, 950, 880))
    forms = {f"{name}.vert": Glyph(box=(50, -320, 950, 680)) for name in upright}
    rule = f"sub [{' '.join(upright)}] by [{' '.join(forms)}];"
    features = f"feature vert {{ {rule} }} vert; feature vrt2 {{ sub uni4E00 by uni4E01; }} vrt2;"
    assert harfbuzz(compiled(upright | forms, features=features))["uni4E00.vert"] == (1000, 680)
