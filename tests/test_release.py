"""What the releases so far have promised, which every later release must keep.

The expectations are literal on purpose. Add to them; to change one is to break a user. A later
release may have more flags, codes and keys, and may reword anything meant for people.
"""

import inspect
import subprocess
import sys
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from types import NoneType
from typing import get_args

import pytest
import ufo2ft
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from support.fonts import (
    Glyph,
    cjk_letters,
    letters,
    make_font,
    replace_tables,
    resave,
    strip_vertical,
)
from support.judges import harfbuzz
from support.sources import EXAMPLE, fontmake, make_glyphs_file, make_ufo

import vmetrics_build
from vmetrics_build import Finding, Options, Report, VerticalMetricsFilter, apply, check
from vmetrics_build.cli.parser import parse
from vmetrics_build.comparison.changes import Kind
from vmetrics_build.model.em_box import EmBoxBasis
from vmetrics_build.reporting.wording import describe_other_defaults

# As `show --format fea` wrote it for `font_behind_the_overrides`. Never regenerate it.
OVERRIDES = Path(__file__).with_name("release") / "overrides-0.1.0.fea"
# Every key that can stand beside the others. Never edit it.
SETTINGS = OVERRIDES.with_name("settings-1.0.0.toml")

METRIC_FLAGS = [
    "--em-box 900,-100",
    "--em-box=900,-100",
    "--overrides o.fea",
    "--rebase",
    "--no-vorg",
    "--vhea-version 1.0",
    "--vhea-version 1.1",
    "--no-rebase",
    "--center-latin",
    "--fit-cells",
    "--no-fit-cells",
    "--base",
    "--reset-header",
    "--vertical-forms",
    "--em-box 900,-100,1000",
    "--all",
    "--punctuation-spacing",
    "--language zh-Hans",
    "--skip-forms 〜,U+30FC",
    "--accept outside-cell",
    "--no-all --no-vertical-forms --no-punctuation-spacing --no-language --no-skip-forms",
    "--no-em-box --no-overrides --no-center-latin --no-base --no-reset-header --vorg",
    "--no-vhea-version --no-accept",
    "--config o.toml",
    "--no-config",
]
JOBS = ["-j 1", "--jobs 1"]
FLAGS = {
    "build Test.ufo -o ttf": [*METRIC_FLAGS, *JOBS, "--json"],
    "check Test.ufo": METRIC_FLAGS,
    "add-forms Test.ufo": ["--in-place", "--dry-run", "--check", "-o new.ufo", "--output new.ufo"],
    "add-forms Test.ufo --dry-run": [
        "--all --vertical-forms --punctuation-spacing --language ja --skip-forms 〜",
        "--em-box 900,-100 --overrides o.fea --rebase --center-latin",
        "--no-rebase",
    ],
    "show Test.ufo": ["--all --base"],
    "diff font.ttf font.ttf": [*JOBS, "--json", "--only-worse", "--verbose"],
    "diff Test.ufo Test.ufo": ["--all --base"],
    "fix font.ttf": ["-o out", "--output out", "--output-dir out", "--in-place", "--dry-run"],
    "fix font.ttf --dry-run": [
        *METRIC_FLAGS,
        *JOBS,
        "--source Test.ufo",
        "--reset",
        "--horizontal",
        "--json",
        "--verbose",
        "--source font.ttf",
        "--accept outside-cell,stray-advance --accept use-my-metrics",
    ],
    "check font.ttf": [
        *JOBS,
        "--em-box 880,-120",
        "--strict",
        "--ignore odd-header",
        "--ignore outside-cell:a,vertical-forms:U+301C",
        "--language ja",
        "--skip-forms 〜",
        "--no-strict --no-ignore",
        "--ignore odd-header,odd-hhea --ignore misplaced",
        "--json",
        "--verbose",
    ],
    "show font.ttf": [
        "--face 0",
        "--text a",
        "--glyphs a,b",
        "--format table",
        "--format json",
        "--format fea",
        "--format xml",
    ],
    "proof font.ttf": ["-o p.html", "--output p.html", "-o p.svg", "font.ttf -o p.html"],
    "proof font.ttf -o p.html": ["--face 0", "--text a", "--language ja", "--features -vert,vpal"],
    "proof font.ttf Test.ufo font.ttf -o p.html": ["--all --base"],
}


@pytest.mark.parametrize(
    "line", [f"{command} {flag}" for command, flags in FLAGS.items() for flag in flags]
)
def test_flag_is_accepted(vmetrics, line):
    make_font("font.ttf")
    make_ufo("Test.ufo")
    Path("o.fea").write_text("table vmtx { VertOriginY a 830; } vmtx;", "utf-8")
    Path("o.toml").write_text("", "utf-8")
    run = vmetrics(*line.split(), status=None)
    assert run.status == 0, run.err


@pytest.mark.parametrize(
    "line",
    [
        "show {variable} --location wght=700",
        "proof {variable} -o p.html --location wght=700",
        "fix {static} --dry-run --source {designspace} --location wght=700",
        "fix {static} --dry-run --source {variable} --location wght=400",
        "show {designspace} --location wght=700",
        "diff {variable} {variable} --location wght=700",
        "fix {variable} --dry-run --source {designspace}",
    ],
)
def test_flag_for_a_family_is_accepted(vmetrics, example, line):
    files = {
        "variable": example / "TateExample-VF.ttf",
        "static": example / "TateExample-Regular.ttf",
        "designspace": EXAMPLE,
    }
    assert vmetrics(*(word.format(**files) for word in line.split())).out


def test_glyphs_source_is_accepted(vmetrics):
    source = make_glyphs_file((880, -120), letters(a=Glyph(0x61, height=700)))
    vmetrics("fix", make_font(), "-o", "out", "--source", source)
    assert harfbuzz("out")["a"] == (700, 880)


@pytest.mark.parametrize("flag", ["-h", "--help"])
@pytest.mark.parametrize(
    "command", ["", "build", "fix", "check", "show", "proof", "diff", "add-forms"]
)
def test_help_is_offered(vmetrics, command, flag):
    assert vmetrics(*command.split(), flag).out


def test_version_is_printed(vmetrics):
    assert vmetrics_build.__version__ in vmetrics("--version").out


@pytest.mark.parametrize(
    "code",
    [
        "missing-tables",
        "bad-header",
        "bad-length",
        "stale-header",
        "zero-advance",
        "misplaced",
        "bad-vorg",
        "use-my-metrics",
        "uncompressed",
        "missing-vorg",
        "missing-vvar",
        "off-em-box",
        "outside-cell",
        "stray-advance",
        "odd-header",
        "stale-hhea",
        "odd-hhea",
        "bad-vvar",
        "base-mismatch",
        "color-origin",
        "overlap",
        "shaped-advance",
        "vertical-forms",
        "zero-bearing",
        "loose-cells",
        "wide-column",
        "misfiled-feature",
        "no-code-page",
        "punctuation-spacing",
        "vrt2-differs",
        "stale-form",
    ],
)
def test_finding_code_can_be_ignored(vmetrics, code):
    run = vmetrics("check", make_font(), "--ignore", code, status=None)
    assert run.status == 0, run.err


# A shape is a type, a dict of shapes, or a list of the one shape that all its items have.
EM_BOX = {"top": int, "bottom": int, "width": int, "basis": str, "is_guess": bool}
COUNTS = {"overrides": int, "features": int, "source": int, "font": int, "default": int}
FINDING = {
    "code": str,
    "level": str,
    "message": str,
    "effect": str,
    "advice": str | None,
    "command": str | None,
    "feature_code": str | None,
    "characters": str,
    "locations": [str],
    "fields": [{"name": str, "stored": int | str, "right": int | str}],
    "glyphs": [
        {
            "id": int,
            "name": str,
            "character": str | None,
            "stored_advance": int | None,
            "stored_origin": int | None,
            "right_advance": int,
            "right_origin": int,
        }
    ],
}
CHECKED_FACE = {"em_box": EM_BOX, "glyph_count": int, "findings": [FINDING]}
FIXED_FACE = {
    "em_box": EM_BOX,
    "glyph_count": int,
    "advances_from": COUNTS,
    "origins_from": COUNTS,
    "rebased_glyphs": int,
    "changed_glyphs": int,
    "long_records": int,
    "bytes_saved": int,
    "changed_tables": [str],
    "repaired": [FINDING],
    "remaining": [FINDING],
    "unmatched": [str],
    "notices": [str],
    "other_defaults": {},
    "linked_forms": str,
    "made_forms": str,
    "other_languages": [str],
    "spaced": {},
    "stacked_jamo": int,
    "presentation_forms": str,
    "moved_marks": str,
    "fitted_glyphs": int,
    "letter_gap": int | None,
    "moved_forms": str,
    "source_features": {},
}
SHOWN = {
    "version": int,
    "command": str,
    "path": str,
    "location": str | None,
    "em_box": EM_BOX,
    "glyph_count": int,
    "base": [{"axis": str, "script": str, "default": str | None, "baselines": {"ideo": int}}],
    "vhea": {
        "version": str,
        "ascender": int,
        "descender": int,
        "line_gap": int,
        "advance_max": int,
        "min_leading_bearing": int,
        "min_trailing_bearing": int,
        "max_extent": int,
        "caret_rise": int,
        "caret_run": int,
        "caret_offset": int,
        "data_format": int,
        "long_count": int,
    },
    "glyphs": [
        {
            "id": int,
            "name": str,
            "character": str | None,
            "advance": int,
            "origin": int,
            "top_side_bearing": int,
            "y_max": int | None,
            "y_min": int | None,
        }
    ],
}


def assert_shape(value, shape, where="$"):
    if isinstance(shape, dict):
        for key in shape:
            assert key in value, f"{where}.{key} is gone"
            assert_shape(value[key], shape[key], f"{where}.{key}")
    elif isinstance(shape, list):
        assert isinstance(value, list), where
        for item in value:
            assert_shape(item, shape[0], f"{where}[]")
    else:
        # Not isinstance, for which a bool is an int.
        assert type(value) in getattr(shape, "__args__", [shape]), f"{where} is {value!r}"


def font_with_much_to_report():
    """So that no list in a report is empty, which would pin nothing."""

    def spoil_header(font):
        font["vhea"].minTopSideBearing = 7

    glyphs = letters(
        a=Glyph(0x61, height=0), extra=Glyph(0x78, origin=1500), space=Glyph(0x20, box=None)
    )
    font = resave(make_font(glyphs=glyphs), spoil_header, recalcBBoxes=False)
    return replace_tables(font, {"DSIG": b"\0\0\0\1\0\1\0\0" + bytes(20)})


def assert_fields_and_glyphs_are_among(findings):
    assert any(found["fields"] for found in findings)
    assert any(found["glyphs"] for found in findings)


def test_json_of_check(vmetrics):
    report = vmetrics("check", font_with_much_to_report(), "--json", status=1).json
    file = {"path": str, "error": NoneType, "faces": [CHECKED_FACE], "fix_command": str}
    assert_shape(report, {"version": int, "command": str, "files": [file]})
    assert (report["version"], report["command"]) == (1, "check")
    assert_fields_and_glyphs_are_among(report["files"][0]["faces"][0]["findings"])


@pytest.mark.parametrize(
    ("where", "output"),
    [pytest.param("-o out", str, id="written"), pytest.param("--dry-run", NoneType, id="dry run")],
)
def test_json_of_fix(vmetrics, where, output):
    font = font_with_much_to_report()
    report = vmetrics("fix", font, *where.split(), "--source", make_ufo(), "--json").json
    file = {"path": str, "error": NoneType, "output": output, "changed": bool}
    file["faces"] = [FIXED_FACE]
    assert_shape(report, {"version": int, "command": str, "files": [file]})
    assert (report["version"], report["command"]) == (1, "fix")
    (face,) = report["files"][0]["faces"]
    assert_fields_and_glyphs_are_among(face["repaired"] + face["remaining"])
    for key in ("changed_tables", "repaired", "remaining", "unmatched", "notices"):
        assert face[key], key


@pytest.mark.parametrize("command", ["check", "fix --dry-run"])
def test_json_of_a_file_that_failed(vmetrics, command):
    (file,) = vmetrics(*command.split(), "gone.ttf", "--json", status=2).json["files"]
    assert_shape(file, {"path": str, "error": str})
    assert file["faces"] == []


def test_json_of_show(vmetrics):
    shown = vmetrics("show", font_with_much_to_report(), "--format", "json").json
    assert_shape(shown, SHOWN)
    assert (shown["version"], shown["command"], len(shown["glyphs"])) == (1, "show", 6)
    with_base = vmetrics("show", make_ufo(), "--base", "--format", "json").json
    assert_shape(with_base, SHOWN)
    assert {row["axis"] for row in with_base["base"]} == {"horizontal", "vertical"}


def test_language_and_spacing_in_a_report(vmetrics):
    font = make_font(glyphs=cjk_letters() | {"corner": Glyph(0x300C, box=(650, 250, 950, 850))})
    fix = ["fix", font, "--dry-run", "--json"]
    (face,) = vmetrics(*fix, "--all", "--language", "ja").json["files"][0]["faces"]
    language = {"tag": str, "basis": str, "is_guess": bool}
    assert_shape(face, {"language": language, "spaced": {"vhal": str}})
    assert vmetrics(*fix).json["files"][0]["faces"][0]["language"] is None

    report = apply(TTFont(font), options=Options(all=True, language="ja"))
    assert (report.language.tag, report.language.is_guess) == ("ja", False)
    assert (report.other_languages, report.spaced, report.stacked_jamo) == ((), {"vhal": "「"}, 0)


def test_json_of_build(vmetrics):
    report = vmetrics("build", make_ufo(), "-o", "ttf", "--json").json
    file = {"path": str, "error": NoneType, "faces": [FIXED_FACE]}
    assert_shape(report, {"version": int, "command": str, "settings": NoneType, "files": [file]})
    assert (report["version"], report["command"], len(report["files"][0]["faces"])) == (
        1,
        "build",
        1,
    )


CHANGE = {
    "kind": str,
    "is_worse": bool,
    "message": str,
    "texts": [str],
    "feature": str | None,
    "finding": str | None,
    "languages": [str],
    "locations": [str],
    "faces": [int],
}


def test_json_and_python_of_diff(vmetrics):
    old, new = make_font("old.ttf"), make_font("new.ttf", letters(a=Glyph(0x61, height=700)))
    report = vmetrics("diff", old, new, "--json", status=1).json
    characters = {"lost_characters": str, "added_characters": str}
    file = {"old": str, "new": str, "error": NoneType, "changes": [CHANGE], **characters}
    files = {"lost_files": [str], "added_files": [str], "files": [file]}
    assert_shape(report, {"version": int, "command": str, "settings": NoneType, **files})
    assert [change["kind"] for change in report["files"][0]["changes"]] == ["advance"]

    comparison = vmetrics_build.diff(old, new, location=None, only_worse=False, options=None)
    assert all(hasattr(comparison, name) for name in ["changes", "worse", *characters])
    assert all(hasattr(comparison.changes[0], name) for name in CHANGE)


def test_words_that_json_has_as_values():
    bases = "option BASE Glyphs sTypo sTypo-centre hhea-centre sTypo-span hhea-span ink vmtx"
    assert set(bases.split()) <= set(get_args(EmBoxBasis))
    kinds = (
        "advance origin shift form-lost form-added form-changed spacing-lost spacing-added "
        "spacing-changed wrong blank finding header baseline face axis"
    )
    assert set(kinds.split()) <= set(get_args(Kind))


def test_keys_of_other_defaults(vmetrics):
    tall, mark = Glyph(0x3031, box=(100, -500, 900, 1300)), Glyph(0x3099, width=0)
    font = make_font(glyphs=cjk_letters(count=30) | {"tall": tall, "mark": mark}, vertical=False)
    (face,) = vmetrics("fix", font, "--dry-run", "--json").json["files"][0]["faces"]
    assert face["other_defaults"] == {"tall": 1, "zero_width": 1}
    assert describe_other_defaults(dict.fromkeys(["rotated", "gpos", "centred", "em_box"], 1))


def test_exit_codes(vmetrics):
    warned = make_font("warned.ttf", letters(a=Glyph(0x61, origin=1500)))
    vmetrics("check", warned, status=0)
    vmetrics("check", warned, "--strict", status=1)
    vmetrics("check", make_font(vertical=False), status=1)
    vmetrics("check", "gone.ttf", status=2)
    vmetrics("check", "--nonesuch", status=2)


def test_package_runs_as_a_module():
    command = [sys.executable, "-m", "vmetrics_build", "--version"]
    assert vmetrics_build.__version__ in subprocess.check_output(command, text=True)


@pytest.mark.parametrize(
    ("name", "heading"), [("vmetrics.toml", ""), ("pyproject.toml", "[tool.vmetrics]\n")]
)
def test_saved_settings_mean_the_same(name, heading):
    Path(name).write_text(heading + SETTINGS.read_text("utf-8"), "utf-8")
    fix, check, show, proof, diff = (
        parse(line.split())
        for line in ("fix a --dry-run", "check a", "show a", "proof a -o p.html", "diff a b")
    )
    switches = ["all", "vertical_forms", "punctuation_spacing", "rebase", "center_latin", "base"]
    switches += ["reset_header", "no_vorg", "reset", "horizontal"]
    expected = Options(
        **dict.fromkeys(switches, True),
        language="zh-Hant",
        skip_forms="〜ー",
        em_box=(880, -120, 1000),
        overrides=Path.cwd() / "features" / "vertical.fea",
        vhea_version="1.0",
        accept=["outside-cell", "stray-advance"],
        location={"wght": 700},
    )
    assert fix.options == vmetrics_build.read_settings() == expected
    assert (fix.source, fix.jobs, fix.json, fix.verbose) == (Path.cwd() / "A.ufo", 2, True, True)
    assert (check.strict, check.ignore) == (True, ("odd-header", "outside-cell:山"))
    assert (show.face, show.text, show.format) == (1, "「山」", "fea")
    assert (proof.features, diff.only_worse) == (("vpal", "-vert"), True)


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        ("no-rebase = true", "no_rebase", True),
        ("rebase = false", "no_rebase", True),
        ('glyphs = "a,b"', "glyphs", "a,b"),
        ('em_box = "880,-120"', "em_box", (880, -120)),
        ('location = "wght=700"', "location", {"wght": 700}),
        ('skip-forms = "ー〜"', "skip_forms", "〜ー"),
        ("vhea-version = 1.1", "vhea_version", "1.1"),
    ],
)
def test_other_spelling_of_a_setting(line, name, value):
    Path("vmetrics.toml").write_text(line, "utf-8")
    assert getattr(parse(["show", "a"]), name) == value


EXPORTED_FROM = {
    "apply": "api",
    "check": "api",
    "diff": "comparison.api",
    "read_settings": "settings",
    "Change": "comparison.changes",
    "Comparison": "comparison.changes",
    "Finding": "findings",
    "Options": "options",
    "Report": "report",
    "VMetricsError": "errors",
    "VerticalMetricsFilter": "hooks.filter",
    "VerticalMetricsPostProcessor": "hooks.postprocessor",
}


@pytest.mark.parametrize(
    ("name", "module"), [*EXPORTED_FROM.items(), ("VerticalMetricsFilter", "verticalMetrics")]
)
def test_exported_name_is_also_in_its_module(name, module):
    assert name in vmetrics_build.__all__
    assert getattr(import_module(f"vmetrics_build.{module}"), name) is getattr(vmetrics_build, name)


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("hooks.filter", "VerticalMetricsIFilter"),
        ("findings", "GlyphDetail"),
        ("findings", "FieldDetail"),
        ("findings", "Affected"),
        ("errors", "DamagedFontError"),
        ("model", "EmBox"),
        ("options", "parse_em_box"),
        ("findings", "Sample"),
        ("options", "parse_location"),
        ("options", "VHEA_VERSIONS"),
        ("cli.main", "main"),
        ("cli.main", "run"),
    ],
)
def test_name_still_imports(module, name):
    assert hasattr(import_module(f"vmetrics_build.{module}"), name)


def positional_names(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        parameter.name
        for parameter in parameters
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD
    ]


def test_signature_of_apply():
    font, ufo = TTFont(make_font()), make_ufo()
    assert positional_names(apply)[:2] == ["font", "source"]
    assert isinstance(apply(font), Report)
    assert isinstance(apply(font, None, options=None), Report)
    assert isinstance(apply(font=font, source=ufo, options=Options()), Report)


def test_apply_takes_a_designspace(example):
    font = TTFont(example / "TateExample-VF.ttf")
    assert isinstance(apply(font, DesignSpaceDocument.fromfile(EXAMPLE)), Report)


def test_post_processor_takes_its_options_from_a_subclass():
    class PostProcessor(vmetrics_build.VerticalMetricsPostProcessor):
        options = Options(em_box=(900, -100))

    ufo2ft.compileTTF(ufoLib2.Font.open(make_ufo()), postProcessorClass=PostProcessor).save("out")
    assert harfbuzz("out")["a"] == (1000, 900)


def test_filter_can_be_called_on_a_font():
    ufo = ufoLib2.Font.open(make_ufo())
    assert VerticalMetricsFilter()(ufo) == set()
    assert (ufo["a"].height, ufo["a"].verticalOrigin) == (1000, 880)


def test_signature_of_check():
    font = TTFont(make_font())
    assert positional_names(check)[:1] == ["font"]
    assert check(font) == check(font, em_box=None) == check(font=font, em_box=(880, -120)) == []
    assert check(make_ufo(), language="ja", skip_forms="〜", options=Options()) == []


@pytest.mark.parametrize(
    ("keyword", "default", "value"),
    [
        ("em_box", None, (900, -100)),
        ("overrides", None, "o.fea"),
        ("rebase", False, True),
        ("no_vorg", False, True),
        ("vhea_version", None, "1.0"),
        ("reset", False, True),
        ("horizontal", False, True),
        ("no_rebase", False, True),
        ("center_latin", False, True),
        ("fit_cells", False, True),
        ("base", False, True),
        ("reset_header", False, True),
        ("vertical_forms", False, True),
        ("location", None, {"wght": 700}),
        ("all", False, True),
        ("punctuation_spacing", False, True),
        ("language", None, "ja"),
        ("skip_forms", "", "〜"),
        ("accept", (), ("outside-cell",)),
    ],
)
def test_keyword_of_options(keyword, default, value):
    assert getattr(Options(), keyword) == default
    assert getattr(Options(**{keyword: value}), keyword) == value


FILTER_KEYWORDS = {
    "em_box": "900,-100",
    "overrides": "o.fea",
    "rebase": True,
    "no_vorg": True,
    "vhea_version": "1.0",
    "include_dir": "includes",
}


@pytest.mark.parametrize(
    ("keyword", "value"),
    [
        *FILTER_KEYWORDS.items(),
        *((name, True) for name in ("no_rebase", "center_latin", "fit_cells", "base")),
        *((name, True) for name in ("reset_header", "vertical_forms")),
        *((name, True) for name in ("all", "punctuation_spacing")),
        ("rebase", False),
        ("language", "ja"),
        ("skip_forms", "〜"),
        ("accept", "outside-cell"),
    ],
)
def test_keyword_of_the_filter(keyword, value):
    assert getattr(VerticalMetricsFilter(**{keyword: value}).options, keyword) == value


def test_lib_key_with_every_keyword_through_fontmake():
    Path("o.fea").write_text("table vmtx { VertOriginY a 830; } vmtx;", "utf-8")
    Path("includes").mkdir()
    Path("includes/v.fea").write_text("table vmtx { VertAdvanceY b 700; } vmtx;", "utf-8")
    entry = {"namespace": "vmetrics_build", "name": "VerticalMetrics", "kwargs": FILTER_KEYWORDS}
    ufo = make_ufo(
        glyphs=letters(c=Glyph(0x63, origin=880)),  # on the sTypo fallback, for `rebase` to move
        features="include(v.fea);",
        lib={"com.github.googlei18n.ufo2ft.filters": [entry]},
    )
    fontmake(ufo, "-o", "ttf", "--output-path", "out", "--fea-include-dir", "includes")
    metrics = harfbuzz("out")
    assert [metrics[name] for name in "abc"] == [(1000, 830), (700, 900), (1000, 900)]


def test_attributes_of_report():
    names = [
        "em_box",
        "glyph_count",
        "advances_from",
        "origins_from",
        "rebased_glyphs",
        "changed_glyphs",
        "long_records",
        "changed_tables",
        "repaired",
        "remaining",
        "unmatched",
        "notices",
        "other_defaults",
        "linked_forms",
        "made_forms",
    ]
    by_position = Report(*names)
    assert [getattr(by_position, name) for name in names] == names

    report = apply(TTFont(make_font(vertical=False)))
    box = report.em_box
    assert (box.top, box.bottom, box.width, box.basis) == (880, -120, 1000, "sTypo")
    assert (box.height, box.is_guess, box.passed_over) == (1000, False, ())
    assert (report.glyph_count, report.long_records, report.bytes_saved) == (4, 1, 6)


def test_attributes_of_finding():
    names = ["code", "level", "message", "effect", "fix_options", "advice", "fields", "glyphs"]
    names += ["characters", "locations", "sample", "write_code", "offered"]
    by_position = Finding(*names)
    assert [getattr(by_position, name) for name in names] == names
    assert Finding(*names[:5]).fields == ()
    assert Finding(*names[:5]).feature_code == ""


def test_details_of_a_finding():
    found = {finding.code: finding for finding in check(TTFont(font_with_much_to_report()))}
    assert len(found["zero-advance"].glyphs) == 1
    (glyph,) = found["zero-advance"].glyphs
    assert (glyph.id, glyph.name, glyph.character) == (1, "a", "a")
    assert (glyph.stored_advance, glyph.stored_origin) == (0, 880)
    assert (glyph.right_advance, glyph.right_origin) == (1000, 880)
    fields = [(field.name, field.stored, field.right) for field in found["stale-header"].fields]
    assert ("minTopSideBearing", 7, 80) in fields


def test_stored_fingerprint(vmetrics, findings):
    """The texts are those that docs/designing.md defines."""
    source = make_ufo(glyphs=cjk_letters() | {"long": Glyph(0x30FC, box=(100, 340, 900, 420))})
    vmetrics("add-forms", source, "--in-place")
    font = ufoLib2.Font.open(source)
    assert font["long.vert"].lib["vmetrics_build.fingerprint"] == "1 be0df4ba:d2648a1e"
    original = ["1000", "100 340 on 100 420 on", "100 340 on 900 340 on"]
    original += ["100 420 on 900 420 on", "900 340 on 900 420 on"]
    form = ["1000 1000 880", "460 -20 on 460 780 on", "460 -20 on 540 -20 on"]
    form += ["460 780 on 540 780 on", "540 -20 on 540 780 on"]
    digests = [sha256("\n".join(lines).encode()).hexdigest()[:8] for lines in (original, form)]
    assert digests == ["be0df4ba", "d2648a1e"]

    font["long"].width = 990
    font.save()
    assert findings(source)["stale-form"]["characters"] == "ー"
    assert vmetrics("add-forms", source, "--check", "--remake", "ー", status=1)


def font_behind_the_overrides(name):
    def set_header(font):
        vhea = font["vhea"]
        vhea.tableVersion, vhea.ascent, vhea.descent = 0x10000, 510, -490
        vhea.caretSlopeRise, vhea.caretSlopeRun, vhea.caretOffset = 1, 9, 2

    glyphs = {
        "a": Glyph(0x61, height=900, origin=830),
        "cid00009": Glyph(height=500, origin=810),
        "1st": Glyph(height=1200, origin=950),  # no name that a feature file can spell
        "mark": Glyph(0x3099, height=0),
    }
    return resave(make_font(name, glyphs), set_header)


@pytest.mark.parametrize("name", ["font.ttf", "font.otf"])
def test_saved_overrides_read_back_to_the_same_metrics(vmetrics, name):
    font = font_behind_the_overrides(name)
    bare = strip_vertical(font, "bare")
    # An em-box under which no default would come out right by chance.
    options = ["--overrides", OVERRIDES, "--vhea-version", "1.0", "--em-box", "700,-100"]
    vmetrics("fix", bare, "-o", "out", *options)
    assert harfbuzz("out") == harfbuzz(font)
    vhea = TTFont("out")["vhea"]
    assert (vhea.tableVersion, vhea.ascent, vhea.descent, vhea.lineGap) == (0x10000, 510, -490, 0)
    assert (vhea.caretSlopeRise, vhea.caretSlopeRun, vhea.caretOffset) == (1, 9, 2)
