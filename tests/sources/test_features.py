"""`table vmtx` in sources, and overrides files as people save them."""

from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, letters, make_font
from support.judges import harfbuzz
from support.sources import PLUGIN, fontmake, make_ufo

BLOCK = "# 縦書き\ntable vmtx {\n  VertOriginY a 830; # 表\n  VertAdvanceY a 900;\n} vmtx;\n"
LIGATURE = "feature liga { sub a b by c; } liga;\n"


@pytest.mark.parametrize(
    "files",
    [
        pytest.param({"": BLOCK + LIGATURE}, id="inline"),
        pytest.param({"": "include(v.fea);\n" + LIGATURE, "v.fea": BLOCK}, id="included"),
        pytest.param(
            {
                "": "include(x/1.fea)",
                "x/1.fea": "include(x/2.fea); # end",
                "x/2.fea": LIGATURE + BLOCK,
            },
            id="nested",
        ),
        pytest.param(
            {
                "": f"table vmtx {{ include(v.fea); }} vmtx; {LIGATURE}",
                "v.fea": "VertOriginY a 830; VertAdvanceY \\a 900;",
            },
            id="body included",
        ),
        pytest.param(
            {"": "anon note {\n table vmtx { $ } \n} note;\n" + BLOCK + LIGATURE},
            id="after an anonymous block",
        ),
    ],
)
def test_table_vmtx_in_a_source(vmetrics, files):
    Path("src/x").mkdir(parents=True)
    for name in filter(None, files):
        Path("src", name).write_text(files[name], "utf-8")
    glyphs = letters(a=Glyph(0x61, height=555, origin=666))
    ufo = make_ufo("src/Test.ufo", glyphs, features=files[""])
    vmetrics("build", ufo, "--output-dir", "built")
    fontmake(ufo, "--output-dir", "plugin", "--filter", PLUGIN)
    for path in ("built/Test.otf", "built/Test.ttf", "plugin/Test.otf", "plugin/Test.ttf"):
        assert harfbuzz(path)["a"] == (900, 830)
        assert TTFont(path)["GSUB"].table.FeatureList.FeatureRecord[0].FeatureTag == "liga"


def test_cids_comments_and_skipped_glyphs(vmetrics):
    features = (
        "# table vmtx { VertOriginY b 1; } vmtx;\n"
        "table vmtx { VertOriginY \\17960 830; VertOriginY c 1; } vmtx;"
    )
    lib = {"public.skipExportGlyphs": ["c"]}
    vmetrics(
        "build", make_ufo(glyphs=letters(cid17960=Glyph()), features=features, lib=lib), "-o", "ttf"
    )
    metrics = harfbuzz("master_ttf/Test.ttf")
    assert (metrics["cid17960"], metrics["b"]) == ((1000, 830), (1000, 880))


def test_errors_in_a_source_give_file_and_line(vmetrics):
    Path("v.fea").write_text("table vmtx {\n\n VertOriginY nonesuch 830; } vmtx;", "utf-8")
    error = vmetrics("build", make_ufo(features="include(v.fea);"), status=2).err
    assert "v.fea:3: the font has no glyph 'nonesuch'" in error
    error = vmetrics("build", make_ufo(features=BLOCK + "feature x;"), status=2).err
    assert "features.fea:6" in error  # feaLib's own, with the block's lines still counted


def test_include_folder_option(vmetrics):
    Path("shared").mkdir()
    Path("shared/v.fea").write_text(BLOCK, "utf-8")
    vmetrics("build", make_ufo(features="include(v.fea);"), "--fea-include-dir", "shared")
    assert harfbuzz("master_ttf/Test.ttf")["a"] == (900, 830)


def test_overrides_outrank_a_sources_table_vhea(vmetrics):
    Path("o.fea").write_text("table vhea { VertTypoLineGap 30; } vhea;", "utf-8")
    features = "table vhea { VertTypoAscender 510; VertTypoLineGap 20; } vhea;"
    ufo = make_ufo(
        features=features, openTypeVheaVertTypoAscender=1, openTypeVheaVertTypoDescender=-490
    )
    vmetrics("build", ufo, "-o", "ttf", "--overrides", "o.fea")
    vhea = TTFont("master_ttf/Test.ttf")["vhea"]
    assert (vhea.ascent, vhea.descent, vhea.lineGap) == (510, -490, 30)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "shift_jis"]
)
def test_overrides_as_people_save_them(vmetrics, encoding, newline):
    Path("o.fea").write_bytes(BLOCK.replace("\n", newline).encode(encoding))
    font = make_font()
    vmetrics("fix", font, "--in-place", "--overrides", "o.fea")
    assert harfbuzz(font)["a"] == (900, 830)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        pytest.param(
            "table vmtx {\nVertOriginY zz 830; } vmtx;",
            "o.fea:2: the font has no glyph 'zz'",
            id="unknown glyph",
        ),
        pytest.param(
            "table vmtx {\nVertOriginY \\9 830; } vmtx;",
            "o.fea:2: the font has no CID 9",
            id="unknown CID",
        ),
        pytest.param(
            "table vmtx {\nVertOriginY a 40000; } vmtx;",
            "o.fea:2: VertOriginY of 'a' must be",
            id="origin too large",
        ),
        pytest.param(
            "table vmtx {\nVertAdvanceY a -5; } vmtx;",
            "from 0 to 65535, not -5",
            id="negative advance",
        ),
        pytest.param("table vmtx {\nVertOriginY a 830.5; } vmtx;", "whole number", id="fraction"),
        pytest.param("table vmtx {\nVertOriginY a 0750; } vmtx;", "not 0750", id="octal"),
        pytest.param(
            "table vmtx {\nVertOriginY a 0890; } vmtx;",
            "o.fea:2: malformed number",
            id="malformed octal",
        ),
        pytest.param(
            "table vmtx {\nVertOriginY a 830 } vmtx;",
            "o.fea:2: expected a semicolon",
            id="no semicolon",
        ),
        pytest.param(
            "table vmtx {\nVertOriginY [a b] 830; } vmtx;", "<glyph> <number>", id="glyph class"
        ),
        pytest.param(
            "table vmtx {\nVertOrigin a 830; } vmtx;", "not 'VertOrigin'", id="unknown keyword"
        ),
        pytest.param(
            "table vmtx {\nVertOriginY a 830;",
            "o.fea:1: this block is never closed",
            id="unclosed block",
        ),
        pytest.param(
            "table vmtx {\n} vhea;", "o.fea:2: expected `} vmtx;`", id="wrong closing tag"
        ),
        pytest.param(
            "table vmtx {\nVertOriginY\u3000a 830; } vmtx;",
            "o.fea:2: found an ideographic space",
            id="ideographic space",
        ),
        pytest.param("VertOriginY a 830;", "belongs inside", id="outside a block"),
        pytest.param("", "found no `table vmtx", id="empty file"),
        pytest.param(
            "\ninclude(gone.fea);",
            "o.fea:2: cannot find the included file 'gone.fea'",
            id="missing include",
        ),
        pytest.param(
            "include(other.fea);", "cycle (o.fea -> other.fea -> o.fea)", id="include cycle"
        ),
    ],
)
def test_bad_overrides(vmetrics, text, message):
    Path("o.fea").write_text(text, "utf-8")
    Path("other.fea").write_text("include(o.fea);", "utf-8")
    run = vmetrics("fix", make_font(), "-o", "out", "--overrides", "o.fea", status=2)
    assert message in run.err
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("copies", "depth", "cause"),
    [
        pytest.param(1, 60, "deeper", id="too deep"),
        pytest.param(4, 20, "10,000 files", id="too many"),
    ],
)
def test_include_limits(vmetrics, copies, depth, cause):
    for level in range(depth):
        Path(f"{level}.fea").write_text(f"include({level + 1}.fea);" * copies, "utf-8")
    Path(f"{depth}.fea").write_text("", "utf-8")
    assert cause in vmetrics("fix", make_font(), "--dry-run", "--overrides", "0.fea", status=2).err
