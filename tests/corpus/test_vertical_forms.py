"""`--vertical-forms` on real fonts, judged by the ink that HarfBuzz draws."""

import filecmp
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import uharfbuzz as hb
from fontTools.ttLib import TTFont
from support.corpus import installed
from support.forms import BRACKETS, DASHES, Reader, old_outlines_are_kept
from support.judges import ots_complaints
from support.readers import READERS, libass
from support.sentences import lying_across, subset_without

pytestmark = pytest.mark.corpus

LACKING = {
    "monapo.ttf": "proportional, and without any forms",
    "NanumGothic.ttf": "no forms, and no glyph names",
    "gbsn00lp.ttf": "empty presentation forms, and a mort that gives wrong letters",
    "cwfs.ttf": "centred stops, and a mort that gives glyphs which do not exist",
    "DroidSansFallbackFull.ttf": "a vert that turns brackets into ideographs",
    "sawarabi-gothic-medium.ttf": "forms in morx only",
    "VL-Gothic-Regular.ttf": "a vert that lacks some brackets",
    "NanumBarunpenR.ttf": "no form for ー",
    "Konatu.ttf": "a coverage table that lists glyphs twice",
    "bkai00mp.ttf": "｜ as the form of a dash",
    "Mplus1Code-Regular.otf": "CFF",
    "uming.ttc": "faces that share their outlines",
    "NanumMyeongjo.ttf": "a ～ that is drawn high",
    "SmileySans-Oblique.ttf": "oblique and narrow",
    "wqy-microhei.ttc": "presentation forms, and misplaced origins",
}
SCRAMBLED = ("gbsn00lp.ttf", "cwfs.ttf", "DroidSansFallbackFull.ttf")
SMALL_KANA = "ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"


@pytest.mark.parametrize("name", LACKING)
def test_punctuation_turns_and_nothing_else_changes(vmetrics, findings, name):
    font, out = installed(name), Path("out")
    faces = vmetrics("fix", font, "--vertical-forms", "-o", out, "--json").json["files"][0]["faces"]
    assert faces[0]["made_forms"]
    for face in range(len(faces)):
        before, after = Reader(font, face), Reader(out, face)
        assert not after.wrong()
        assert after.horizontal_text() == before.horizontal_text()
        assert old_outlines_are_kept(font, out, face)
        turned = after.turned()
        if name in SCRAMBLED:
            letters = {after.font.get_nominal_glyph(code) for code in range(0x3400, 0xA000)}
            assert letters.isdisjoint(turned.values())
        else:
            assert before.turned().items() <= turned.items()
    assert "rejected" not in ots_complaints(out) - ots_complaints(font)
    assert "vertical-forms" not in findings(out)
    vmetrics("fix", out, "--vertical-forms", "-o", "again")
    assert filecmp.cmp("again", out, shallow=False)


@pytest.mark.parametrize("name", ["monapo.ttf", "gbsn00lp.ttf", "DroidSansFallbackFull.ttf"])
def test_check_names_what_the_judge_sees(findings, name):
    wrong = Reader(installed(name)).wrong()
    assert wrong
    assert set(wrong) <= set(findings(installed(name))["vertical-forms"]["characters"])


@pytest.mark.parametrize(
    "name", ["NotoSansCJK-Regular.ttc", "NotoSerifCJK-Regular.ttc", "ipaexm.ttf"]
)
def test_font_that_needs_nothing_is_copied(vmetrics, name):
    vmetrics("fix", installed(name), "--vertical-forms", "-o", "out")
    assert filecmp.cmp("out", installed(name), shallow=False)


@pytest.mark.parametrize(
    "name",
    [
        "ipaexm.ttf",
        "BIZUDGothic-Regular.ttf",
        "NotoSansCJK-Regular.ttc",
        "NotoSerifCJK-Regular.ttc",
    ],
)
def test_forms_land_near_the_designers(vmetrics, name):
    characters = BRACKETS + DASHES + "、。，．" + SMALL_KANA
    designed, request = Reader(installed(name)), hb.SubsetInput()
    request.unicode_set.update({*map(ord, characters), *range(0x4E00, 0x4F00)})
    request.layout_feature_tag_set.clear()
    Path("bare").write_bytes(hb.subset(designed.face, request).blob.data)
    run = vmetrics("fix", "bare", "--vertical-forms", "--in-place", "--json")
    assert set(run.json["files"][0]["faces"][0]["made_forms"]) == set(characters)
    made = Reader("bare")
    for character in characters:
        assert made.ink(character).box == pytest.approx(designed.ink(character).box, abs=0.08), (
            character
        )


@pytest.mark.parametrize(
    "name", ["ipaexm.ttf", "BIZUDGothic-Regular.ttf", "NotoSansCJK-Regular.ttc"]
)
def test_forms_beside_the_designers_other_features(vmetrics, name):
    designed = Reader(installed(name))
    bare = Reader(subset_without(designed, "bare", "vert", "vrt2"))
    vmetrics("fix", "bare", "--vertical-forms", "-o", "made")
    made = Reader("made")
    for text in ("――", "……", "‥‥", *(["——"] if name.startswith("Noto") else [])):
        ours, theirs = (np.array(font.column(f"一{text}", "ja")) for font in (made, designed))
        assert abs(ours - theirs).max() <= 80, text
        assert made.length(f"一{text}", "ja") == 3000
    settings = [{}, {"pwid": True}, {"hwid": True}]
    texts = [*BRACKETS[4:], "―", "――", "——", "……"]
    wrong = lying_across(made, texts, settings)
    assert wrong <= lying_across(bare, texts, settings)
    assert not {case for case in wrong if case[0] in BRACKETS}
    # Where a designer turns a bracket under these features, it gets its ordinary form.
    for bracket, features in product(BRACKETS, settings):
        if designed.ink(bracket, **features) == designed.ink(bracket) and (
            made.ink(bracket, **features).advance == 1
        ):
            assert made.ink(bracket, **features).box == pytest.approx(
                designed.ink(bracket).box, abs=0.08
            )


@pytest.mark.parametrize(
    ("name", "character"),
    [("NanumMyeongjo.ttf", "～"), ("Mplus1-Regular.otf", "…"), ("SmileySans-Oblique.ttf", "＝")],
)
def test_line_runs_down_the_middle(vmetrics, name, character):
    vmetrics("fix", installed(name), "--vertical-forms", "-o", "out")
    ink = Reader("out").ink(character)
    assert ink.left + ink.right == pytest.approx(0, abs=0.004)


def test_narrow_dash_still_joins(vmetrics):
    vmetrics("fix", installed("NanumSquare_acR.ttf"), "--vertical-forms", "-o", "out")
    first, second = Reader("out").column("――")
    assert second[1] <= first[3]


def test_oblique_bracket_is_level_and_in_its_column(vmetrics):
    vmetrics("fix", installed("SmileySans-Oblique.ttf"), "--vertical-forms", "-o", "out")
    made, drawn = map(Reader("out").ink, "［（")
    assert made.left + made.right == pytest.approx(drawn.left + drawn.right, abs=0.08)
    assert made.width <= 0.801
    assert made.height < Reader("out").ink("［", "ltr").width - 0.08


def test_old_hangul_takes_one_cell(vmetrics):
    vmetrics("fix", installed("NanumBarunGothic-YetHangul.ttf"), "--vertical-forms", "-o", "out")
    reader, syllable = Reader("out"), "\u1113\u1167\u11a8"
    cell = reader.length("가")
    assert reader.length(syllable + "가") == 2 * cell
    for left, top, right, bottom in reader.column(syllable):
        assert -500 <= left < right <= 500 and -20 <= top < bottom <= cell + 20


@pytest.mark.parametrize("name", ["Mplus1-Regular.otf", "NanumGothic.ttf", "Konatu.ttf"])
def test_other_engines_find_the_forms(vmetrics, name):
    vmetrics("fix", installed(name), "--vertical-forms", "-o", "out")
    order = TTFont("out").getGlyphOrder()
    forms = [order[Reader("out").ink(character).glyph] for character in "「（、〜"]
    assert all(reader("out", "「（、〜") == forms for reader in READERS if reader is not libass)
    shaped = Reader("out").shape("「（、〜", "ltr", "Hani", vert=True)
    assert [order[info.codepoint] for info, _ in shaped] == forms
