"""Fonts from npm, with the handwriting, display and pixel designs that Debian lacks.

Run this file to download them. They are kept in the user's cache, outside the project.
"""

import os
import shutil
import subprocess
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vmetrics-build" / "npm"

_GOOGLE_FONTS = (
    *("dela-gothic-one@0.4.1", "cherry-bomb-one@0.4.2", "kaisei-decol@0.4.1"),
    *("hachi-maru-pop@0.4.1", "yuji-syuku@0.4.1", "yomogi@0.4.1", "ma-shan-zheng@0.4.3"),
    *("zcool-kuaile@0.4.2", "dongle@0.4.1", "jua@0.4.1", "dokdo@0.4.1", "gaegu@0.4.1"),
    *("ibm-plex-sans-jp@0.4.1", "shippori-mincho@0.4.1"),
)
# Each package, with patterns for the files that the tests use.
PACKAGES = {
    **{f"@expo-google-fonts/{name}": ["*_400Regular.ttf"] for name in _GOOGLE_FONTS},
    "galmuri@2.40.3": ["Galmuri11.ttf", "GalmuriMono11.ttf"],
    "pretendard-jp@1.3.9": ["PretendardJP-Regular.otf", "PretendardJPVariable.ttf"],
    "@fontsource-variable/noto-sans-jp@5.3.1": ["noto-sans-jp-11[789]-wght-normal.woff2"],
    "@fontsource/noto-serif-tangut@5.3.0": ["*-400-normal.woff2"],
}


def npm_fonts():
    """The files that have been downloaded."""
    return sorted(path for package in PACKAGES for path in _folder(package).glob("*"))


def _folder(package):
    return CACHE / package.removeprefix("@").replace("/", "-")


def _download(package):
    with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
        subprocess.run(["npm", "pack", "--silent", package], cwd=scratch, check=True)
        (archive,), fonts = Path(scratch).glob("*.tgz"), Path(scratch, "fonts")
        fonts.mkdir()
        with tarfile.open(archive, "r|gz") as members:
            for member in members:
                path = PurePosixPath(member.name)
                if member.isfile() and any(map(path.match, PACKAGES[package])):
                    (fonts / path.name).write_bytes(members.extractfile(member).read())
        assert any(fonts.iterdir()), f"{package} has none of the wanted files"
        fonts.rename(_folder(package))  # last, so that a folder is always complete


if __name__ == "__main__":
    if not shutil.which("npm"):
        raise SystemExit("The corpus tests need npm, to download their fonts.")
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(_download, [name for name in PACKAGES if not _folder(name).exists()]))
