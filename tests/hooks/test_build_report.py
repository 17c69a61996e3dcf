"""`build --json` and `build --accept`"""

from pathlib import Path

import pytest
from support.fonts import Glyph, letters
from support.judges import harfbuzz
from support.sources import make_designspace, make_ufo

HIGH = {"glyphs": letters(a=Glyph(0x61, origin=1500))}


@pytest.mark.parametrize(("outputs", "count"), [(["variable"], 1), (["ttf", "otf"], 4)])
def test_json_has_every_file_that_was_written(vmetrics, outputs, count):
    source = make_designspace(HIGH, HIGH)
    report = vmetrics("build", source, "-o", *outputs, "--output-dir", "out", "--json").json
    assert (report["version"], report["command"], len(report["files"])) == (1, "build", count)
    assert {Path(file["path"]) for file in report["files"]} == set(Path("out").iterdir())
    for file in report["files"]:
        (face,) = file["faces"]
        assert face["origins_from"]["source"] == 1
        assert [finding["code"] for finding in face["remaining"]] == ["outside-cell"]


def test_json_has_the_failures_too(vmetrics):
    sources = make_ufo("Bad.ufo", features="nonsense"), make_ufo("Good.ufo")
    bad, good = vmetrics("build", *sources, "-o", "ttf", "--json", status=2).json["files"]
    assert (bad["path"], bad["faces"], good["error"]) == ("Bad.ufo", [], None)
    assert "fontmake failed" in bad["error"]
    (file,) = vmetrics("build", "gone.designspace", "--json", status=2).json["files"]
    assert file["error"]


def test_wrong_code_is_refused_before_compiling(vmetrics):
    error = vmetrics("build", "gone.ufo", "--accept", "overlap", status=2).err
    assert "overlap offers no values" in error


@pytest.mark.parametrize("output", ["ttf", "otf", "variable"])
def test_accept_takes_the_offered_values(vmetrics, output):
    source = make_designspace(HIGH, HIGH)
    vmetrics("build", source, "-o", output, "--output-dir", "out", "--accept", "outside-cell")
    assert {harfbuzz(font)["a"] for font in Path("out").iterdir()} == {(1000, 880)}
