"""The manual's recipes for other build tools, run with the real tools."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.corpus import installed
from support.harm import Column
from support.judges import baselines, harfbuzz, ots_complaints, shape
from support.sources import EXAMPLE, ROOT

pytestmark = pytest.mark.corpus

WORKFLOWS = ROOT / "docs" / "workflows.md"
WEIGHTS = (400, 475, 550, 625, 700)


def run(script, folder="."):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def recipe(heading, language):
    section = WORKFLOWS.read_text("utf-8").split(f"\n## {heading}\n")[1]
    return re.search(rf"```{language}\n(.*?)```", section, re.S)[1]


def everywhere(path):
    return [harfbuzz(path, wght=weight) for weight in WEIGHTS]


def test_gftools_builder(vmetrics, example):
    shutil.copytree(EXAMPLE.parent, "sources")
    Path("sources/config.yaml").write_text(recipe("gftools builder", "yaml"), "utf-8")
    run("gftools builder config.yaml", "sources")
    vmetrics("build", EXAMPLE, "-i", "-o", "ttf", "otf", "--output-dir", "built")
    statics = [*Path("fonts/ttf").iterdir(), *Path("fonts/otf").iterdir()]
    assert len(statics) == 6
    assert list(map(harfbuzz, statics)) == [harfbuzz(Path("built", font.name)) for font in statics]
    variable = Path("fonts/variable/TateExample[wght].ttf")
    assert everywhere(variable) == everywhere(example / "TateExample-VF.ttf")
    assert baselines(variable)[0]["ideo"] == -120


def test_gftools_builder_with_the_noto_provider(vmetrics, example):
    shutil.copytree(EXAMPLE.parent, "sources")
    config = "sources:\n  - TateExample.designspace\nrecipeProvider: noto\n"
    Path("sources/config.yaml").write_text(config, "utf-8")
    run(recipe("gftools builder", "shell"), "sources")
    vmetrics("check", "fonts", "--strict")
    vmetrics("build", EXAMPLE, "-i", "-o", "ttf", "otf", "--output-dir", "built")
    statics = list(Path("fonts").rglob("TateExample-*"))
    assert len(statics) == 9
    for font in statics:
        assert harfbuzz(font).items() >= harfbuzz(Path("built", font.name)).items()
    variable = Path("fonts/TateExample/googlefonts/variable-ttf/TateExample[wght].ttf")
    assert everywhere(variable) == everywhere(example / "TateExample-VF.ttf")
    assert baselines(variable)[0]["ideo"] == -120


def test_fontc(example):
    shutil.copytree(EXAMPLE.parent, "example_ufo")
    run(recipe("fontc and makeotf", "shell"))
    assert everywhere("TateExample.ttf") == everywhere(example / "TateExample-VF.ttf")
    assert not ots_complaints("TateExample.ttf")


def test_fonttools_merge():
    cjk = installed("RocknRollOne-Regular.ttf")
    shutil.copy(cjk, "CJK.ttf")
    shutil.copy(installed("NotoSans-Regular.ttf"), "Latin.ttf")
    run(recipe("fonttools merge", "shell"))
    merged, before = Column("Merged.ttf"), Column(cjk)
    assert {letter: placed[1:] for letter, placed in merged.letters.items()} == {
        letter: placed[1:] for letter, placed in before.letters.items()
    }
    assert shape("Merged.ttf", "「")[0][0] == shape(cjk, "「")[0][0]
    assert merged.set("ḁ")[0][1].y_advance == -1000
    assert merged.set("ḁ")[0][1].y_offset == -880
