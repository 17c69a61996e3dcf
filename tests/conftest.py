import contextlib
import gc
import io
import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings
from support.sanitizer import Sanitizer
from support.sources import EXAMPLE, PLUGIN, fontmake, make_ufo
from support.verdicts import FOLDER_VARIABLE
from support.ways import WAYS, compile_ufo

from vmetrics_build.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector the modules and tests, which stay until the end."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run_vmetrics(*arguments, status=0):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            code = exit_.code
    assert status is None or code == status, out.getvalue() + err.getvalue()
    return Run(code, out.getvalue(), err.getvalue())


@pytest.fixture
def vmetrics():
    """Run the command, and require an exit status (0 unless given; None for any)."""
    return run_vmetrics


@pytest.fixture
def findings():
    """A font's findings, by code."""

    def check(path, *options):
        (file,) = run_vmetrics("check", path, "--json", *options, status=None).json["files"]
        assert file["error"] is None
        return {found["code"]: found for face in file["faces"] for found in face["findings"]}

    return check


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")


@pytest.fixture(scope="session", autouse=True)
def sanitizer(tmp_path_factory):
    run_folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        run_folder = run_folder.parent
    (run_folder / "verdicts").mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setenv(FOLDER_VARIABLE, str(run_folder / "verdicts"))
        sanitizer = Sanitizer(tmp_path_factory.mktemp("sanitizer"))
        sanitizer.watch(monkeypatch)
        yield sanitizer


@pytest.fixture(autouse=True)
def browsers_accept_every_font(request, sanitizer, tmp_path):
    yield
    faults = sanitizer.take_packing_faults()
    if not request.node.get_closest_marker("saves_rejected_font"):
        faults += sanitizer.faults_in(tmp_path)
    assert not faults


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The folder of the built example: two static masters and a variable font in each format."""
    folder = tmp_path_factory.mktemp("example")
    for outputs in (["ttf", "otf"], ["variable"], ["variable-cff2"]):
        run_vmetrics("build", EXAMPLE, "-o", *outputs, "--output-dir", folder)
    return folder


@pytest.fixture(params=["build", "plugin"])
def build(request, vmetrics):
    """Run fontmake arguments into out/, by `vmetrics build` and by the filter."""

    def run(*arguments):
        if request.param == "build":
            vmetrics("build", *arguments, "--output-dir", "out")
        else:
            fontmake(*arguments, "--output-dir", "out", "--filter", "...", "--filter", PLUGIN)

    return run


@pytest.fixture(params=["ttf", "otf"])
def kind(request):
    """Each outline format, as a file suffix."""
    return request.param


@pytest.fixture(params=WAYS)
def compiled(request, kind, vmetrics):
    """Compile a UFO made from the arguments, in each of the ways that we offer."""

    def compile_(*arguments, options=None, **keywords):
        ufo = make_ufo("Test.ufo", *arguments, **keywords)
        return compile_ufo(request.param, ufo, Path(f"out.{kind}"), vmetrics, **options or {})

    compile_.way = request.param
    return compile_
