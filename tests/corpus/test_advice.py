"""What `check` says about real fonts is true, and following its advice does no harm."""

import re
import shutil
from collections import defaultdict
from pathlib import Path

import pytest
from fontTools import subset
from support.advice import follow, run_printed_commands, with_a_remedy
from support.browser import ink_boxes
from support.corpus import LOOSE_FONTS, cjk_fonts, installed
from support.harm import Column, assert_no_harm
from support.sources import ROOT

pytestmark = pytest.mark.corpus


@pytest.mark.parametrize("name", ["NotoSansCJK-Regular.ttc", "RocknRollOne-Regular.ttf"])
def test_well_made_font_has_no_finding(findings, name):
    assert not findings(installed(name))


@pytest.mark.parametrize(
    ("name", "horizontal", "turned"),
    [
        ("NanumGothic.ttf", "「」（）ー〜、。", ""),
        ("uming.ttc", "「」（）ー", ""),
        ("VL-Gothic-Regular.ttf", "（）《》〜", "「」ー"),
    ],
)
def test_characters_that_do_not_turn(findings, name, horizontal, turned):
    characters, column = (
        findings(installed(name))["vertical-forms"]["characters"],
        Column(installed(name)),
    )
    assert set(horizontal) <= set(characters)
    assert not set(turned) & set(characters)
    for character in set(characters) - set("\u2329\u232a"):
        nominal = column.font.get_nominal_glyph(ord(character))
        assert column.set(character)[0][0].codepoint == nominal


def test_jamo_of_unbatang_take_three_cells(findings):
    assert "takes 3 cells" in findings(installed("UnBatang.ttf"))["shaped-advance"]["message"]


def test_klee_gets_both_values_and_no_advice_to_move(findings):
    found = findings(installed("KleeOne-Regular.ttf"))
    assert "855/-145, but the letters' cells are 880/-120" in found["base-mismatch"]["message"]
    assert "off-em-box" not in found


def test_every_printed_command_removes_its_finding(vmetrics, font):
    def every_finding():
        faces = vmetrics("check", "copy", "--json", status=None).json["files"][0]["faces"]
        return {(finding["code"], finding["level"]): finding for finding in faces[0]["findings"]}

    shutil.copyfile(font, "copy")
    by_command = defaultdict(dict)
    for key, finding in every_finding().items():
        if finding["command"]:
            by_command[finding["command"], finding["feature_code"]][key] = finding
    for (command, _), group in by_command.items():
        shutil.copyfile(font, "copy")
        follow(vmetrics, next(iter(group.values())))
        assert not group.keys() & every_finding().keys()
        assert_no_harm("copy", kept_from=font, is_fitted="--fit-cells" in command)


def test_the_command_for_the_file_removes_every_finding_that_has_a_remedy(vmetrics, font):
    shutil.copyfile(font, "copy")
    reported = with_a_remedy(vmetrics, "copy")
    if reported:
        assert len(run_printed_commands(vmetrics, "copy")) == 1
        assert not reported & with_a_remedy(vmetrics, "copy")
        assert_no_harm("copy", kept_from=font, is_fitted=font.name in LOOSE_FONTS)


def test_so_do_the_commands_of_a_grouped_report(vmetrics):
    # The largest fonts add only time here. The tests above give them their commands one by one.
    fonts = [font for font in cjk_fonts() if font.stat().st_size < 4_000_000]
    Path("fonts").mkdir()
    for font in fonts:
        shutil.copyfile(font, Path("fonts", font.name))
    reported = with_a_remedy(vmetrics, "fonts")
    assert len(run_printed_commands(vmetrics, "fonts")) > 1
    assert not reported & with_a_remedy(vmetrics, "fonts")
    for font in fonts:
        assert_no_harm(Path("fonts", font.name), kept_from=font, is_fitted=font.name in LOOSE_FONTS)


@pytest.mark.parametrize(
    "pattern", ["NotoS*CJK-*", "ipaex?.ttf", "BIZUD*", "Mplus[12]-*", "RocknRollOne-*"]
)
def test_no_collision_is_reported_in_the_best_fonts(findings, pattern):
    fonts = [font for font in cjk_fonts() if font.match(pattern)]
    codes = {"wide-column", "odd-header", "outside-cell", "overlap", "zero-advance"}
    assert fonts
    for font in fonts:
        assert not findings(font).keys() & (codes | {"shaped-advance"}), font.name


def test_columns_of_lxgw_wenkai_close_up_in_firefox(vmetrics):
    def distance(browser):
        first, second = ink_boxes(browser, "font.ttf", "山", "山")
        return second[0] - first[0]

    subset.main([str(installed("LXGWWenKai-Regular.ttf")), "--text=山", "--output-file=font.ttf"])
    assert distance("firefox") > 3
    run_printed_commands(vmetrics, "font.ttf")
    assert distance("firefox") == pytest.approx(distance("chromium"), abs=0.05)


def test_readme_shows_what_check_prints(vmetrics):
    shutil.copyfile(installed("LXGWWenKai-Regular.ttf"), "LXGWWenKai-Regular.ttf")
    printed = vmetrics("check", "LXGWWenKai-Regular.ttf", status=1).out
    shown = re.search(r"(?s)```text\n(.*?)```", (ROOT / "README.md").read_text("utf-8"))
    assert shown[1] in printed
