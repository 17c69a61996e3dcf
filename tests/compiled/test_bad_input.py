"""What cannot be processed gets one message that names the cause, and nothing is written."""

import os
import struct
from pathlib import Path

import pytest
from support.fonts import G, letters, make_font, poke, raw_tables, replace_tables, resave

from vmetrics_build import limits


def holding(data):
    Path("input").write_bytes(data)
    return "input"


def fifo():
    os.mkfifo("input")
    return "input"


def oversized():
    os.truncate(make_font("input"), limits.FONT_FILE_BYTES + 1)  # sparse, so it costs nothing
    return "input"


def woff(flavor, change):
    path = resave(make_font(), lambda font: setattr(font, "flavor", flavor))
    return holding(change(path.read_bytes()))


def nested(depth):
    glyphs = {"g0": G()} | {f"g{n + 1}": G(component=f"g{n}") for n in range(depth)}
    return make_font(glyphs=glyphs)


def composite_of(glyph):
    font = nested(1)
    start = 2 * struct.unpack_from(">H", raw_tables(font)["loca"], 4)[0]
    return poke(font, "glyf", start + 12, ">H", glyph)


def broken_charstring():
    def change(font):
        font["CFF "].cff[0].CharStrings[
            "b"
        ].bytecode = b"\x8b\x0a\x0e"  # calls a missing subroutine

    return resave(make_font("f.otf"), change, recalcBBoxes=False)


def with_tables(name="font.ttf", **changes):
    return replace_tables(make_font(name), changes)


CASES = {
    "No such file": lambda: "missing.ttf",
    "is empty": lambda: holding(b""),
    "not a font": lambda: holding(b"<html>"),
    "git lfs pull": lambda: holding(b"version https://git-lfs.github.com/spec/v1\n"),
    "device or pipe": fifo,
    "holds no font": lambda: Path("empty").mkdir() or "empty",
    "vmetrics build": lambda: Path("A.ufo").mkdir() or "A.ufo",
    "inside its table directory": lambda: holding(make_font().read_bytes()[:40]),
    "file is truncated": lambda: holding(make_font().read_bytes()[:-30]),
    "no outlines": lambda: with_tables(glyf=None, loca=None, CBDT=b"1234"),
    "VARC": lambda: with_tables(VARC=b"1234"),
    "more than 65,535 glyphs": lambda: with_tables(GLYF=b"1234"),
    "hhea table is missing": lambda: with_tables(hhea=None),
    "hmtx table is too short": lambda: with_tables(hmtx=b"1234"),
    "loca table is too short": lambda: with_tables(loca=b"\0\0\0\0"),
    "cmap table is damaged": lambda: with_tables(cmap=b"\0\0\0\x09"),
    "GSUB table is damaged": lambda: with_tables(GSUB=b"\0\1\0\0\xff\0\xff\0\xff\0"),
    "CFF table is damaged": lambda: with_tables("f.otf", **{"CFF ": b"\1\0\4\1\xff"}),
    "unitsPerEm": lambda: poke(make_font(), "head", 18, ">H", 0),
    "'c' lies past the end": lambda: poke(make_font(), "loca", 8, ">H", 999),
    "'.notdef' has an inside-out": lambda: poke(make_font(), "glyf", 8, ">h", -5),
    "'.notdef' is cut short": lambda: poke(make_font(), "glyf", 0, ">h", 500),
    "'g1' uses a glyph that does not exist": lambda: composite_of(9),
    "'g1' contains itself": lambda: composite_of(2),
    "past the limit of 64": lambda: nested(65),
    "glyph 'b' cannot be read": broken_charstring,
    "limit of 1,024 MiB": oversized,
    "limit is 1 to 256": lambda: holding(b"ttcf" + struct.pack(">LL", 0x10000, 257)),
    "limit of 256 MiB": lambda: woff("woff", lambda data: data[:16] + b"\x7f" + data[17:]),
    "WOFF2 file is damaged": lambda: woff("woff2", lambda data: data[:-40] + bytes(40)),
    "WOFF2 collections": lambda: woff("woff2", lambda data: b"wOF2ttcf" + data[8:]),
}


@pytest.mark.parametrize("cause", CASES)
def test_refused_by_name(vmetrics, cause):
    path = CASES[cause]()
    for command in (["fix", path, "-o", "out"], ["check", path]):
        run = vmetrics(*command, status=2)
        assert cause in run.err and str(path) in run.err
        assert run.err.count("\n") == 1 and not run.out
    assert not Path("out").exists()


def test_nesting_up_to_the_limit_is_fine(findings):
    assert not findings(nested(limits.COMPONENT_DEPTH))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["fix", "font.ttf"], "one of the arguments"),
        (["fix", "font.ttf", "font.ttf", "-o", "x"], "-o takes one font"),
        (["fix", "font.ttf", "--dry-run", "--em-box", "-120,880"], "top must lie above"),
        (["fix", "font.ttf", "--dry-run", "--em-box", "880"], "two whole numbers"),
        (["fix", "font.ttf", "-o", "."], "it is a folder"),
        (["check", "font.ttf", "--ignore", "nonesuch"], "no finding 'nonesuch'"),
        (["check", "font.ttf", "-j", "0"], "from 1 up"),
        (["check", "font.ttf", "--reset"], "unrecognized"),
        (["show", "font.ttf", "--face", "1"], "has 1 face"),
        (["proof", "font.ttf", "-o", "font.ttf"], "must end in .html"),
    ],
)
def test_bad_usage(vmetrics, arguments, cause):
    make_font()
    assert cause in vmetrics(*arguments, status=2).err


def test_names_cannot_steer_the_terminal(vmetrics):
    font = make_font("a\x1b[2J\n.ttf", letters(**{"x\x1b[31m": G(0x78, height=0)}))
    runs = [
        vmetrics("check", font, "gone\x1b.ttf", status=2),
        vmetrics("show", font, "--text", "x"),
    ]
    assert all("\x1b" not in run.out + run.err and "x\\x1b[31m" in run.out for run in runs)
