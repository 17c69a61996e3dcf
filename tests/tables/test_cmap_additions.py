"""Characters are added to the bytes of cmap. fontTools and HarfBuzz read the result."""

import random
import struct

import pytest
import uharfbuzz as hb
from fontTools.ttLib import newTable

from vmetrics_build.compiled.names import layout_font
from vmetrics_build.tables.cmap_additions import with_characters

NEW = {0xFE11: 7, 0xFE41: 8, 0xFE42: 9}
CLOSING = (0xFFFF, 0xFFFF, 1)


def format_4(*segments):
    """Each segment is its first and last code point, with an idDelta or a list of glyphs."""
    count, listed, deltas, offsets = len(segments), [], [], []
    for index, (_, _, glyphs) in enumerate(segments):
        is_listed = isinstance(glyphs, list)
        deltas.append(0 if is_listed else glyphs & 0xFFFF)
        offsets.append(2 * (count - index + len(listed)) if is_listed else 0)
        listed += glyphs if is_listed else []
    first, last, _ = zip(*segments, strict=True)
    words = [2 * count, 0, 0, 0, *last, 0, *first, *deltas, *offsets, *listed]
    return struct.pack(f">{3 + len(words)}H", 4, (6 + 2 * len(words)) & 0xFFFF, 0, *words)


def groups(kind, *rows):
    header = struct.pack(">HHLLL", kind, 0, 16 + 12 * len(rows), 0, len(rows))
    return header + b"".join(struct.pack(">3L", *row) for row in rows)


def table(subtables):
    """A cmap from subtables by platform and encoding. Equal ones are stored once."""
    records, body = b"", b""
    for encoding, subtable in sorted(subtables.items()):
        body += b"" if subtable in body else subtable
        records += struct.pack(">HHL", *encoding, 4 + 8 * len(subtables) + body.index(subtable))
    return struct.pack(">HH", 0, len(subtables)) + records + body


def mappings(data):
    cmap = newTable("cmap")
    cmap.decompile(data, layout_font())
    return {
        (subtable.platformID, subtable.platEncID): {
            code: int(name) for code, name in subtable.cmap.items() if name != "0"
        }
        for subtable in cmap.tables
    }


@pytest.mark.parametrize("seed", range(40))
def test_old_characters_stay_and_lacking_ones_come(seed):
    chance = random.Random(seed)
    edges = sorted(chance.sample(range(0xFE08, 0xFE50), 2 * chance.randrange(8)))
    ranges = [(0x41, 0x43), *zip(edges[::2], edges[1::2], strict=True), (0xFF01, 0xFF03)]
    segments = [
        (first, last, chance.choice([chance.randrange(2) - first, listed]))
        for first, last in ranges
        for listed in [[chance.randrange(3) for _ in range(first, last + 1)]]
    ]
    rows = [(first, last, chance.randrange(2)) for first, last in ranges]
    old = table(
        {
            (3, 1): format_4(*segments, CLOSING),
            (3, 10): groups(12, *rows),
            (0, 6): groups(13, *rows),
        }
    )
    glyphs = {
        code: chance.randrange(1, 0xFFFF) for code in chance.sample(range(0xFE10, 0xFE49), 20)
    }
    new, has_left_out = with_characters(old, glyphs)
    assert not has_left_out
    assert mappings(new) == {encoding: glyphs | had for encoding, had in mappings(old).items()}
    assert with_characters(new, glyphs).data == new

    bmp = with_characters(table({(3, 1): format_4(*segments, CLOSING)}), glyphs).data
    font = hb.Font(hb.Face.create_for_tables(lambda _, tag, __: bmp * (tag == "cmap"), None))
    right = mappings(new)[3, 1]
    assert {code: font.get_nominal_glyph(code) for code in right} == right


def test_other_subtables_keep_their_bytes_and_shared_ones_stay_shared():
    bmp = format_4((0x41, 0x41, -0x40), CLOSING)
    trimmed = struct.pack(">9H", 6, 18, 0, 0x41, 4, 1, 2, 3, 4)
    sequences = struct.pack(">HLL3sLLL3sB", 14, 29, 1, b"\0\xfe\0", 21, 0, 1, b"\0\0A", 0)
    old = {(0, 3): bmp, (0, 5): sequences, (1, 0): trimmed, (3, 0): bmp, (3, 1): bmp}
    new = with_characters(table(old), NEW).data
    offsets = {row[:2]: row[2] for row in struct.iter_unpack(">HHL", new[4:44])}
    assert offsets[0, 3] == offsets[3, 1]
    assert mappings(new)[3, 1] == {0x41: 1} | NEW
    assert all(new[offsets[kept] :].startswith(old[kept]) for kept in [(0, 5), (1, 0), (3, 0)])


@pytest.mark.parametrize(("listed", "fits"), [(32739, True), (32740, False), (40000, False)])
def test_format_4_is_left_alone_if_it_would_overflow(listed, fits):
    bmp = format_4((1, listed, [1] * listed), CLOSING)
    new, has_left_out = with_characters(table({(3, 1): bmp, (3, 10): groups(12, (1, 1, 1))}), NEW)
    assert has_left_out == (bmp in new) == (not fits)
    assert new.endswith(groups(12, (1, 1, 1), *((code, code, NEW[code]) for code in NEW)))


@pytest.mark.parametrize(
    "odd",
    [
        pytest.param(format_4((0x50, 0x51, 1), (0x41, 0x42, 1), CLOSING), id="out of order"),
        pytest.param(format_4((0x41, 0x50, [1]), CLOSING), id="too few glyphs"),
        pytest.param(groups(12, (0x41, 0x50, 1), (0x50, 0x51, 1)), id="overlapping"),
    ],
)
def test_odd_subtable_is_left_alone(odd):
    assert with_characters(table({(3, 1): odd}), NEW) == (table({(3, 1): odd}), True)


def test_closing_segment_may_lead_nowhere():
    bmp = format_4((0x41, 0x41, -0x40), CLOSING)[:-2] + b"\xff\xff"
    assert mappings(with_characters(table({(3, 1): bmp}), NEW).data) == {(3, 1): {0x41: 1} | NEW}
