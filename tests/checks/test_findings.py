"""Each finding: that it is found, alone, and that the command it gives mends it."""

import shlex
import struct

import pytest
from fontTools.ttLib import TTFont
from support.fonts import G, letters, make_font, poke, raw_tables, replace_tables, vorg
from support.judges import changed_tables, free_type, harfbuzz, ots_complaints, vmtx

from vmetrics_build.checks.codes import CODES

ALL_LONG = struct.pack(">Hh", 1000, 80) * 4


def without(name, tag):
    return replace_tables(make_font(name), {tag: None})


def cut(path, tag, count):
    return replace_tables(path, {tag: raw_tables(path)[tag][:-count]})


def with_vorg(data):
    return replace_tables(make_font("f.otf"), {"VORG": data})


def each(**values):
    return {".notdef": G(**values)} | {name: G(ord(name), **values) for name in "abc"}


MENDED = [
    ("missing-tables", "error", lambda: without("f.ttf", "vhea")),
    ("missing-tables", "error", lambda: without("f.otf", "vmtx")),
    ("bad-header", "error", lambda: poke(make_font(), "vhea", 0, ">L", 0x00010001)),
    ("bad-header", "error", lambda: poke(make_font(), "vhea", 0, ">Lhhh", 0x10000, 500, -500, 9)),
    ("bad-header", "error", lambda: poke(make_font(), "vhea", 18, ">hh", 0, 0)),
    ("bad-header", "error", lambda: poke(make_font(), "vhea", 26, ">h", 1)),
    ("bad-header", "error", lambda: poke(make_font(), "vhea", 32, ">h", 1)),
    ("bad-length", "error", lambda: cut(make_font(), "vmtx", 2)),
    ("bad-length", "error", lambda: cut(make_font(), "vmtx", 10)),
    ("bad-length", "error", lambda: poke(make_font(), "vhea", 34, ">H", 0)),
    ("bad-length", "error", lambda: poke(make_font(), "vhea", 34, ">H", 5)),
    ("bad-length", "error", lambda: replace_tables(make_font(), {"vmtx": ALL_LONG})),
    *(
        ("stale-header", "error", lambda at=at: poke(make_font(), "vhea", at, ">h", 7))
        for at in (10, 12, 14, 16)
    ),
    ("stale-header", "error", lambda: poke(make_font("f.otf"), "vhea", 12, ">h", 82)),
    ("zero-advance", "error", lambda: make_font(glyphs=letters(a=G(0x61, height=0)))),
    (
        "zero-advance",
        "error",
        lambda: make_font(glyphs=each(height=0, origin=940), typo=(940, -180)),
    ),
    ("zero-advance", "error", lambda: make_font(glyphs=each(height=0, origin=800))),  # all zeros
    ("misplaced", "error", lambda: make_font(glyphs=each(origin=1700))),
    ("bad-vorg", "error", lambda: with_vorg(vorg(880)[:6])),
    ("bad-vorg", "error", lambda: with_vorg(vorg(880, (1, 880), count=2))),
    ("bad-vorg", "error", lambda: with_vorg(vorg(880, (2, 880), (1, 880)))),
    ("bad-vorg", "error", lambda: with_vorg(vorg(880, (1, 880), (1, 300)))),
    ("bad-vorg", "error", lambda: with_vorg(vorg(880, (4, 880)))),
    ("bad-vorg", "error", lambda: replace_tables(make_font(), {"VORG": vorg(880)})),
    (
        "use-my-metrics",
        "error",
        lambda: make_font(glyphs=letters(a=G(0x61, component="b"), b=G(0x62, origin=850))),
    ),
    (
        "uncompressed",
        "warning",
        lambda: replace_tables(poke(make_font(), "vhea", 34, ">H", 4), {"vmtx": ALL_LONG}),
    ),
    ("missing-vorg", "warning", lambda: without("f.otf", "VORG")),
    (
        "off-em-box",
        "warning",
        lambda: make_font(glyphs=each(height=1120, origin=940), typo=(940, -180)),
    ),
    ("off-em-box", "warning", lambda: make_font(glyphs=each(origin=820))),
    ("stale-hhea", "warning", lambda: poke(make_font(), "hhea", 16, ">h", 7)),
    ("stale-hhea", "warning", lambda: poke(make_font("f.otf"), "head", 42, ">h", 7)),
    (
        "stale-hhea",
        "warning",
        lambda: replace_tables(
            poke(make_font(), "hhea", 34, ">H", 4), {"hmtx": struct.pack(">Hh", 1000, 100) * 4}
        ),
    ),
]

LEFT_ALONE = [
    ("outside-cell", lambda: make_font(glyphs=letters(a=G(0x61, origin=1500)))),
    ("stray-advance", lambda: make_font(glyphs=letters(a=G(0x61, height=998)))),
    ("odd-header", lambda: poke(make_font(), "vhea", 4, ">hh", 0, 0)),
    ("odd-header", lambda: poke(make_font(), "vhea", 4, ">hh", 1160, -288)),
    ("odd-header", lambda: poke(make_font(), "vhea", 18, ">hh", 1, 0)),
    ("odd-hhea", lambda: poke(make_font(), "hhea", 18, ">hh", 0, 0)),
    ("odd-hhea", lambda: poke(make_font(), "post", 4, ">l", -12 << 16)),
    (
        "use-my-metrics",
        lambda: make_font(glyphs=letters(a=G(0x61, 600, component="b", origin=850))),
    ),
]


def test_every_code_is_covered():
    assert {case[0] for case in MENDED + LEFT_ALONE} | {"missing-vvar"} == set(CODES)


@pytest.mark.parametrize(("code", "level", "make"), MENDED)
def test_found_and_mended(vmetrics, findings, code, level, make):
    font = make()
    found = findings(font)
    assert {name: each["level"] for name, each in found.items()} == {code: level}
    vmetrics("check", font, status=int(level == "error"))

    report = vmetrics(*shlex.split(found[code]["command"])[1:], "--json").json
    assert [each["code"] for each in report["files"][0]["faces"][0]["repaired"]] == [code]
    assert not findings(font)
    assert harfbuzz(font)["a"] == free_type(font)["a"] == (1000, 880)
    assert not ots_complaints(font)


@pytest.mark.parametrize(("code", "make"), LEFT_ALONE)
def test_found_and_left_alone(vmetrics, findings, code, make):
    font = make()
    assert {name: each["level"] for name, each in findings(font).items()} == {code: "warning"}
    out = vmetrics("fix", font, "--in-place").out
    assert "unchanged" in out and f"remaining  {code}" in out
    vmetrics("check", font, "--strict", status=1)
    vmetrics("check", font, "--strict", "--ignore", f"uncompressed,{code}")


@pytest.mark.parametrize(
    "make",
    [
        lambda: make_font(glyphs=letters(helper=G(height=0))),
        lambda: make_font(glyphs=letters(mark=G(0x301, height=0), joiner=G(0x200D, height=0))),
        lambda: make_font(glyphs=letters(a=G(0x61, component="b", shift=-30))),
        lambda: poke(make_font("f.otf"), "vhea", 12, ">h", 81),
        lambda: poke(poke(make_font(), "post", 4, ">l", -12 << 16), "hhea", 18, ">hh", 1000, 213),
    ],
    ids=["unencoded zero", "marks", "harmless flag", "rounding", "italic"],
)
def test_no_false_alarm(findings, make):
    assert not findings(make())


def test_a_finding_tells_the_whole_story(vmetrics, findings):
    font = make_font("my font.ttf", letters(han=G(0x6F22, height=0), alt=G(height=0)))
    out = vmetrics("check", font, status=1).out
    for part in ("2 glyphs", "han  U+6F22 漢  advance 0 → 1000", "prints on top"):
        assert part in out
    assert "vmetrics fix 'my font.ttf' --in-place" in out
    assert findings(font)["zero-advance"]["glyphs"][0] == {
        "id": 4,
        "name": "han",
        "character": "漢",
        "stored_advance": 0,
        "stored_origin": 880,
        "right_advance": 1000,
        "right_origin": 880,
    }


def test_what_is_readable_is_kept(vmetrics):
    glyphs = letters(a=G(0x61, height=700, origin=810), c=G(0x63, origin=820))
    short = cut(make_font("short.ttf", glyphs), "vmtx", 2)
    headless = cut(make_font("headless.ttf", glyphs), "vhea", 30)
    vmetrics("fix", short, headless, "--in-place")
    assert (harfbuzz(short)["a"], harfbuzz(short)["c"]) == ((700, 810), (1000, 880))
    assert (harfbuzz(headless)["a"], harfbuzz(headless)["c"]) == ((700, 810), (1000, 820))


def test_vorg_wins_over_vmtx(vmetrics, findings):
    font = with_vorg(vorg(880, (1, 850)))
    assert findings(font)["bad-vorg"]["glyphs"][0]["right_origin"] == 850
    vmetrics("fix", font, "--in-place")
    assert vmtx(font)["a"] == (1000, 50)


def test_only_conflicting_flags_are_cleared(vmetrics):
    glyphs = letters(
        same=G(component="a"),
        own=G(component="a", origin=850),
        nested=G(component="own", origin=850),
    )
    font = make_font(glyphs=glyphs)
    vmetrics("fix", font, "-o", "out.ttf")
    glyf = TTFont("out.ttf")["glyf"]
    assert [bool(glyf[name].components[0].flags & 0x200) for name in list(glyphs)[3:]] == [1, 0, 1]
    assert harfbuzz("out.ttf")["nested"] == (1000, 850)
    assert changed_tables(font, "out.ttf") == {"glyf"}


def test_horizontal_gives_what_fonttools_computes(vmetrics):
    glyphs = letters(a=G(0x61, 500, (-40, -10, 620, 700)), space=G(0x20, 1200, None))
    sound, stale = make_font("sound.ttf", glyphs), make_font("stale.ttf", glyphs)
    poke(poke(stale, "hhea", 10, ">4h", 1, 2, 3, 4), "head", 36, ">4h", 1, 2, 3, 4)
    assert "unchanged" in vmetrics("fix", stale, "--in-place").out
    vmetrics("fix", stale, "--in-place", "--horizontal")
    assert not changed_tables(sound, stale)
