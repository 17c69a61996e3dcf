"""Run one piece of work for each input file, side by side."""

import sys
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ...compiled.containers.writing import remove_temporary, temporary_path
from ...errors import VMetricsError
from .cores import default_workers, usable_cores
from .jobs import Job

FAILED = "failed"


class Topic(NamedTuple):
    """One thing to say about a file. A large batch gives it once for all files with its key."""

    heading: str
    lines: tuple[str, ...]
    variant: object = None

    @property
    def key(self) -> tuple[str, object]:
        """What the files of one group have in common."""
        return self.heading, self.variant


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of one file."""

    status: str  # the word that the closing summary counts it under
    text: str = ""
    json: dict[str, Any] | None = None
    notices: tuple[str, ...] = ()
    error: str | None = None
    log: str = ""  # another tool's messages
    topics: tuple[Topic, ...] = ()  # in place of `text`, in a large batch
    labels: tuple[str, ...] = ()  # its findings, for the closing counts


Work = Callable[[Job, int], Outcome]  # given a job and the threads it may use


def run_jobs(
    work: Work, jobs: Sequence[Job], cores: int | None
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each job's index and outcome as it ends."""
    workers = worker_count(jobs, cores)
    cores = cores or usable_cores()
    attempt = partial(_attempt, work, max(1, min(cores, usable_cores()) // workers))
    if len(jobs) == 1:
        yield 0, attempt(jobs[0])
    else:
        from .workers import map_in_processes

        sys.stdout.flush()  # or each forked worker would print the buffer again
        yield from map_in_processes(attempt, jobs, workers, _abandon)


def worker_count(jobs: Sequence[Job], cores: int | None) -> int:
    """Return how many workers these jobs get: as many as `-j` says, or as memory allows."""
    if len(jobs) == 1:
        return 1
    return min(cores or default_workers(max(job.memory_needed() for job in jobs)), len(jobs))


def _attempt(work: Work, threads: int, job: Job) -> Outcome:
    if job.problem:
        return Outcome(FAILED, error=job.problem)
    try:
        return work(job, threads)
    except VMetricsError as error:
        return Outcome(FAILED, error=str(error))
    except MemoryError:
        return Outcome(FAILED, error="ran out of memory; try a lower -j")


def _abandon(job: Job, pid: int, exit_code: int) -> Outcome:
    if job.destination:
        remove_temporary(temporary_path(job.destination, pid))
    how = f"signal {-exit_code}" if exit_code < 0 else f"exit code {exit_code}"
    return Outcome(FAILED, error=f"its worker died ({how}); if memory ran out, try a lower -j")
