"""What cannot be processed gets one message that names the cause, and nothing is written."""

import os
import struct
from functools import partial
from pathlib import Path

import pytest
from fontTools.misc import sstruct
from fontTools.ttLib import TTFont
from fontTools.ttLib.sfnt import woffDirectoryFormat
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from support.fields import set_fields, set_glyph_end, set_glyph_fields
from support.fonts import Glyph, letters, make_font, replace_tables, resave
from support.judges import harfbuzz
from support.platforms import needs_any_file_name, needs_fifo

from vmetrics_build.compiled import faces
from vmetrics_build.model import limits


def holding(data):
    Path("input").write_bytes(data)
    return "input"


def fifo():
    os.mkfifo("input")
    return "input"


def oversized():
    os.truncate(make_font("input"), limits.FONT_FILE_BYTES + 1)  # sparse, so it costs nothing
    return "input"


def folder(name):
    Path(name).mkdir()
    return name


def truncated(length):
    return holding(make_font().read_bytes()[:length])


def web_font_bytes(flavor):
    font = TTFont(make_font())
    font.flavor = flavor
    font.save("web")
    return Path("web").read_bytes()


def woff_with_tables(count):
    font = TTFont(path := make_font())
    font.flavor = "woff"
    for index in range(count - len(font.reader.keys())):
        table = DefaultTable(f"{index:04}")
        font[table.tableTag], table.data = table, b"text"
    font.save(path)
    return path


def woff_that_claims_two_gigabytes():
    data = web_font_bytes("woff")
    header, rest = sstruct.unpack2(woffDirectoryFormat, data)
    return holding(sstruct.pack(woffDirectoryFormat, header | {"totalSfntSize": 0x7F000000}) + rest)


def woff2_that_ends_in_zeros():
    return holding(web_font_bytes("woff2")[:-40] + bytes(40))


def woff2_collection():
    return holding(b"wOF2ttcf" + web_font_bytes("woff2").removeprefix(b"wOF2\0\1\0\0"))


def collection_of(faces):
    return holding(b"ttcf" + struct.pack(">LL", 0x10000, faces))


def nested(depth):
    glyphs = {"g0": Glyph()} | {f"g{n + 1}": Glyph(component=f"g{n}") for n in range(depth)}
    return make_font(glyphs=glyphs)


def composite_of(glyph_id):
    """Its composite, g1, has ID 2."""
    return set_glyph_fields(nested(1), 2, glyphIndex=glyph_id)


def charstring_that_calls_a_missing_subroutine():
    def change(font):
        font["CFF "].cff[0].CharStrings["b"].bytecode = b"\x8b\x0a\x0e"  # 0 callsubr endchar

    return resave(make_font("f.otf"), change, recalcBBoxes=False)


def with_tables(name="font.ttf", **changes):
    return replace_tables(make_font(name), changes)


def with_head(**fields):
    return set_fields(make_font(), "head", **fields)


def with_notdef(**fields):
    return set_glyph_fields(make_font(), 0, **fields)


def last_glyph_ends_past_glyf():
    return set_glyph_end(make_font(), 3, offset=1998)


def refused(cause, make, *arguments, marks=(), **keywords):
    """What the message must say, then the call that makes the input."""
    return pytest.param(cause, partial(make, *arguments, **keywords), id=cause, marks=marks)


CASES = [
    refused("No such file", Path, "missing.ttf"),
    refused("is empty", holding, b""),
    refused("not a font", holding, b"<html>"),
    refused("git lfs pull", holding, b"version https://git-lfs.github.com/spec/v1\n"),
    refused("device or pipe", fifo, marks=needs_fifo),
    refused("holds no font", folder, "empty"),
    refused("inside its table directory", truncated, length=40),
    refused("file is truncated", truncated, length=-30),
    refused("no outlines", with_tables, glyf=None, loca=None, CBDT=b"1234"),
    refused("VARC", with_tables, VARC=b"1234"),
    refused("more than 65,535 glyphs", with_tables, GLYF=b"1234"),
    refused("hhea table is missing", with_tables, hhea=None),
    refused("hmtx table is too short", with_tables, hmtx=b"1234"),
    refused("loca table is too short", with_tables, loca=b"\0\0\0\0"),
    refused("cmap table is damaged", with_tables, cmap=b"\0\0\0\x09"),
    refused("GSUB table is damaged", with_tables, GSUB=b"\0\1\0\0\xff\0\xff\0\xff\0"),
    refused("CFF table is damaged", with_tables, "f.otf", **{"CFF ": b"\1\0\4\1\xff"}),
    refused("unitsPerEm", with_head, unitsPerEm=0),
    refused("'c' lies past the end", last_glyph_ends_past_glyf),
    refused("'.notdef' has an inside-out", with_notdef, yMax=-5),
    refused("'.notdef' is cut short", with_notdef, numberOfContours=500),
    refused("'g1' uses a glyph that does not exist", composite_of, glyph_id=9),
    refused("'g1' contains itself", composite_of, glyph_id=2),
    refused("past the limit of 64", nested, depth=65),
    refused("glyph 'b' cannot be read", charstring_that_calls_a_missing_subroutine),
    refused("limit of 1,024 MiB", oversized),
    refused("limit is 1 to 256", collection_of, faces=257),
    refused("limit of 256 MiB", woff_that_claims_two_gigabytes),
    refused("1,025 tables; the limit is 1,024", woff_with_tables, count=1025),
    refused("WOFF2 file is damaged", woff2_that_ends_in_zeros),
    refused("WOFF2 collections", woff2_collection),
]


@pytest.mark.parametrize(("cause", "make"), CASES)
def test_refused_by_name(vmetrics, cause, make):
    path = make()
    for command in (["fix", path, "-o", "out"], ["check", path]):
        run = vmetrics(*command, status=2)
        assert cause in run.err
        assert str(path) in run.err
        assert run.err.count("\n") == 1
        assert not run.out
    assert not Path("out").exists()


def test_nesting_up_to_the_limit_is_fine(findings):
    font = nested(limits.COMPONENT_DEPTH)
    assert not findings(font)
    assert {advance for advance, _ in harfbuzz(font).values()} == {1000}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        pytest.param(["fix", "font.ttf"], "one of the arguments", id="no output"),
        pytest.param(
            ["fix", "font.ttf", "font.ttf", "-o", "x"],
            "-o takes one font",
            id="two fonts to one file",
        ),
        pytest.param(
            ["fix", "font.ttf", "--dry-run", "--em-box", "-120,880"],
            "top must lie above",
            id="em-box upside down",
        ),
        pytest.param(
            ["fix", "font.ttf", "--dry-run", "--em-box", "880"],
            "two whole numbers",
            id="half an em-box",
        ),
        pytest.param(["fix", "font.ttf", "-o", "."], "it is a folder", id="output is a folder"),
        pytest.param(
            ["check", "font.ttf", "--ignore", "nonesuch"],
            "no finding 'nonesuch'",
            id="unknown code",
        ),
        pytest.param(["check", "font.ttf", "-j", "0"], "from 1 up", id="no cores"),
        pytest.param(
            ["check", "font.ttf", "--reset"], "unrecognized", id="flag of another command"
        ),
        pytest.param(["show", "font.ttf", "--face", "1"], "has 1 face", id="face out of range"),
        pytest.param(
            ["proof", "font.ttf", "-o", "font.ttf"], "must end in .html", id="proof over the font"
        ),
    ],
)
def test_bad_usage(vmetrics, arguments, cause):
    make_font()
    assert cause in vmetrics(*arguments, status=2).err


@needs_any_file_name
def test_names_cannot_steer_the_terminal(vmetrics):
    font = make_font("a\x1b[2J\n.ttf", letters(**{"x\x1b[31m": Glyph(0x78, height=0)}))
    runs = [
        vmetrics("check", font, "gone\x1b.ttf", status=2),
        vmetrics("show", font, "--text", "x"),
    ]
    for run in runs:
        assert "\x1b" not in run.out + run.err
        assert "x\\x1b[31m" in run.out


@pytest.mark.parametrize(
    ("failure", "cause"), [(MemoryError, "ran out of memory"), (TypeError, "This is a bug")]
)
def test_our_own_failure_is_not_called_damage(vmetrics, monkeypatch, failure, cause):
    def fail(*arguments):
        raise failure

    monkeypatch.setattr("vmetrics_build.compiled.faces.decode_cmap", fail)
    faces._decoded_cmap.cache_clear()
    error = vmetrics("check", make_font(), status=2).err
    assert cause in error
    assert "damaged" not in error
