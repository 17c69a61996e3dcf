"""The manual's examples run, and it keeps up with the product."""

import importlib
import inspect
import os
import pkgutil
import plistlib
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from fontTools import subset
from support.fonts import Glyph, make_font
from support.forms import Reader
from support.judges import harfbuzz
from support.platforms import needs_program
from support.sources import EXAMPLE, EXAMPLE_UFO, ROOT, fontmake, make_ufo

from vmetrics_build.checks.run import all_checks
from vmetrics_build.cli import arguments
from vmetrics_build.cli.parser import parse
from vmetrics_build.forms.findings import FORM_CHECKS
from vmetrics_build.pipeline.vertical_tables import vertical_tables

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
COMMANDS = [
    module.name.replace("_", "-")
    for module in pkgutil.iter_modules(arguments.__path__)
    if hasattr(importlib.import_module(f"{arguments.__name__}.{module.name}"), "add")
]


def blocks(page, language):
    return "\n".join(
        re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    )


def run_beside_the_example(*command):
    shutil.copytree(EXAMPLE.parent, "example_ufo")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    ("page", "language"),
    [
        pytest.param(page, language, id=f"{page.name}-{language}", marks=marks)
        for page in PAGES
        for language, marks in (("sh", needs_program("sh")), ("python", ()))
        if blocks(page, language)
    ],
)
def test_examples_run(page, language):
    interpreter = ["sh", "-e"] if language == "sh" else [sys.executable]
    run = run_beside_the_example(*interpreter, "-c", blocks(page, language))
    assert run.returncode == 0, run.stderr


@needs_program("sh")
def test_designers_walk_ends_with_their_choices():
    page = DOCS / "designing.md"
    run = run_beside_the_example("sh", "-e", "-c", blocks(page, "sh"))
    assert blocks(page, "text") in run.stdout
    font = Reader("TateDraft.ttf")
    assert font.wrong() == "〜"
    assert font.ink("ー").height == pytest.approx(0.84)


@needs_program("make")
def test_makefile_example():
    Path("Makefile").write_text(blocks(DOCS / "workflows.md", "make"), "utf-8")
    run = run_beside_the_example("make", "fonts/TateExample-Bold.otf")
    assert run.returncode == 0, run.stderr
    assert ": OK" in run.stdout, run.stderr
    assert harfbuzz("fonts/TateExample-Bold.otf")["uni3031"] == (2000, 1380)


def test_lib_key_example():
    lib = plistlib.loads(
        f"<plist><dict>{blocks(DOCS / 'workflows.md', 'xml')}</dict></plist>".encode()
    )
    fontmake(make_ufo(typo=(900, -100), lib=lib), "-o", "ttf", "--output-path", "out")
    assert harfbuzz("out")["a"] == (1000, 880)


def test_feature_file_example(vmetrics):
    Path("o.fea").write_text(blocks(DOCS / "values.md", "fea"), "utf-8")
    font = make_font(
        glyphs={"uni3031": Glyph(), "cid17960": Glyph()} | {f"g{n}": Glyph() for n in range(3, 43)}
    )
    vmetrics("fix", font, "--in-place", "--overrides", "o.fea")
    metrics = harfbuzz(font)
    assert (metrics["uni3031"][1], metrics["cid17960"][0], metrics["g42"][0]) == (1380, 500, 500)


def test_architecture_quotes_the_source_and_names_real_files():
    page = DOCS / "architecture.md"
    assert blocks(page, "py") == inspect.getsource(vertical_tables)
    text = page.read_text("utf-8") + (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    paths = re.findall(r"`(\w+/[\w/]*(?:\.py|\.md)?)`", text)
    package = ROOT / "src" / "vmetrics_build"
    folders = ROOT, package, package / "forms"
    assert len(paths) > 40
    missing = {path for path in paths if not any((folder / path).exists() for folder in folders)}
    assert missing <= {"out/coverage/"}


def test_summary_is_what_build_prints(vmetrics):
    summary = vmetrics("build", EXAMPLE_UFO, "-o", "otf").out.replace(os.sep, "/")
    assert summary in blocks(DOCS / "commands.md", "text")


def test_picture_is_what_proof_draws(vmetrics):
    fontmake(EXAMPLE_UFO, "-o", "otf", "--output-path", "stock.otf")
    plain = ["--unicodes=*", "--layout-features=", "--drop-tables+=vhea,vmtx,VORG"]
    subset.main(["stock.otf", "--output-file=plain.otf", *plain])
    vmetrics("fix", "plain.otf", "--all", "-o", "vertical.otf")
    text = (EXAMPLE.parent / "sample.txt").read_text("utf-8")
    vmetrics("proof", "plain.otf", "vertical.otf", "--text", text, "-o", "p.svg")

    def placements(path):
        return re.findall(r'transform="[^"]*"', Path(path).read_text("utf-8"))

    assert placements("p.svg") == placements(DOCS / "before-after.svg") != [], "run `make picture`"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_a_valid_example_and_every_option_is_documented(vmetrics, command):
    text = vmetrics(command, "--help").out
    assert parse(shlex.split(text.split("example:")[1])[1:]).command == command
    # A command is described in commands.md, or on a page that names it in a heading.
    heading = re.compile(rf"(?m)^#+ .*\b{command}\b")
    pages = {page: page.read_text("utf-8") for page in PAGES}
    own = [text for text in pages.values() if heading.search(text)]
    manual = "".join([pages[DOCS / "commands.md"], *own])
    options = set(re.findall(r"(?m)^  (--[a-z-]+)", text))
    assert options
    assert not [option for option in options if option not in manual]


def test_findings_page_has_every_declaration_as_it_stands():
    page = (DOCS / "findings.md").read_text("utf-8")
    rewrite = runpy.run_path(DOCS / "write_findings.py")["with_current_tables"]
    assert page == rewrite(page), "run `make docs`"
    assert re.findall(r"(?m)^\| `([a-z0-9-]+)`", page) == [
        check.code for check in all_checks(FORM_CHECKS)
    ]


def test_every_json_key_is_documented(vmetrics):
    font = make_font(glyphs={"a": Glyph(0x61, height=0)})
    printed = vmetrics("fix", font, "--dry-run", "--json").out
    printed += vmetrics("check", font, "--json", status=1).out
    printed += vmetrics("show", font, "--format", "json").out
    manual = (DOCS / "json.md").read_text("utf-8")
    assert not [
        key for key in re.findall(r'"(\w+)":', printed) if not re.search(f'[`"]{key}[`"]', manual)
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]
