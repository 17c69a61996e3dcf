"""Ask real Chromium and Firefox about a proof page or a font. Both run offline."""

import base64
import contextlib
import hashlib
import html
import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

BROWSERS = ("chromium", "firefox")

_EM = 100  # pixels
_TIMEOUT = 120  # seconds
_KEY_CODES = {"Tab": 9, " ": 32, "End": 35, "ArrowRight": 39, "ArrowDown": 40}
_COLORS = ((200, 0, 0), (0, 200, 0), (0, 0, 200), (200, 200, 0), (0, 200, 200), (200, 0, 200))
_OFFLINE = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "app.normandy.enabled": False,
}


def evaluate(page, expression, width=1280, browser="chromium"):
    """The value of a JavaScript expression once the page's fonts have loaded."""
    report = (
        "dump(`answer=${answer}\\n`)"
        if browser == "firefox"
        else "document.body.dataset.answer = answer"
    )
    script = (
        "Promise.allSettled([...document.fonts].map(font => font.load()))"
        f".then(() => ({expression})).catch(error => `failed: ${{error}}`)"
        f".then(value => {{ const answer = JSON.stringify(value); {report}; }});"
    )
    # The page's policy admits scripts by their hash; it stays in force for everything else.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = Path(page).read_text("utf-8").replace("script-src ", f"script-src 'sha256-{digest}' ")
    probe = Path("probe.html")
    probe.write_text(text.replace("</body>", f"<script>{script}</script></body>"), "utf-8")

    if browser == "firefox":
        with _running(*_firefox_command(probe), stdout=subprocess.PIPE) as process:
            answers = (line for line in process.stdout if line.startswith(b"answer="))
            return json.loads(next(answers).removeprefix(b"answer="))
    dom = _chromium(probe, "dump-dom", f"window-size={width},900")
    return json.loads(html.unescape(re.search(r'data-answer="([^"]*)"', dom.decode())[1]))


class Visitor:
    """Uses a page in Chromium as a person would, through the DevTools protocol on two pipes."""

    def __init__(self, process):
        self._process, self._calls, self._session, self._unread = process, 0, {}, b""

    @classmethod
    @contextlib.contextmanager
    def on(cls, page):
        if os.name != "posix":
            pytest.skip("the pipes need a POSIX shell")
        # Chromium reads the protocol from descriptor 3, and writes it to 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null', "sh"]
        command += _chromium_command("remote-debugging-pipe")
        with _running(command, None, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            visitor = cls(process)
            visitor._open(Path(page).resolve().as_uri())
            yield visitor

    def press(self, *keys):
        for key in keys:
            event = {"key": key, "windowsVirtualKeyCode": _KEY_CODES[key]}
            text = {"text": key} if len(key) == 1 else {}
            self._call("Input.dispatchKeyEvent", type="keyDown", **event, **text)
            self._call("Input.dispatchKeyEvent", type="keyUp", **event)

    def type(self, text):
        self._call("Input.insertText", text=text)

    def evaluate(self, expression):
        options = {"returnByValue": True, "awaitPromise": True}
        answer = self._call("Runtime.evaluate", expression=expression, **options)
        return answer["result"].get("value")

    def resize(self, width, height=800):
        sizes = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self._call("Emulation.setDeviceMetricsOverride", **sizes)
        self._settle()

    def prefer(self, scheme, media="screen"):
        feature = {"name": "prefers-color-scheme", "value": scheme}
        self._call("Emulation.setEmulatedMedia", media=media, features=[feature])
        self._settle()

    def platform_fonts(self, selector):
        """Whether each font in which Chromium has set an element is a web font."""
        root = self._call("DOM.getDocument")["root"]["nodeId"]
        self._call("CSS.enable")
        node = self._call("DOM.querySelector", nodeId=root, selector=selector)["nodeId"]
        fonts = self._call("CSS.getPlatformFontsForNode", nodeId=node)["fonts"]
        return [font["isCustomFont"] for font in fonts]

    def _settle(self):
        frames = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
        self.evaluate(f"document.fonts.ready.then(() => {frames})")

    def _open(self, address):
        target = self._call("Target.createTarget", url=address)["targetId"]
        self._session = self._call("Target.attachToTarget", targetId=target, flatten=True)
        while not self.evaluate(
            "location.protocol == 'file:' && document.readyState == 'complete'"
        ):
            time.sleep(0.05)
        self._settle()

    def _call(self, method, **params):
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        while True:
            while b"\0" not in self._unread:
                received = self._process.stdout.read1()
                assert received, "Chromium has ended"
                self._unread += received
            text, self._unread = self._unread.split(b"\0", 1)
            if (answer := json.loads(text)).get("id") == self._calls:
                return answer["result"]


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
            f"<span style='color: rgb{next(colors)}'>{html.escape(character)}</span>"
            for character in run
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


@contextlib.contextmanager
def _running(command, environment, **streams):
    """Run a browser until the block ends, or until it has taken too long."""
    with subprocess.Popen(
        command, env=environment, stderr=subprocess.DEVNULL, **streams
    ) as process:
        watchdog = threading.Timer(_TIMEOUT, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            process.terminate()
            process.wait()
            watchdog.cancel()


def _firefox(page, *options):
    command, environment = _firefox_command(page, *options)
    subprocess.run(command, env=environment, capture_output=True, timeout=_TIMEOUT)


def _firefox_command(page, *options):
    browser, profile = _find("firefox-esr", "firefox"), Path("firefox-profile").resolve()
    profile.mkdir(exist_ok=True)
    preferences = _OFFLINE | {"browser.dom.window.dump.enabled": True}
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines), "utf-8")
    command = [browser, "--headless", "--offline", "--no-remote", "--profile", profile, *options]
    return [*command, page.resolve().as_uri()], os.environ | {"HOME": str(profile)}


def _chromium(page, *options):
    command = [*_chromium_command("virtual-time-budget=10000", *options), page.resolve().as_uri()]
    return subprocess.run(command, capture_output=True, timeout=_TIMEOUT).stdout


def _chromium_command(*options):
    browser = _find("chromium", "chromium-browser")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync"
    flags += " no-sandbox" * (getattr(os, "geteuid", int)() == 0)
    return [
        browser,
        *(f"--{flag}" for flag in (*flags.split(), *options)),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={Path('profile').resolve()}",
    ]
