"""Run one job for each input, side by side, and print the results in input order."""

import contextlib
import json
import sys
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from ..binary.writing import temporary_path
from ..cores import usable_cores
from ..errors import VMetricsError
from .inputs import Job
from .json_report import VERSION, Json
from .terminal import say

FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    status: str  # the word that the closing summary counts it under
    text: str = ""
    json: Json | None = None
    notices: tuple[str, ...] = ()
    error: str | None = None


Work = Callable[[Job, int], Outcome]  # given a job and the threads it may use


def run_batch(
    work: Work, jobs: Sequence[Job], cores: int | None, json_for: str | None = None
) -> Counter[str]:
    """`json_for` names the command, if JSON is wanted. Returns how many ended in each status."""
    tally: Counter[str] = Counter()
    if json_for:
        print(f'{{"version": {VERSION}, "command": "{json_for}", "files": [')
    held: dict[int, Outcome] = {}
    with (
        contextlib.closing(_outcomes(work, jobs, cores)) as outcomes,
        _progress(len(jobs)) as (advance, aside),
    ):
        for index, outcome in outcomes:
            advance()
            held[index] = outcome
            while (turn := tally.total()) in held:
                with aside():
                    _print(jobs[turn], held[turn], bool(json_for), last=turn == len(jobs) - 1)
                tally[held.pop(turn).status] += 1
    if json_for:
        print("]}")
    elif len(jobs) > 1:
        counts = ", ".join(f"{count} {status}" for status, count in sorted(tally.items()))
        print(f"{len(jobs)} files: {counts}")
    return tally


def _outcomes(
    work: Work, jobs: Sequence[Job], cores: int | None
) -> Generator[tuple[int, Outcome], None, None]:
    cores = cores or usable_cores()
    workers = min(cores, len(jobs))
    attempt = partial(_attempt, work, max(1, min(cores, usable_cores()) // workers))
    if len(jobs) == 1:
        yield 0, attempt(jobs[0])
    else:
        from .workers import map_in_processes

        sys.stdout.flush()  # or each forked worker would print the buffer again
        yield from map_in_processes(attempt, jobs, workers, _abandon)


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
        with contextlib.suppress(OSError):
            temporary_path(job.destination, pid).unlink()
    how = f"signal {-exit_code}" if exit_code < 0 else f"exit code {exit_code}"
    return Outcome(FAILED, error=f"its worker died ({how}); if memory ran out, try a lower -j")


def _print(job: Job, outcome: Outcome, as_json: bool, last: bool) -> None:
    if as_json:
        entry = {"path": str(job.path), "error": outcome.error, "faces": [], **(outcome.json or {})}
        print(json.dumps(entry) + ("" if last else ","), flush=True)
    elif outcome.text:
        print(outcome.text, flush=True)
    for level, messages in (("warning", outcome.notices), ("error", filter(None, [outcome.error]))):
        for message in messages:
            named = message.startswith(str(job.path)) or not job.path.name
            say(f"{level}: {message}" if named else f"{level}: {job.path}: {message}")


@contextlib.contextmanager
def _progress(
    total: int,
) -> Iterator[tuple[Callable[[], object], Callable[[], contextlib.AbstractContextManager[None]]]]:
    """A way to advance the bar, and a context in which to print past it."""
    if total == 1 or not sys.stderr.isatty():
        yield (lambda: None), contextlib.nullcontext
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would not mix with forking
    with tqdm(total=total, unit="file", leave=False) as bar:
        yield bar.update, tqdm.external_write_mode
