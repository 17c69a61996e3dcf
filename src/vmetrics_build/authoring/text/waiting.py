"""The hidden files that wait beside a source's files during a save, and what a killed run leaves.

A save writes each file's new bytes, and then a copy of its old ones. When all are on the disk it
writes one mark, and only then renames the new files. So after the mark, a save can be finished.
"""

import filecmp
import os
from collections.abc import Iterable
from pathlib import Path

from ...compiled.containers.writing import remove_temporary
from ...errors import VMetricsError, describe

NEW, OLD, MARK = ".vmetrics-new", ".vmetrics-old", ".vmetrics-saving"
_FILES_NAMED = 5


def waiting_path(target: Path, suffix: str) -> Path:
    """Return the hidden name that goes with a file."""
    return target.with_name(f".{target.name}{suffix}")


class KilledSave:
    """What a run that was killed while it saved has left in some folders, and beside some files."""

    def __init__(self, parts: Iterable[Path]) -> None:
        hidden = sorted({path for part in parts for path in _waiting_for(part)})
        self._new, self._old, self._marked = (
            [path.with_name(path.stem[1:]) for path in hidden if path.suffix == suffix]
            for suffix in (NEW, OLD, MARK)
        )

    @property
    def is_half_made(self) -> bool:
        """Whether some files may have been replaced already."""
        return bool(self._marked or set(self._old) - set(self._new))

    def __str__(self) -> str:
        if not self._new:
            return f"an earlier run was killed after it had changed {_listed(self._old)}"
        return (
            f"an earlier run was killed and left a half-made change, without {_listed(self._new)}"
        )

    def finish(self) -> None:
        """Rename the files that still wait, if the save had begun to do so. Remove the rest."""
        try:
            if self.is_half_made:
                self._require_finishable()
                for target in self._new:
                    os.replace(waiting_path(target, NEW), target)
        except OSError as error:
            raise VMetricsError(f"{self}; it cannot be finished ({describe(error)})") from error
        for suffix, targets in ((OLD, self._old), (NEW, self._new), (MARK, self._marked)):
            for target in targets:
                remove_temporary(waiting_path(target, suffix))

    def _require_finishable(self) -> None:
        if not self._marked or not all(map(self._is_as_left, self._new)):
            raise VMetricsError(
                f"{self}, and the source has changed since. Restore the source, or use the hidden "
                f"files *{OLD}, which have the old text; then delete all files .*.vmetrics-*"
            )

    def _is_as_left(self, target: Path) -> bool:
        if target not in self._old:
            return not target.exists()
        return filecmp.cmp(target, waiting_path(target, OLD), shallow=False)


def _waiting_for(part: Path) -> Iterable[Path]:
    """Return a part's own hidden files. Those beside it may be of a run on another source."""
    if part.is_dir():
        return part.rglob(".*.vmetrics-*")
    return filter(os.path.exists, (waiting_path(part, suffix) for suffix in (NEW, OLD, MARK)))


def _listed(paths: list[Path]) -> str:
    here = Path.cwd()
    names = [str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths]
    more = len(names) - _FILES_NAMED
    return ", ".join(names[:_FILES_NAMED]) + (f" and {more} more" if more > 0 else "")
