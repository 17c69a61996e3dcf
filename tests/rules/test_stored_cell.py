"""The cell that the letters store: as the em-box, and for the slices that have no letters."""

from pathlib import Path

import pytest
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz
from support.sources import make_ufo

TYPO = 1160, -288
INK = (50, -47, 950, 853)  # its centre gives the guess 903/-97


def em_box(vmetrics, *arguments):
    box = vmetrics(*arguments, "--json", status=None).json["files"][0]["faces"][0]["em_box"]
    return box["top"], box["bottom"], box["basis"], box["is_guess"]


def test_check_names_the_em_box_that_build_used(vmetrics, kind):
    ufo = make_ufo(glyphs=cjk_letters(box=INK), typo=(1300, -300))
    vmetrics("build", ufo, "-o", kind, "--output-path", "font", "--em-box", "900,-100")
    assert em_box(vmetrics, "check", "font") == (900, -100, "vmtx", False)
    assert em_box(vmetrics, "fix", "font", "--dry-run") == (900, -100, "vmtx", False)
    assert "900/-100, from the cell that" in vmetrics("fix", "font", "--dry-run").out
    assert em_box(vmetrics, "fix", "font", "--dry-run", "--reset") == (903, -97, "ink", True)


@pytest.mark.parametrize(
    ("advance", "origin", "ascender", "is_taken"),
    [
        (1000, 953, 1300, True),
        (1000, 954, 1300, False),  # the guess is nearer to the ink
        (1250, 1028, 1300, True),
        (1252, 1029, 1300, False),  # spaced out
        (1100, 953, 800, False),  # as tall as the sTypo range, so a compiler's
        (1000, 923, 923, True),
        (1000, 924, 924, False),  # from sTypoAscender, and over 2% away
        (980, 893, 1300, True),
        (979, 893, 1300, False),  # set tighter than the em
    ],
)
def test_the_ink_must_agree(vmetrics, advance, origin, ascender, is_taken):
    letters = cjk_letters(box=INK, height=advance, origin=origin)
    font = make_font(glyphs=letters, typo=(ascender, -300))
    stored = origin, origin - advance, "vmtx", False
    assert em_box(vmetrics, "check", font) == (stored if is_taken else (903, -97, "ink", True))


def test_a_declared_box_still_wins(vmetrics):
    font = make_font(glyphs=cjk_letters(box=INK, origin=900))
    assert em_box(vmetrics, "check", font) == (880, -120, "sTypo", False)


LETTERS = cjk_letters(box=(50, -70, 950, 800), height=976, origin=856)


def latin(**values):
    return {f"latin{n}": Glyph(0x41 + n, width=500 + n, **values) for n in range(20)}


def make_slices(kind="ttf", typo=(856, -150), **latin_values):
    mark = {"exclam": Glyph(0x21, width=300, height=0, origin=typo[0])}
    make_font(f"slices/a.{kind}", mark | latin(**latin_values), typo=typo)
    make_font(f"slices/b.{kind}", mark | LETTERS, typo=typo)


@pytest.mark.parametrize("typo", [(856, -150), (880, -120), TYPO])
@pytest.mark.parametrize("height", [0, 1006])
def test_all_slices_give_a_repaired_glyph_one_cell(vmetrics, kind, typo, height):
    make_slices(kind, typo, height=height, origin=typo[0])
    vmetrics("fix", "slices", "--in-place")
    assert {harfbuzz(path)["exclam"] for path in Path("slices").iterdir()} == {(976, 856)}


@pytest.mark.parametrize("option", ["--reset", "--rebase"])
def test_no_slice_joins_a_cell_that_the_letters_leave(vmetrics, option):
    mark = {"exclam": Glyph(0x21, width=300, height=0, origin=940)}
    make_font("slices/a.ttf", mark, typo=(940, -180))
    make_font("slices/b.ttf", mark | cjk_letters(height=1120, origin=940), typo=(940, -180))
    vmetrics("fix", "slices", "--in-place", option)
    assert {harfbuzz(path)["exclam"] for path in Path("slices").iterdir()} == {(1000, 880)}


@pytest.mark.parametrize(("count", "basis"), [(9, "ink"), (10, "vmtx")])
def test_few_letters_prove_no_cell(vmetrics, count, basis):
    font = make_font(glyphs=cjk_letters(count=count, box=INK, origin=900), typo=(1300, -300))
    assert em_box(vmetrics, "check", font)[2] == basis


@pytest.mark.parametrize(("others", "basis"), [(11, "vmtx"), (12, "ink")])
def test_most_letters_must_share_the_cell(vmetrics, others, basis):
    letters = cjk_letters(box=INK, origin=900) | cjk_letters("ぁ", others, box=INK, origin=910)
    assert em_box(vmetrics, "check", make_font(glyphs=letters, typo=(1300, -300)))[2] == basis


@pytest.mark.parametrize(("others", "basis"), [(2, "vmtx"), (3, "ink")])
def test_nine_tenths_of_a_familys_letters_must_share_it(vmetrics, others, basis):
    make_font("all/a.ttf", cjk_letters(count=18, box=INK, origin=900), typo=(1300, -300))
    make_font("all/b.ttf", cjk_letters("ぁ", others, box=INK, origin=910), typo=(1300, -300))
    assert em_box(vmetrics, "check", "all")[2] == basis


def test_slice_does_not_join_a_cell_that_is_too_short_for_the_letters(vmetrics):
    make_font("slices/a.ttf", {"exclam": Glyph(0x21, height=0)})
    make_font("slices/b.ttf", cjk_letters(height=500, origin=440))
    vmetrics("fix", "slices", "--in-place")
    assert harfbuzz("slices/a.ttf")["exclam"] == (1000, 880)
