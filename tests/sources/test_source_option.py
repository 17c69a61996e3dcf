"""`vmetrics fix --source`: reading a UFO quickly, and matching its glyphs."""

from pathlib import Path

import pytest
import ufoLib2
from support.fonts import G, letters, make_font, poke, raw_tables, replace_tables
from support.judges import harfbuzz
from support.sources import EXAMPLE_UFO, fontmake, make_ufo

from vmetrics_build.sources.glifs import scan_ufo

NAMES = ["one", "one.vert", "hidden", "two", "two-alt", "helper", "three"]
CODES = {"one": 0x4E00, "two": 0x4E8C, "three": 0x4E09}
GLYPHS = {name: G(CODES.get(name), height=901 + n, origin=801 + n) for n, name in enumerate(NAMES)}


@pytest.mark.parametrize("kind", ["ttf", "otf"])
@pytest.mark.parametrize(
    ("lib", "options"),
    [
        ({"public.postscriptNames": {"one": "uni4E00", "helper": "x.1"}}, []),
        ({"public.postscriptNames": {"one.vert": "helper", "helper": "one.vert"}}, []),
        ({"public.postscriptNames": {"one": "uni4E00"}}, ["--no-production-names"]),
        ({}, ["--production-names"]),
        ({"public.skipExportGlyphs": ["hidden"]}, []),
        ({"com.github.googlei18n.ufo2ft.keepGlyphNames": False}, []),
        (
            {
                "com.github.googlei18n.ufo2ft.keepGlyphNames": False,
                "public.skipExportGlyphs": ["hidden"],
            },
            [],
        ),
    ],
    ids=["renamed", "names swapped", "not renamed", "uniXXXX", "skipped", "no names", "both"],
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
    compiled = {name: G(g.code, origin=850) for name, g in GLYPHS.items() if name != "hidden"}
    font = make_font(glyphs=compiled)
    poke(replace_tables(font, {"post": raw_tables(font)["post"][:32]}), "post", 0, ">L", 0x30000)
    run = vmetrics("fix", font, "--in-place", "--source", make_ufo(glyphs=GLYPHS))
    assert "1 glyph not found in the source: glyph00002" in run.out
    origins = [origin for _, origin in harfbuzz(font).values()]
    assert origins == [880, 801, 850, 804, 805, 806, 807]


def test_source_outranks_the_font_even_where_it_is_silent(vmetrics):
    font = make_font(glyphs=letters(a=G(0x61, height=700, origin=700)))
    features = "table vmtx { VertOriginY b 830; } vmtx;"
    vmetrics("fix", font, "--in-place", "--source", make_ufo("Test.ufoz", features=features))
    assert (harfbuzz(font)["a"], harfbuzz(font)["b"]) == ((1000, 880), (1000, 830))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lambda: make_ufo(unitsPerEm=2048), "2048 units"),
        (lambda: make_ufo(glyphs=GLYPHS), "only 0 of"),
        (lambda: make_ufo(glyphs={name: G(ord(name), 555) for name in "abc"}), "other widths"),
        (lambda: make_ufo(lib={"public.postscriptNames": ["a"]}), "must be a dict"),
        (lambda: "Missing.ufo", "no such source"),
        (lambda: make_font("other.ttf"), "cannot be read as a UFO"),
        (lambda: EXAMPLE_UFO.parent / "TateExample.designspace", "vmetrics build"),
    ],
)
def test_wrong_source_is_refused(vmetrics, source, cause):
    assert cause in vmetrics("fix", make_font(), "-o", "out", "--source", source(), status=2).err
    assert not Path("out").exists()


def test_scan_agrees_with_ufolib2():
    scanned = scan_ufo(EXAMPLE_UFO).glyphs
    assert {name: tuple(glyph) for name, glyph in scanned.items()} == {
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
        ADVANCE + OUTLINE + LIB,
        LIB + OUTLINE + ADVANCE,
        "<outline/>\r\n" + ADVANCE + LIB,
        f"<!-- <outline> <advance height='1'/> -->{ADVANCE}{OUTLINE}{LIB}",
        f"{OUTLINE}{ADVANCE}<note><![CDATA[</outline>]]></note>{LIB}",
        ADVANCE
        + LIB.replace("<dict>", f"<dict><key>x</key><dict>{ORIGIN.replace('82', '1')}</dict>"),
    ],
)
def test_glifs_as_editors_write_them(encoding, body):
    ufo = make_ufo()
    (ufo / "glyphs/a.glif").write_text(f"<glyph name='a' format='2'>{body}</glyph>", encoding)
    assert scan_ufo(ufo).glyphs["a"][2:] == (900, 830)
