"""The Python API."""

import subprocess
import sys
from functools import partial
from io import BytesIO
from pathlib import Path

import defcon
import pytest
import ufo2ft
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.scaleUpem import scale_upem
from support.fonts import Glyph, letters, make_font
from support.judges import changed_tables, free_type, harfbuzz, vmtx
from support.sources import make_designspace, make_ufo

import vmetrics_build
from vmetrics_build import (
    Options,
    VerticalMetricsFilter,
    VerticalMetricsPostProcessor,
    VMetricsError,
    apply,
    check,
)

LOWER = Glyph(box=(100, 0, 900, 600))


def saved(font):
    font.save("saved")
    return "saved"


@pytest.mark.parametrize("name", ["f.ttf", "f.otf"])
def test_apply_and_check(name):
    font = TTFont(make_font(name, vertical=False), recalcTimestamp=False)
    assert [(finding.code, finding.level) for finding in check(font)] == [
        ("missing-tables", "error")
    ]
    report = apply(font, options=Options(em_box=(900, -100)))
    assert (report.em_box.top, report.advances_from["default"], report.long_records) == (900, 4, 1)
    assert check(font, em_box=(900, -100)) == []
    assert font["vmtx"]["a"] == (1000, 100)
    assert changed_tables(name, saved(font)) <= {"vhea", "vmtx", "VORG"}
    assert harfbuzz("saved")["a"] == free_type("saved")["a"] == (1000, 900)
    assert not font.isLoaded("glyf")
    assert not font.isLoaded("CFF ")


@pytest.mark.parametrize("opened", [str, Path, ufoLib2.Font.open])
def test_source_as_a_path_or_an_object(opened):
    ufo = make_ufo(glyphs=letters(a=Glyph(0x61, origin=830)))
    font = ufo2ft.compileTTF(ufoLib2.Font.open(ufo))
    apply(font, opened(ufo))
    assert harfbuzz(saved(font))["a"] == (1000, 830)


def move_points(font):
    font["glyf"]["a"].coordinates.translate((0, -200))


def replace_glyph(font):
    pen = TTGlyphPen(None)
    LOWER.draw_on(pen)
    font["glyf"]["a"] = pen.glyph()


def replace_charstring(font):
    top, pen = font["CFF "].cff[0], T2CharStringPen(1000, None)
    LOWER.draw_on(pen)
    top.CharStrings["a"] = pen.getCharString(top.Private, top.GlobalSubrs)


@pytest.mark.parametrize(
    ("name", "edit"),
    [("f.ttf", move_points), ("f.ttf", replace_glyph), ("f.otf", replace_charstring)],
)
@pytest.mark.parametrize("vertical", [True, False])
def test_outline_changed_in_memory_keeps_its_origin(name, edit, vertical):
    font = TTFont(make_font(name, vertical=vertical))
    edit(font)
    apply(font)
    assert apply(font).changed_tables == ()
    assert vmtx(saved(font))["a"] == (1000, 280)
    assert harfbuzz("saved")["a"] == free_type("saved")["a"] == (1000, 880)


def test_font_scaled_in_memory():
    font = TTFont(make_font(glyphs=letters(a=Glyph(0x61, origin=800))))
    scale_upem(font, 2000)
    apply(font)
    assert harfbuzz(saved(font))["a"] == (2000, 1600)


def test_glyph_added_in_memory():
    font, pen = TTFont(make_font()), TTGlyphPen(None)
    font.ensureDecompiled()
    LOWER.draw_on(pen)
    font["glyf"]["new"], font["hmtx"]["new"] = pen.glyph(), (1000, 100)
    apply(font)
    assert harfbuzz(saved(font))["new"] == (1000, 880)


def test_flag_is_cleared_in_a_font_that_was_never_loaded():
    font = TTFont(make_font(glyphs=letters(a=Glyph(0x61, component="b", origin=850))))
    assert [glyph.name for glyph in check(font)[0].glyphs] == ["a"]
    apply(font)
    assert harfbuzz(saved(font))["a"] == (1000, 850)


def test_an_error_leaves_the_font_as_it_was():
    font = TTFont(make_font(vertical=False), recalcTimestamp=False)
    before, after = BytesIO(), BytesIO()
    font.save(before)
    with pytest.raises(VMetricsError, match="does not fit"):
        apply(font, options=Options(em_box=(-32000, -32700)))
    font.save(after)
    assert before.getvalue() == after.getvalue()


def apply_to_a_path():
    apply("font.ttf")


def apply_to_an_empty_font():
    apply(TTFont())


def apply_with_a_number_as_source():
    apply(TTFont(make_font()), 42)


def apply_with_missing_overrides():
    apply(TTFont(make_font()), options=Options(overrides="missing.fea"))


@pytest.mark.parametrize(
    "call",
    [
        apply_to_a_path,
        apply_to_an_empty_font,
        apply_with_a_number_as_source,
        apply_with_missing_overrides,
        pytest.param(partial(Options, em_box=(-120, 880)), id="em-box upside down"),
        pytest.param(partial(Options, em_box="880"), id="half an em-box"),
        pytest.param(partial(Options, vhea_version="2"), id="unknown vhea version"),
    ],
)
def test_every_error_is_ours(call):
    with pytest.raises(VMetricsError):
        call()


def test_post_processor_options_and_filter_together():
    class Old(VerticalMetricsPostProcessor):
        options = Options(vhea_version="1.0")

    ufo = ufoLib2.Font.open(make_ufo(features="table vmtx { VertOriginY a 830; } vmtx;"))
    for _ in range(2):
        font = ufo2ft.compileOTF(
            ufo, filters=[..., VerticalMetricsFilter()], postProcessorClass=Old
        )
        assert harfbuzz(saved(font))["a"] == (1000, 830)
        assert font["vhea"].tableVersion == 0x10000


@pytest.mark.parametrize("inplace", [False, True])
@pytest.mark.parametrize("opened", [defcon.Font, ufoLib2.Font.open])
def test_filter_sees_edits_between_two_compiles(opened, inplace):
    ufo = opened(str(make_ufo(glyphs=letters(c=Glyph(0x63, component="a", origin=830)))))
    ufo2ft.compileTTF(ufo, filters=[VerticalMetricsFilter()], inplace=inplace)
    ufo["a"].height = 700
    font = ufo2ft.compileTTF(
        ufo, filters=[VerticalMetricsFilter(em_box=(900, -100))], inplace=inplace
    )
    assert list(harfbuzz(saved(font)).values())[1:] == [(700, 900), (1000, 900), (1000, 830)]


def test_post_processor_needs_the_filter_for_a_variable_font():
    masters = ({"glyphs": letters(a=Glyph(0x61, origin=origin))} for origin in (700, 740))
    document = DesignSpaceDocument.fromfile(make_designspace(*masters))
    document.loadSourceFonts(ufoLib2.Font.open)
    hook = {"postProcessorClass": VerticalMetricsPostProcessor}
    with pytest.raises(VMetricsError, match="one master"):
        ufo2ft.compileVariableTTF(document, **hook)
    font = ufo2ft.compileVariableTTF(document, filters=[VerticalMetricsFilter()], **hook)
    assert harfbuzz(saved(font), wght=500)["a"] == (1000, 720)


def test_public_names_resolve():
    assert all(getattr(vmetrics_build, name).__name__ == name for name in vmetrics_build.__all__)


def test_plain_fix_imports_nothing_heavy():
    script = (
        "import sys; from vmetrics_build.cli.main import main;"
        "main(['fix', 'font.ttf', '-o', 'o']);"
        "print({'fontTools', 'ufo2ft', 'freetype', 'uharfbuzz', 'tqdm'} & set(sys.modules))"
    )
    make_font(vertical=False)
    printed = subprocess.check_output([sys.executable, "-c", script])
    assert printed.splitlines()[-1] == b"set()"


def test_dir_lists_the_api():
    assert dir(vmetrics_build) == sorted([*vmetrics_build.__all__, "__version__"])


def test_overrides_must_be_a_path():
    with pytest.raises(VMetricsError, match="feature file's path"):
        Options(overrides=42)


@pytest.mark.parametrize(
    "call",
    [
        lambda: vmetrics_build.apply(TTFont(make_font()), "a\0.ufo"),
        lambda: vmetrics_build.check("a\0.ufo"),
        lambda: vmetrics_build.diff("a\0.ttf", make_font()),
        lambda: vmetrics_build.read_settings("a\0.toml"),
        lambda: vmetrics_build.Options(overrides="a\0.fea"),
    ],
)
def test_nul_in_a_path(call):
    with pytest.raises(vmetrics_build.VMetricsError, match="NUL character"):
        call()
