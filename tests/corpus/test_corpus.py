"""Shipped fonts from Debian's packages, which `.ci/run` lists. Run with `make test-corpus`."""

import filecmp
from pathlib import Path

import pytest
import uharfbuzz as hb
from fontTools import subset
from fontTools.ttLib import TTCollection, TTFont
from support.browser import Visitor
from support.corpus import installed
from support.fonts import raw_tables, replace_tables, strip_vertical
from support.judges import baselines, changed_tables, harfbuzz, ots_complaints, vmtx

from vmetrics_build.proof import embedding

pytestmark = pytest.mark.corpus

NOTO = "NotoSansCJK-Regular.ttc"

# The findings that each font is known for, and how many glyphs they name.
FAULTY = {
    "NanumGothic.ttf": {("missing-tables", "error"): 0},
    "NotoSansMongolian-Regular.ttf": {("zero-advance", "error"): 1553},
    "LXGWWenKai-Regular.ttf": {("zero-advance", "error"): 3},
    "UnBatang.ttf": {("stale-header", "error"): 0},
    "uming.ttc": {
        ("bad-vorg", "error"): 0,
        ("stale-header", "error"): 0,
        ("zero-advance", "error"): 527,
    },
    "wqy-microhei.ttc": {("misplaced", "error"): 43980},
    "DroidSansFallbackFull.ttf": {
        ("use-my-metrics", "error"): 13331,
        ("use-my-metrics", "warning"): 5,
    },
    "Mplus1Code-Regular.otf": {("off-em-box", "warning"): 578},
    "setofont.ttf": {("uncompressed", "warning"): 0},
}


def repacked(path):
    """OTS stops at a misaligned table, so it would never reach such a font's other faults."""
    if path.suffix != ".ttc":
        return path
    collection = TTCollection(path, recalcTimestamp=False)
    collection.save("repacked")
    return "repacked"


def face_reports(run):
    return run.json["files"][0]["faces"]


@pytest.mark.parametrize("name", [NOTO, "ipaexm.ttf", "BIZUDGothic-Regular.ttf", "HanaMinB.ttf"])
def test_sound_font_comes_back_byte_for_byte(vmetrics, name):
    vmetrics("check", installed(name))
    vmetrics("fix", installed(name), "-o", "out")
    assert filecmp.cmp(installed(name), "out", shallow=False)


@pytest.mark.parametrize("name", FAULTY)
def test_faulty_font_is_diagnosed_and_mended(vmetrics, name):
    font = installed(name)
    for face in face_reports(vmetrics("check", font, "--json", status=None)):
        found = {
            (finding["code"], finding["level"]): len(finding["glyphs"])
            for finding in face["findings"]
        }
        assert FAULTY[name].items() <= found.items()

    vmetrics("fix", font, "-o", "out")
    vmetrics("fix", "out", "-o", "again")
    assert filecmp.cmp("out", "again", shallow=False)
    assert ots_complaints("out") <= ots_complaints(repacked(font))
    for index, face in enumerate(face_reports(vmetrics("check", "out", "--json"))):
        assert changed_tables(font, "out", index) <= {"vhea", "vmtx", "VORG", "glyf", "DSIG"}
        excused = [finding for finding in face["findings"] if finding["code"] == "use-my-metrics"]
        assert disagreements("out", index) == {
            g["id"] for finding in excused for g in finding["glyphs"]
        }


def disagreements(path, index):
    """The glyphs that HarfBuzz places otherwise than vmtx, as fontTools reads it, says."""
    font, engine = TTFont(path, fontNumber=index), hb.Font(hb.Face(Path(path).read_bytes(), index))
    if "glyf" in font:
        glyf, loca = font.reader["glyf"], font["loca"]
        tops = [
            int.from_bytes(glyf[loca[glyph] : loca[glyph + 1]][8:10], signed=True)
            for glyph in range(len(loca) - 1)
        ]
    else:
        tops = [
            engine.get_glyph_extents(glyph).y_bearing for glyph in range(font["maxp"].numGlyphs)
        ]
    return {
        glyph
        for glyph, (advance, bearing) in enumerate(
            map(font["vmtx"].__getitem__, font.getGlyphOrder())
        )
        if -engine.get_glyph_v_advance(glyph) != advance
        or abs(engine.get_glyph_v_origin(glyph)[1] - bearing - tops[glyph]) > ("CFF " in font)
    }


def test_stale_header_gives_the_glyphs_values(findings):
    fields = findings(installed("UnBatang.ttf"))["stale-header"]["fields"]
    assert [(f["stored"], f["right"]) for f in fields] == [(-250, -170), (-311, -103), (970, 1050)]


def test_rebase_brings_mplus_to_its_em_box(vmetrics):
    font = installed("Mplus1Code-Regular.otf")
    vmetrics("fix", font, "-o", "out", "--rebase")
    before, after = harfbuzz(font), harfbuzz("out")
    on_fallback = [name for name, (_, origin) in before.items() if origin == 1000]
    assert len(on_fallback) == 578
    # Capitals with two accents would print on the letter above, so they are centred.
    moved = {name: after[name][1] for name in on_fallback if after[name][1] != 880}
    assert len(moved) == 17
    assert moved["Aringacute"] == 1075  # its ink runs from 0 to 1150
    assert {advance for advance, _ in after.values()} == {1000}


def test_nanum_gains_its_tables_and_nothing_else_changes(vmetrics):
    vmetrics("fix", installed("NanumGothic.ttf"), "-o", "out")
    assert changed_tables(installed("NanumGothic.ttf"), "out") == {"vhea", "vmtx"}


def test_noto_bearings_are_adobes_for_every_glyph(vmetrics):
    Path("o.fea").write_text(vmetrics("show", installed(NOTO), "--format", "fea").out, "utf-8")
    vmetrics("fix", strip_vertical(installed(NOTO), "bare"), "-o", "out", "--overrides", "o.fea")
    assert raw_tables("out")["vmtx"] == raw_tables(installed(NOTO))["vmtx"]


def test_noto_defaults_are_adobes_for_nearly_every_glyph(vmetrics):
    vmetrics("fix", strip_vertical(installed(NOTO), "bare"), "-o", "out")
    ours, adobes = vmtx("out"), vmtx(installed(NOTO))
    assert sum(ours[name] == adobes[name] for name in adobes) >= 0.995 * 65535


def test_noto_collection_stays_shared(vmetrics):
    vmetrics("fix", installed(NOTO), "-o", "out", "--reset")
    faces = TTCollection("out", lazy=True).fonts
    for tag in ("CFF ", "vhea", "vmtx", "VORG"):
        assert len({face.reader.tables[tag].offset for face in faces}) == 1


def test_proof_of_a_face_has_a_paragraph_in_its_language(vmetrics):
    vmetrics("proof", installed(NOTO), "--face", 2, "-o", "proof.html")
    assert "竖排" in Path("proof.html").read_text("utf-8")


@pytest.mark.parametrize("is_whole", [True, False])
def test_typed_japanese_is_set_in_the_font_of_the_proof(vmetrics, monkeypatch, is_whole):
    if not is_whole:
        monkeypatch.setattr(embedding, "MOST_BYTES", 0)
    vmetrics("proof", installed("KleeOne-Regular.ttf"), "-o", "proof.html")
    with Visitor.on("proof.html") as visitor:
        visitor.evaluate("text.value = 'おはよう。Hello 日本語'; update()")
        assert ("with all its" in visitor.evaluate("document.body.innerText")) == is_whole
        assert visitor.platform_fonts("#font0 .live") == [True]


def test_noto_with_base_and_centred_latin_is_nearly_adobes(vmetrics):
    bare = replace_tables(strip_vertical(installed(NOTO), "bare"), {"BASE": None})
    vmetrics("fix", bare, "-o", "out", "--base", "--center-latin")
    ours, adobes = vmtx("out"), vmtx(installed(NOTO))
    close = sum(ours[name] == pytest.approx(adobes[name], abs=1) for name in adobes)
    assert close >= 0.999 * 65535
    for our_axis, adobes_axis in zip(baselines("out"), baselines(installed(NOTO)), strict=True):
        assert our_axis == pytest.approx(adobes_axis, abs=5)
    assert not ots_complaints("out")


def test_real_donor_gives_a_subset_its_values_back(vmetrics):
    donor = installed("BIZUDGothic-Regular.ttf")
    subset.main(
        [str(donor), "--text=「山ー、A…ぁ」", "--layout-features=vert,vrt2", "--output-file=subset"]
    )
    vmetrics("fix", strip_vertical("subset", "bare"), "-o", "out", "--source", donor)
    assert list(harfbuzz("out").values())[1:] == list(harfbuzz("subset").values())[1:]


def test_another_real_font_is_refused_as_a_donor(vmetrics):
    arguments = installed("NanumGothic.ttf"), "-o", "out", "--source", installed("ipaexm.ttf")
    assert "is not what this font was made from" in vmetrics("fix", *arguments, status=2).err
    assert not Path("out").exists()
