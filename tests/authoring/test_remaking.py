"""A form goes stale when its original is redrawn, and `--remake` draws it again."""

import re
import shlex
import shutil
from pathlib import Path

import glyphsLib
import pytest
import ufoLib2
from support.fonts import Glyph
from support.forms import Reader
from support.sources import make_glyphs_file
from support.writing import (
    LETTERS,
    MARKS,
    TEXT,
    as_glyphs,
    as_package,
    assert_same_text,
    built,
    compiled,
    family,
    plain_ufo,
    punctuation,
    snapshot,
)

from vmetrics_build import check

KEY = "vmetrics_build.fingerprint"
LINKED = "feature vert { sub corner by corner.vert; } vert;\n"
UNTURNED = Glyph(component="corner")
SOURCES = {
    "ufo": plain_ufo,
    "designspace": family,
    "glyphs 2": lambda *code, **glyphs: as_glyphs(family(*code, **glyphs), 2),
    "glyphs 3": lambda *code, **glyphs: as_glyphs(family(*code, **glyphs)),
    "package": lambda *code, **glyphs: as_glyphs(family(*code, **glyphs), package=True),
}


def edit(path, name, change, layer=None):
    font = ufoLib2.Font.open(path, lazy=False)
    change((font.layers[layer] if layer else font)[name])
    font.save()


def move_a_point(glyph):
    glyph.contours[0][0].y -= 30


def redraw(source, name):
    """Move one point of a glyph in the last master."""
    if source.suffix in (".ufo", ".designspace"):
        edit(source if source.suffix == ".ufo" else "Bold.ufo", name, move_a_point)
        return
    font = glyphsLib.load(source)
    font.glyphs[name].layers[font.masters[-1].id].paths[0].nodes[0].position.y -= 30
    font.save("Test.glyphs")
    if source.is_dir():
        shutil.rmtree(source)
        as_package("Test.glyphs")


def follow(vmetrics, finding):
    return vmetrics(*shlex.split(finding["command"])[1:])


def stale(findings, source, *options):
    return findings(source, *options).get("stale-form", {}).get("characters", "")


@pytest.fixture
def made(vmetrics):
    def make(kind="ufo", *code, **glyphs):
        source = SOURCES[kind](*code, **glyphs)
        vmetrics("add-forms", source, "--in-place")
        return source

    return make


@pytest.mark.parametrize("kind", ["ufo", "designspace", "glyphs 2", "package"])
def test_printed_command_cures_a_stale_form(vmetrics, findings, made, kind, monkeypatch):
    source, before = made(kind), snapshot()
    vmetrics("add-forms", source, "--check", "--remake", TEXT)
    assert snapshot() == before
    redraw(source, "long")
    finding = findings(source)["stale-form"]
    assert finding["command"] == f"vmetrics add-forms {source} --in-place --remake 'ー'"
    assert "remade 1 glyph\n" in follow(vmetrics, finding).out
    assert not stale(findings, source)
    font = compiled(vmetrics, source).resolve()

    Path("fresh").mkdir()
    monkeypatch.chdir("fresh")
    redraw(fresh := SOURCES[kind](), "long")
    weights = [None] if kind == "ufo" else [100, 500, 900]
    assert_same_text(font, built(vmetrics, fresh, "--vertical-forms"), weights=weights)


def widen(glyph):
    glyph.width += 10


def heighten(glyph):
    glyph.height += 10


def add_anchor(glyph):
    glyph.appendAnchor({"name": "top", "x": 0, "y": 0})


def tidy(glyph):
    """Change all but the drawing."""
    glyph.markColor, glyph.note = "1,0,0,1", "Checked"
    points = glyph.contours[0].points
    points[:] = [*points[2:], *points[:2]][::-1]
    for point in points:
        point.x += 0.001


@pytest.mark.parametrize(
    ("edits", "characters"),
    [
        ({"stop": move_a_point}, "、。"),
        ({"long": widen}, "ー"),
        ({"long": tidy}, ""),
        ({"long": move_a_point, "long.vert": tidy}, "ー"),
        ({"long": move_a_point, "long.vert": move_a_point}, ""),
        ({"long": move_a_point, "long.vert": heighten}, ""),
        ({"long": move_a_point, "long.vert": add_anchor}, ""),
        ({"long": move_a_point, "long.vert": lambda glyph: glyph.lib.pop(KEY)}, ""),
        ({"long": move_a_point, "long.vert": lambda glyph: glyph.lib.update({KEY: "2 a:b"})}, ""),
        ({"long": move_a_point, "long.vert": lambda glyph: glyph.lib.update({KEY: [1]})}, ""),
    ],
)
def test_what_makes_a_form_stale(findings, made, edits, characters):
    source = made()
    for name, change in edits.items():
        edit(source, name, change)
    assert stale(findings, source) == characters


def test_each_master_counts(vmetrics, findings, made):
    source = made("designspace")
    edit("Light.ufo", "stop", move_a_point, layer="middle")
    assert stale(findings, source) == "、。"
    edit("Bold.ufo", "stop.vert", move_a_point)
    assert stale(findings, source) == "、"

    # One master cannot show that the designer has edited the form in another.
    edit("Light.ufo", "stop", move_a_point)
    before, command = snapshot(), findings("Light.ufo")["stale-form"]["command"]
    assert "'stop.vert' was edited" in vmetrics(*shlex.split(command)[1:], status=2).err
    assert snapshot() == before


def test_original_that_gains_a_sparse_layer(vmetrics, findings, made):
    source = made("designspace")
    font = ufoLib2.Font.open("Light.ufo")
    font.layers["middle"].insertGlyph(font["wave"], "wave")
    font.save()
    follow(vmetrics, findings(source)["stale-form"])
    assert "wave.vert" in ufoLib2.Font.open("Light.ufo").layers["middle"]
    assert not stale(findings, source)


@pytest.mark.parametrize("kind", ["glyphs 3", "designspace"])
def test_fingerprint_survives_a_conversion(findings, made, kind):
    source = made(kind)
    if kind == "designspace":
        source = as_glyphs(source)
    else:
        glyphsLib.build_masters(source, ".", designspace_path="Test.designspace")
        source = Path("Test.designspace")
        shutil.copytree(next(Path().glob("*Bold.ufo")), "Bold.ufo")
        source.write_text(re.sub(r'"[^"]*Bold.ufo"', '"Bold.ufo"', source.read_text()))
    assert not stale(findings, source)
    redraw(source, "wave")
    assert stale(findings, source) == "〜"


def test_glyphs_source_without_cells(findings, vmetrics):
    source = make_glyphs_file((880, -120), punctuation(paren=None))
    vmetrics("add-forms", source, "--in-place")
    vmetrics("add-forms", source, "--check", "--remake", "ー")
    font = glyphsLib.load(source)
    font.glyphs["wave.vert"].layers[0].vertWidth = 900
    font.save(source)
    redraw(source, "long")
    redraw(source, "wave")
    assert stale(findings, source) == "ー"


def test_report_and_its_options(vmetrics, findings, made):
    source = made()
    redraw(source, "stop")
    redraw(source, "tsu")
    vmetrics("add-forms", source, "--check")
    vmetrics("add-forms", source, "--check", "--remake", "U+3002", status=1)
    code = source / "features.fea"
    code.write_text(code.read_text().replace("by tsu.vert", "by tsu"))
    assert stale(findings, source, "--ignore", "stale-form:。") == "、"
    assert not stale(findings, source, "--ignore", "stale-form")
    assert [finding.remake for finding in check(source) if finding.remake] == ["、。"]
    command = "vmetrics add-forms Test.ufo --in-place --language ja --remake '、。'\n"
    options = "--language", "ja", "--base", "--strict"
    assert command in vmetrics("check", source, *options, status=1).out
    others = [shutil.copytree(source, f"Copy{number}.ufo") for number in range(4)]
    assert command in vmetrics("check", source, *others, *options, "-j", "1", status=1).out


@pytest.mark.parametrize(
    ("kind", "code", "placeholder"),
    [
        *((kind, LINKED, UNTURNED) for kind in ("designspace", "glyphs 2", "package")),
        ("ufo", "", UNTURNED),
        ("ufo", LINKED, Glyph(box=None)),
        ("glyphs 3", "", Glyph(box=None)),
    ],
)
def test_printed_command_cures_a_placeholder(vmetrics, findings, kind, code, placeholder):
    source = SOURCES[kind](code, **{"corner.vert": placeholder})
    finding = findings(source)["vertical-forms"]
    assert finding["command"].endswith("--remake '「'")
    assert "remade 1 glyph; added 7 glyphs" in follow(vmetrics, finding).out
    assert not Reader(compiled(vmetrics, source)).wrong()
    assert "vertical-forms" not in findings(source)
    after = snapshot()
    follow(vmetrics, finding)
    assert snapshot() == after


def test_remade_form_is_spaced_once(vmetrics):
    expected = built(vmetrics, plain_ufo(), "--all")
    source = plain_ufo(LINKED, **{"corner.vert": UNTURNED})
    vmetrics("add-forms", source, "--in-place", "--all", "--remake", "「")
    vmetrics("add-forms", source, "--check", "--all", "--remake", "「")
    assert_same_text(compiled(vmetrics, source), expected, features=["vhal"])


def test_refinement_and_language_need_no_options_again(vmetrics, findings):
    source = plain_ufo(**LETTERS, **MARKS, dots=Glyph(ord("…"), box=(100, 340, 900, 420)))
    vmetrics("add-forms", source, "--in-place", "--all")
    vmetrics("add-forms", source, "--check", "--remake", "：…")
    for name in ("colon", "dots"):
        redraw(source, name)
    finding = findings(source)["stale-form"]
    assert set(finding["characters"]) == set("：…")
    follow(vmetrics, finding)
    assert not stale(findings, source)


def test_remade_glif_keeps_all_but_its_drawing(vmetrics, made):
    def annotate(glyph):
        glyph.unicodes, glyph.note, glyph.markColor = [0xFE41], "A & B\nC", "1,0,0,1"
        glyph.lib["public.postscript.hints"] = {"formatVersion": "1"}
        glyph.appendGuideline({"x": 10})
        glyph.move((5, 5))

    source = made()
    drawn = ufoLib2.Font.open(source)["corner.vert"].contours
    edit(source, "corner.vert", annotate)
    vmetrics("add-forms", source, "--in-place", "--remake", "「")
    glyph = ufoLib2.Font.open(source)["corner.vert"]
    assert (glyph.unicodes, glyph.note, len(glyph.guidelines)) == ([0xFE41], "A & B\nC", 1)
    assert glyph.lib.keys() == {"public.markColor", "public.verticalOrigin", KEY}
    assert glyph.contours == drawn


def test_remade_glyph_of_glyphs_keeps_all_but_its_drawing(vmetrics, made):
    source = made("glyphs 3")
    font = glyphsLib.load(source)
    glyph, backup = font.glyphs["long.vert"], glyphsLib.GSLayer()
    glyph.color, glyph.userData["a key"] = 3, "A value"
    backup.layerId, backup.associatedMasterId, backup.name = "B", font.masters[0].id, "Old"
    glyph.layers.append(backup)
    font.save(source)
    redraw(source, "long")
    before = source.read_text("utf-8").splitlines()
    vmetrics("add-forms", source, "--in-place", "--remake", "ー")
    pairs = zip(before, source.read_text("utf-8").splitlines(), strict=True)
    changed = [new for old, new in pairs if old != new]
    assert changed
    assert not [line for line in changed if not re.match(rf"\(-?\d+,-?\d+,l\)|{KEY}", line)]


def test_edited_form_of_an_alternate_is_kept(vmetrics, findings, made):
    source = made("ufo", "feature ss01 { sub long by flat; } ss01;", flat=MARKS["alternate"])
    for name in ("long", "flat.vert"):
        redraw(source, name)
    edited = (source / "glyphs" / "flat.vert.glif").read_bytes()
    assert "'flat.vert' was kept" in follow(vmetrics, findings(source)["stale-form"]).err
    assert (source / "glyphs" / "flat.vert.glif").read_bytes() == edited
    assert not stale(findings, source)


@pytest.mark.parametrize(
    ("characters", "cause"), [("一", "一 has no form"), ("", "give --remake"), ("U+", "U+301C")]
)
def test_what_cannot_be_remade(vmetrics, characters, cause):
    source, before = plain_ufo(), snapshot()
    assert (
        cause in vmetrics("add-forms", source, "--in-place", "--remake", characters, status=2).err
    )
    assert snapshot() == before
