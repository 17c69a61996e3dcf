"""A glyph with almost no advance is judged beside the letter before it."""

from dataclasses import replace

import pytest
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz

TONE = Glyph(width=300, box=(50, 483, 250, 683), height=1)
LIFTED = replace(TONE, box=(50, 1078, 250, 1278))
BESIDE = replace(TONE, box=(600, 483, 800, 683))
FORMS = "feature vert { sub acute by acute.vert; sub caron by caron.vert; } vert;"
MOVED = "feature vert { pos [acute.vert caron.vert] <600 800 0 0>; } vert;"
ATTACHED = """
    markClass [acute.vert caron.vert] <anchor 0 0> @TONE;
    feature mark { pos base bo <anchor 900 0> mark @TONE; } mark;
    table GDEF { GlyphClassDef [bo acute.vert caron.vert],,,; } GDEF;
"""


def font_with(tone, features=""):
    glyphs = cjk_letters(box=(50, -70, 950, 830)) | {
        "bo": Glyph(ord("ㄅ")),
        "acute": Glyph(0x2CA),
        "caron": Glyph(0x2C7),
        "acute.vert": tone,
        "caron.vert": replace(tone, origin=881),
    }
    return make_font(glyphs=glyphs, features=FORMS + features)


@pytest.mark.parametrize(
    ("tone", "features"),
    [
        pytest.param(TONE, MOVED, id="moved by vert"),
        pytest.param(TONE, ATTACHED, id="attached"),
        pytest.param(BESIDE, "", id="drawn beside the column"),
        pytest.param(LIFTED, "", id="drawn above its cell"),
        pytest.param(replace(TONE, height=20), MOVED, id="the longest such advance"),
    ],
)
def test_is_not_named_and_not_moved(vmetrics, findings, tone, features):
    font = font_with(tone, features)
    assert "outside-cell" not in findings(font)
    vmetrics("fix", font, "-o", "out", "--accept", "outside-cell")
    assert harfbuzz("out") == harfbuzz(font)


@pytest.mark.parametrize(
    ("tone", "features"),
    [
        pytest.param(TONE, "", id="prints on the next letter"),
        pytest.param(replace(TONE, box=(50, 1800, 250, 2000)), "", id="on an earlier letter"),
        pytest.param(replace(TONE, height=21), MOVED, id="has a cell"),
    ],
)
def test_is_named(findings, tone, features):
    assert "outside-cell" in findings(font_with(tone, features))
