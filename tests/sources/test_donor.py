"""`fix --source` with a compiled font, for fonts that were merged or subsetted from it."""

from pathlib import Path

import pytest
from fontTools import subset
from fontTools.merge import Merger
from fontTools.ttLib import TTFont
from fontTools.ttLib.scaleUpem import scale_upem
from support.fonts import Glyph, cjk_letters, make_font, resave, strip_vertical
from support.judges import harfbuzz


def donor(path="donor.ttf"):
    glyphs = cjk_letters(height=1040, origin=900) | {
        "open": Glyph(ord("「"), height=1040, origin=900),
        "open.vert": Glyph(box=(100, 0, 900, 300), height=500, origin=400),
        "spare": Glyph(height=700, origin=810),
    }
    return make_font(path, glyphs, features="feature vert { sub open by open.vert; } vert;")


def test_subset_without_names_or_tables(vmetrics, kind):
    font = donor(f"donor.{kind}")
    subset.main([str(font), "--text=丁「", "--drop-tables+=vhea,vmtx,VORG", "--output-file=subset"])
    vmetrics("fix", "subset", "--in-place", "--source", font)
    assert list(harfbuzz("subset").values())[1:] == [(1040, 900), (1040, 900), (500, 400)]


def test_values_are_scaled_to_the_em(vmetrics):
    font = resave(strip_vertical(donor(), "font.ttf"), lambda font: scale_upem(font, 2000))
    vmetrics("fix", font, "--in-place", "--source", "donor.ttf")
    assert harfbuzz(font)["spare"] == (1400, 1620)
    assert TTFont(font)["vhea"].ascent == 1000


def test_merged_latin_joins_the_letters(vmetrics):
    latin = make_font("latin.ttf", vertical=False)
    Merger().merge([latin, strip_vertical(donor(), "bare.ttf")]).save("merged")
    summary = vmetrics("fix", "merged", "--in-place", "--source", "donor.ttf").out
    assert harfbuzz("merged")["a"] == harfbuzz("merged")["uni4E00"] == (1040, 900)
    assert harfbuzz("merged")["open.vert"] == (500, 400)
    assert "not found in the source: a, b, c" in summary


def test_faulty_value_is_not_handed_on(vmetrics):
    make_font("donor.ttf", cjk_letters() | cjk_letters(count=1, height=0))
    vmetrics(
        "fix", make_font(glyphs=cjk_letters(), vertical=False), "-o", "out", "--source", "donor.ttf"
    )
    assert harfbuzz("out")["uni4E00"] == (1000, 880)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        pytest.param({"glyphs": cjk_letters("あ")}, "no glyph in common", id="other characters"),
        pytest.param(
            {"glyphs": cjk_letters(box=(50, -60, 950, 820))}, "same size", id="other outlines"
        ),
        pytest.param(
            {"glyphs": cjk_letters(), "vertical": False}, "no vertical metrics", id="no tables"
        ),
    ],
)
def test_another_font_is_refused(vmetrics, other, cause):
    font, source = make_font(glyphs=cjk_letters()), make_font("other.ttf", **other)
    assert cause in vmetrics("fix", font, "-o", "out", "--source", source, status=2).err
    assert not Path("out").exists()
