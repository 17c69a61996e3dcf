"""CFF2 tables that FreeType cannot open."""

import copy

import pytest
from fontTools.cffLib import FDSelect
from fontTools.cffLib.CFFToCFF2 import convertCFFToCFF2
from support.fonts import Glyph, arch, letters, make_font, resave
from support.judges import changed_tables, harfbuzz, vmtx

from vmetrics_build.compiled import cff_bounds


def cff2(fd_select_format, font_dicts, last_font_dict=None):
    """Its last glyph, c, uses the last font DICT."""

    def select(font):
        top = font["CFF2"].cff[0]
        for _ in range(font_dicts - 1):
            top.FDArray.append(copy.copy(top.FDArray[0]))
        top.FDSelect = FDSelect(format=fd_select_format)
        top.FDSelect.gidArray = [
            0,
            0,
            0,
            font_dicts - 1 if last_font_dict is None else last_font_dict,
        ]

    glyphs = letters(a=Glyph(0x61, draw=arch), b=Glyph(0x62, box=None))
    font = resave(make_font("font.otf", glyphs, vertical=False), convertCFFToCFF2)
    return resave(font, select, recalcBBoxes=False)


@pytest.mark.parametrize(
    "font",
    [
        pytest.param((4, 1), id="format 4 with one font DICT"),
        pytest.param((4, 256), id="format 4 that fits format 3"),
        pytest.param((4, 300), id="format 4 that does not"),
        pytest.param((3, 300, 1), id="format 3 beside too many font DICTs"),
    ],
)
def test_bounds_are_exact(vmetrics, font):
    vmetrics("fix", cff2(*font), "-o", "out", "--em-box", "880,-120")
    assert [880 - vmtx("out")[name][1] for name in "abc"] == [303, 0, 800]
    assert harfbuzz("out")["c"] == (1000, 880)
    assert changed_tables("font.otf", "out") == {"vhea", "vmtx", "VORG"}


def test_format_4_stays_on_the_fast_path_if_it_can(vmetrics, monkeypatch):
    monkeypatch.setattr(cff_bounds, "trace_cff2_boxes", None)
    vmetrics("fix", cff2(4, 256), "-o", "out")


def test_damage_is_still_refused_without_freetype(vmetrics):
    def change(font):
        font["CFF2"].cff[0].CharStrings["c"].bytecode = b"\x8b\x0a"  # 0 callsubr

    font = resave(cff2(4, 300), change, recalcBBoxes=False)
    assert "glyph 'c' cannot be read" in vmetrics("check", font, status=2).err
