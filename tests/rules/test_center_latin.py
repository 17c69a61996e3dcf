"""`--center-latin` centres the ink of full-width Latin glyphs in their cells."""

import pytest
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.judges import harfbuzz
from support.sources import PLUGIN, fontmake, make_designspace, make_ufo

from vmetrics_build import Options, apply


def latin(top=740):
    return {
        "A.full": Glyph(ord("Ａ"), box=(100, 0, 900, top)),
        "g.full": Glyph(ord("ｇ"), box=(100, -220, 900, 550)),
        "own": Glyph(ord("Ｂ"), origin=850),
        "kg": Glyph(ord("㎏"), box=(100, -200, 900, 700)),
        "A": Glyph(ord("A"), width=600, box=(10, 0, 590, 740)),
    } | cjk_letters()


CENTRED = {"A.full": 870, "g.full": 665, "own": 850, "kg": 750, "A": 880, "uni4E00": 880}


def origins(path, **location):
    return {name: harfbuzz(path, **location)[name][1] for name in CENTRED}


def test_build(vmetrics, kind):
    vmetrics(
        "build", make_ufo(glyphs=latin()), "-o", kind, "--output-path", "out", "--center-latin"
    )
    assert origins("out") == CENTRED


def test_filter(kind):
    plugin = f"{PLUGIN}(center_latin=True)"
    fontmake(make_ufo(glyphs=latin()), "-o", kind, "--output-path", "out", "--filter", plugin)
    assert origins("out") == CENTRED


def test_fix_and_a_second_fix(vmetrics, kind):
    vmetrics("fix", make_font(f"font.{kind}", latin()), "-o", "out", "--center-latin")
    assert origins("out") == CENTRED
    assert "unchanged" in vmetrics("fix", "out", "--in-place", "--center-latin").out


def test_apply():
    resave(make_font(glyphs=latin()), lambda font: apply(font, options=Options(center_latin=True)))
    assert origins("font.ttf") == CENTRED


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
@pytest.mark.parametrize("way", ["build", "fix", "fix --source", "apply"])
def test_across_masters(vmetrics, output, way):
    source = make_designspace({"glyphs": latin()}, {"glyphs": latin(top=820)})
    arguments = [source, "-o", output, "--output-path", "out"]
    if way == "build":
        vmetrics("build", *arguments, "--center-latin")
    else:
        fontmake(*arguments)
    if way == "apply":
        resave("out", lambda font: apply(font, options=Options(center_latin=True)))
    elif way != "build":
        vmetrics(
            "fix", "out", "--in-place", "--center-latin", *(["--source", source] * (way != "fix"))
        )
    assert [origins("out", wght=weight)["A.full"] for weight in (100, 500, 900)] == [870, 890, 910]
