"""`vmetrics fix --source`: reading a UFO quickly, and matching its glyphs."""

from functools import partial
from pathlib import Path

import pytest
import ufoLib2
from support.fields import drop_glyph_names
from support.fonts import Glyph, letters, make_font
from support.judges import harfbuzz
from support.sources import EXAMPLE, EXAMPLE_UFO, fontmake, make_ufo

from vmetrics_build.sources.ufo.glifs import scan_ufo

NAMES = ["one", "one.vert", "hidden", "two", "two-alt", "helper", "three"]
CODES = {"one": 0x4E00, "two": 0x4E8C, "three": 0x4E09}
GLYPHS = {
    name: Glyph(CODES.get(name), height=901 + n, origin=801 + n) for n, name in enumerate(NAMES)
}


@pytest.mark.parametrize("kind", ["ttf", "otf"])
@pytest.mark.parametrize(
    ("lib", "options"),
    [
        pytest.param(
            {"public.postscriptNames": {"one": "uni4E00", "helper": "x.1"}}, [], id="renamed"
        ),
        pytest.param(
            {"public.postscriptNames": {"one.vert": "helper", "helper": "one.vert"}},
            [],
            id="names swapped",
        ),
        pytest.param(
            {"public.postscriptNames": {"one": "uni4E00"}},
            ["--no-production-names"],
            id="not renamed",
        ),
        pytest.param({}, ["--production-names"], id="uniXXXX"),
        pytest.param({"public.skipExportGlyphs": ["hidden"]}, [], id="skipped"),
        pytest.param({"com.github.googlei18n.ufo2ft.keepGlyphNames": False}, [], id="no names"),
        pytest.param(
            {
                "com.github.googlei18n.ufo2ft.keepGlyphNames": False,
                "public.skipExportGlyphs": ["hidden"],
            },
            [],
            id="both",
        ),
    ],
)
def test_each_glyph_gets_its_own_values(vmetrics, kind, lib, options):
    ufo = make_ufo(glyphs=GLYPHS, lib=lib)
    fontmake(ufo, "-o", kind, "--output-path", "font", *options)
    assert "unmatched" not in vmetrics("fix", "font", "--in-place", "--source", ufo).out
    exported = [
        g for name, g in GLYPHS.items() if name not in lib.get("public.skipExportGlyphs", ())
    ]
    assert list(harfbuzz("font").values())[1:] == [(g.height, g.origin) for g in exported]


def test_glyphs_in_doubt_are_reported_not_guessed(vmetrics):
    compiled = {name: Glyph(g.code, origin=850) for name, g in GLYPHS.items() if name != "hidden"}
    font = drop_glyph_names(make_font(glyphs=compiled))
    run = vmetrics("fix", font, "--in-place", "--source", make_ufo(glyphs=GLYPHS))
    assert "1 glyph not found in the source: glyph00002" in run.out
    origins = [origin for _, origin in harfbuzz(font).values()]
    assert origins == [880, 801, 850, 804, 805, 806, 807]


def test_source_outranks_the_font_even_where_it_is_silent(vmetrics):
    font = make_font(glyphs=letters(a=Glyph(0x61, height=700, origin=700)))
    features = "table vmtx { VertOriginY b 830; } vmtx;"
    vmetrics("fix", font, "--in-place", "--source", make_ufo("Test.ufoz", features=features))
    assert (harfbuzz(font)["a"], harfbuzz(font)["b"]) == ((1000, 880), (1000, 830))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        pytest.param(partial(make_ufo, unitsPerEm=2048), "2048 units", id="other em"),
        pytest.param(partial(make_ufo, glyphs=GLYPHS), "only 0 of", id="other glyphs"),
        pytest.param(
            partial(make_ufo, glyphs={name: Glyph(ord(name), width=555) for name in "abc"}),
            "other widths",
            id="other widths",
        ),
        pytest.param(
            partial(make_ufo, lib={"public.postscriptNames": ["a"]}),
            "must be a dict",
            id="malformed lib",
        ),
        pytest.param(partial(Path, "Missing.ufo"), "no such source", id="missing"),
        pytest.param(partial(Path, EXAMPLE.parent), "cannot be read as a UFO", id="a folder"),
        pytest.param(partial(Path, EXAMPLE), "only 0 of", id="another family"),
    ],
)
def test_wrong_source_is_refused(vmetrics, source, cause):
    assert cause in vmetrics("fix", make_font(), "-o", "out", "--source", source(), status=2).err
    assert not Path("out").exists()


def test_scan_agrees_with_ufolib2():
    scanned = scan_ufo(EXAMPLE_UFO).glyphs
    assert {name: glyph[:4] for name, glyph in scanned.items()} == {
        g.name: (g.width, tuple(g.unicodes), g.height or None, g.verticalOrigin)
        for g in ufoLib2.Font.open(EXAMPLE_UFO)
    }


ORIGIN = "<key>public.verticalOrigin</key><real>829.6</real>"
OUTLINE = "<outline><contour/></outline>"
ADVANCE = "<advance height='900' width = '1000'/>"
LIB = f"<lib><dict>{ORIGIN}</dict></lib>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "body",
    [
        pytest.param(ADVANCE + OUTLINE + LIB, id="usual order"),
        pytest.param(LIB + OUTLINE + ADVANCE, id="lib first"),
        pytest.param("<outline/>\r\n" + ADVANCE + LIB, id="empty outline and CRLF"),
        pytest.param(
            f"<!-- <outline> <advance height='1'/> -->{ADVANCE}{OUTLINE}{LIB}",
            id="tags in a comment",
        ),
        pytest.param(
            f"{OUTLINE}{ADVANCE}<note><![CDATA[</outline>]]></note>{LIB}", id="tag in CDATA"
        ),
        pytest.param(
            ADVANCE
            + LIB.replace("<dict>", f"<dict><key>x</key><dict>{ORIGIN.replace('82', '1')}</dict>"),
            id="same key in a nested dict",
        ),
    ],
)
def test_glifs_as_editors_write_them(encoding, body):
    ufo = make_ufo()
    (ufo / "glyphs/a.glif").write_text(f"<glyph name='a' format='2'>{body}</glyph>", encoding)
    assert scan_ufo(ufo).glyphs["a"][2:4] == (900, 830)


@pytest.mark.parametrize("encoding", ["Shift_JIS", "GBK", "CP949"])
def test_glif_in_a_legacy_encoding(vmetrics, encoding):
    glif = make_ufo(glyphs=letters(a=Glyph(0x61, height=900))) / "glyphs" / "a.glif"
    text = glif.read_text("utf-8").replace("UTF-8", encoding)
    glif.write_text(text.replace("</glyph>", "<note>山</note></glyph>"), encoding)
    vmetrics("fix", make_font(), "-o", "out", "--source", "Test.ufo")
    assert harfbuzz("out")["a"] == (900, 880)
