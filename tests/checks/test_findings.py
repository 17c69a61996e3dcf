"""Each finding: that it is found, alone, and that the command it gives repairs it."""

import compileall
import json
import os
import pkgutil
import shlex
import shutil
import struct
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from support.advice import follow
from support.color import make_color_font
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, letters, make_font, raw_tables, replace_tables, vorg
from support.judges import changed_tables, free_type, harfbuzz, ots_complaints, vmtx
from support.sources import VHEA_KEYS, fontmake, make_designspace
from support.writing import plain_ufo

from vmetrics_build.checks import findings as finding_modules
from vmetrics_build.checks.run import all_checks
from vmetrics_build.cli.main import main
from vmetrics_build.forms import findings as form_findings
from vmetrics_build.forms.findings import FORM_CHECKS

ALL_LONG = struct.pack(">Hh", 1000, 80) * 4  # a vmtx with a long record for each glyph
USE_MY_METRICS = 0x0200


def cut(path, tag, count):
    return replace_tables(path, {tag: raw_tables(path)[tag][:-count]})


# Each of these gives a function that makes the font, once the test is in its own folder.


def with_redrawn_original():
    source = plain_ufo()
    assert main(["add-forms", str(source), "--in-place"]) == 0
    glif = source / "glyphs" / "long.glif"
    glif.write_text(glif.read_text("utf-8").replace('y="340"', 'y="320"'), "utf-8")
    return source


def with_fields(tag, name="font.ttf", **fields):
    return lambda: set_fields(make_font(name), tag, **fields)


def with_table(tag, data, name="font.ttf"):
    return lambda: replace_tables(make_font(name), {tag: data})


def without_table(tag, name="font.ttf"):
    return with_table(tag, None, name)


def with_vorg(data):
    return with_table("VORG", data, "font.otf")


def with_vmtx_short_by(count):
    return lambda: cut(make_font(), "vmtx", count)


def with_glyphs(**glyphs):
    return partial(make_font, glyphs=letters(**glyphs))


def with_every_glyph(typo=(880, -120), **values):
    glyphs = {".notdef": Glyph(**values), "a": Glyph(0x61, **values)} | cjk_letters(**values)
    return partial(make_font, glyphs=glyphs, typo=typo)


def with_letters(features="", **glyphs):
    return partial(make_font, glyphs=letters() | cjk_letters() | glyphs, features=features)


def uncompressed_vmtx():
    font = set_fields(make_font(), "vhea", numOfLongVerMetrics=4)
    return replace_tables(font, {"vmtx": ALL_LONG})


def uncompressed_hmtx():
    font = set_fields(make_font(), "hhea", numberOfHMetrics=4)
    return replace_tables(font, {"hmtx": struct.pack(">Hh", 1000, 100) * 4})


def italic_with_a_matching_caret():
    font = set_fields(make_font(), "post", italicAngle=-12)
    return set_fields(font, "hhea", caretSlopeRise=1000, caretSlopeRun=213)


# By code, then by what is wrong.
REPAIRED_ERRORS = {
    "missing-tables": {
        "no vhea": without_table("vhea"),
        "no vmtx": without_table("vmtx", "font.otf"),
    },
    "bad-header": {
        "unknown version": with_fields("vhea", version=0x00010001),
        "line gap in version 1.0": with_fields("vhea", version=0x00010000, vertTypoLineGap=9),
        "caret of 0 over 0": with_fields("vhea", caretSlopeRise=0, caretSlopeRun=0),
        "reserved field in use": with_fields("vhea", reserved2=1),
        "unknown data format": with_fields("vhea", metricDataFormat=1),
    },
    "bad-length": {
        "last bearing lost": with_vmtx_short_by(2),
        "every record lost": with_vmtx_short_by(10),
        "no long record": with_fields("vhea", numOfLongVerMetrics=0),
        "more records than glyphs": with_fields("vhea", numOfLongVerMetrics=5),
        "more records than counted": with_table("vmtx", ALL_LONG),
    },
    "stale-header": {
        "advanceHeightMax": with_fields("vhea", advanceHeightMax=7),
        "minTopSideBearing": with_fields("vhea", minTopSideBearing=700),
        "minBottomSideBearing": with_fields("vhea", minBottomSideBearing=700),
        "yMaxExtent": with_fields("vhea", yMaxExtent=7),
        "CFF off by more than rounding": with_fields("vhea", "font.otf", minTopSideBearing=82),
    },
    "zero-advance": {
        "one letter": with_glyphs(a=Glyph(0x61, height=0)),
        "all on sTypoAscender": with_every_glyph(height=0, origin=940, typo=(940, -180)),
        "a vertical form alone": with_letters(
            "feature vert { sub b by form; } vert;", form=Glyph(height=0)
        ),
        "records of zeros": with_every_glyph(height=0, origin=800),
    },
    "zero-bearing": {
        "merged glyph": with_glyphs(a=Glyph(0x61, box=(400, 300, 600, 500), origin=500)),
    },
    "misplaced": {"ink below every cell": with_every_glyph(origin=1700)},
    "bad-vorg": {
        "header cut short": with_vorg(vorg(880)[:6]),
        "fewer records than counted": with_vorg(vorg(880, (1, 880), count=2)),
        "unsorted": with_vorg(vorg(880, (2, 880), (1, 880))),
        "glyph listed twice": with_vorg(vorg(880, (1, 880), (1, 300))),
        "glyph out of range": with_vorg(vorg(880, (4, 880))),
        "beside glyf": with_table("VORG", vorg(880)),
    },
    "use-my-metrics": {
        "borrowed origin": with_glyphs(a=Glyph(0x61, component="b"), b=Glyph(0x62, origin=850)),
    },
}

REPAIRED_WARNINGS = {
    "uncompressed": {"all records long": uncompressed_vmtx},
    "stale-header": {"too loose": with_fields("vhea", minTopSideBearing=-300, yMaxExtent=3000)},
    "missing-vorg": {"CFF without VORG": without_table("VORG", "font.otf")},
    "off-em-box": {
        "on the sTypo fallback": with_every_glyph(height=1120, origin=940, typo=(940, -180)),
        "all origins low": with_every_glyph(origin=820),
    },
    "stale-hhea": {
        "xMaxExtent": with_fields("hhea", xMaxExtent=7),
        "box in head": with_fields("head", "font.otf", yMax=7),
        "all records long": uncompressed_hmtx,
    },
}

LEFT_ALONE = {
    "overlap": {"letters taller than their advance": with_every_glyph(box=(0, -190, 900, 950))},
    "outside-cell": {
        "one origin far up": with_glyphs(a=Glyph(0x61, origin=1500)),
        "one short letter": with_letters(uni4E00=Glyph(0x4E00, height=600)),
    },
    "wide-column": {
        "copied from hhea": with_fields("vhea", vertTypoAscender=1160, vertTypoDescender=-288),
        "from the font's box": with_fields("vhea", vertTypoAscender=1488, vertTypoDescender=-1514),
    },
    "loose-cells": {
        "small letters": lambda: make_font(glyphs=cjk_letters(width=840, box=(40, 100, 800, 700)))
    },
    "stray-advance": {"two units short": with_glyphs(a=Glyph(0x61, height=998))},
    "odd-header": {
        "no column width": with_fields("vhea", vertTypoAscender=0, vertTypoDescender=0),
        "copied from sTypo": with_fields("vhea", vertTypoAscender=880, vertTypoDescender=-120),
        "upright caret": with_fields("vhea", caretSlopeRise=1, caretSlopeRun=0),
        "lopsided after a merge": with_fields("vhea", vertTypoAscender=700),
    },
    "odd-hhea": {
        "caret of 0 over 0": with_fields("hhea", caretSlopeRise=0, caretSlopeRun=0),
        "upright caret in an italic": with_fields("post", italicAngle=-12),
    },
    "use-my-metrics": {
        "width depends on the flag": with_glyphs(
            a=Glyph(0x61, width=600, component="b", origin=850)
        ),
    },
}


def cases(table, *more):
    return [
        pytest.param(code, make, *more, id=f"{code}: {fault}")
        for code, faults in table.items()
        for fault, make in faults.items()
    ]


def variable_font(height):
    masters = ({"glyphs": letters(a=Glyph(0x61, height=h)), **VHEA_KEYS} for h in (1000, height))
    fontmake(make_designspace(*masters), "-o", "variable", "--output-path", "vf")
    return Path("vf")


def with_another_fonts_vvar():
    wrong = raw_tables(variable_font(800))["VVAR"]
    return replace_tables(variable_font(1200), {"VVAR": wrong})


# Other modules test these in depth.
FOUND_AMONG_OTHERS = {
    "missing-vvar": lambda: replace_tables(variable_font(1200), {"VVAR": None}),
    "bad-vvar": with_another_fonts_vvar,
    "base-mismatch": with_letters(
        "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList DFLT ideo -145; } BASE;"
    ),
    "color-origin": lambda: make_color_font("font.ttf", letters()),
    "shaped-advance": with_letters("feature vert { pos a <0 0 0 -1200>; } vert;"),
    "vertical-forms": with_letters(open=Glyph(ord("「"), box=(600, 200, 950, 850))),
    "vrt2-differs": with_letters(
        "feature vert { sub open by form; } vert; feature vrt2 { sub a by b; } vrt2;",
        open=Glyph(ord("（"), box=(650, -70, 950, 830)),
        form=Glyph(box=(50, -70, 950, 230)),
    ),
    "punctuation-spacing": with_letters(
        "feature halt { pos open <-500 0 -500 0>; } halt;",
        open=Glyph(ord("（"), box=(650, -70, 950, 830)),
    ),
    "misfiled-feature": with_letters("feature vkrn { sub a b by c; } vkrn;"),
    "no-code-page": lambda: make_font(glyphs=cjk_letters(count=1001)),
    "stale-form": with_redrawn_original,
}


@pytest.mark.parametrize("code", [check.code for check in all_checks(FORM_CHECKS)])
def test_every_code_is_covered(findings, code):
    faults = (REPAIRED_ERRORS | REPAIRED_WARNINGS | LEFT_ALONE).get(code)
    make = next(iter(faults.values())) if faults else FOUND_AMONG_OTHERS[code]
    assert code in findings(make())


def test_every_module_of_findings_is_run():
    folders = [*finding_modules.__path__, *form_findings.__path__]
    modules = {module.name for module in pkgutil.iter_modules(folders)}
    assert {check.code.replace("-", "_") for check in all_checks(FORM_CHECKS)} == modules


def test_installation_without_source_files_has_the_same_findings(findings):
    shutil.copytree(Path(finding_modules.__file__).parents[2], "site/vmetrics_build")
    compileall.compile_dir("site", quiet=1, legacy=True)
    for path in Path("site").rglob("*.py"):
        path.unlink()
    font = with_every_glyph(height=0)()
    script = "import vmetrics_build.cli.main as m; assert m.__file__.endswith('.pyc'); m.run()"
    run = subprocess.run(
        [sys.executable, "-c", script, "check", font, "--json"],
        env=os.environ | {"PYTHONPATH": "site"},
        capture_output=True,
    )
    (face,) = json.loads(run.stdout)["files"][0]["faces"]
    assert face["findings"] == list(findings(font).values()) != []


@pytest.mark.parametrize(
    ("code", "make", "level"), cases(REPAIRED_ERRORS, "error") + cases(REPAIRED_WARNINGS, "warning")
)
def test_found_and_repaired(vmetrics, findings, code, level, make):
    font = make()
    found = findings(font)
    assert {name: finding["level"] for name, finding in found.items()} == {code: level}
    vmetrics("check", font, status=int(level == "error"))

    report = vmetrics(*shlex.split(found[code]["command"])[1:], "--json").json
    assert [finding["code"] for finding in report["files"][0]["faces"][0]["repaired"]] == [code]
    assert not findings(font)
    assert harfbuzz(font)["a"] == free_type(font)["a"] == (1000, 880)
    assert not ots_complaints(font)


@pytest.mark.parametrize(("code", "make"), cases(LEFT_ALONE))
def test_found_and_left_alone(vmetrics, findings, code, make):
    font = make()
    assert {name: finding["level"] for name, finding in findings(font).items()} == {code: "warning"}
    before = font.read_bytes()
    out = vmetrics("fix", font, "--in-place").out
    assert font.read_bytes() == before
    assert "unchanged" in out
    assert f"remaining  {code}" in out
    vmetrics("check", font, "--strict", status=1)
    vmetrics("check", font, "--strict", "--ignore", f"uncompressed,{code}")


@pytest.mark.parametrize(
    ("code", "make"),
    cases({code: faults for code, faults in LEFT_ALONE.items() if code != "odd-hhea"}),
)
def test_following_the_advice_removes_the_finding(vmetrics, findings, code, make):
    font = make()
    follow(vmetrics, findings(font)[code])
    assert code not in findings(font)


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(with_glyphs(helper=Glyph(height=0)), id="unencoded zero"),
        pytest.param(
            with_glyphs(mark=Glyph(0x301, height=0), joiner=Glyph(0x200D, height=0)), id="marks"
        ),
        pytest.param(with_glyphs(a=Glyph(0x61, component="b", shift=-30)), id="harmless flag"),
        pytest.param(with_fields("vhea", "font.otf", minTopSideBearing=81), id="rounding"),
        pytest.param(italic_with_a_matching_caret, id="italic"),
        pytest.param(with_glyphs(low=Glyph(0x5F, box=(0, -200, 500, -150))), id="underscore"),
        pytest.param(with_glyphs(high=Glyph(0x203E, box=(0, 900, 500, 950))), id="overline"),
        pytest.param(
            with_glyphs(tall=Glyph(0x2502, box=(0, -150, 500, 850), origin=850)),
            id="em-tall glyph centred",
        ),
        pytest.param(
            with_fields("vhea", vertTypoAscender=880, vertTypoDescender=120),
            id="em split at the baseline",
        ),
    ],
)
def test_no_false_alarm(findings, make):
    font = make()
    assert not findings(font)
    assert harfbuzz(font)["a"] == (1000, 880)
    assert not ots_complaints(font)


def test_a_finding_tells_the_whole_story(vmetrics, findings):
    font = make_font("my font.ttf", letters(han=Glyph(0x6F22, height=0), alt=Glyph(height=0)))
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
    glyphs = letters(a=Glyph(0x61, height=700, origin=810), c=Glyph(0x63, origin=820))
    short = cut(make_font("short.ttf", glyphs), "vmtx", 2)
    headless = cut(make_font("headless.ttf", glyphs), "vhea", 30)
    vmetrics("fix", short, headless, "--in-place")
    assert (harfbuzz(short)["a"], harfbuzz(short)["c"]) == ((700, 810), (1000, 880))
    assert (harfbuzz(headless)["a"], harfbuzz(headless)["c"]) == ((700, 810), (1000, 820))


def test_vorg_wins_over_vmtx(vmetrics, findings):
    font = replace_tables(make_font("font.otf"), {"VORG": vorg(880, (1, 850))})
    assert findings(font)["bad-vorg"]["glyphs"][0]["right_origin"] == 850
    vmetrics("fix", font, "--in-place")
    assert vmtx(font)["a"] == (1000, 50)


def test_only_conflicting_flags_are_cleared(vmetrics):
    glyphs = letters(
        same=Glyph(component="a"),
        own=Glyph(component="a", origin=850),
        nested=Glyph(component="own", origin=850),
    )
    font = make_font(glyphs=glyphs)
    vmetrics("fix", font, "-o", "out.ttf")
    glyf = TTFont("out.ttf")["glyf"]
    flagged = {
        name: bool(glyf[name].components[0].flags & USE_MY_METRICS)
        for name in ("same", "own", "nested")
    }
    assert flagged == {"same": True, "own": False, "nested": True}
    assert harfbuzz("out.ttf")["nested"] == (1000, 850)
    assert changed_tables(font, "out.ttf") == {"glyf"}


def test_horizontal_gives_what_fonttools_computes(vmetrics):
    glyphs = letters(
        a=Glyph(0x61, width=500, box=(-40, -10, 620, 700)), space=Glyph(0x20, width=1200, box=None)
    )
    sound, stale = make_font("sound.ttf", glyphs), make_font("stale.ttf", glyphs)
    set_fields(
        stale, "hhea", advanceWidthMax=1, minLeftSideBearing=2, minRightSideBearing=3, xMaxExtent=4
    )
    set_fields(stale, "head", xMin=1, yMin=2, xMax=3, yMax=4)
    assert "unchanged" in vmetrics("fix", stale, "--in-place").out
    vmetrics("fix", stale, "--in-place", "--horizontal")
    assert not changed_tables(sound, stale)
