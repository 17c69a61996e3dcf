"""The manual's workflow fails a pull request that makes vertical text worse, and no other."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from support.platforms import needs_program
from support.sources import EXAMPLE, ROOT


@needs_program("sh")
@needs_program("git")
@pytest.mark.parametrize(
    ("edit", "status", "said"),
    [
        pytest.param("# ", 1, "Lost the vertical form: ー", id="a form is lost"),
        pytest.param("  ", 0, "2 not worse", id="the code is indented"),
    ],
)
def test_workflow(edit, status, said):
    manual = (ROOT / "docs" / "comparing.md").read_text("utf-8")
    script = textwrap.dedent(re.search(r"run: \|\n(.*?)```", manual, re.S)[1])
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONIOENCODING": "utf-8"}

    def shell(commands):
        options = {"cwd": "checkout", "env": environment, "capture_output": True}
        return subprocess.run(["sh", "-ec", commands], encoding="utf-8", **options)

    shutil.copytree(EXAMPLE.parent, "checkout/example_ufo")
    commit = "git add . && git -c user.name=Test -c user.email=test@example.com commit -m Edit"
    shell(f"git init && {commit}").check_returncode()
    for features in Path("checkout").rglob("features.fea"):
        code = features.read_text("utf-8")
        features.write_text(code.replace("sub uni30FC ", f"{edit}sub uni30FC "), "utf-8")
    shell(commit).check_returncode()
    result = shell(script)
    assert (result.returncode, said in result.stdout) == (status, True), result
