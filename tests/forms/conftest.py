import shutil
from pathlib import Path

import pytest
from support.forms import Reader, old_outlines_are_kept
from support.judges import ots_complaints


@pytest.fixture
def turn(vmetrics):
    """Run `fix --vertical-forms` in place, test what it always promises, and return the report."""

    def run(path, *options):
        path = Path(path)
        before = shutil.copy(path, path.with_stem("before"))
        command = ("fix", path, "--vertical-forms", "--in-place", "--json", *options)
        faces = vmetrics(*command).json["files"][0]["faces"]
        for face in range(len(faces)):
            assert Reader(path, face).horizontal_text() == Reader(before, face).horizontal_text()
            assert "woff" in path.suffix or old_outlines_are_kept(before, path, face)
        assert ots_complaints(path) <= ots_complaints(before)
        once = path.read_bytes()
        vmetrics(*command)
        vmetrics("fix", path, "--in-place")
        assert path.read_bytes() == once
        return faces[0]

    return run
