"""Replace a file whole or not at all."""

import contextlib
import os
import shutil
import stat
import zlib
from collections.abc import Iterable
from pathlib import Path

from ...errors import VMetricsError, describe
from ...model.arrays import Buffer


def write_whole(path: Path, pieces: Iterable[Buffer], permissions_of: Path | None = None) -> None:
    """Write a file under a temporary name, and then move it into place.

    A new file takes the mode of `permissions_of`, and an existing one keeps its own.
    """
    target = Path(os.path.realpath(path))  # a symlink stays one
    temporary = temporary_path(target, os.getpid())
    try:
        replacing = target.exists()
        if replacing and not target.is_file():
            raise VMetricsError(f"cannot write {path}: it is a folder or a device; name a file")
        target.parent.mkdir(parents=True, exist_ok=True)
        remove_temporary(temporary)
        with open(temporary, "xb") as stream:
            if model := (target if replacing else permissions_of):
                shutil.copymode(model, temporary)
            if replacing:
                copy_owner(target, temporary)
            stream.writelines(pieces)
            if replacing:  # or a power cut could leave neither the old bytes nor the new
                stream.flush()
                os.fsync(stream.fileno())
        _replace(temporary, target)
    except OSError as error:
        raise VMetricsError(
            f"cannot write {path} ({describe(error)}); nothing was changed"
        ) from error
    finally:
        remove_temporary(temporary)


def temporary_path(path: Path, writer_pid: int) -> Path:
    """Return the temporary name that a process writes a file under.

    It is predictable, so that a batch can clean up after a worker that was killed.
    """
    target = Path(os.path.realpath(path))
    return target.with_name(f".vmetrics-{writer_pid}-{zlib.crc32(os.fsencode(target.name)):x}.tmp")


def copy_owner(original: Path, copy: Path) -> None:
    """Give a copy the owner of its original, where the system allows that."""
    if hasattr(os, "chown"):
        status = original.stat()
        with contextlib.suppress(OSError):  # only root may give a file away
            os.chown(copy, status.st_uid, status.st_gid)


def remove_temporary(path: Path) -> None:
    """Remove a temporary file if it exists. Windows does not remove a read-only one."""
    with contextlib.suppress(OSError):
        try:
            path.unlink()
        except PermissionError:
            path.chmod(stat.S_IWRITE)
            path.unlink()


def _replace(temporary: Path, target: Path) -> None:
    """Move a file into place. Windows does not replace a read-only one."""
    try:
        os.replace(temporary, target)
    except PermissionError:
        mode = target.stat().st_mode if target.exists() else stat.S_IWRITE
        if mode & stat.S_IWRITE:
            raise
        target.chmod(mode | stat.S_IWRITE)
        try:
            os.replace(temporary, target)
        finally:
            target.chmod(mode)
