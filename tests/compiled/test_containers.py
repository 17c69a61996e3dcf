"""Collections and web fonts go back in the container they came in."""

import struct
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from fontTools.ttLib import TTCollection, TTFont
from fontTools.ttLib.sfnt import WOFFFlavorData
from support.fields import set_fields
from support.fonts import Glyph, letters, make_font, raw_tables, replace_tables, resave
from support.judges import changed_tables, harfbuzz, ots_complaints, vmtx

from vmetrics_build.compiled import faces


def collect(*paths):
    collection = TTCollection()
    collection.fonts = [TTFont(path, recalcTimestamp=False) for path in paths]
    collection.save("in.ttc")
    return Path("in.ttc")


def copies_of(tag, path):
    return len({font.reader.tables[tag].offset for font in TTCollection(path).fonts})


def test_faces_keep_their_own_advances_and_share_outlines(vmetrics, monkeypatch):
    measure = Mock(wraps=faces.decode_glyf)
    monkeypatch.setattr(faces, "decode_glyf", measure)
    singles = [
        make_font(f"{height}.ttf", letters(a=Glyph(0x61, height=height))) for height in (2048, 4096)
    ]
    for font in singles:
        set_fields(font, "vhea", minTopSideBearing=1)
    vmetrics("fix", collect(*singles), "-o", "out")
    assert [harfbuzz("out", face)["a"] for face in (0, 1)] == [(2048, 880), (4096, 880)]
    assert copies_of("glyf", "out") == 1
    assert measure.call_count == 1
    assert changed_tables("in.ttc", "out", 1) == {"vhea"}
    assert not ots_complaints("out")


@pytest.mark.parametrize("suffix", ["ttf", "otf"])
def test_new_tables_are_shared_though_the_character_maps_differ(vmetrics, suffix):
    long = (400, -400, 600, 1120)
    one = make_font(f"1.{suffix}", letters(bar=Glyph(ord("║"), box=long)), vertical=False)
    other = make_font(f"2.{suffix}", letters(bar=Glyph(box=long)), vertical=False)
    assert "faces 0, 1" in vmetrics("fix", collect(one, other), "-o", "out").out
    assert copies_of("vmtx", "out") == copies_of("vhea", "out") == 1
    assert copies_of("cmap", "out") == 2
    assert vmtx("out", 1)["bar"][0] == 1000


def test_flag_that_one_face_needs_cleared_leaves_outlines_shared(vmetrics):
    singles = [
        make_font(f"{origin}.ttf", letters(a=Glyph(0x61, component="b", origin=origin)))
        for origin in (880, 850)
    ]
    vmetrics("fix", collect(*singles), "-o", "out")
    assert [harfbuzz("out", face)["a"][1] for face in (0, 1)] == [880, 850]
    assert copies_of("glyf", "out") == 1


def test_faces_with_their_own_loca_still_share_glyf(vmetrics):
    singles = [
        make_font(f"{n}.ttf", letters(a=Glyph(0x61, component="b", origin=850))) for n in range(3)
    ]
    for padding, font in enumerate(singles):
        replace_tables(font, {"loca": raw_tables(font)["loca"] + bytes(4 * padding)})
    vmetrics("fix", collect(*singles), "-o", "out")
    assert [harfbuzz("out", face)["a"][1] for face in range(3)] == [850] * 3
    assert (copies_of("loca", "out"), copies_of("glyf", "out")) == (3, 1)


def test_collection_loses_its_signature_with_a_notice(vmetrics):
    collection = TTCollection()
    collection.fonts = [TTFont(make_font(vertical=False))]
    collection.dsig = SimpleNamespace(data=struct.pack(">LHH", 1, 1, 0) + bytes(20))
    collection.save("in.ttc")
    assert "signature" in vmetrics("fix", "in.ttc", "-o", "out").err
    assert b"DSIG" not in Path("out").read_bytes()
    assert harfbuzz("out")["a"] == (1000, 880)


@pytest.mark.parametrize("flavor", ["woff", "woff2"])
@pytest.mark.parametrize("name", ["misnamed.ttf", "misnamed.otf"])
def test_web_fonts(vmetrics, flavor, name):
    def compress(font):
        font.flavor, font.flavorData = flavor, WOFFFlavorData()
        font.flavorData.metaData, font.flavorData.privData = b"<metadata version='1.0'/>", b"ours"

    font = resave(make_font(name, vertical=False), compress)
    vmetrics("fix", font, "-o", "out")
    vmetrics("fix", "out", "-o", "again")
    fixed = TTFont("out")
    assert (fixed.flavor, fixed.flavorData.privData) == (flavor, b"ours")
    assert fixed.flavorData.metaData.startswith(b"<metadata")
    assert vmtx("out")["a"] == (1000, 80)
    assert not ots_complaints("out")
    assert changed_tables(font, "out") == raw_tables("out").keys() - raw_tables(font).keys()
    assert Path("out").read_bytes() == Path("again").read_bytes()
