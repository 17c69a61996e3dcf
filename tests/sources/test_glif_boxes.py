"""A quick build finds the box of a letter however its glif is written."""

from pathlib import Path

import pytest
import ufoLib2
from fontTools.pens.boundsPen import BoundsPen
from support.fonts import cjk_letters
from support.sources import make_ufo

from vmetrics_build.sources.quick_build.boxes import Boxing
from vmetrics_build.sources.quick_build.from_ufo import open_ufo

CORNER = '<point x="{}" y="{}" type="line"/>'
SQUARE = "".join(CORNER.format(*point) for point in [(10, -20), (90, -20), (90, 80), (10, 80)])
ARCH = '<point x="90" y="200"{0}/><point x="10" y="200"{0}/><point x="5" y="80" type="curve"/>'
CONTOURS = {
    "integers": SQUARE,
    "fractions": SQUARE + CORNER.format(-0.5, 30.25),
    "exponent": SQUARE + CORNER.format("-1e2", 30),
    "y first": SQUARE + '<point y="30" x="-300" type="line"/>',
    "type in the middle": SQUARE + '<point x="-300" type="line" y="30"/>',
    "name": SQUARE + '<point x="5" y="30" type="line" name="hint 900.1.2"/>',
    "comment": SQUARE + f"<!-- {CORNER.format(900, 900)} -->",
    "lone point": f"{SQUARE}</contour><contour>{CORNER.format(900, 900)}",
    "handles outside": SQUARE + ARCH.format(""),
    "typed handles": SQUARE + ARCH.format(' type="offcurve"'),
    "handles that are not smooth": SQUARE + ARCH.format(' smooth="no"'),
}


@pytest.mark.parametrize("name", CONTOURS)
def test_box_is_that_of_the_ink(name):
    source = make_ufo(glyphs=cjk_letters(count=1))
    (glif,) = (source / "glyphs").glob("*.glif")
    glif.write_text(
        '<glyph name="uni4E00" format="2"><unicode hex="4E00"/>'
        f"<outline><contour>{CONTOURS[name]}</contour></outline></glyph>"
    )
    ink = BoundsPen(None, ignoreSinglePoints=True)
    ufoLib2.Font.open(source)["uni4E00"].draw(ink)
    assert open_ufo(Path(source), Boxing())["uni4E00"].box == pytest.approx(ink.bounds)
