import hashlib
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from support.corpus import cjk_fonts


@pytest.fixture(scope="session", params=cjk_fonts(), ids=lambda path: path.name)
def font(request):
    """Each CJK font. A session's scope keeps its tests together, so the judge sets it only once."""
    return request.param


class FixedFont(NamedTuple):
    path: Path
    warnings: str


@pytest.fixture
def fixed_with_all(vmetrics, tmp_path_factory):
    """Run `fix --all` only once for each font, in whichever test or worker asks first."""
    run_folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        run_folder = run_folder.parent

    def fix(font):
        path = run_folder / hashlib.sha1(Path(font).read_bytes()).hexdigest()
        warnings = path.with_suffix(".txt")
        if not path.exists():
            # Another worker must not see a file that is half written.
            Path("warnings").write_text(vmetrics("fix", font, "--all", "-o", "fixed").err, "utf-8")
            Path("warnings").replace(warnings)
            Path("fixed").replace(path)
        return FixedFont(path, warnings.read_text("utf-8"))

    return fix
