import shutil
from functools import partial
from pathlib import Path

import pytest
from support.forms import Reader, old_outlines_are_kept
from support.judges import ots_complaints
from support.sources import fontmake


@pytest.fixture
def turn(vmetrics):
    """Run `fix --vertical-forms` in place, test what it always promises, and return the report."""

    def run(path, *options, flag="--vertical-forms"):
        path = Path(path)
        before = shutil.copy(path, path.with_stem("before"))
        command = ("fix", path, flag, "--in-place", "--json", *options)
        faces = vmetrics(*command).json["files"][0]["faces"]
        for face in range(len(faces)):
            old = Reader(before, face)
            assert Reader(path, face).horizontal_text(old) == old.horizontal_text()
            assert "woff" in path.suffix or old_outlines_are_kept(before, path, face)
        assert ots_complaints(path) <= ots_complaints(before)
        once = path.read_bytes()
        vmetrics(*command)
        vmetrics("fix", path, "--in-place")
        assert path.read_bytes() == once
        return faces[0]

    return run


@pytest.fixture
def fix_all(turn):
    """The same for `fix --all`."""
    return partial(turn, flag="--all")


@pytest.fixture(params=["variable", "variable-cff2"])
def variable(request, vmetrics):
    """Compile a designspace with fontmake, or with `vmetrics build` and the given options."""

    def compile_(source, *options):
        path = "font.ttf" if request.param == "variable" else "font.otf"
        arguments = (source, "-o", request.param, "--output-path", path)
        vmetrics("build", *arguments, *options) if options else fontmake(*arguments)
        return path

    return compile_
