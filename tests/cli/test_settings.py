"""The settings file, through the commands and through Python."""

import os
import shlex
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from support.advice import printed_commands, run_printed_commands
from support.fonts import Glyph, letters, make_font
from support.judges import harfbuzz
from support.sources import make_ufo

from vmetrics_build import Options, apply, read_settings
from vmetrics_build.cli.parser import parse

FIX = ["fix", "font.ttf", "--dry-run"]


def write(text, path="vmetrics.toml"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text, "utf-8")


@pytest.mark.parametrize("command", ["build Test.ufo -o ttf --output-path", "fix font.ttf -o"])
def test_settings_are_obeyed_and_named(vmetrics, command):
    make_ufo(), make_font(vertical=False)
    write("em-box = [900, -100]\nbase = true\nstrict = true")
    assert vmetrics(*command.split(), "out.ttf").out.startswith("Settings from vmetrics.toml\n")
    assert harfbuzz("out.ttf")["a"] == (1000, 900)
    assert "BASE" in TTFont("out.ttf")


def test_output_for_programs_stays_clean(vmetrics):
    font = make_font()
    write("base = true")
    assert vmetrics("check", font, "--json").json["settings"] == "vmetrics.toml"
    shown = vmetrics("show", font, "--format", "json")
    assert shown.json["command"] == "show"
    assert "vmetrics.toml" in shown.err
    assert vmetrics("check", font, "--json", "--no-config").json["settings"] is None


@pytest.mark.parametrize(
    ("command", "key", "value"),
    [
        ("proof a -o p.html", "text", "山"),
        ("diff a b", "only_worse", True),
        ("add-forms a --dry-run", "language", "ko"),
        ("show a", "text", "山"),
    ],
)
def test_every_command_has_settings(command, key, value):
    write('text = "山"\nonly-worse = true\nlanguage = "ko"\nreset = true')
    arguments = parse(command.split())
    assert getattr(arguments, key) == value
    assert not arguments.options.reset


@pytest.mark.parametrize(
    ("setting", "typed", "expected"),
    [
        ("base = true", "--no-base", {"base": False}),
        ("base = true", "--no-base --base", {"base": True}),
        ("base = false", "--base", {"base": True}),
        ("no-vorg = true", "--vorg", {"no_vorg": False}),
        ("rebase = true", "--no-rebase", {"no_rebase": True}),
        ("rebase = false", "", {"rebase": False, "no_rebase": True}),
        ("rebase = false", "--rebase", {"rebase": True}),
        ('em-box = "900,-100"', "--em-box 800,-200", {"em_box": (800, -200)}),
        ('em-box = "900,-100"', "--no-em-box", {}),
        ('skip-forms = "〜"', "--skip-forms ー", {"skip_forms": "〜ー"}),
        ('skip-forms = "〜"', "--no-skip-forms --skip-forms ー", {"skip_forms": "ー"}),
        ("base = true", "--no-config", {}),
    ],
)
def test_the_command_line_wins(setting, typed, expected):
    write(setting)
    assert parse([*FIX, *typed.split()]).options == Options(**expected)


def test_glyphs_on_the_command_line_replace_the_text_in_the_settings(vmetrics):
    write('text = "a"\nformat = "json"')
    shown = vmetrics("show", make_font(), "--glyphs", "b").json
    assert [glyph["name"] for glyph in shown["glyphs"]] == ["b"]


def test_the_nearest_file_counts_and_paths_are_relative_to_it(vmetrics, monkeypatch):
    write("base = true")
    write('[tool.vmetrics]\noverrides = "fea/o.fea"', "a/pyproject.toml")
    write("table vmtx { VertOriginY a 830; } vmtx;", "a/fea/o.fea")
    write('[project]\ndependencies = ["vmetrics-build"]', "a/b/pyproject.toml")
    write("not = = TOML", "a/b/c/pyproject.toml")
    monkeypatch.chdir("a/b/c")
    run = vmetrics("fix", make_font(), "--in-place")
    assert os.path.join("..", "..", "pyproject.toml") in run.out
    assert harfbuzz("font.ttf")["a"] == (1000, 830)
    assert "BASE" not in TTFont("font.ttf")


def test_own_file_wins_over_pyproject_and_config_over_both():
    write("base = true")
    write("[tool.vmetrics]\nreset = true", "pyproject.toml")
    write('source = "A.ufo"', "other/web.toml")
    assert parse(FIX).options == Options(base=True)
    assert parse([*FIX, "--config", "pyproject.toml"]).options == Options(reset=True)
    chosen = parse([*FIX, "--config", "other/web.toml"])
    assert (chosen.options, chosen.source) == (Options(), Path("other/A.ufo"))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("name", "head"), [("vmetrics", "#"), ("pyproject", "[tool.vmetrics]")])
def test_file_as_people_save_it(name, head, encoding, newline):
    text = f'{head}\nskip_forms = "〜"\nvertical-forms = true\n'.replace("\n", newline)
    Path(f"{name}.toml").write_bytes(text.encode(encoding))
    assert parse(FIX).options == Options(skip_forms="〜", vertical_forms=True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"vertical-form = true", ["'vertical-form'", "'vertical-forms'"]),
        (b"centre_latin = true", ["'centre_latin'", "'center-latin'"]),
        (b'output-dir = "out"', ["output-dir", "command line"]),
        (b"in_place = true", ["in_place", "command line"]),
        (b'base = "yes"', ["base", "true or false"]),
        (b"em-box = 880", ["em-box", "880,-120"]),
        (b"language = true", ["language", "TAG"]),
        (b'language = "fr"', ["language", "zh-Hans"]),
        (b"overrides = 1", ["overrides", "path"]),
        (b"jobs = 0", ["jobs", "from 1"]),
        (b"ignore = [1]", ["ignore"]),
        (b'ignore = ["nonesuch"]', ["ignore", "nonesuch"]),
        (b"no-vorg = true\nno_vorg = true", ["twice"]),
        (b"rebase = true\nno-rebase = true", ["contradict"]),
        (b"base = true\nreset\n", ["TOML", "line 2"]),
        ('\nskip-forms = "ー"'.encode("shift_jis"), ["line 2", "UTF-8"]),
    ],
)
def test_fault_is_named_with_its_file(vmetrics, content, words):
    Path("vmetrics.toml").write_bytes(content)
    error = vmetrics("check", make_font(), status=2).err
    assert all(word in error for word in ["vmetrics.toml", *words]), error


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("[tool.vmetrics]\nbase =\n", [], "TOML"),
        ("[tool]\nvmetrics = 1", [], "must be a table"),
        ("[tool.vmetrics.fix]\nall = true", [], "unknown table 'fix'"),
        ("[tool.other]", ["--config", "pyproject.toml"], "[tool.vmetrics]"),
        ("", ["--config", "gone.toml"], "gone.toml: cannot be read"),
    ],
)
def test_file_without_usable_settings_is_refused(vmetrics, content, flags, cause):
    write(content, "pyproject.toml")
    assert cause in vmetrics("check", make_font(), *flags, status=2).err


@pytest.mark.parametrize(
    ("flags", "has_base"),
    [("", True), ("--no-config", False), ("--config 'my set.toml'", False)],
)
def test_printed_command_has_the_same_settings(vmetrics, findings, flags, has_base):
    write("base = true")
    write("strict = true", "my set.toml")
    font = make_font(glyphs=letters(a=Glyph(0x61, height=0)))
    own = findings(font, *shlex.split(flags))["zero-advance"]["command"]
    assert run_printed_commands(vmetrics, font, *shlex.split(flags)) == [shlex.split(own)[1:]]
    assert harfbuzz(font)["a"] == (1000, 880)
    assert ("BASE" in TTFont(font)) == has_base


@pytest.mark.parametrize("count", [1, 6])
def test_printed_command_repeats_the_choices_that_were_typed(vmetrics, count):
    write('skip-forms = "ー"\nem-box = "900,-100"')
    glyphs = letters(a=Glyph(0x61, height=0))
    fonts = [make_font(f"{number}.ttf", glyphs) for number in range(count)]
    typed = ["--language", "zh_TW", "--no-skip-forms", "--skip-forms", "〜「", "--no-em-box"]
    (command,) = printed_commands(vmetrics("check", *fonts, *typed, status=1).out)
    assert parse(command).options == Options(language="zh-Hant", skip_forms="〜「")


def test_python_reads_settings_only_when_asked():
    write("base = true\nstrict = true")
    write('language = "ko"', "other.toml")
    font = TTFont(make_font())
    apply(font)
    assert "BASE" not in font
    apply(font, options=read_settings())
    assert "BASE" in font
    assert read_settings("other.toml") == Options(language="ko")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("# 縦書き\n[tool.vmetrics]\nbase = true".encode("shift_jis"), "line 1 is not UTF-8"),
        (b"[tool.vmetrics-build]\nbase = true", "must be named [tool.vmetrics]"),
        (b"[tool]\nvmetrics_build.base = true", "must be named [tool.vmetrics]"),
        (b'[tool.vmetrics]\noverrides = "a\\u0000.fea"', "NUL character"),
        (b'[tool.vmetrics]\nsource = "~a\\u0000.ufo"', "NUL character"),
    ],
)
def test_fault_in_a_shared_file_that_has_our_table(vmetrics, data, cause):
    make_font()
    Path("pyproject.toml").write_bytes(data)
    assert cause in vmetrics(*FIX, status=2).err


def test_shared_file_that_only_depends_on_us_is_not_ours_to_judge(vmetrics):
    make_font()
    text = '# 縦書き\n[project]\ndependencies = ["vmetrics-build"]\n[tool.other]'
    Path("pyproject.toml").write_bytes(text.encode("shift_jis"))
    assert "Settings" not in vmetrics(*FIX).out
