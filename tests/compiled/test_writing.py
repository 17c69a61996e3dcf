"""A file is replaced whole or not at all."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support.fonts import make_font, raw_tables
from support.platforms import needs_posix

pytestmark = needs_posix


def fix_in_place_after(set_up):
    script = (
        f"import os, resource, signal\nfrom vmetrics_build.cli.main import run\n{set_up}\nrun()"
    )
    command = [sys.executable, "-B", "-c", script, "fix", "font.ttf", "--in-place"]
    return subprocess.run(command, capture_output=True, text=True)


def test_full_disk():
    before = make_font(vertical=False).read_bytes()
    run = fix_in_place_after("resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))")
    assert run.returncode == 2
    assert "cannot write font.ttf" in run.stderr
    assert os.listdir() == ["font.ttf"]
    assert Path("font.ttf").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129), ("SIGKILL", -9)]
)
def test_signal_in_mid_write(name, status):
    before = make_font(vertical=False).read_bytes()
    run = fix_in_place_after(
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
        f"os.fsync = lambda _: os.kill(os.getpid(), signal.{name})"
    )
    assert run.returncode == status
    assert "Traceback" not in run.stderr
    assert Path("font.ttf").read_bytes() == before
    assert status == -signal.SIGKILL or os.listdir() == ["font.ttf"]


def test_closing_terminal_that_signals_again_during_the_cleaning():
    make_font(vertical=False)
    run = fix_in_place_after(
        "from pathlib import Path\n"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
        "hang_up, unlink = lambda: os.kill(os.getpid(), signal.SIGHUP), Path.unlink\n"
        "os.fsync = lambda _: hang_up()\n"
        "Path.unlink = lambda path: (path.exists() and hang_up(), unlink(path))"
    )
    assert run.returncode == 129
    assert os.listdir() == ["font.ttf"]


def test_nohup_lets_the_work_go_on():
    make_font(vertical=False)
    run = fix_in_place_after(
        "signal.signal(signal.SIGHUP, signal.SIG_IGN)\n"
        "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGHUP)"
    )
    assert run.returncode == 0
    assert "vmtx" in raw_tables("font.ttf")


def test_read_only_folder(vmetrics, monkeypatch):
    font = make_font("locked/font.ttf", vertical=False)
    before = font.read_bytes()
    font.parent.chmod(0o555)
    if os.geteuid() == 0:  # whom no mode stops

        def refuse(*arguments):
            raise PermissionError(errno.EACCES, "Permission denied")

        monkeypatch.setattr(
            "vmetrics_build.compiled.containers.writing.open", refuse, raising=False
        )
    assert "Permission denied" in vmetrics("fix", font, "--in-place", status=2).err
    assert font.read_bytes() == before


def test_symlink_stays_and_its_target_keeps_its_mode(vmetrics):
    target = make_font("real/font.ttf", vertical=False)
    target.chmod(0o640)
    Path("link.ttf").symlink_to(target)
    assert "files" not in vmetrics("fix", "link.ttf", target, "--in-place").out  # fixed once
    assert Path("link.ttf").is_symlink()
    assert "vmtx" in raw_tables(target)
    assert target.stat().st_mode & 0o777 == 0o640
