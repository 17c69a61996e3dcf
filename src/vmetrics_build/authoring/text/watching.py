"""Keep a second run away from a source, and notice if another program changes the source."""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...errors import VMetricsError


class Watch:
    """Remembers the size and the time of each file in some files and folders."""

    def __init__(self, parts: Iterable[Path]) -> None:
        self._parts = list(parts)
        self._stamps = self._read_stamps()

    @property
    def real_parts(self) -> set[Path]:
        """The real paths of the parts, and of the files in them that are links."""
        links = filter(os.path.islink, self._stamps)
        return {Path(os.path.realpath(path)) for path in (*map(str, self._parts), *links)}

    def require_unchanged(self) -> None:
        """Raise an error if a file was saved, added or removed since the watch began."""
        if changed := self._stamps.items() ^ self._read_stamps().items():
            raise saved_meanwhile(min(path for path, _ in changed))

    def _read_stamps(self) -> dict[str, tuple[int, int]]:
        stamps = {}
        for path in (path for part in self._parts for path in _files_in(part)):
            with contextlib.suppress(OSError):  # its reader will say what is wrong
                status = os.stat(path)
                stamps[path] = status.st_size, status.st_mtime_ns
        return stamps


def saved_meanwhile(path: object) -> VMetricsError:
    """Return the error for a file that is no longer as it was read."""
    return VMetricsError(
        f"another program has just saved {path}, so nothing was changed; run the command again"
    )


@contextlib.contextmanager
def locking(parts: Iterable[Path]) -> Iterator[None]:
    """Lock some files and folders against other runs. The system unlocks them if we are killed."""
    with contextlib.ExitStack() as stack:
        for part in {os.path.realpath(part): part for part in parts}.values():
            try:
                _lock(part, stack)
            except (BlockingIOError, FileExistsError):
                raise VMetricsError(
                    f"another run of add-forms is changing {part}; wait until that run has ended"
                ) from None
            except OSError:  # some network drives have no locks, which leaves us the `Watch`
                continue
        yield


def _lock(part: Path, stack: contextlib.ExitStack) -> None:
    if sys.platform == "win32":  # which cannot lock a folder, but removes this file when we end
        flags = os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
        stack.callback(os.close, os.open(part.with_name(f".{part.name}.vmetrics-lock"), flags))
    else:
        import fcntl

        descriptor = os.open(part, os.O_RDONLY)
        stack.callback(os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _files_in(part: Path) -> Iterator[str]:
    """Yield the files of a part. Hidden ones, such as .DS_Store, belong to no source."""
    if not part.is_dir():
        yield str(part)
    for folder, folders, names in os.walk(part, followlinks=False):
        folders[:] = [name for name in folders if not name.startswith(".")]
        yield from (os.path.join(folder, name) for name in names if not name.startswith("."))
