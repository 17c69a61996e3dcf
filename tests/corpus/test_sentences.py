"""`--all` on real fonts: whole sentences in each language, and the spacing against other judges."""

import filecmp
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from support.corpus import installed
from support.forms import BRACKETS, Reader
from support.harm import assert_no_harm
from support.lines import moved_too_far
from support.sentences import LANGUAGES, Sentence, marked_letters, subset_without

pytestmark = pytest.mark.corpus

# Each face's main language, as its package or its name says.
FONTS = {
    "NanumGothic.ttf": ["ko"],
    "UnDotum.ttf": ["ko"],
    "VL-Gothic-Regular.ttf": ["ja"],
    "BIZUDGothic-Regular.ttf": ["ja"],
    "KleeOne-Regular.ttf": ["ja"],
    "Mplus1-Regular.otf": ["ja"],
    "LXGWWenKai-Regular.ttf": ["zh-Hans"],
    "SmileySans-Oblique.ttf": ["zh-Hans"],
    "wqy-zenhei.ttc": ["zh-Hans"] * 3,
    "wqy-microhei.ttc": ["zh-Hans"] * 2,
    "uming.ttc": ["zh-Hans", "zh-Hant", "zh-Hant", "zh-Hant"],
    "bkai00mp.ttf": ["zh-Hant"],
}
MARKS = BRACKETS + "、。，．・"


@pytest.mark.parametrize("name", FONTS)
def test_every_mark_of_the_language_is_set_well(vmetrics, name):
    font, out = installed(name), Path("out")
    faces = vmetrics("fix", font, "--all", "-o", out, "--json").json["files"][0]["faces"]
    assert [report["language"]["tag"] for report in faces] == FONTS[name]
    for face, language in enumerate(FONTS[name]):
        assert not Sentence(Reader(out, face), language, "und").wrong()
    before, after = Reader(font), Reader(out)
    assert after.horizontal_text(before) == before.horizontal_text()
    old, new = marked_letters(before), marked_letters(after)
    assert all(new[text] == old[text] for text in old if len(text) == 2)
    assert not moved_too_far(before, after, old)
    assert_no_harm(out, font)
    vmetrics("fix", out, "--all", "-o", "again")
    assert filecmp.cmp("again", out, shallow=False)


def test_font_of_all_languages_sets_each_well(vmetrics):
    vmetrics("fix", installed("wqy-microhei.ttc"), "--all", "-o", "out")
    assert not any(Sentence(Reader("out"), language).wrong() for language in LANGUAGES)


def with_feature(reader, text, language, feature):
    shaped = reader.shape(text, "ttb", "Hani", language, **{feature: True})
    return [(at.y_offset, at.y_advance) for _, at in shaped]


@pytest.mark.parametrize(
    "name",
    ["NotoSansCJK-Regular.ttc", "NotoSerifCJK-Regular.ttc", "ipaexm.ttf", "KleeOne-Regular.ttf"],
)
def test_vhal_is_the_designers(vmetrics, name):
    designed = Reader(installed(name))
    vmetrics("fix", subset_without(designed, "bare", "vhal"), "--punctuation-spacing", "-o", "made")
    bare, made, compared = Reader("bare"), Reader("made"), 0
    for mark, language in product(MARKS, LANGUAGES):
        theirs = with_feature(designed, mark, language, "vhal")
        if theirs != with_feature(bare, mark, language, "vhal"):
            assert with_feature(made, mark, language, "vhal") == theirs, (mark, language)
            compared += 1
    assert compared >= 4 * len(BRACKETS)


def run_tool(module, font, folder):
    subprocess.run(
        [sys.executable, "-m", module, "-o", folder, font], check=True, capture_output=True
    )
    return Path(folder, font)


@pytest.mark.parametrize("name", ["NotoSansCJK-Regular.ttc", "ipaexm.ttf"])
def test_vchw_agrees_with_east_asian_spacing(vmetrics, name):
    subset_without(Reader(installed(name)), "font.otf", "vhal", "halt", "vchw", "chws")
    theirs = Reader(run_tool("east_asian_spacing", "font.otf", "theirs"))
    vmetrics(
        "fix", subset_without(theirs, "bare", "vhal", "vchw"), "--punctuation-spacing", "-o", "ours"
    )
    ours = Reader("ours")
    assert ours.length("」「", "ja", vchw=True) == 1500
    for pair in map("".join, product(MARKS + "\u3000一", repeat=2)):
        assert with_feature(ours, pair, "ja", "vchw") == with_feature(theirs, pair, "ja", "vchw"), (
            pair
        )


@pytest.mark.parametrize("order", ["before us", "after us"])
def test_chws_tool(vmetrics, findings, order):
    def add_chws(font, folder):
        Path(folder).mkdir()
        code = (
            "import sys, chws_tool, pathlib; chws_tool.add_chws(*map(pathlib.Path, sys.argv[1:]))"
        )
        subprocess.run([sys.executable, "-c", code, font, f"{folder}/{font}"], check=True)
        return Path(folder, font)

    designed = Reader(installed("ipaexm.ttf"))
    font = subset_without(designed, "font.ttf", "vert", "vhal", "halt")
    if order == "before us":
        font = add_chws(font, "chws")
        assert "punctuation-spacing" in findings(font)
    vmetrics("fix", font, "--all", "--in-place")
    if order == "after us":
        font = add_chws(font, "chws")
    reader = Reader(font)
    assert reader.length("」「", vchw=True) == 1500
    assert reader.length("」「", vhal=True) == 1000
    assert sum(at.x_advance for _, at in reader.shape("」「", "ltr", chws=True)) == 3072
    assert "punctuation-spacing" not in findings(font)
