"""`vmetrics fix` on static fonts, and its promises."""

import struct
from pathlib import Path

import pytest
from fontTools.merge import Merger
from fontTools.ttLib import TTFont
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.fields import set_fields
from support.fonts import Glyph, arch, letters, make_font, raw_tables, replace_tables, vorg
from support.judges import changed_tables, free_type, harfbuzz, ots_complaints, vmtx


@pytest.mark.parametrize(
    ("name", "added"),
    [
        pytest.param("f.ttf", set(), id="TrueType"),
        pytest.param("f.otf", {"VORG"}, id="CFF"),
    ],
)
def test_adds_the_tables_and_keeps_the_rest(vmetrics, name, added):
    font = make_font(name, vertical=False)
    run = vmetrics("fix", font, "-o", "out")
    assert changed_tables(font, "out") == {"vhea", "vmtx"} | added
    assert harfbuzz("out")["a"] == free_type("out")["a"] == (1000, 880)
    assert not ots_complaints("out")
    for fact in ("880/-120, from sTypo", "4 by default", "1 long record", "saving 6 bytes"):
        assert fact in run.out


def test_checksums_hold(vmetrics):
    vmetrics("fix", make_font(vertical=False), "-o", "out.ttf")
    data = Path("out.ttf").read_bytes()
    assert sum(struct.unpack(f">{len(data) // 4}L", data)) & 0xFFFFFFFF == 0xB1B0AFBA
    TTFont("out.ttf", checkChecksums=2).ensureDecompiled()


def test_sound_font_is_copied_or_left_untouched(vmetrics):
    font = make_font(glyphs=letters(a=Glyph(0x61, height=777, origin=850)))
    before = font.stat()
    vmetrics("fix", font, "-o", "copy.ttf")
    assert "unchanged" in vmetrics("fix", font, "--in-place").out
    assert Path("copy.ttf").read_bytes() == font.read_bytes()
    assert (font.stat().st_ino, font.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_dry_run_writes_nothing(vmetrics, tmp_path):
    font = make_font(vertical=False)
    before = font.read_bytes()
    assert "would change" in vmetrics("fix", font, "--dry-run").out
    assert font.read_bytes() == before
    assert len(list(tmp_path.iterdir())) == 1


def test_reset_and_em_box(vmetrics):
    font = make_font(glyphs=letters(a=Glyph(0x61, height=777, origin=850)))
    vmetrics("fix", font, "--in-place", "--em-box", "900,-150")
    assert harfbuzz(font)["a"] == (777, 850)
    vmetrics("fix", font, "--in-place", "--em-box", "900,-150", "--reset")
    assert harfbuzz(font)["a"] == (1050, 900)


def test_rebase_keeps_deliberate_values(vmetrics):
    stored = {"a": (1120, 940), "b": (1120, 920), "c": (500, 940), "d": (700, 600)}
    glyphs = {
        name: Glyph(height=height, origin=origin) for name, (height, origin) in stored.items()
    }
    font = make_font(glyphs=glyphs, typo=(940, -180))
    vmetrics("fix", font, "--in-place", "--rebase")
    assert list(harfbuzz(font).values())[1:] == [(1000, 880), (1000, 860), (500, 880), (700, 600)]


def test_hhea_stands_in_for_a_missing_os2(vmetrics):
    font = replace_tables(make_font(vertical=False), {"OS/2": None})
    assert "936/-64, a guess from the centre of the hhea" in vmetrics("fix", font, "--in-place").out
    assert harfbuzz(font)["a"] == (1000, 936)


def test_column_width_follows_base(vmetrics):
    base = """table BASE {
        HorizAxis.BaseTagList romn; HorizAxis.BaseScriptList DFLT romn 0;
        VertAxis.BaseTagList ideo idtp; VertAxis.BaseScriptList DFLT ideo 0 800;
    } BASE;"""
    font = make_font(vertical=False, features=base)
    vmetrics("fix", font, "--in-place")
    assert (TTFont(font)["vhea"].ascent, TTFont(font)["vhea"].descent) == (400, -400)


def test_vhea_version(vmetrics):
    font = set_fields(make_font(), "vhea", vertTypoLineGap=200)
    assert "200 became 0" in vmetrics("fix", font, "--in-place", "--vhea-version", "1.0").err
    vmetrics("fix", font, "--in-place", "--reset")
    assert (TTFont(font)["vhea"].tableVersion, TTFont(font)["vhea"].lineGap) == (0x10000, 0)


def test_no_vorg_warns(vmetrics):
    font = make_font("font.otf")
    assert "HarfBuzz ignores" in vmetrics("fix", font, "--in-place", "--no-vorg").err
    assert "VORG" not in raw_tables(font)


def test_leftover_vorg_beside_glyf_wins_and_goes(vmetrics):
    font = replace_tables(make_font(), {"VORG": vorg(900)})
    vmetrics("fix", font, "--in-place")
    assert vmtx(font)["a"] == (1000, 100)
    assert "VORG" not in raw_tables(font)


def test_vorg_is_added_without_records_for_rounding(vmetrics):
    font = replace_tables(make_font("font.otf", letters(a=Glyph(0x61, draw=arch))), {"VORG": None})
    vmetrics("fix", font, "--in-place")
    assert raw_tables(font)["VORG"] == vorg(880)


def test_another_tools_rounding_is_kept_unless_reset(vmetrics, findings):
    font = make_font("font.otf", letters(a=Glyph(0x61, draw=arch)))
    assert not findings(font)
    assert "unchanged" in vmetrics("fix", font, "--in-place").out
    assert vmtx(font)["a"] == (1000, 578)
    vmetrics("fix", font, "--in-place", "--reset")
    assert vmtx(font)["a"] == (1000, 577)


@pytest.mark.parametrize(
    ("signatures", "kept"),
    [
        pytest.param(0, True, id="placeholder"),
        pytest.param(1, False, id="signature"),
    ],
)
def test_a_signature_is_dropped_but_a_placeholder_stays(vmetrics, signatures, kept):
    dsig = struct.pack(">LHH", 1, signatures, 0) + bytes(20 * signatures)
    font = replace_tables(make_font(vertical=False), {"DSIG": dsig})
    run = vmetrics("fix", font, "--in-place")
    assert ("DSIG" in raw_tables(font)) == kept
    assert ("signature" not in run.err) == kept


def test_latin_font_then_merges_with_a_cjk_font(vmetrics):
    latin, cjk = (
        make_font("latin.ttf", vertical=False),
        make_font("cjk.ttf", {"one": Glyph(0x4E00)}),
    )
    with pytest.raises(Exception, match="NotImplemented"):
        Merger().merge([latin, cjk])
    vmetrics("fix", latin, "--in-place")
    Merger().merge([latin, cjk]).save("merged.ttf")
    assert harfbuzz("merged.ttf")["a"] == harfbuzz("merged.ttf")["one"] == (1000, 880)


GLYPHS = st.builds(
    Glyph,
    width=st.sampled_from([0, 500, 1000]),
    box=st.sampled_from([None, (100, 0, 900, 800), (0, -600, 50, 1300), (10, -300, 90, -200)]),
    height=st.sampled_from([0, 500, 1000, 1120]),
    origin=st.sampled_from([0, 880, 940, 3000]),
    component=st.sampled_from([None, None, ".notdef"]),
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(GLYPHS, min_size=1, max_size=6),
    st.sampled_from([[], ["--reset"], ["--rebase"], ["--horizontal"]]),
    st.sampled_from(["f.ttf", "f.otf"]),
)
def test_no_error_remains_and_a_second_fix_changes_nothing(vmetrics, glyphs, options, name):
    for code, glyph in enumerate(glyphs, 0x61):
        glyph.code, glyph.component = code, glyph.component if name == "f.ttf" else None
    font = make_font(name, {chr(glyph.code): glyph for glyph in glyphs}, typo=(940, -180))
    vmetrics("fix", font, "-o", "once", *options)
    vmetrics("fix", "once", "-o", "twice", *options)
    vmetrics("check", "once")
    assert ots_complaints("once") <= ots_complaints(font)
    assert Path("once").read_bytes() == Path("twice").read_bytes()
