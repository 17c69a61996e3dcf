"""`fix` harms no CJK font of the packages that `.ci/run` installs, as HarfBuzz sets it."""

import pytest
from support.corpus import cjk_fonts, installed
from support.fonts import strip_vertical
from support.harm import Column, assert_no_harm, harm

pytestmark = pytest.mark.corpus


class TestEveryFont:
    def test_as_shipped(self, vmetrics, font):
        vmetrics("fix", font, "-o", "out")
        assert_no_harm("out", kept_from=font)

    def test_without_vertical_tables(self, vmetrics, font):
        vmetrics("fix", strip_vertical(font, "bare"), "-o", "out")
        # Where HarfBuzz puts an accent in a column may be no better with the designer's own values.
        found = harm("bare", "out")
        assert not found or found == harm("bare", font) == {"in sequences overprint": "x\u0301"}


def test_the_corpus_is_there():
    assert {"Eunjin.ttf", "mona.ttf", "NotoSansCJK-Bold.ttc"} <= {font.name for font in cjk_fonts()}


def test_the_judge_sees_colliding_letters(vmetrics):
    vmetrics("fix", installed("Eunjin.ttf"), "-o", "out", "--em-box", "900,-100")
    with pytest.raises(AssertionError, match="stick out"):
        assert_no_harm("out", kept_from=installed("Eunjin.ttf"))


@pytest.mark.parametrize("name", ["SmileySans-Oblique.ttf", "NanumBarunpenR.ttf"])
def test_narrow_stop_keeps_the_grid(vmetrics, name):
    vmetrics("fix", strip_vertical(installed(name), "bare"), "-o", "out")
    column = Column("out")
    assert column.placed["。"].advance == column.grid


def test_dakuten_with_a_width_keeps_its_cell(vmetrics):
    vmetrics("fix", strip_vertical(installed("VL-Gothic-Regular.ttf"), "bare"), "-o", "out")
    assert Column("out").placed["\u3099"].advance == 1000
