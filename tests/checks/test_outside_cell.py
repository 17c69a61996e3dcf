"""Which glyphs `outside-cell` names, and which values it offers."""

from dataclasses import replace

import pytest
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz

LETTERS = cjk_letters(box=(50, -70, 950, 830))
LOW = Glyph(box=(100, 300, 900, 500), origin=1600)  # its ink lies in the next cell
SHORT = Glyph(box=(100, 300, 900, 500), height=200)  # so does this one's, from the usual origin
VERT, VRT2 = (f"feature {tag} {{ sub a by odd; }} {tag};" for tag in ("vert", "vrt2"))


def font_with(glyph, features="", name="odd"):
    return make_font(glyphs=LETTERS | {"a": Glyph(0x61), name: glyph}, features=features)


@pytest.mark.parametrize(
    ("glyph", "features", "is_reported"),
    [
        pytest.param(replace(LOW, code=0x62), "", True, id="a character"),
        pytest.param(replace(LOW, code=0x301), "", False, id="a mark"),
        pytest.param(LOW, "", True, id="unused, with its own origin"),
        pytest.param(SHORT, "", False, id="unused, so perhaps a part"),
        pytest.param(SHORT, VRT2, True, id="a form in vrt2"),
        pytest.param(Glyph(0x62, box=(100, -200, 900, -100)), "", False, id="an underscore"),
        pytest.param(Glyph(0x3042, box=(100, -200, 900, -100)), "", True, id="such a letter"),
        pytest.param(Glyph(origin=540), VERT, True, id="a form that reaches far"),
        pytest.param(
            Glyph(box=(-300, 0, -100, 800), origin=540), VERT, False, id="one beside the column"
        ),
        pytest.param(Glyph(box=(100, -300, 900, 1150)), VERT, False, id="one that no cell holds"),
    ],
)
def test_who_is_named(findings, glyph, features, is_reported):
    assert ("outside-cell" in findings(font_with(glyph, features))) == is_reported


def test_notdef_is_no_character(findings):
    assert "outside-cell" not in findings(font_with(LOW, name=".notdef"))


def test_origin_that_fix_replaces_anyway_is_not_judged(findings):
    """A record of zeros is `zero-advance`, even if the default cell does not hold the ink."""
    line = Glyph(0x3042, box=(100, -200, 900, -100), height=0, origin=-100)
    assert findings(font_with(line)).keys() & {"zero-advance", "outside-cell"} == {"zero-advance"}


@pytest.mark.parametrize(
    ("glyph", "right"),
    [
        pytest.param(replace(LOW, code=0x62, height=100), (100, 450), id="keeps its own advance"),
        pytest.param(
            Glyph(0x3042, box=(100, -200, 900, -100)), (1000, 350), id="is centred if it must be"
        ),
    ],
)
def test_offer(vmetrics, glyph, right):
    vmetrics("fix", font_with(glyph), "-o", "out", "--accept", "outside-cell")
    assert harfbuzz("out")["odd"] == right


def test_overrides_win_over_an_offer(vmetrics, tmp_path):
    (tmp_path / "own.fea").write_text("table vmtx { VertOriginY odd 1700; } vmtx;", "utf-8")
    options = "--accept", "outside-cell", "--overrides", "own.fea"
    vmetrics("fix", font_with(LOW), "-o", "out", *options)
    assert harfbuzz("out")["odd"] == (1000, 1700)
