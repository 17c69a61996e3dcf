"""What differs on Windows, imitated on any system."""

import os
import stat
import sys
from types import SimpleNamespace

import pytest
from support.fonts import Glyph, letters, make_font
from support.judges import harfbuzz
from support.platforms import needs_fork
from support.sources import make_ufo

from vmetrics_build.pipeline.batch import workers
from vmetrics_build.reporting import shell


@pytest.mark.parametrize(
    ("variable", "word", "quoted"),
    [
        ("PROMPT", r"fonts\明朝.otf", r"fonts\明朝.otf"),
        ("PROMPT", r"My Fonts\A[wght].ttf", r'"My Fonts\A[wght].ttf"'),
        ("PROMPT", "a&b$.ttf", '"a&b$.ttf"'),
        ("PSModulePath", "880,-120", '"880,-120"'),
        ("PSModulePath", "Bob's $font.ttf", "'Bob''s $font.ttf'"),
        ("SHELL", "My Font.ttf", "'My Font.ttf'"),
    ],
)
def test_commands_are_quoted_for_the_shell(monkeypatch, variable, word, quoted):
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(shell, "os", SimpleNamespace(environ={variable: "set"}))
    assert shell.quote(word) == quoted


@pytest.mark.parametrize("typed", ["Test.ufo\\", 'Test.ufo"', "Test.ufo/", "*.ufo"])
def test_source_of_a_build_as_the_shell_leaves_it(vmetrics, typed):
    make_ufo()
    vmetrics("build", typed, "-o", "ttf")
    assert harfbuzz("master_ttf/Test.ttf")["a"] == (1000, 880)


def test_source_of_a_fix_with_a_backslash(vmetrics):
    make_ufo(glyphs=letters(a=Glyph(0x61, height=900)))
    vmetrics("fix", make_font(), "-o", "out", "--source", "Test.ufo\\")
    assert harfbuzz("out")["a"] == (900, 880)


@pytest.mark.parametrize(("pattern", "count"), [("*.otf", 2), ("*[wght].otf", 1), ("?.ttf", 1)])
def test_wildcards_are_expanded(vmetrics, pattern, count):
    for name in ("w.otf", "A[wght].otf", "c.ttf"):
        make_font(name)
    assert len(vmetrics("check", pattern, "--json").json["files"]) == count


def test_wildcard_that_matches_nothing_is_an_error(vmetrics):
    assert "*.otf: cannot be read" in vmetrics("check", "*.otf", status=2).err


@pytest.fixture
def read_only_is_final(monkeypatch):
    """Windows neither replaces nor removes a read-only file."""

    def guarded(function):
        def call(*paths):
            if os.path.exists(paths[-1]) and not os.stat(paths[-1]).st_mode & stat.S_IWRITE:
                raise PermissionError(13, "Access is denied")
            function(*paths)

        return call

    monkeypatch.setattr(os, "replace", guarded(os.replace))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink))


def test_read_only_font_is_replaced_and_stays_read_only(vmetrics, read_only_is_final):
    font = make_font(vertical=False)
    font.chmod(0o444)
    vmetrics("fix", font, "--in-place")
    assert harfbuzz(font)["a"] == (1000, 880)
    assert not font.stat().st_mode & stat.S_IWRITE


def test_failed_write_leaves_no_read_only_temporary_file(vmetrics, read_only_is_final, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    make_font(vertical=False).chmod(0o444)
    monkeypatch.setattr(os, "fsync", full)
    vmetrics("fix", "font.ttf", "--in-place", status=2)
    assert os.listdir() == ["font.ttf"]


def worker_pid(task):
    return os.getpid()


@needs_fork
def test_at_most_61_workers(monkeypatch):
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32", exit=sys.exit))
    results = workers.map_in_processes(worker_pid, range(70), 70, lambda *_: None)
    assert len({pid for _, pid in results}) == 61
