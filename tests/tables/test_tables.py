"""The codecs, against the specification and fontTools."""

import numpy as np
import pytest
from fontTools.ttLib import TTFont, newTable
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from hypothesis import given
from hypothesis import strategies as st
from support.fonts import Glyph, make_font, raw_tables

from vmetrics_build.model.headers import Vhea
from vmetrics_build.rules.em_box import Baselines, choose_baselines
from vmetrics_build.tables import base, cmap, gdef, gsub, vhea_hhea, vmtx_hmtx, vorg

SHORTS = st.integers(-0x8000, 0x7FFF)
ADVANCES = st.sampled_from([0, 1000, 1000, 0xFFFF]) | st.integers(0, 0xFFFF)
RECORDS = st.lists(st.tuples(ADVANCES, SHORTS), min_size=1, max_size=30)


def blank_font(count):
    font = TTFont()
    font.setGlyphOrder([f"g{glyph}" for glyph in range(count)])
    font["maxp"] = newTable("maxp")
    font["maxp"].numGlyphs = count
    return font


def test_the_specifications_example_vhea():
    example = Vhea(
        version=0x11000,
        ascender=1024,
        descender=-1024,
        line_gap=0,
        advance_height_max=2079,
        min_top_side_bearing=-342,
        min_bottom_side_bearing=-333,
        y_max_extent=2036,
        caret_slope_rise=0,
        caret_slope_run=1,
        caret_offset=0,
        num_of_long_ver_metrics=258,
    )
    expected = bytes.fromhex(
        "00011000 0400 fc00 0000 081f feaa feb3 07f4 0000 0001 0000 0000 0000 0000 0000 0000 0102"
    )
    assert vhea_hhea.encode_header(example) == expected
    assert vhea_hhea.decode_vhea(expected) == example


@pytest.mark.parametrize(
    ("advances", "count"),
    [
        pytest.param([500, 1000, 1000, 1000], 2, id="first differs"),
        pytest.param([1000] * 4, 1, id="all equal"),
        pytest.param([1000] * 3 + [500], 4, id="last differs"),
    ],
)
def test_long_record_count(advances, count):
    assert vmtx_hmtx.shortest_long_count(np.array(advances)) == count


@given(RECORDS)
def test_metrics_round_trip_with_the_shortest_run(records):
    advance, bearing = np.array(records).T
    data, count = vmtx_hmtx.encode_metrics(advance, bearing), vmtx_hmtx.shortest_long_count(advance)
    assert np.array_equal(vmtx_hmtx.decode_metrics(data, len(records), count), [advance, bearing])
    assert count == 1 or advance[count - 2] != advance[-1]


@given(RECORDS)
def test_fonttools_reads_the_same_metrics(records):
    advance, bearing = np.array(records).T
    font = blank_font(len(records))
    font["vhea"], table = newTable("vhea"), newTable("vmtx")
    font["vhea"].numberOfVMetrics = vmtx_hmtx.shortest_long_count(advance)
    table.decompile(vmtx_hmtx.encode_metrics(advance, bearing), font)
    assert list(table.metrics.values()) == records


@given(st.lists(st.sampled_from([880, 880, 900]) | SHORTS, min_size=1, max_size=30))
def test_vorg_round_trips_and_lists_the_fewest_glyphs(origins):
    data = vorg.encode_vorg(np.array(origins))
    decoded, table = vorg.decode_vorg(data, len(origins)), newTable("VORG")
    table.decompile(data, blank_font(len(origins)))
    assert (decoded.origin.tolist(), decoded.faults) == (origins, ())
    assert [table[f"g{glyph}"] for glyph in range(len(origins))] == origins
    assert len(table.VOriginRecords) == len(origins) - max(map(origins.count, origins))


@pytest.mark.parametrize(
    ("kind", "last"),
    [
        pytest.param(0, 0xFF, id="format 0"),
        pytest.param(4, 0x60, id="format 4 dense"),
        pytest.param(4, 0xFFFE, id="format 4 sparse"),
        pytest.param(6, 0x200, id="format 6"),
        pytest.param(12, 0x10FFFF, id="format 12"),
        pytest.param(13, 0x300, id="format 13"),
    ],
)
@given(data=st.data())
def test_cmap_reads_what_fonttools_wrote(kind, last, data):
    mapping = data.draw(st.dictionaries(st.integers(0, last), st.integers(1, 49), min_size=1))
    subtable, table = CmapSubtable.newSubtable(kind), newTable("cmap")
    subtable.platformID, subtable.platEncID, subtable.language = 0, 3, 0
    subtable.cmap = {code: f"g{glyph}" for code, glyph in mapping.items()}
    table.tableVersion, table.tables = 0, [subtable]
    characters, glyphs = cmap.decode_cmap(table.compile(blank_font(50)), 50)
    assert dict(zip(characters.tolist(), glyphs.tolist(), strict=True)) == mapping


@pytest.mark.parametrize("extension", ["", "useExtension"])
@pytest.mark.parametrize("outputs", [range(6, 11), [10, 6, 9, 7, 8]])
def test_vrt2_and_marks_read_what_fealib_wrote(extension, outputs):
    turned = " ".join(f"g{glyph}" for glyph in outputs)
    marks = [2, 4] if extension else [6, 7, 8, 9, 10]  # one for each ClassDef format
    mark_names = " ".join(f"g{glyph}" for glyph in marks)
    features = f"""
        lookup turn {extension} {{ sub [g1 g2 g3 g4 g5] by [{turned}]; }} turn;
        feature vert {{ sub g1 by g2; }} vert;
        feature vrt2 {{ lookup turn; }} vrt2;
        table GDEF {{ GlyphClassDef [g1], , [{mark_names}], ; }} GDEF;
    """
    tables = raw_tables(
        make_font(glyphs={f"g{n}": Glyph() for n in range(1, 11)}, features=features)
    )
    pairs = gsub.decode_single_substitutions(tables["GSUB"], "vrt2", 11).tolist()
    assert dict(pairs) == dict(zip(range(1, 6), outputs, strict=True))
    assert gdef.decode_glyph_class(tables["GDEF"], gdef.MARK_CLASS, 11).tolist() == marks


def test_base_prefers_the_ideographic_script():
    features = """table BASE {
        HorizAxis.BaseTagList ideo idtp romn;
        HorizAxis.BaseScriptList DFLT romn -200 800 0, hani ideo -130 870 0;
    } BASE;"""
    table = raw_tables(make_font(features=features))["BASE"]
    horizontal, vertical = base.decode_base(table)
    assert choose_baselines(horizontal) == Baselines(ideo=-130, idtp=870)
    assert vertical == {}
