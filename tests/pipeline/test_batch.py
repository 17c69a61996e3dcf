"""Many files at once."""

import gc
import os
import re
import signal
import subprocess
import sys
import time
import weakref
from pathlib import Path

import pytest
from support.fonts import make_font, raw_tables
from support.forms import font_with
from support.judges import harfbuzz
from support.platforms import needs_fork, needs_posix
from support.sources import make_ufo

from vmetrics_build.cli import fix
from vmetrics_build.cli.main import main
from vmetrics_build.compiled.containers.writing import temporary_path
from vmetrics_build.model.face import Face
from vmetrics_build.pipeline.batch.workers import map_in_processes


def files_under(folder):
    return sorted(
        path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file()
    )


@pytest.mark.parametrize("jobs", [1, 3])
def test_folder_is_mirrored_in_order_past_a_bad_file(vmetrics, jobs):
    for name in ("b.ttf", "a.OTF", "sub/b.ttf"):
        make_font(f"in/{name}", vertical=name == "b.ttf")
    for name in ("bad.ttf", "notes.txt", "._a.ttf"):
        Path("in", name).write_text("no font", "utf-8")
    for _ in range(2):  # the second run must not take the first one's output for input
        run = vmetrics("fix", "in", "--output-dir", "in/out", "-j", jobs, status=2)
        lines = run.out.replace(os.sep, "/").splitlines()
        titles = [line.split()[0] for line in lines if line.startswith("in/")]
        assert titles == ["in/a.OTF", "in/b.ttf", "in/sub/b.ttf"]
        assert run.out.endswith("4 files: 1 failed, 2 fixed, 1 unchanged\n")
        assert run.err.count("\n") == 1  # so no progress bar
        assert str(Path("in/bad.ttf")) in run.err
    assert files_under("in/out") == ["a.OTF", "b.ttf", "sub/b.ttf"]


def test_workers_that_are_spawned_as_on_macos_and_windows(vmetrics, monkeypatch):
    monkeypatch.setattr("vmetrics_build.pipeline.batch.workers._START_METHOD", "spawn")
    Path("o.fea").write_text("table vmtx { VertOriginY a 830; } vmtx;", "utf-8")
    fonts = make_font("a.ttf"), make_font("b.otf")
    vmetrics("fix", *fonts, "--in-place", "--overrides", "o.fea", "--source", make_ufo(), "-j", 2)
    assert [harfbuzz(font)["a"] for font in fonts] == [(1000, 830)] * 2


def test_json_lists_every_input(vmetrics):
    fonts = [make_font("z.ttf"), "gone.ttf", make_font("a.ttf", vertical=False)]
    report = vmetrics("check", *fonts, "--json", status=2).json
    assert (report["version"], report["command"]) == (1, "check")
    assert [file["path"] for file in report["files"]] == ["z.ttf", "gone.ttf", "a.ttf"]
    assert [bool(file["error"]) for file in report["files"]] == [False, True, False]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        pytest.param(["x/a.ttf", "y/a.ttf"], "collide", id="two inputs of one name"),
        pytest.param(["x/a.ttf", "out"], "overwrite", id="output over an input"),
    ],
)
def test_collisions_are_refused_before_any_write(vmetrics, inputs, cause):
    for name in ("first.ttf", "x/a.ttf", "y/a.ttf", "out/a.ttf"):
        make_font(name, vertical=False)
    assert cause in vmetrics("fix", "first.ttf", *inputs, "--output-dir", "out", status=2).err
    assert files_under("out") == ["a.ttf"]
    assert "vmtx" not in raw_tables("out/a.ttf")


@needs_fork
@pytest.mark.parametrize("jobs", [1, 2])
def test_dead_worker_fails_only_its_file(vmetrics, monkeypatch, jobs):
    write = fix.write_whole

    def die_on_b(path, *arguments, **keywords):
        if path.name == "b.ttf":
            temporary_path(path, os.getpid()).write_text("half", "utf-8")
            os.kill(os.getpid(), signal.SIGKILL)
        write(path, *arguments, **keywords)

    monkeypatch.setattr(fix, "write_whole", die_on_b)
    fonts = [make_font(f"{name}.ttf", vertical=False) for name in "abcd"]
    Path("out").mkdir()
    run = vmetrics("fix", *fonts, "--output-dir", "out", "-j", jobs, status=2)
    assert "b.ttf: its worker died (signal 9)" in run.err
    assert files_under("out") == ["a.ttf", "c.ttf", "d.ttf"]


@needs_fork
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGHUP", 129)])
def test_signal_ends_the_workers_and_leaves_no_partial_file(name, status):
    before = {
        font: font.read_bytes()
        for font in (make_font(f"{n}.ttf", vertical=False) for n in range(4))
    }
    script = (
        "import os, signal; from vmetrics_build.cli.main import run;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL);"
        "os.fsync = lambda _: signal.pause(); run()"
    )
    command = [sys.executable, "-c", script, "fix", ".", "--in-place", "-j", "2"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as run:
        while len(list(Path().glob(".vmetrics-*"))) < 2 and run.poll() is None:
            time.sleep(0.01)
        os.killpg(run.pid, getattr(signal, name))
        errors = run.communicate(timeout=60)[1]
    assert run.returncode == status
    assert "Traceback" not in errors
    assert {font: font.read_bytes() for font in Path().iterdir()} == before


@needs_posix
def test_progress_bar_on_a_terminal():
    import pty
    import termios

    make_font("a.ttf")
    make_font("b.ttf")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = [sys.executable, "-m", "vmetrics_build", "check", "."]
    out = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, check=True).stdout
    assert b"0/2" in os.read(ours, 4096)
    assert b"0/2" not in out
    os.close(ours)
    os.close(theirs)


@pytest.fixture
def seven_fonts():
    for number in range(6):
        make_font(f"fonts/bare{number}.ttf", vertical=False)
    make_font("fonts/good.ttf")
    return "fonts"


def test_large_check_gives_a_finding_once_and_counts_it(vmetrics, seven_fonts):
    printed = vmetrics("check", seven_fonts, status=1).out
    assert printed.count("The font has no vhea") == 1
    assert "bare0.ttf, bare1.ttf, bare2.ttf and 3 more" in printed
    assert printed.endswith("7 files: 1 OK, 6 with errors\n  6  error missing-tables\n")


def test_large_fix_groups_what_it_did(vmetrics, seven_fonts):
    printed = vmetrics("fix", seven_fonts, "--in-place").out
    assert "fixed (vhea, vmtx): 6 files" in printed
    assert printed.endswith("6  repaired: error missing-tables\n")


@pytest.mark.parametrize("command", [["check"], ["fix", "--dry-run"]], ids=lambda c: c[0])
def test_verbose_prints_each_file(vmetrics, seven_fonts, command):
    printed = vmetrics(*command, seven_fonts, "--verbose", status=None).out
    assert len(re.findall(r"(?m)^fonts.\w+\.ttf: ", printed)) == 7


def test_large_batch_names_each_file_that_fails(vmetrics, seven_fonts):
    Path("fonts/empty.ttf").touch()
    assert "empty.ttf: the file is empty" in vmetrics("check", seven_fonts, status=2).err


@needs_fork
def test_a_worker_lets_go_of_each_font():
    class Font:
        pass

    def count_earlier_fonts(_task):
        gc.disable()  # the command makes collections this rare
        font = Font()
        font.cycle = font
        alive.add(font)
        return len(alive) - 1

    alive = weakref.WeakSet()
    results = map_in_processes(count_earlier_fonts, range(3), 1, lambda *_: None)
    assert [count for _, count in results] == [0, 0, 0]


@needs_fork
@pytest.mark.parametrize("command", [("check",), ("fix", "--all", "--dry-run")])
def test_a_long_batch_keeps_no_more_fonts_than_a_short_one(command):
    def count_faces(path):
        gc.disable()  # the command makes collections this rare
        assert main([*command, path]) == 0
        return sum(isinstance(value, Face) for value in gc.get_objects())

    font = str(font_with())
    results = map_in_processes(count_faces, [font] * 8, 1, lambda *_: None)
    counts = [count for _, count in results]
    assert counts[-1] <= counts[2]
