"""Write all the changed files of a source, or none of them."""

import contextlib
import os
import shutil
import signal
import stat
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...compiled.containers.writing import copy_owner, remove_temporary
from ...errors import VMetricsError, describe
from .files import TextFile
from .waiting import MARK, NEW, OLD, waiting_path
from .watching import saved_meanwhile


@dataclass(frozen=True)
class _Replacement:
    """A file, with the names under which its new and its old bytes wait beside it."""

    file: TextFile
    target: Path
    new: Path
    old: Path


def save_in_place(files: Sequence[TextFile]) -> None:
    """Replace the files. All that needs room on the disk is done before the first is touched."""
    replacements = []
    for file in files:
        target = Path(os.path.realpath(file.path))  # a symlink stays one
        new, old = waiting_path(target, NEW), waiting_path(target, OLD)
        replacements.append(_Replacement(file, target, new, old))
    if not replacements:
        return
    mark = waiting_path(replacements[-1].target, MARK)
    try:
        for replacement in replacements:
            with _writing(replacement.file.path):
                _prepare(replacement)
        for replacement in replacements:
            with _writing(replacement.file.path):
                _require_as_read(replacement)
        with _writing(mark):
            mark.touch()
    except BaseException:
        with _uninterrupted():
            remove_temporary(mark)
            _clean_up(replacements)
        raise
    with _uninterrupted():
        _replace_all(replacements, mark)


def save_copy(places: Mapping[Path, Path], files: Sequence[TextFile]) -> None:
    """Copy each file or folder to its new place, with the changed files among them."""
    for place in places.values():
        if os.path.lexists(place):
            raise VMetricsError(f"{place} exists already; remove it, or give -o another path")
    made: list[Path] = []
    try:
        for original, place in places.items():
            with _writing(place):
                missing = [folder for folder in place.parents if not folder.exists()]
                made += [*reversed(missing), place]
                place.parent.mkdir(parents=True, exist_ok=True)
                _copy(original, place)
        for file in files:
            path = Path(os.path.abspath(file.path))
            original = next(part for part in places if path.is_relative_to(part))
            place = places[original] / path.relative_to(original)
            with _writing(place):
                place.write_bytes(file.result())
    except BaseException:
        with _uninterrupted():
            for path in reversed(made):
                shutil.rmtree(path, ignore_errors=True)
                remove_temporary(path)
        raise


def _copy(original: Path, place: Path) -> None:
    """Copy without the permissions, so that the copy of a read-only source can be changed."""
    if original.is_dir():
        entries = list(original.iterdir())
        place.mkdir()
        for entry in entries:
            _copy(entry, place / entry.name)
    else:
        shutil.copyfile(original, place)


def _prepare(replacement: _Replacement) -> None:
    exists = replacement.file.original is not None
    if exists:
        # Renaming would get round the file's mode, and root may write to any file.
        status = replacement.target.stat()
        if not status.st_mode & stat.S_IWUSR or not os.access(replacement.target, os.W_OK):
            raise VMetricsError(
                f"{replacement.file.path} is read-only, so nothing was changed; make it "
                "writable, or give -o for a copy"
            )
    with open(replacement.new, "wb") as stream:
        stream.write(replacement.file.result())
        stream.flush()
        os.fsync(stream.fileno())  # or a power cut could leave neither the old bytes nor the new
    if exists:
        shutil.copy2(replacement.target, replacement.old)
        shutil.copymode(replacement.target, replacement.new)
        copy_owner(replacement.target, replacement.new)


def _require_as_read(replacement: _Replacement) -> None:
    on_disk = replacement.target.read_bytes() if replacement.target.exists() else None
    if on_disk != replacement.file.original:
        raise saved_meanwhile(replacement.file.path)


def _replace_all(replacements: Sequence[_Replacement], mark: Path) -> None:
    done: list[_Replacement] = []
    try:
        for replacement in replacements:
            with _writing(replacement.file.path):  # Windows refuses if another program has it open
                os.replace(replacement.new, replacement.target)
            done.append(replacement)
    except BaseException:
        remove_temporary(mark)
        for replacement in reversed(done):
            _put_back(replacement)
        _clean_up(replacements)
        raise
    _clean_up(replacements)
    remove_temporary(mark)


def _put_back(replacement: _Replacement) -> None:
    try:
        if replacement.file.original is None:
            replacement.target.unlink()
        else:
            os.replace(replacement.old, replacement.target)
    except OSError as error:
        raise VMetricsError(
            f"cannot undo the change to {replacement.file.path} ({describe(error)}); the old "
            f"files are kept beside the changed ones, under names that end in {OLD}"
        ) from error


def _clean_up(replacements: Sequence[_Replacement]) -> None:
    for replacement in replacements:
        remove_temporary(replacement.old)
        remove_temporary(replacement.new)


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise VMetricsError(
            f"cannot write {path} ({describe(error)}); nothing was changed"
        ) from error


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and its like until the block ends."""
    if threading.current_thread() is not threading.main_thread():  # which alone gets signals
        yield
        return
    names = ("SIGINT", "SIGTERM", "SIGHUP")
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, frame: held.append(number))
        for number in (getattr(signal, name) for name in names if hasattr(signal, name))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in held:
            signal.raise_signal(number)
