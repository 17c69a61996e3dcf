"""CFF bounds, against fontTools' slow and exact ones."""

import math
import random
from unittest.mock import Mock

import pytest
from fontTools.misc.psCharStrings import T2CharString
from fontTools.ttLib import TTFont
from support.fonts import Glyph, arch, letters, make_font, resave
from support.judges import vmtx

from vmetrics_build.compiled import cff_bounds


def tops_by_fonttools(path):
    strings = TTFont(path)["CFF "].cff[0].CharStrings
    return {name: strings[name].calcBounds(strings)[3] for name in strings.keys()}  # noqa: SIM118


def tops_by_us(vmetrics, path):
    vmetrics("fix", path, "-o", "fixed.otf", "--em-box", "880,-120", "--reset")
    return {name: 880 - bearing for name, (_, bearing) in vmtx("fixed.otf").items()}


def with_program(program, *, subroutine=None, matrix=None, more_glyphs=0):
    def change(font):
        top = font["CFF "].cff[0]
        top.CharStrings["a"].bytecode, top.CharStrings["a"].program = None, program
        if subroutine:
            top.GlobalSubrs.append(T2CharString(program=subroutine))
        if matrix:
            top.FontMatrix = matrix

    glyphs = letters(grave=Glyph(0x60, box=(0, 850, 99, 950)))
    glyphs |= {f"g{n}": Glyph() for n in range(more_glyphs)}
    path = make_font("font.otf", glyphs, vertical=False)
    return resave(path, change, recalcBBoxes=False)


TRIANGLE = [100, 0, "rmoveto", 800, 0, -400, 700, "rlineto", "endchar"]
MASKED = [*[10, 10] * 16, "hstemhm", "hintmask", b"\xff\xff"]


@pytest.mark.parametrize(
    ("font", "top"),
    [
        pytest.param({"program": [0, 0.25, "rmoveto", *TRIANGLE]}, 701, id="fractional move"),
        pytest.param({"program": [0, 1, 3, "div", "rmoveto", *TRIANGLE]}, 701, id="div"),
        pytest.param({"program": [10.5, 20.5, "hstem", *TRIANGLE]}, 700, id="fractional hint"),
        pytest.param({"program": [*MASKED, *TRIANGLE]}, 700, id="hint mask of 255s"),
        pytest.param(
            {"program": [*MASKED, 100, 0.25, *TRIANGLE[2:]]}, 701, id="fraction after a hint mask"
        ),
        pytest.param(
            {"program": [363, 363, *TRIANGLE[2:]]}, 1063, id="363, written with a byte of 255"
        ),
        pytest.param(
            {"program": [100, -107, "callgsubr", *TRIANGLE[2:]], "subroutine": [0.5, "return"]},
            701,
            id="fraction in a subroutine",
        ),
        pytest.param(
            {
                "program": [100, 1, -107, "callgsubr", *TRIANGLE[2:]],
                "subroutine": [3, "div", "return"],
            },
            701,
            id="div in a subroutine",
        ),
        pytest.param(
            {"program": [0, 50, 98, 193, "endchar"]}, 1000, id="seac of b, and grave raised by 50"
        ),
        pytest.param(
            {"program": TRIANGLE, "matrix": [0.0005, 0, 0, 0.0005, 0, 0]}, 700, id="scaling matrix"
        ),
        pytest.param(
            {"program": TRIANGLE, "matrix": [0.001, 0.0002, 0, 0.001, 0, 0]},
            700,
            id="skewing matrix",
        ),
    ],
)
def test_unusual_charstrings(vmetrics, font, top):
    path = with_program(**font)
    assert tops_by_us(vmetrics, path)["a"] == top == math.ceil(tops_by_fonttools(path)["a"])


@pytest.mark.parametrize(
    ("before", "subroutine"),
    [
        pytest.param(MASKED[:-2], [*MASKED[-2:], 100, 0.25], id="fraction after a hint mask"),
        pytest.param([], [2000, 0.25], id="fraction after a 16-bit number"),
        pytest.param([], [2000, 1, 3, "div"], id="div"),
    ],
)
def test_only_the_callers_of_a_doubtful_subroutine_are_traced(
    vmetrics, monkeypatch, before, subroutine
):
    trace = Mock(wraps=cff_bounds.trace_boxes)
    monkeypatch.setattr(cff_bounds, "trace_boxes", trace)
    program = [*before, -107, "callgsubr", *TRIANGLE[2:]]
    path = with_program(program, subroutine=[*subroutine, "return"], more_glyphs=2000)
    assert tops_by_us(vmetrics, path)["a"] == 701
    assert trace.call_args.args[1] == [1]


def test_subroutine_of_nothing_but_div(vmetrics):
    program = [100, 1, 3, -107, "callgsubr", *TRIANGLE[2:]]
    assert tops_by_us(vmetrics, with_program(program, subroutine=["div", "return"]))["a"] == 701


@pytest.mark.parametrize("step", [1, 0.25])
def test_random_curves_on_several_threads(vmetrics, monkeypatch, step):
    generator = random.Random(1)

    def curve():
        points = [
            (generator.randrange(900) * step, generator.randrange(900) * step) for _ in "abcd"
        ]

        def draw(pen):
            pen.moveTo(points[0])
            pen.curveTo(*points[1:])
            pen.closePath()

        return draw

    monkeypatch.setattr(cff_bounds, "_BLOCK", 16)
    path = make_font("font.otf", {f"g{n}": Glyph(draw=curve()) for n in range(300)}, vertical=False)
    ours = tops_by_us(vmetrics, path)
    for name, top in tops_by_fonttools(path).items():
        assert math.ceil(top - 1 / 32) <= ours[name] <= math.ceil(top)


def test_whole_coordinates_stay_on_the_fast_path(vmetrics, monkeypatch):
    monkeypatch.setattr(cff_bounds, "trace_boxes", None)
    assert tops_by_us(vmetrics, with_program([10.5, -20.5, "hstem", *TRIANGLE]))["a"] == 700
    assert tops_by_us(vmetrics, make_font("arch.otf", {"a": Glyph(draw=arch)}))["a"] == 303
