"""Ask real Chromium about a proof page or a font."""

import base64
import hashlib
import html
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image


def evaluate(page, expression, width=1280):
    """The value of a JavaScript expression once the page's fonts have loaded."""
    script = (
        "Promise.allSettled([...document.fonts].map(font => font.load())).then(() => "
        f"{{ document.body.dataset.answer = JSON.stringify({expression}); }});"
    )
    # The page's policy admits scripts by their hash; it stays in force for everything else.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = Path(page).read_text("utf-8").replace("script-src ", f"script-src 'sha256-{digest}' ")
    probe = Path("probe.html")
    probe.write_text(text.replace("</body>", f"<script>{script}</script></body>"), "utf-8")

    dom = _chromium(probe, "dump-dom", f"window-size={width},900")
    return json.loads(html.unescape(re.search(r'data-answer="([^"]*)"', dom.decode())[1]))


def red_ink_top(font, character):
    """How many ems below the top of a column Chromium draws a character's red ink."""
    Path("column.html").write_text(
        f"<meta charset=utf-8><style>@font-face {{ font-family: f; src: url({font}) }}</style>"
        f"<body style='margin: 0; font: 100px f; writing-mode: vertical-lr'>{character}",
        "utf-8",
    )
    _chromium(
        Path("column.html"), f"screenshot={Path('shot.png').resolve()}", "window-size=400,600"
    )
    pixels = np.asarray(Image.open("shot.png").convert("RGB"))
    return np.flatnonzero((pixels == (255, 0, 0)).all(axis=2).any(axis=1))[0] / 100


def _chromium(page, *options):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        required = os.environ.get("CI") and sys.platform == "linux"
        assert not required, "CI on Linux must install Chromium"
        pytest.skip("Chromium is not on PATH")

    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync virtual-time-budget=10000"
    flags += " no-sandbox" * (getattr(os, "geteuid", int)() == 0)
    command = [browser, *(f"--{flag}" for flag in (*flags.split(), *options))]
    command += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={Path('profile').resolve()}",
    ]
    return subprocess.run(
        [*command, page.resolve().as_uri()], capture_output=True, timeout=120
    ).stdout
