"""Turn the files and folders named into a list of fonts, and say where each one goes."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import VMetricsError, describe

_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2")


_WORKER_BYTES = 60_000_000
_PER_BYTE, _PER_PACKED_BYTE = 4, 60


@dataclass(frozen=True)
class Job:
    """One input file, and where its result goes."""

    path: Path
    relative: Path = Path()  # under --output-dir
    destination: Path | None = None
    problem: str | None = None  # found while listing
    memory: int | None = None  # in bytes, if the file's size does not tell

    def memory_needed(self) -> int:
        """Estimate the most memory that a worker needs for this job."""
        if self.memory is not None:
            return self.memory
        size = os.path.getsize(self.path) if os.path.isfile(self.path) else 0
        return _WORKER_BYTES + size * (
            _PER_PACKED_BYTE if "woff" in self.path.suffix.lower() else _PER_BYTE
        )


def find_fonts(paths: Sequence[Path], skip: Path | None = None) -> list[Job]:
    """List the fonts in the given files and folders.

    `skip` is the output folder, whose fonts a second run must not take as inputs.
    """
    jobs: list[Job] = []
    for path in paths:
        if not os.path.isdir(path):
            jobs.append(Job(path, Path(path.name)))
        elif path.suffix in (".ufo", ".glyphspackage"):
            jobs.append(Job(path, problem="this is a source; compile it with `vmetrics build`"))
        else:
            nothing = Job(path, problem=f"the folder holds no font ({', '.join(_SUFFIXES)})")
            jobs += list(_walk(path, skip)) or [nothing]
    return jobs


def distinct(jobs: Sequence[Job]) -> list[Job]:
    """Drop repeats, such as a font and a link to it, and refuse two fonts for one destination."""
    kept: dict[tuple[str, str], Job] = {}
    for job in jobs:
        kept.setdefault((_identity(job.path), _identity(job.destination or job.path)), job)
    claimed = {source: job for (source, _), job in kept.items()}
    for (source, destination), job in kept.items():
        other = job if job.problem else claimed.setdefault(destination, job)
        if _identity(other.path) != source:
            verb = "overwrite" if _identity(other.path) == destination else "collide with"
            raise VMetricsError(
                f"{job.path} would {verb} {other.path} at {job.destination}; "
                "name a folder that holds both, or fix them apart. Nothing was written"
            )
    return list(kept.values())


def into_folder(jobs: Sequence[Job], folder: Path) -> list[Job]:
    """Give each job a destination in the folder."""
    return [replace(job, destination=folder / job.relative) for job in jobs]


def _walk(root: Path, skip: Path | None) -> Iterator[Job]:
    unreadable: list[OSError] = []
    for folder, subfolders, files in os.walk(root, onerror=unreadable.append):
        # Hidden entries include macOS's ._ companions, which end like fonts and are not.
        subfolders[:] = sorted(
            name
            for name in subfolders
            if name[0] != "." and not (skip and _identity(Path(folder, name)) == _identity(skip))
        )
        for name in sorted(files):
            if name[0] != "." and name.lower().endswith(_SUFFIXES):
                yield Job(Path(folder, name), Path(folder, name).relative_to(root))
    for error in unreadable:
        yield Job(Path(error.filename), problem=f"cannot be listed ({describe(error)})")


def _identity(path: Path) -> str:
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("darwin", "win32") else real
