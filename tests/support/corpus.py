"""Shipped fonts: from Debian's packages, which `.ci/run` lists, and from npm."""

import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import uharfbuzz as hb

from .harm import is_letter
from .npm import npm_fonts

# The fonts whose letters are so small that `check` advises `--fit-cells`.
LOOSE_FONTS = {
    "BMJUA_ttf.ttf",
    "Dokdo_400Regular.ttf",
    "Dongle_400Regular.ttf",
    "Jua_400Regular.ttf",
    "NanumPen.ttf",
    "NotoSansYi-Regular.ttf",
}


def installed(name):
    found = sorted(Path("/usr/share/fonts").rglob(name))
    found += [path for path in npm_fonts() if path.name == name]
    assert found, f"{name} is not installed; .ci/run and support/npm.py list the packages"
    return found[0]


@cache
def cjk_fonts():
    """Every font with CJK letters in the packages that `.ci/run` installs, and those from npm."""
    script = (Path(__file__).parents[2] / ".ci" / "run").read_text("utf-8")
    packages = re.findall(r"\bfonts-[a-z0-9-]+", script)
    if not shutil.which("dpkg"):
        return []
    listed = subprocess.run(["dpkg", "-L", *packages], capture_output=True, text=True).stdout
    files = {
        Path(line).resolve()
        for line in listed.splitlines()
        if line.endswith((".ttf", ".otf", ".ttc"))
    }
    files.update(path for path in npm_fonts() if path.suffix != ".woff2")
    return [path for path in sorted(files) if _has_letters(path)]


def _has_letters(path):
    codes = hb.Face(hb.Blob.from_file_path(path)).unicodes
    return any(code < 0x110000 and is_letter(chr(code)) for code in codes)
