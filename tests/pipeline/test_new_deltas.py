"""New vertical deltas change nothing else in gvar, and VVAR follows them."""

import struct

import pytest
import uharfbuzz as hb
from fontTools.ttLib import TTFont
from fontTools.varLib import builder
from support.fonts import Glyph, cjk_letters, raw_tables, replace_tables, resave
from support.judges import free_type, harfbuzz, ots_complaints
from support.sources import VHEA_KEYS, fontmake, make_designspace


def master(top, **values):
    glyphs = cjk_letters(**values) | {"A": Glyph(0xFF21, box=(200, 0, 800, top), **values)}
    return {"glyphs": glyphs}


def compile_stock(*masters, output="variable"):
    fontmake(source := make_designspace(*masters), "-o", output, "--output-path", "font.ttf")
    return source


def test_centring_after_a_fix_is_the_same_as_centring_alone(vmetrics):
    compile_stock(master(700), master(800))
    vmetrics("fix", "font.ttf", "-o", "alone.ttf", "--center-latin")
    vmetrics("fix", "font.ttf", "-o", "after.ttf")
    assert "VVAR" in raw_tables("after.ttf")
    vmetrics("fix", "after.ttf", "--in-place", "--center-latin")
    assert raw_tables("after.ttf") == raw_tables("alone.ttf")
    assert free_type("after.ttf", 900)["A"] == harfbuzz("after.ttf", wght=900)["A"] == (1000, 900)


def with_point_twice(path, names, point):
    """Give some glyphs one tuple, which moves a point down by 100 and then by 50."""
    data = bytes([2, 1, point, 0, 0x81, 1]) + struct.pack(">bb", -100, -50)
    record = struct.pack(">HHHHh", 1, 10, len(data), 0xA000, 0x4000) + data
    records = [record if name in names else b"" for name in TTFont(path).getGlyphOrder()]
    offsets = [sum(map(len, records[:index])) for index in range(len(records) + 1)]
    start = 20 + 4 * len(offsets)
    header = struct.pack(">HHHHLHHL", 1, 0, 1, 0, start, len(records), 1, start)
    index = struct.pack(f">{len(offsets)}L", *offsets)
    return replace_tables(path, {"gvar": header + index + b"".join(records), "VVAR": None}), record


def outlines(path):
    font = hb.Font(hb.Face(path.read_bytes()))
    font.set_variations({"wght": 900})
    return [font.get_glyph_extents(glyph) for glyph in range(font.face.glyph_count)]


def test_a_point_that_is_listed_twice_moves_twice(vmetrics):
    stored = master(700, height=1000, origin=880) | VHEA_KEYS
    compile_stock(stored, stored)
    font, _ = with_point_twice("font.ttf", ["uni4E00"], point=6)  # the top phantom point
    assert harfbuzz(font, wght=900)["uni4E00"] == (850, 730)
    shown = vmetrics("show", font, "--glyphs", "uni4E00", "--location", "wght=900").out
    assert "850" in shown and "730" in shown


def test_no_outline_changes_with_the_deltas(vmetrics):
    compile_stock(master(700), master(700))
    font, record = with_point_twice("font.ttf", ["uni4E00", "A"], point=2)
    before = outlines(font)
    vmetrics("fix", font, "--in-place", "--center-latin")
    assert outlines(font) == before
    assert record in raw_tables(font)["gvar"]
    assert harfbuzz(font, wght=900)["A"] == (1000, 700)
    assert not ots_complaints(font)


def test_bearing_maps_for_the_old_origins_are_dropped(vmetrics):
    masters = (master(top, height=1000, origin=880) | VHEA_KEYS for top in (700, 800))
    compile_stock(*masters, output="variable-cff2")

    def add_maps(font):
        vvar, order = font["VVAR"].table, font.getGlyphOrder()
        regions = builder.buildVarRegionList([{"wght": (0, 1, 1)}], ["wght"])
        vvar.VarStore = builder.buildVarStore(regions, [builder.buildVarData([0], [[0], [-100]])])
        vvar.AdvHeightMap = builder.buildVarIdxMap([0] * len(order), order)
        vvar.TsbMap = builder.buildVarIdxMap([int(name == "A") for name in order], order)

    vmetrics("fix", resave("font.ttf", add_maps), "--in-place", "--center-latin")
    assert TTFont("font.ttf")["VVAR"].table.TsbMap is None
    assert harfbuzz("font.ttf", wght=900)["A"] == (1000, 900)


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
def test_a_glyph_that_the_source_lacks_keeps_its_deltas(vmetrics, output):
    def with_extra(height):
        glyphs = cjk_letters(height=1000) | {"x": Glyph(0x78, height=height, origin=height - 120)}
        return {"glyphs": glyphs} | VHEA_KEYS

    compile_stock(with_extra(1000), with_extra(1200), output=output)
    source = make_designspace({"glyphs": cjk_letters()}, {"glyphs": cjk_letters(height=1100)})
    vmetrics("fix", "font.ttf", "--in-place", "--source", source)
    metrics = harfbuzz("font.ttf", wght=900)
    assert (metrics["x"], metrics["uni4E00"]) == ((1200, 1080), (1100, 880))
