"""`--vertical-forms` on real fonts, judged by the ink that HarfBuzz draws."""

from pathlib import Path

import pytest
import uharfbuzz as hb
from support.corpus import installed
from support.forms import BRACKETS, DASHES, Reader, old_outlines_are_kept
from support.judges import ots_complaints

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
    assert Path("again").read_bytes() == out.read_bytes()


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
    assert Path("out").read_bytes() == installed(name).read_bytes()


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
    for each in characters:
        assert made.ink(each).box == pytest.approx(designed.ink(each).box, abs=0.08), each
