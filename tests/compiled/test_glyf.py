"""Faults in glyf, loca and hmtx that lose no outline, and that engines forgive."""

import pytest
from fontTools.ttLib import TTFont
from support.fields import set_glyph_end, set_glyph_fields
from support.fonts import Glyph, letters, make_font, raw_tables, replace_tables, resave
from support.judges import changed_tables, free_type, ots_complaints, vmtx

EMPTY = Glyph(box=None)
NO_POINTS = {"xMin": 32767, "yMin": 32767, "xMax": -32767, "yMax": -32767}


def fixed(vmetrics, font):
    vmetrics("fix", font, "-o", "out", "--em-box", "880,-120")
    vmetrics("check", "out", "--em-box", "880,-120")
    assert changed_tables(font, "out") == {"vhea", "vmtx"}
    return "out"


def cut(font, **sizes):
    """Take some bytes off the end of each table."""
    return replace_tables(font, {tag: raw_tables(font)[tag][:-size] for tag, size in sizes.items()})


@pytest.mark.parametrize(
    "box", [NO_POINTS, NO_POINTS | {"xMax": -32768, "yMax": -32768}, {"xMin": 1, "yMin": 1}]
)
@pytest.mark.parametrize("component", ["space", "nested"])
def test_composite_of_nothing_with_an_inside_out_box(vmetrics, component, box):
    glyphs = {"blank": Glyph(component=component), "nested": Glyph(component="space")}
    font = make_font(glyphs=glyphs | letters(space=EMPTY), vertical=False)
    out = fixed(vmetrics, set_glyph_fields(font, 1, **box))
    assert vmtx(out)["blank"] == vmtx(out)["space"] == (1000, 880)
    assert ots_complaints(out) == ots_complaints(font)


@pytest.mark.parametrize("contours", [0, 1], ids=["no contour", "one point"])
def test_simple_glyph_without_ink_with_an_inside_out_box(vmetrics, contours):
    def one_point(font):
        glyph = font["glyf"]["a"]
        glyph.coordinates = type(glyph.coordinates)([(300, 300)])
        glyph.endPtsOfContours, glyph.flags = [0], glyph.flags[:1]

    font = resave(make_font(vertical=False), one_point)
    out = fixed(vmetrics, set_glyph_fields(font, 1, numberOfContours=contours, **NO_POINTS))
    assert vmtx(out)["a"] == (1000, 880)
    assert TTFont(out)["vhea"].yMaxExtent == 880


def test_composite_with_ink_and_an_inside_out_box_is_refused(vmetrics):
    font = make_font(glyphs=letters(a=Glyph(component="b"), b=Glyph(component="c")))
    run = vmetrics("check", set_glyph_fields(font, 1, **NO_POINTS), status=2)
    assert "'a' has an inside-out" in run.err


def test_loca_without_its_last_entry(vmetrics):
    out = fixed(vmetrics, cut(make_font(vertical=False), loca=2))
    assert vmtx(out)["c"] == (1000, 80)


def test_loca_that_leaves_out_the_empty_glyphs_at_the_end(vmetrics):
    font = make_font(glyphs=letters(b=EMPTY, c=EMPTY), vertical=False)
    out = fixed(vmetrics, cut(font, loca=4))
    assert [vmtx(out)[name][1] for name in "abc"] == [80, 880, 880]


def test_loca_that_counts_padding_which_glyf_lacks(vmetrics):
    font = make_font(vertical=False)
    out = fixed(vmetrics, set_glyph_end(font, 3, len(raw_tables(font)["glyf"]) + 2))
    assert free_type(out)["c"] == (1000, 880)


def test_hmtx_without_its_last_bearing(vmetrics):
    font = cut(make_font(glyphs=letters(c=EMPTY), vertical=False), hmtx=2)
    assert free_type(fixed(vmetrics, font))["b"] == (1000, 880)
