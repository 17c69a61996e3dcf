"""A line that joins its twin may overlap a little, rather than take another cell."""

import pytest
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz

VERT = "feature vert { sub dash by dash.vert; } vert;"


def glyphs(length, thickness=60, **values):
    form = Glyph(box=(400, -600, 400 + thickness, length - 600), **values)
    dash = Glyph(0x2E3A, width=2000, box=(0, 350, 2000, 410))
    return cjk_letters() | {"dash": dash, "dash.vert": form}


def centred(length, advance):
    return advance, (length - 1200 + advance) // 2


@pytest.mark.parametrize(
    ("length", "stored", "advance"),
    [(2029, 2000, 2000), (3040, 3000, 3000), (1729, 1700, 1700), (2029, 1000, 2000)],
)
def test_accepted_offer(vmetrics, findings, kind, length, stored, advance):
    font = make_font(f"font.{kind}", glyphs(length, height=stored, origin=700), features=VERT)
    vmetrics("fix", font, "--in-place", "--accept", "outside-cell")
    assert harfbuzz(font)["dash.vert"] == centred(length, advance)
    assert "outside-cell" not in findings(font)


@pytest.mark.parametrize(
    ("length", "thickness", "advance"),
    [(2100, 60, 2000), (2101, 60, 3000), (2029, 250, 2000), (2029, 251, 3000)],
)
def test_default(vmetrics, length, thickness, advance):
    font = make_font(glyphs=glyphs(length, thickness), features=VERT, vertical=False)
    vmetrics("fix", font, "--in-place")
    assert harfbuzz(font)["dash.vert"][0] == advance


def test_every_way(compiled):
    assert harfbuzz(compiled(glyphs(2029), features=VERT))["dash.vert"] == centred(2029, 2000)


@pytest.mark.parametrize(("bottom", "origin"), [(-620, 880), (-1000, 0)])
def test_box_drawing_form_is_moved_only_if_it_lies_in_another_cell(vmetrics, bottom, origin):
    """Komatuna draws these forms for an origin of 0."""
    line = Glyph(0x2500, box=(0, 350, 1000, 410))
    form = Glyph(box=(470, bottom, 530, bottom + 1000))
    tiles = cjk_letters() | {"dash": line, "dash.vert": form}
    vmetrics("fix", make_font(glyphs=tiles, features=VERT, vertical=False), "-o", "out")
    assert harfbuzz("out")["dash.vert"] == (1000, origin)
