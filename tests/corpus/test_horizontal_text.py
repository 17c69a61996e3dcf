"""After `fix --all`, real fonts set their pairs and their marks as before."""

from pathlib import Path

import pytest
from support.corpus import cjk_fonts, installed
from support.fonts import raw_tables
from support.forms import Reader
from support.lines import (
    MARK_TOLERANCE,
    kern_table_pairs,
    largest_move,
    marked_texts,
    moved_too_far,
    origins,
    subsetted,
    widths,
)
from support.npm import PACKAGES, npm_fonts

pytestmark = pytest.mark.corpus

# The fonts that cannot gain GPOS, with the cause that their warning names.
WITHOUT_GPOS = {
    "setofont.ttf": "Arabic marks",
    "Yomogi_400Regular.ttf": "the sign _",
    "ipagp.ttf": "the sign `",
}


def one_of_each_design():
    """The fonts from npm; and of Debian's without GPOS, one from each run of similar names."""
    without_gpos = [font for font in cjk_fonts() if "GPOS" not in raw_tables(font)]
    by_design = {font.name[:7]: font for font in without_gpos}
    named = [font for font in without_gpos if font.name in WITHOUT_GPOS]
    return sorted({*by_design.values(), *named, *npm_fonts()})


@pytest.mark.parametrize("path", one_of_each_design(), ids=lambda path: path.name)
def test_pairs_and_marks_stay(fixed_with_all, path):
    before = Reader(path)
    Path("font").write_bytes(before.data)  # unpacked, as packing a large WOFF2 takes long
    fixed = fixed_with_all("font")
    Path("font").write_bytes(fixed.path.read_bytes())  # where OTS sees it
    after = Reader("font")
    assert not moved_too_far(before, after, marked_texts(before, random_bases=10, most_pairs=40))
    for old, new in zip(before.horizontal_text(), after.horizontal_text(before), strict=True):
        assert old == new or largest_move(before, old, new) <= MARK_TOLERANCE
    pairs = kern_table_pairs(before)
    assert [origins(after, pair) for pair in pairs] == [origins(before, pair) for pair in pairs]
    assert ("cannot gain one" in fixed.warnings) == (path.name in WITHOUT_GPOS)
    assert WITHOUT_GPOS.get(path.name, "") in fixed.warnings


@pytest.mark.parametrize(
    "name", ["NanumGothicLight.ttf", "NanumSquareR.ttf", "sawarabi-gothic-medium.ttf"]
)
def test_kerning_survives_a_subsetter(vmetrics, name):
    vmetrics("fix", installed(name), "--all", "-o", "out.ttf")
    pairs = kern_table_pairs(before := Reader(installed(name)))
    subset = subsetted("out.ttf", "".join(pairs), "subset.ttf")
    assert len(pairs) > 50
    assert "kern" not in raw_tables(subset)
    assert widths(Reader(subset), pairs) == widths(before, pairs)


def test_the_fonts_from_npm_are_there():
    assert len({path.parent for path in npm_fonts()}) == len(PACKAGES)
