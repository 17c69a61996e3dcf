"""The `shaped-advance` finding, which only shaping shows."""

import re

import pytest
from support.advice import follow
from support.fonts import Glyph, make_font
from support.judges import shape


def jamo_font(features="", width=0, height=1000):
    later = {
        "v": Glyph(0x119E, width=width, height=height),
        "t": Glyph(0x11AB, width=width, height=height),
    }
    return make_font(glyphs={"l": Glyph(0x1112)} | later, features=features)


def test_syllable_in_three_cells(findings):
    finding = findings(jamo_font())["shaped-advance"]
    assert "takes 3 cells" in finding["message"]
    record = re.search("<.*>", finding["advice"])[0]
    mended = jamo_font(f"feature vert {{ pos [v t] {record}; }} vert;")
    assert sum(advance for _, advance in shape(mended, "\u1112\u119e\u11ab")) == 1000
    assert not findings(mended)


@pytest.mark.parametrize(("height", "is_reported"), [(250, False), (251, True)])
def test_syllable_in_one_and_a_half_cells(findings, height, is_reported):
    assert ("cells instead of one" in str(findings(jamo_font(height=height)))) == is_reported


def test_jamo_that_never_join_are_no_fault_of_the_vertical_metrics(findings):
    assert not findings(jamo_font(width=1000))


def test_pen_that_runs_backwards_is_repaired(vmetrics, findings):
    font = jamo_font("feature vert { pos [v t] <500 1000 0 -1000>; } vert;", height=0)
    follow(vmetrics, findings(font)["shaped-advance"])
    assert [advance for _, advance in shape(font, "\u1112\u119e\u11ab")] == [1000, 0, 0]
    assert not findings(font)
