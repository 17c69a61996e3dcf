"""Ask real Chromium and Firefox about a proof page or a font. Both run offline."""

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

BROWSERS = ("chromium", "firefox")

_EM = 100  # pixels
_COLORS = ((200, 0, 0), (0, 200, 0), (0, 0, 200), (200, 200, 0), (0, 200, 200), (200, 0, 200))
_OFFLINE = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "app.normandy.enabled": False,
}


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
    pixels = screenshot("chromium", Path("column.html"))
    return np.flatnonzero((pixels == (255, 0, 0)).all(axis=2).any(axis=1))[0] / 100


def ink_boxes(browser, font, *columns):
    """Set columns from left to right, and return the box of each character's ink, in ems.

    A box is (left, top, right, bottom) from the corner of the text. There can be six characters.
    """
    colors = iter(_COLORS)
    text = "<br>".join(
        "".join(
            f"<span style='color: rgb{next(colors)}'>{html.escape(each)}</span>" for each in run
        )
        for run in columns
    )
    data = base64.b64encode(Path(font).read_bytes()).decode()
    Path("columns.html").write_text(
        f"<!doctype html><meta charset=utf-8><style>@font-face {{ font-family: f; "
        f"src: url(data:font/ttf;base64,{data}) }}</style>"
        f"<body style='margin: {_EM}px; font: {_EM}px f; writing-mode: vertical-lr'>{text}",
        "utf-8",
    )
    pixels, boxes = screenshot(browser, Path("columns.html")), []
    for color in _COLORS[: sum(map(len, columns))]:
        rows, across = np.nonzero((pixels == color).all(axis=2))
        edges = across.min(), rows.min(), across.max() + 1, rows.max() + 1
        boxes.append(tuple(float(edge) / _EM - 1 for edge in edges))
    return boxes


def screenshot(browser, page):
    shot = Path("shot.png").resolve()
    shot.unlink(missing_ok=True)
    if browser == "firefox":
        _firefox(page, "--screenshot", shot, "--window-size", "1000,1000")
    else:
        _chromium(page, f"screenshot={shot}", "window-size=1000,1000", "disable-lcd-text")
    with Image.open(shot) as image:
        return np.asarray(image.convert("RGB"))


def _find(*names):
    browser = next(filter(None, map(shutil.which, names)), None)
    if not browser:
        required = os.environ.get("CI") and sys.platform == "linux"
        assert not required, f"CI on Linux must install {names[0]}"
        pytest.skip(f"{names[0]} is not on PATH")
    return browser


def _firefox(page, *options):
    browser, profile = _find("firefox-esr", "firefox"), Path("firefox-profile").resolve()
    profile.mkdir(exist_ok=True)
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in _OFFLINE.items())
    (profile / "user.js").write_text("".join(lines), "utf-8")
    command = [browser, "--headless", "--offline", "--no-remote", "--profile", profile, *options]
    subprocess.run(
        [*command, page.resolve().as_uri()],
        env=os.environ | {"HOME": str(profile)},
        capture_output=True,
        timeout=120,
    )


def _chromium(page, *options):
    browser = _find("chromium", "chromium-browser")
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
