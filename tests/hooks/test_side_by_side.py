"""A family's static fonts are compiled side by side."""

import os
import re
import signal
import subprocess
import sys
import time
from itertools import groupby
from pathlib import Path

import pytest
from support.fonts import Glyph, letters
from support.judges import changed_tables
from support.platforms import needs_fork, needs_posix
from support.sources import add_instances, fontmake, make_designspace

from vmetrics_build.pipeline.batch import cores, workers


def family():
    source = make_designspace({}, {"glyphs": letters(a=Glyph(0x61, origin=920))})
    return add_instances(source, (200, 700))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize("start_method", [pytest.param("fork", marks=needs_fork), "spawn"])
@pytest.mark.parametrize("which", [["-i"], ["-M"], ["-i", "-M"]], ids=" ".join)
def test_same_bytes_as_one_after_another(vmetrics, monkeypatch, which, start_method):
    monkeypatch.setattr(workers, "_START_METHOD", start_method)
    source = family()
    for jobs in (1, 2):
        vmetrics(
            "build", source, *which, "-o", "ttf", "otf", "--output-dir", f"j{jobs}", "-j", jobs
        )
    fontmake(source, *which, "-o", "ttf", "otf", "--output-dir", "stock")
    assert contents("j1") == contents("j2")
    assert contents("j1").keys() == contents("stock").keys()
    assert all(
        changed_tables(f"stock/{name}", f"j2/{name}") <= {"vhea", "vmtx", "VORG"}
        for name in contents("j2")
    )


def command(*arguments):
    return [sys.executable, "-m", "vmetrics_build", "build", *map(str, arguments)]


def test_messages_of_each_font_stay_together():
    log = subprocess.run(
        command(family(), "-i", "-o", "ttf", "-j", 2), capture_output=True, text=True
    ).stderr
    named = re.findall(r"Mid|W200|W700", log)
    assert [name for name, _ in groupby(named)] == ["Mid", "W200", "W700"]


FAILING = """
import os, pathlib, time
from ufo2ft.filters import BaseFilter

class FailingFilter(BaseFilter):
    def filter(self, glyph):
        if self.context.font.info.styleName == "W200":
            raise ValueError("this instance is broken")

class SlowFilter(BaseFilter):
    def filter(self, glyph):
        pathlib.Path(f"{os.getpid()}.pid").touch()
        time.sleep(60)
"""


def with_filter(name):
    Path("plugins.py").write_text(FAILING, "utf-8")
    return command(
        family(), "-i", "-o", "ttf", "--output-dir", "out", "-j", 2, "--filter", f"plugins::{name}"
    )


def test_failed_instance_is_named_and_the_others_are_built():
    run = subprocess.run(with_filter("FailingFilter"), capture_output=True, text=True)
    assert run.returncode == 2
    assert re.search("error: W200: .*this instance is broken", run.stderr)
    assert "Traceback" not in run.stderr
    assert sorted(contents("out")) == ["Mid.ttf", "W700.ttf"]


@needs_posix
def test_ctrl_c_ends_every_worker():
    process = subprocess.Popen(
        with_filter("SlowFilter"),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell makes its background jobs ignore Ctrl-C, and the tests may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while len(started := list(Path().glob("*.pid"))) < 2 and process.poll() is None:
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
    for path in started:
        with pytest.raises(ProcessLookupError):
            os.kill(int(path.stem), 0)
    assert not list(Path().glob("out/*"))


@needs_posix
def test_progress_bar_on_a_terminal():
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    arguments = command(family(), "-i", "-o", "ttf", "--verbose", "WARNING")
    subprocess.run(arguments, stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    assert "/3" in os.read(ours, 4096).decode()


@pytest.mark.parametrize(("free", "count"), [(None, 16), (100, 1), (3500, 3), (10**6, 16)])
def test_default_leaves_memory_for_each_worker(monkeypatch, free, count):
    monkeypatch.setattr(cores, "usable_cores", lambda: 16)
    monkeypatch.setattr(cores, "free_memory", lambda: free)
    assert cores.default_workers(1000) == count
