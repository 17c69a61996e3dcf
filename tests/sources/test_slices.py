"""`fix --source` for the slices of a web font, one of which was merged in from another font."""

from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from fontTools.varLib.instancer import instantiateVariableFont
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz
from support.sources import fontmake, make_designspace, make_ufo

LETTERS = cjk_letters(box=(50, -70, 950, 800), height=976, origin=856)
LATIN = {f"latin{n}": Glyph(0x41 + n, width=500 + n) for n in range(20)}
MERGED = {"exclam": Glyph(0x21, width=300)}


@pytest.fixture(params=["donor", "UFO", "designspace"])
def source(request):
    if request.param == "donor":
        return make_font("donor.ttf", LETTERS)
    if request.param == "UFO":
        return make_ufo(glyphs=LETTERS)
    return make_designspace({"glyphs": LETTERS, "styleName": "Regular"}, {"glyphs": LETTERS})


def make_slices(**latin):
    make_font("slices/a.ttf", MERGED | LATIN, vertical=False, **latin)
    make_font("slices/b.ttf", MERGED | LETTERS, vertical=False)


def test_a_slice_is_accepted_with_its_letters_and_joins_them(vmetrics, source):
    make_slices()
    vmetrics("fix", "slices", "--in-place", "--source", source)
    assert {harfbuzz(path)["exclam"] for path in Path("slices").iterdir()} == {(976, 856)}


def test_alone_it_is_refused(vmetrics, source):
    make_slices()
    vmetrics("fix", "slices/a.ttf", "--in-place", "--source", source, status=2)


@pytest.mark.parametrize("other", [{"family": "Other"}, {"em": 2048}])
def test_another_font_is_still_refused(vmetrics, source, other):
    make_slices(**other)
    run = vmetrics("fix", "slices", "--in-place", "--source", source, status=2)
    assert "1 failed, 1 fixed" in run.out


def test_another_version_of_the_font_is_no_slice(vmetrics, source):
    make_slices()
    make_font("slices/a.ttf", cjk_letters(width=800, box=(50, 0, 750, 600)), vertical=False)
    run = vmetrics("fix", "slices", "--in-place", "--source", source, status=2)
    assert "1 failed, 1 fixed" in run.out


def test_letters_that_the_source_lacks_get_the_em_box(vmetrics):
    font = make_font(glyphs=LATIN | LETTERS, vertical=False)
    vmetrics("fix", font, "--in-place", "--source", make_ufo(glyphs=LATIN))
    assert harfbuzz(font)["uni4E00"] == (1000, 880)


def test_merged_glyph_joins_the_letters_new_cell_and_not_their_old_one(vmetrics, source):
    empty = {"exclam": Glyph(0x21, width=300, height=0)}
    font = make_font(glyphs=empty | cjk_letters(box=(50, -70, 950, 800), height=1120, origin=940))
    vmetrics("fix", font, "--in-place", "--source", source)
    assert harfbuzz(font)["exclam"] == (976, 856)


def test_instance_without_a_name_of_its_own_is_told_of_location(vmetrics):
    light, bold = ({"glyphs": cjk_letters(width=size, height=size)} for size in (1000, 1200))
    source = make_designspace(light, bold)
    fontmake(source, "-o", "variable", "--output-path", "variable.ttf")
    instantiateVariableFont(TTFont("variable.ttf"), {"wght": 700}).save("font.ttf")
    arguments = "fix", "font.ttf", "--in-place", "--source"
    assert "give --location" in vmetrics(*arguments, source, status=2).err
    assert "--location" not in vmetrics(*arguments, "Light.ufo", status=2).err
    vmetrics(*arguments, source, "--location", "wght=700")
    assert harfbuzz("font.ttf")["uni4E00"][0] == 1150
