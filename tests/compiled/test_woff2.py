"""WOFF2, against fontTools, HarfBuzz and OTS."""

import random
import struct
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
import uharfbuzz as hb
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._g_l_y_f import USE_MY_METRICS, flagOverlapSimple
from fontTools.ttLib.tables.ttProgram import Program
from fontTools.ttLib.woff2 import woff2KnownTags
from support.fields import set_fields, set_glyph_fields
from support.fonts import Glyph, letters, make_font, raw_tables, replace_tables, resave
from support.judges import changed_tables, ots_complaints, vmtx
from support.woff2 import compress, outlines, stored_tables, unpacked_by_us

from vmetrics_build.compiled.containers import woff2_file
from vmetrics_build.compiled.containers.container import open_container
from vmetrics_build.tables import woff2_glyf, woff2_points

# Each side of every step in the encodings of coordinates, and of counts.
DISTANCES = [0, 1, 16, 17, 64, 65, 255, 256, 257, 768, 769, 1279, 1280, 4095, 4096, 16000]
COUNTS = [3, 252, 253, 254, 255, 505, 506, 761, 762, 0x3FD, 0x3FF]


def polygons(*contours):
    def draw(pen):
        for first, *others in contours:
            pen.moveTo(first)
            for point in others:
                pen.lineTo(point)
            pen.closePath()

    return Glyph(draw=draw)


def zigzag(points):
    return [(x, 300 * (x % 2)) for x in range(points)]


def instruct(glyph, size):
    glyph.program = Program()
    glyph.program.fromBytecode(b"\x18" * size)  # RTG


def assert_read_as_fonttools_reads(path):
    assert outlines(unpacked_by_us(path)) == outlines(path.read_bytes())


def test_every_encoding_of_a_point(monkeypatch):
    monkeypatch.setattr(woff2_points, "_BATCH", 50)
    monkeypatch.setattr(woff2_glyf, "_BATCH", 50)
    steps = product(DISTANCES, DISTANCES, (1, -1))
    glyphs = {
        f"g{n}": polygons([(0, 0), (x, y * sign), (0, 0), (5, 5)])
        for n, (x, y, sign) in enumerate(steps)
    }
    assert_read_as_fonttools_reads(compress(make_font(glyphs=glyphs, vertical=False)))


def test_every_encoding_of_a_count():
    def add_instructions(font):
        for count in COUNTS:
            instruct(font["glyf"][f"g{count}"], count)

    glyphs = {f"g{count}": polygons(zigzag(count), zigzag(4), zigzag(count)) for count in COUNTS}
    assert_read_as_fonttools_reads(compress(resave(make_font(glyphs=glyphs), add_instructions)))


def test_composites_curves_overlaps_and_stale_boxes():
    def change(font):
        glyf = font["glyf"]
        glyf["a"].flags[0] |= flagOverlapSimple
        glyf["c"].flags[1] = 0  # off the curve
        for n, matrix in enumerate(([[0.5, 0], [0, 0.5]], [[0.5, 0], [0, 1]], [[1, 0.5], [0, 1]])):
            glyf[f"g{n}"].components[0].transform = matrix
        glyf["g0"].components += glyf["g1"].components
        instruct(glyf["g1"], 300)

    composites = {f"g{n}": Glyph(component="a", shift=100 * n) for n in range(4)}
    font = resave(make_font(glyphs=composites | letters(b=Glyph(box=None))), change)
    assert_read_as_fonttools_reads(compress(set_glyph_fields(font, 0, yMax=999)))


def test_a_font_without_any_outline():
    font = make_font(glyphs={".notdef": Glyph(box=None)})
    assert_read_as_fonttools_reads(compress(font))


def test_harfbuzz_draws_the_same_outlines():
    def drawn(data):
        font, pen, points = hb.Font(hb.Face(data)), hb.DrawFuncs(), []
        pen.set_line_to_func(lambda x, y, _: points.append((x, y)))
        for glyph in range(font.face.glyph_count):
            font.draw_glyph(glyph, pen)
        return points

    font = make_font(glyphs=letters(b=Glyph(component="c", shift=7), c=polygons(zigzag(300))))
    assert drawn(unpacked_by_us(compress(font))) == drawn(font.read_bytes()) != []


def test_short_offsets_survive_though_our_glyf_needs_long_ones(vmetrics):
    heights = random.Random(1).randbytes
    glyphs = {f"g{n}": polygons(list(enumerate(heights(1000)))) for n in range(30)}
    font = compress(make_font(glyphs=glyphs, vertical=False))
    assert len(open_container(font).fonts[0].tables["glyf"]) > 1 << 17
    assert_read_as_fonttools_reads(font)
    vmetrics("fix", font, "-o", "out", "--em-box", "880,-120")
    assert TTFont("out")["head"].indexToLocFormat == 0
    assert not ots_complaints("out")


@pytest.mark.parametrize(
    "transformed", [(), ("glyf", "loca"), ("hmtx",), ("glyf", "loca", "hmtx")], ids="+".join
)
def test_transformed_tables_go_back_as_they_came(vmetrics, transformed):
    font = compress(make_font(vertical=False), transformed)
    assert_read_as_fonttools_reads(font)
    vmetrics("fix", font, "-o", "out")
    assert stored_tables("out") == stored_tables(font)
    assert stored_tables("out").keys() == set(transformed)
    assert changed_tables(font, "out") == {"vhea", "vmtx"}
    assert ots_complaints("out") == ots_complaints(font)


@pytest.mark.parametrize("glyph", [".notdef", "c"], ids=["long record", "bearing alone"])
def test_transformed_hmtx_keeps_bearings_that_are_not_x_min(glyph):
    font = resave(make_font(), lambda font: font["hmtx"].metrics.update({glyph: (1000, -7)}))
    web_font = compress(font, ("glyf", "loca", "hmtx"))
    assert "hmtx" in stored_tables(web_font)
    assert_read_as_fonttools_reads(web_font)


def test_horizontal_fix_of_a_transformed_hmtx(vmetrics):
    uncompressed = replace_tables(make_font(), {"hmtx": struct.pack(">Hh", 1000, 100) * 4})
    font = set_fields(uncompressed, "hhea", numberOfHMetrics=4, xMaxExtent=1)
    vmetrics("fix", compress(font, ("glyf", "loca", "hmtx")), "-o", "out", "--horizontal")
    assert set(TTFont("out")["hmtx"].metrics.values()) == {(1000, 100)}
    assert not ots_complaints("out")


def test_a_cleared_flag_is_patched_into_the_transformed_table(vmetrics):
    glyphs = letters(a=Glyph(0x61, component="c"), b=Glyph(0x62, component="c", origin=850))
    font = compress(make_font(glyphs=glyphs))
    vmetrics("fix", font, "-o", "out")
    glyf = TTFont("out")["glyf"]
    assert [glyf[name].components[0].flags & USE_MY_METRICS for name in "ab"] == [USE_MY_METRICS, 0]
    pairs = zip(stored_tables(font)["glyf"], stored_tables("out")["glyf"], strict=True)
    assert sum(old != new for old, new in pairs) == 1
    assert vmtx("out")["b"] == (1000, 50)
    assert not ots_complaints("out")


def test_outlines_that_changed_otherwise_are_stored_untransformed():
    container = open_container(compress(make_font()))
    tables = dict(container.fonts[0].tables)
    tables["glyf"] = bytes(tables["glyf"]).replace(struct.pack(">h", 800), struct.pack(">h", 801))
    Path("out").write_bytes(b"".join(container.pack([tables])))
    assert TTFont("out")["glyf"]["a"].yMax == 801
    assert "rejected" not in ots_complaints("out")


def test_known_and_unknown_tags(vmetrics):
    assert woff2KnownTags == woff2_file._KNOWN_TAGS
    extra = random.Random(1).randbytes(20000)
    font = compress(replace_tables(make_font(vertical=False), {"Ours": extra}))
    vmetrics("fix", font, "-o", "out")
    assert raw_tables("out")["Ours"] == extra


def test_reading_does_not_import_fonttools():
    script = """if True:
        import pathlib, sys
        from vmetrics_build.compiled.containers.container import open_container
        open_container(pathlib.Path("font.woff2"))
        assert "fontTools" not in sys.modules
    """
    compress(make_font())
    subprocess.run([sys.executable, "-c", script], check=True)


def rewritten(changes):
    file = woff2_file.decode_woff2_file(compress(make_font()).read_bytes())
    tables = dict(file.tables)
    for tag, fields in changes.items():
        tables[tag] = tables[tag]._replace(**fields)
    Path("input").write_bytes(woff2_file.encode_woff2_file(replace(file, tables=tables)))
    return "input"


@pytest.mark.parametrize(
    ("cause", "changes"),
    [
        ("over 100 times its size", {"post": {"data": bytes(2 << 20), "orig_length": 2 << 20}}),
        ("limit of 256 MiB", {"glyf": {"orig_length": 1 << 30}}),
        ("size that it declares", {"post": {"data": bytes(1 << 20)}}),
        ("size that it declares", {"post": {"data": b""}}),
        ("glyf table is cut short", {"glyf": {"data": b"\0"}}),
        ("size that glyf implies", {"loca": {"orig_length": 2}}),
        ("only one of", {"loca": {"transformed": False, "orig_length": 0}}),
        ("unknown flags", {"hmtx": {"transformed": True, "data": b"\0"}}),
    ],
)
def test_damage_and_bombs_are_refused(vmetrics, monkeypatch, cause, changes):
    monkeypatch.setattr(woff2_file, "_compress", woff2_file.brotli.compress)  # with no padding
    assert cause in vmetrics("check", rewritten(changes), status=2).err


def test_a_file_that_is_cut_anywhere_is_refused(vmetrics):
    data = compress(make_font()).read_bytes()
    for size in range(4, len(data), 23):
        Path("input").write_bytes(data[:size])
        assert "WOFF2 file is damaged" in vmetrics("check", "input", status=2).err
