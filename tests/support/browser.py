"""Ask real Chromium about a proof page."""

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

import pytest


def evaluate(page, expression, width=1280):
    """The value of a JavaScript expression once the page's fonts have loaded."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        required = os.environ.get("CI") and sys.platform == "linux"
        assert not required, "CI on Linux must install Chromium"
        pytest.skip("Chromium is not on PATH")

    script = (
        "Promise.allSettled([...document.fonts].map(font => font.load())).then(() => "
        f"{{ document.body.dataset.answer = JSON.stringify({expression}); }});"
    )
    # The page's policy admits scripts by their hash; it stays in force for everything else.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = Path(page).read_text("utf-8").replace("script-src ", f"script-src 'sha256-{digest}' ")
    probe = Path("probe.html")
    probe.write_text(text.replace("</body>", f"<script>{script}</script></body>"), "utf-8")

    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync dump-dom virtual-time-budget=10000 "
    flags += f"window-size={width},900" + " no-sandbox" * (getattr(os, "geteuid", int)() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split())]
    command += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={Path('profile').resolve()}",
    ]
    dom = subprocess.run(
        [*command, probe.resolve().as_uri()], capture_output=True, timeout=120
    ).stdout
    return json.loads(html.unescape(re.search(r'data-answer="([^"]*)"', dom.decode())[1]))
