"""What `fix` must get right at a master other than the default one."""

from pathlib import Path

import pytest
from support.fonts import Glyph, cjk_letters, replace_tables
from support.judges import harfbuzz
from support.sources import VHEA_KEYS, fontmake, make_designspace


def variable(light, bold, **both):
    source = make_designspace({"glyphs": light} | both, {"glyphs": bold} | both)
    fontmake(source, "-o", "variable", "--output-path", "font.ttf")
    return source


def test_glyph_a_little_over_an_em_tall_is_measured_in_every_master(vmetrics):
    """It passes the letters by less than a tenth of an em, so only its height gives it away."""
    letters = cjk_letters(box=(50, -100, 950, 860))
    light, bold = (Glyph(0x3031, box=(100, -y, 900, 760 + y)) for y in (171, 500))
    source = variable(letters | {"repeat": light}, letters | {"repeat": bold})
    vmetrics("fix", "font.ttf", "--in-place", "--source", source)
    assert [harfbuzz("font.ttf", wght=at)["repeat"][0] for at in (100, 900)] == [1000, 2000]


@pytest.fixture
def zero_in_the_bold():
    letters = cjk_letters(height=1000)
    light, bold = (letters | {"a": Glyph(0x61, height=height)} for height in (1000, 0))
    return variable(light, bold, **VHEA_KEYS)


def test_override_of_an_advance_that_is_0_at_a_master_needs_the_source(vmetrics, zero_in_the_bold):
    """Repairing the 0 makes new deltas, but those would not carry the override to the masters."""
    Path("own.fea").write_text("table vmtx { VertAdvanceY a 700; } vmtx;", "utf-8")
    arguments = "fix", "font.ttf", "--in-place", "--overrides", "own.fea"
    assert "has an advance that varies" in vmetrics(*arguments, status=2).err
    vmetrics(*arguments, "--source", zero_in_the_bold)
    assert [harfbuzz("font.ttf", wght=at)["a"][0] for at in (100, 900)] == [700, 700]


TAKES_OFF = "feature vert { pos [v wide] <0 0 0 (wght=100:0 wght=900:-1200)>; } vert;"


def test_only_an_open_advance_follows_what_gpos_takes_off(vmetrics):
    """`v` has its own advances, which begin at 0. `wide` has a width, and so keeps its cell."""
    light, bold = (
        cjk_letters(height=1000)
        | {"v": Glyph(0x1161, width=0, height=height), "wide": Glyph(0x61, height=0)}
        for height in (0, 1500)
    )
    variable(light, bold, features=TAKES_OFF, **VHEA_KEYS)
    vmetrics("fix", "font.ttf", "--in-place")
    assert harfbuzz("font.ttf", wght=900)["v"][0] == 1500
    assert harfbuzz("font.ttf", wght=100)["wide"][0] == 1000


def test_family_of_variable_fonts_is_measured_at_a_master_that_only_gvar_has(vmetrics):
    letters, tall = cjk_letters(height=1000), cjk_letters(box=(100, -300, 900, 1100), height=1500)
    source = make_designspace({"glyphs": letters, "layer": tall}, {"glyphs": letters})
    vmetrics("build", source, "-o", "variable", "--output-path", "font.ttf")
    Path("family").mkdir()
    for name in ("a.ttf", "b.ttf"):
        replace_tables("font.ttf", {"VVAR": None}, Path("family", name))
    alone, together = (
        vmetrics("check", path, "--json", status=None).json["files"][0]["faces"][0]["em_box"]
        for path in ("family/a.ttf", "family")
    )
    assert together == alone
    assert alone["top"] - alone["bottom"] >= 1400
