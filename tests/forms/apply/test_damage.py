"""A damaged font gets its forms or a clear error, but never a crash."""

import random

import pytest
from support.fonts import Glyph, raw_tables, replace_tables
from support.forms import WIDE, add_aat, font_with, glyphs_with
from support.sources import fontmake, make_designspace

FEATURES = "feature vert { sub paren by form; } vert; feature vrt2 { sub stop by form; } vrt2;"
TAGS = {"GSUB", "morx", "post", "glyf", "gvar", "HVAR", "CFF ", "CFF2", "maxp", "hmtx", "cmap"}
RUNS = 60


def variable(output):
    light = {"glyphs": glyphs_with(form=Glyph(box=WIDE))}
    bold = {"glyphs": light["glyphs"] | {"paren": Glyph(ord("（"), 1100, (600, -70, 950, 830))}}
    source = make_designspace(light, bold, swap=("corner", "form"))
    fontmake(source, "-o", output, "--output-path", "font")
    return "font"


FONTS = {
    "glyf": lambda: font_with(FEATURES, form=Glyph(box=WIDE)),
    "CFF": lambda: font_with(FEATURES, "font.otf", form=Glyph(box=WIDE)),
    "morx": lambda: add_aat(font_with(form=Glyph(box=WIDE)), "morx", {14: 19}),
    "gvar": lambda: variable("variable"),
    "CFF2": lambda: variable("variable-cff2"),
}


@pytest.mark.parametrize("name", FONTS)
def test_changed_bytes(vmetrics, name):
    tables, dice, outcomes = raw_tables(font := FONTS[name]()), random.Random(name), set()
    for _ in range(RUNS):
        tag = dice.choice(sorted(TAGS & tables.keys()))
        data = bytearray(tables[tag])
        for _ in range(dice.randint(1, 3)):
            data[dice.randrange(len(data))] = dice.choice([0, 1, 255, dice.randrange(256)])
        damaged = replace_tables(font, {tag: bytes(data)}, "damaged")
        run = vmetrics("fix", damaged, "--vertical-forms", "--dry-run", status=None)
        assert "bug" not in run.err, tag
        outcomes.add(run.status)
    assert outcomes == {0, 2}
