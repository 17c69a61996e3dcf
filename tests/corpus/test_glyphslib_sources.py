"""Our quick reader on glyphsLib's own test sources. `make test-corpus` downloads them."""

import os
import sys
from pathlib import Path

import pytest
from support.glyphs_reading import assert_read_as_by_glyphslib

pytestmark = pytest.mark.corpus

FOLDER = Path(os.environ.get("GLYPHSLIB_SOURCE", Path(sys.prefix, "glyphsLib-source")))
SOURCES = sorted([*FOLDER.rglob("*.glyphs"), *FOLDER.rglob("*.glyphspackage")])


def test_the_sources_are_there():
    assert len(SOURCES) > 100, f"unpack glyphsLib's source archive in {FOLDER}"


def with_marks(path):
    """The folder `gf` has whole families from Google Fonts, which take minutes to read twice."""
    return pytest.param(path, id=path.name, marks=[pytest.mark.weekly] * (path.parent.name == "gf"))


@pytest.mark.parametrize("path", list(map(with_marks, SOURCES)))
def test_read_as_by_glyphslib(path):
    assert_read_as_by_glyphslib(path)
