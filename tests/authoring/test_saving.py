"""A source is changed wholly or not at all, in its own style."""

import errno
import io
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import ufoLib2
from support.forms import Reader
from support.platforms import needs_posix
from support.writing import (
    as_glyphs,
    changed_lines,
    compiled,
    family,
    is_only_inserted,
    plain_ufo,
    snapshot,
)

from vmetrics_build.authoring import add_forms
from vmetrics_build.authoring.add_forms import plan_addition
from vmetrics_build.authoring.family import changing
from vmetrics_build.cli.main import main
from vmetrics_build.errors import VMetricsError
from vmetrics_build.options import Options


def planned(source):
    with changing(source, Options()) as change:
        return change


def failing(monkeypatch, module, name, number, failure):
    """Run `failure` before one call of a function."""
    real, calls = getattr(module, name), []

    def call(*arguments, **keywords):
        calls.append(arguments)
        if len(calls) == number + 1:
            failure()
        return real(*arguments, **keywords)

    monkeypatch.setattr(module, name, call)


def full_disk():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def control_c():
    signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("function", ["fsync", "replace"])
def test_failure_at_some_file_leaves_the_source_as_it_was(monkeypatch, function):
    source, before = planned(family("# Features\n")), snapshot()
    assert len(source.files) > 20
    for number in (0, 1, len(source.files) // 2, len(source.files) - 1):
        with monkeypatch.context() as patch, pytest.raises(VMetricsError, match="No space left"):
            failing(patch, os, function, number, full_disk)
            source.save_in_place()
        assert snapshot() == before


@needs_posix
def test_file_that_outgrows_a_real_limit():
    source, before = plain_ufo("# A long file\n" * 2000), snapshot()
    script = f"""if True:
        import resource, sys
        from vmetrics_build.cli.main import main
        resource.setrlimit(resource.RLIMIT_FSIZE, (28_050, 28_050))
        sys.exit(main(["add-forms", "{source}", "--in-place"]))
    """
    run = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, text=True)
    assert run.returncode == 2
    assert re.search(r"cannot write Test.ufo/features.fea .*nothing was changed", run.stderr)
    assert snapshot() == before


def test_control_c_before_the_first_change_leaves_the_source(vmetrics, monkeypatch):
    source, before = plain_ufo(), snapshot()
    failing(monkeypatch, os, "fsync", 5, control_c)
    assert "interrupted" in vmetrics("add-forms", source, "--in-place", status=130).err
    assert snapshot() == before


def test_control_c_after_the_first_change_waits_for_the_last(vmetrics, monkeypatch):
    source = plain_ufo()
    vmetrics("add-forms", source, "-o", "Whole.ufo")
    failing(monkeypatch, os, "replace", 5, control_c)
    vmetrics("add-forms", source, "--in-place", status=130)
    whole = {
        source / path.relative_to("Whole.ufo"): data for path, data in snapshot("Whole.ufo").items()
    }
    assert snapshot(source) == whole


@pytest.mark.parametrize("name", ["features.fea", "lib.plist", "glyphs/contents.plist"])
def test_read_only_file(vmetrics, name):
    source, before = plain_ufo("# Features\n"), snapshot()
    (source / name).chmod(0o444)
    error = vmetrics("add-forms", source, "--in-place", status=2).err
    assert f"{source / name} is read-only" in error
    assert snapshot() == before
    vmetrics("add-forms", source, "-o", "Copy.ufo")
    assert "long.vert" in ufoLib2.Font.open("Copy.ufo")


def test_file_that_an_editor_has_saved_meanwhile():
    source = planned(plain_ufo("# Features\n"))
    Path("Test.ufo/features.fea").write_text("# New work\n")
    before = snapshot()
    with pytest.raises(VMetricsError, match="another program has just saved"):
        source.save_in_place()
    assert snapshot() == before


@needs_posix
def test_link_and_mode_stay(vmetrics):
    real = Path("real.fea")
    real.write_text("feature vert {\n  sub uni4E00 by uni4E01;\n} vert;\n")
    real.chmod(0o640)
    os.symlink(real, "link.fea")
    vmetrics("add-forms", plain_ufo("include(link.fea);\n"), "--in-place")
    assert os.path.islink("link.fea")
    assert real.stat().st_mode & 0o777 == 0o640
    assert "sub long by" in real.read_text()


def test_dry_run_lists_and_writes_nothing(vmetrics):
    source, before = plain_ufo(), snapshot()
    out = vmetrics("add-forms", source, "--dry-run").out
    assert "would add 8 glyphs and 8 rules" in out
    assert "sub long by long.vert;" in out
    assert snapshot() == before
    vmetrics("add-forms", source, "--in-place")
    changed = {str(path) for path, data in snapshot().items() if data != before.get(path)}
    assert str(source / "features.fea") in changed
    assert set(out.partition("  files ")[2].split()) == changed


@pytest.mark.parametrize("make", [plain_ufo, family, lambda: as_glyphs(family(), package=True)])
def test_check_exits_with_1_while_there_is_something_to_add(vmetrics, make):
    source, before = make(), snapshot()
    assert "would add" in vmetrics("add-forms", source, "--check", status=1).out
    assert snapshot() == before
    vmetrics("add-forms", source, "--in-place")
    assert "nothing to add" in vmetrics("add-forms", source, "--check").out


def while_planning(monkeypatch, action):
    """Run `action` once, when the source has been read but nothing has been written."""
    failing(monkeypatch, add_forms, "ChangedSource", 0, action)


@pytest.mark.parametrize("where", [["--in-place"], ["-o", "new"]])
@pytest.mark.parametrize(
    "path", ["Bold.ufo/glyphs/long.glif", "Light.ufo/lib.plist", "Light.ufo/new.plist", "a.fea"]
)
def test_file_that_is_saved_during_the_planning(vmetrics, monkeypatch, path, where):
    Path("a.fea").write_text("# Features\n")
    source, saved = family("include(a.fea);\n"), []

    def save():
        with open(path, "a") as stream:
            stream.write("\n")
        saved.append(snapshot())

    while_planning(monkeypatch, save)
    error = vmetrics("add-forms", source, *where, status=2).err
    assert re.search(rf"another program has just saved \S*{Path(path).name}", error)
    assert [snapshot()] == saved


def test_hidden_file_of_the_system_stops_nothing(vmetrics, monkeypatch):
    source = plain_ufo()
    while_planning(monkeypatch, (source / ".DS_Store").touch)
    vmetrics("add-forms", source, "--in-place")


@pytest.mark.parametrize("second", ["Test.designspace", "Bold.ufo"])
def test_second_run_stops_while_the_first_is_planning(vmetrics, monkeypatch, second):
    source, errors = family(), []

    def run_second():
        errors.append(vmetrics("add-forms", second, "--in-place", status=2).err)

    while_planning(monkeypatch, run_second)
    assert "added 8 glyphs" in vmetrics("add-forms", source, "--in-place").out
    assert "another run of add-forms is changing" in errors[0]
    assert "nothing to add" in vmetrics("add-forms", source, "--in-place").out


def killed_at(source, function, number):
    """Run `add-forms` in a process that dies, without cleaning up, at one call of a function."""
    if not (process := os.fork()):
        with pytest.MonkeyPatch.context() as monkeypatch:
            failing(monkeypatch, os, function, number, lambda: os._exit(9))
            try:
                main(["add-forms", str(source), "--in-place"])
            finally:
                os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]) == 9


@needs_posix
@pytest.mark.parametrize(
    ("function", "number"), [("fsync", 9), ("replace", 0), ("replace", 9), ("unlink", 17)]
)
def test_next_run_names_and_finishes_a_killed_one(vmetrics, function, number):
    source = plain_ufo("# Features\n")
    vmetrics("add-forms", source, "-o", "whole")
    killed_at(source, function, number)
    is_half_made = function != "fsync"
    if is_half_made:
        left = snapshot()
        assert "--in-place` finishes" in vmetrics("add-forms", source, "--check", status=2).err
        assert snapshot() == left
    warnings = vmetrics("add-forms", source, "--in-place").err
    assert ("an earlier run was killed" in warnings) == is_half_made
    assert function != "replace" or "Test.ufo/features.fea" in warnings
    whole = snapshot(Path("whole", source)).items()
    assert snapshot(source) == {path.relative_to("whole"): data for path, data in whole}


def test_hidden_files_of_a_source_in_the_same_folder_stay(vmetrics):
    source, waiting = as_glyphs(family()), Path(".Other.glyphs.vmetrics-new")
    waiting.write_text("A run on that source is saving.")
    vmetrics("add-forms", source, "--in-place")
    assert waiting.exists()


@needs_posix
def test_killed_run_is_not_finished_over_later_work(vmetrics):
    source = plain_ufo("# Features\n")
    killed_at(source, "replace", 3)
    (source / "features.fea").write_text("# New work\n")
    before = snapshot()
    error = vmetrics("add-forms", source, "--in-place", status=2).err
    assert "half-made change" in error
    assert "Test.ufo/features.fea" in error
    assert snapshot() == before


@pytest.mark.parametrize(
    ("make", "output", "copy"),
    [
        (plain_ufo, "Copy.ufo", "Copy.ufo"),
        (plain_ufo, "new/Copy.ufo", "new/Copy.ufo"),
        (plain_ufo, "new", "new/Test.ufo"),
        (family, "new", "new/Test.designspace"),
        (family, "new/Copy.designspace", "new/Copy.designspace"),
        (lambda *code: as_glyphs(family(*code)), "Copy.glyphs", "Copy.glyphs"),
        (lambda *code: as_glyphs(family(), package=True), "new", "new/Test.glyphspackage"),
    ],
)
def test_copy_is_whole_and_the_source_stays(vmetrics, make, output, copy):
    Path("code").mkdir()
    Path("code/vert.fea").write_text("feature vert {\n  sub uni4E00 by uni4E01;\n} vert;\n")
    source, before = make("include(code/vert.fea);\n"), snapshot()
    assert str(Path(copy)) in vmetrics("add-forms", source, "-o", output).out
    assert before.items() <= snapshot().items()
    assert not Reader(compiled(vmetrics, copy)).wrong()


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("Copy.designspace", "the copy needs its own Light.ufo"),
        ("Test.designspace", "give --in-place"),
        ("Light.ufo/inside", "give --in-place"),
        (".", "exists already"),
    ],
)
def test_copy_never_overwrites(vmetrics, output, cause):
    source, before = family(), snapshot()
    assert cause in vmetrics("add-forms", source, "-o", output, status=2).err
    assert snapshot() == before


@pytest.mark.parametrize(("failure", "status"), [(full_disk, 2), (control_c, 130)])
def test_copy_that_fails_is_removed(vmetrics, monkeypatch, failure, status):
    source, before = family(), snapshot()
    failing(monkeypatch, Path, "write_bytes", 3, failure)
    vmetrics("add-forms", source, "-o", "new/folder", status=status)
    assert snapshot() == before


STYLES = {
    "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "tabs": lambda text: re.sub(rb"(?m)^ +", lambda space: b"\t" * (len(space[0]) // 2), text),
    "spaced tags": lambda text: text.replace(b"/>", b" />"),
}


@pytest.mark.parametrize("style", STYLES)
def test_new_lines_have_the_style_of_the_old(vmetrics, style):
    source = plain_ufo("feature vert {\n  sub uni4E00 by uni4E01;\n} vert;\n")
    vmetrics("add-forms", source, "-o", "Plain.ufo")
    for path, data in snapshot(source).items():
        if data:
            path.write_bytes(STYLES[style](data))
    before = snapshot(source)
    vmetrics("add-forms", source, "--in-place")
    for path, data in snapshot("Plain.ufo").items():
        path = source / path.relative_to("Plain.ufo")
        needs_no_mark = style == "byte-order mark" and path not in before
        if data:
            assert path.read_bytes() == (data if needs_no_mark else STYLES[style](data))


def test_new_glif_is_what_the_editor_would_save(vmetrics):
    source = plain_ufo()
    vmetrics("add-forms", source, "--in-place")
    ufoLib2.Font.open(source, lazy=False).save("Saved.ufo")
    for name in ("glyphs/wave.vert.glif", "glyphs/contents.plist", "lib.plist"):
        saved = Path("Saved.ufo", name).read_text("utf-8")
        assert (source / name).read_text("utf-8") == saved


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: re.sub(r">\s+<", "><", text).encode(),
        lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda text: text.replace("<dict>", "<dict><!-- <key>x</key></dict> -->").encode(),
    ],
    ids=["one line", "UTF-16", "comments"],
)
def test_unusual_property_lists(vmetrics, resave):
    source = plain_ufo()
    for path in source.rglob("*.plist"):
        path.write_bytes(resave(path.read_text("utf-8")))
    before = snapshot()
    vmetrics("add-forms", source, "--in-place")
    assert is_only_inserted(before, snapshot())
    font = ufoLib2.Font.open(source)
    assert "long.vert" in font.keys() & set(font.glyphOrder)


@pytest.mark.parametrize("package", [False, True])
def test_glyphs_source_with_windows_line_endings(vmetrics, package):
    source = as_glyphs(
        family("feature vert {\nsub uni4E00 by uni4E01;\n} vert;\n"), package=package
    )
    for path, data in snapshot().items():
        if data:
            path.write_bytes(data.replace(b"\n", b"\r\n"))
    before = snapshot()
    vmetrics("add-forms", source, "--in-place")
    after = snapshot()
    assert not changed_lines(before, after)
    assert not any(re.search(rb"[^\r]\n", data or b"") for data in after.values())
    assert not Reader(compiled(vmetrics, source)).wrong()


def test_progress_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    def slowly(*arguments):
        addition = plan_addition(*arguments)
        deadline = time.monotonic() + 30
        while "the result" not in sys.stderr.getvalue() and time.monotonic() < deadline:
            time.sleep(0.05)
        return addition

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr("vmetrics_build.authoring.family.plan_addition", slowly)
    assert main(["add-forms", str(plain_ufo()), "--dry-run"]) == 0
    assert "compiling the result: 4/6 steps" in sys.stderr.getvalue()


@pytest.mark.parametrize("taken", ["long.vert.glif", "LONG.vert.glif"])
def test_file_name_that_another_glyph_has(vmetrics, taken):
    folder = (source := plain_ufo()) / "glyphs"
    (folder / "uni4E_00.glif").rename(folder / taken)
    contents = folder / "contents.plist"
    contents.write_text(contents.read_text("utf-8").replace("uni4E_00.glif", taken), "utf-8")
    letter = (folder / taken).read_bytes()
    vmetrics("add-forms", source, "--in-place")
    assert (folder / taken).read_bytes() == letter
    names = [name.lower() for name in os.listdir(folder)]
    assert len(names) == len(set(names))
    assert len(ufoLib2.Font.open(source)["long.vert"]) == 1
