"""`vmetrics show`"""

import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support.fields import drop_glyph_names, set_fields
from support.fonts import Glyph, letters, make_font, raw_tables, strip_vertical


def test_exceptions_stand_out_in_a_screenful(vmetrics):
    glyphs = {
        f"u{n}": Glyph(0x4E00 + n, origin=880 if n > 80 else 840 + n // 2) for n in range(300)
    }
    font = make_font(glyphs=glyphs | {"dash": Glyph(0x2E3B, height=3000, origin=1880)})
    lines = vmetrics("show", font).out.splitlines()
    assert len(lines) <= 32
    assert "small groups" in lines[-1]
    assert any(line.split()[:3] == ["1000", "880", "221"] for line in lines)
    assert any(line.split() == ["3000", "1880", "1", "⸻"] for line in lines)


def test_text_shows_vertical_forms_in_aligned_columns(vmetrics, example):
    run = vmetrics("show", example / "TateExample-Regular.otf", "--text", "A「\u3099Z")
    table = run.out.split("\n\n")[1].splitlines()
    assert [line.split()[1] for line in table[1:]] == ["A", "uni300C", "uni300C.vert", "uni3099"]
    assert table[3].split()[2:4] == ["500", "360"]
    assert "U+005A" in run.err

    def cells(line):
        spacing = [character for character in line if not unicodedata.combining(character)]
        return sum(1 + (unicodedata.east_asian_width(character) == "W") for character in spacing)

    assert len(set(map(cells, table))) == 1


def test_json_by_glyph_name(vmetrics):
    font = make_font(glyphs=letters(space=Glyph(0x20, box=None)))
    shown = vmetrics("show", font, "--glyphs", "space, gid1", "--format", "json").json
    assert (shown["version"], shown["vhea"]["version"], shown["em_box"]["top"]) == (1, "1.1", 880)
    assert [list(glyph.values()) for glyph in shown["glyphs"]] == [
        [4, "space", " ", 1000, 880, 880, None, None],
        [1, "a", "a", 1000, 880, 80, 800, 0],
    ]
    assert "no glyph 'zz'" in vmetrics("show", font, "--glyphs", "zz", status=2).err


def test_xml(vmetrics):
    root = ElementTree.fromstring(vmetrics("show", make_font(), "--format", "xml").out)
    assert (root.tag, root.attrib) == ("vhea", {"major": "1", "minor": "1"})
    assert [(child.tag, child.attrib) for child in root] == [
        ("typo", {"ascender": "500", "descender": "-500", "lineGap": "0"}),
        ("advanceHeightMax", {"v": "1000"}),
        ("minTopSideBearing", {"v": "80"}),
        ("minBottomSideBearing", {"v": "120"}),
        ("yMaxExtent", {"v": "880"}),
        ("caret", {"slopeRise": "0", "slopeRun": "1", "offset": "0"}),
        ("numberOfVMetrics", {"v": "1"}),
    ]


@pytest.mark.parametrize("kind", ["ttf", "otf", "no names"])
def test_fea_reads_back_to_the_same_tables(vmetrics, kind):
    names = ["a", "1st", "gid2", "include", "table", "a b", "x#1", "cid00009", "VertOriginY"]
    glyphs = {name: Glyph(0x61 + n, height=100 * n, origin=700 + n) for n, name in enumerate(names)}
    font = make_font("f.otf" if kind == "otf" else "f.ttf", glyphs | {"b": Glyph(), "c": Glyph()})
    set_fields(font, "vhea", vertTypoAscender=510, vertTypoDescender=-490, vertTypoLineGap=30)
    set_fields(font, "vhea", caretSlopeRise=1, caretSlopeRun=9, caretOffset=2)
    if kind == "no names":
        drop_glyph_names(font)
    Path("o.fea").write_text(vmetrics("show", font, "--format", "fea").out, "utf-8")
    vmetrics(
        "fix", strip_vertical(font, "bare"), "-o", "out", "--overrides", "o.fea", "--em-box", "1,0"
    )
    for tag in ("vhea", "vmtx", "VORG"):
        assert raw_tables("out").get(tag) == raw_tables(font).get(tag)


def test_font_without_tables(vmetrics):
    assert "vmetrics fix" in vmetrics("show", make_font(vertical=False), status=2).err
