"""The very text that would be saved is compiled first, and a fault in it stops the run."""

import re
from pathlib import Path

import glyphsLib
import pytest
import ufoLib2
from support.fonts import Glyph
from support.forms import Reader
from support.random_sources import DEVANAGARI
from support.sources import make_glyphs_file, make_ufo
from support.writing import (
    LETTERS,
    MARKS,
    as_glyphs,
    compiled,
    family,
    plain_ufo,
    punctuation,
    snapshot,
)

from vmetrics_build.authoring.text.files import TextFile

CODE = """\
languagesystem DFLT dflt;
feature ss01 {
    sub uni4E00 by uni4E01;
} ss01;
"""
LATIN = {"A": Glyph(ord("A"), 600), "V": Glyph(ord("V"), 640)}


@pytest.fixture
def miswrite(monkeypatch):
    """Make the writer put a fault into the files whose paths have some text."""

    def install(part_of_path, pattern, replacement):
        write = TextFile.result

        def faulty(file):
            if part_of_path not in file.path.as_posix():
                return write(file)
            return re.sub(pattern.encode(), replacement.encode(), write(file), count=1)

        monkeypatch.setattr(TextFile, "result", faulty)

    return install


def refusal(vmetrics, source, *options):
    """The error of a run that prints the code, and changes nothing."""
    before = snapshot()
    run = vmetrics("add-forms", source, *(options or ["--in-place"]), status=2)
    assert "sub long by long.vert;" in run.out
    assert snapshot() == before
    return run.err


@pytest.mark.parametrize("how", [["--in-place"], ["--dry-run"], ["--check"], ["-o", "Copy.ufo"]])
def test_rule_that_is_lost(vmetrics, miswrite, how):
    miswrite("features.fea", r"sub wave by wave.vert;", "")
    assert "〜 (U+301C) would not come out as planned" in refusal(vmetrics, plain_ufo(), *how)


@pytest.mark.parametrize(
    ("path", "pattern", "replacement", "message"),
    [
        ("Bold.ufo/glyphs/long.vert", r'y="800"', 'y="840"', "ー (U+30FC) would not come out"),
        ("Bold.ufo/glyphs/long.vert", r'height="1000"', 'height="900"', "ー (U+30FC) would not"),
        ("Bold.ufo/glyphs/long.vert", r"<point[^>]*>", "", "no variable font can be made"),
        ("Light.ufo/glyphs/contents", r"<key>long.vert<", "<key>other<", "cannot be compiled"),
    ],
    ids=["outline", "cell", "compatibility", "contents"],
)
def test_glyph_that_is_wrong_in_one_master(vmetrics, miswrite, path, pattern, replacement, message):
    source = family()
    miswrite(path, pattern, replacement)
    assert message in refusal(vmetrics, source)


def test_remade_glyph_that_is_wrong(vmetrics, miswrite):
    source = plain_ufo(**{"long.vert": Glyph(box=None)})
    miswrite("long.vert", r'x="[0-9]+"', 'x="700"')
    run = vmetrics("add-forms", source, "--in-place", "--remake", "ー", status=2)
    assert "ー (U+30FC) would not come out as planned" in run.err


@pytest.mark.parametrize(("offset", "status"), [(3, 0), (8, 2)])
def test_rounding_is_no_fault(vmetrics, miswrite, offset, status):
    miswrite("long.vert", r"<integer>880<", f"<integer>{880 + offset}<")
    vmetrics("add-forms", plain_ufo(), "--dry-run", status=status)


@pytest.mark.parametrize("kind", ["ufo", "glyphs", "package"])
def test_script_that_would_hide_the_kerning(vmetrics, miswrite, kind):
    source = plain_ufo(**LATIN) if kind == "ufo" else family(**LATIN)
    for path in Path().glob("*.ufo"):
        ufo = ufoLib2.Font.open(path)
        ufo.kerning["close", "corner"] = -300
        ufo.save()
    if kind != "ufo":
        source = as_glyphs(source, package=kind == "package")
    miswrite("", r"pos corner.vert", "script hang; pos corner.vert")
    error = refusal(vmetrics, source, "--in-place", "--all")
    assert "」「 (U+300D U+300C) would change in horizontal text" in error


def test_language_that_would_lose_a_feature(vmetrics, miswrite):
    source = plain_ufo(CODE, **MARKS, **LETTERS)
    miswrite("features.fea", r"sub uni4E00 by", "script DFLT; sub uni4E00 by")
    error = refusal(vmetrics, source, "--in-place", "--all", "--language", "ja")
    assert "一 (U+4E00) with ss01 for DFLT/" in error


def test_included_file_is_compiled_as_it_would_be_saved(vmetrics, miswrite):
    Path("vert.fea").write_text("feature vert {\n  sub corner by corner.vert;\n} vert;\n")
    source = plain_ufo("include(vert.fea);\n", **{"corner.vert": Glyph(box=(320, -70, 950, 230))})
    miswrite("vert.fea", "by wave.vert", "by nothing")
    assert "cannot be compiled" in refusal(vmetrics, source)


@pytest.mark.parametrize(("test", "status"), [("contains", 2), ("endswith", 0)])
def test_class_that_would_take_in_a_new_glyph(vmetrics, test, status):
    glyphs = punctuation(**{"long.alt": Glyph(box=(200, 300, 800, 400))})
    glyphs["wave.alt"] = Glyph(box=(200, 310, 800, 410))
    source = make_glyphs_file((880, -120), glyphs, features={"ss01": "sub [long wave] by @alt;"})
    font = glyphsLib.load(source)
    font.format_version = 3
    font.classes.append(glyphsLib.GSClass("alt", f'$[name {test} ".alt"]'))
    font.save(source)
    if status:
        assert "cannot be compiled" in refusal(vmetrics, source)
    else:
        vmetrics("add-forms", source, "--in-place")
        assert Reader(compiled(vmetrics, source)).names("ー", ss01=True) == ["long.alt.vert"]


@pytest.mark.parametrize("code", ["", "languagesystem DFLT dflt;\n"])
def test_devanagari_without_features_is_still_reordered(vmetrics, code):
    source = make_ufo("Test.ufo", punctuation(**DEVANAGARI), features=code)
    vmetrics("add-forms", source, "--in-place")
    font = Reader(compiled(vmetrics, source))
    assert [font.font.glyph_to_string(info.codepoint) for info, _ in font.shape("कि", "ltr")] == [
        "iMatra",
        "ka",
    ]
    assert not font.wrong()
