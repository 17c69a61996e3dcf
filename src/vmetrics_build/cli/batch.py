"""Run one job for each input, side by side, and print the results in input order."""

import contextlib
import json
import sys
from argparse import Namespace
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from ..pipeline.batch.jobs import Job
from ..pipeline.batch.run import Outcome, Work, run_jobs
from ..reporting.batch_report import count_lines, grouped_lines, some_files
from ..reporting.json_report import VERSION
from ..reporting.terminal import print_message

_FEW_FILES = 5


def run_batch(
    work: Work,
    jobs: Sequence[Job],
    cores: int | None,
    json_for: str | None = None,
    *,
    settings: str | None = None,
    grouped: bool = False,
    conclude: Callable[[Sequence[tuple[Path, Outcome]]], Iterable[str]] = lambda _: (),
) -> Counter[str]:
    """Run the jobs, print their results in order, and count how many ended in each status.

    Args:
        work: What to do for one job.
        jobs: The inputs, in the order in which their results are printed.
        cores: The value of `--jobs`.
        json_for: The command's name if JSON is wanted, or None for text.
        settings: The path of the settings file, which the JSON names.
        grouped: Whether to print what several files have in common only once, at the end.
        conclude: Returns the lines that follow a grouped report, given each file's outcome.
    """
    tally: Counter[str] = Counter()
    labels: Counter[str] = Counter()
    if json_for:
        print(json_opening(json_for, settings))
    held: dict[int, Outcome] = {}  # the outcomes that wait for an earlier job to end
    together: list[tuple[Path, Outcome]] = []
    with (
        contextlib.closing(run_jobs(work, jobs, cores)) as outcomes,
        _progress(len(jobs)) as (advance, hiding_bar),
    ):
        for index, outcome in outcomes:
            advance()
            held[index] = outcome
            while (next_job := tally.total()) in held:
                outcome = held.pop(next_job)
                tally[outcome.status] += 1
                labels.update(outcome.labels)
                if grouped:
                    together.append((jobs[next_job].path, outcome))
                    outcome = Outcome(outcome.status, error=outcome.error)
                with hiding_bar():
                    print_outcome(
                        jobs[next_job], outcome, bool(json_for), last=next_job == len(jobs) - 1
                    )
    _print_together(together)
    for line in conclude(together):
        print(line)
    if json_for:
        print("]}")
    elif len(jobs) > 1:
        counts = ", ".join(f"{count} {status}" for status, count in sorted(tally.items()))
        print(f"{len(jobs)} files: {counts}")
        if len(jobs) > _FEW_FILES:
            for line in count_lines(labels):
                print(line)
    return tally


def json_opening(command: str, settings: str | None) -> str:
    """Return a JSON report as far as its first file."""
    empty = {"version": VERSION, "command": command, "settings": settings, "files": []}
    return json.dumps(empty).removesuffix("]}")


def is_grouped(jobs: Sequence[Job], arguments: Namespace) -> bool:
    """Say whether a command prints its files in groups."""
    return len(jobs) > _FEW_FILES and not arguments.verbose and not arguments.json


def _print_together(outcomes: Sequence[tuple[Path, Outcome]]) -> None:
    lines = list(grouped_lines((path, outcome.topics) for path, outcome in outcomes))
    if lines:
        print(*lines, "Add --verbose to see each file.", sep="\n", flush=True)
    warned = defaultdict(list)
    for path, outcome in outcomes:
        for notice in outcome.notices:
            warned[notice].append(path)
    for notice, paths in warned.items():
        print_message(f"warning: {paths[0] if len(paths) == 1 else some_files(paths)}: {notice}")


def print_outcome(job: Job, outcome: Outcome, as_json: bool = False, last: bool = True) -> None:
    """Print what became of one file, and then its warnings and its error."""
    print(outcome.log, end="", file=sys.stderr, flush=True)
    if as_json:
        entry = {"path": str(job.path), "error": outcome.error, "faces": [], **(outcome.json or {})}
        print(json.dumps(entry) + ("" if last else ","), flush=True)
    elif outcome.text:
        print(outcome.text, flush=True)
    for notice in outcome.notices:
        print_message(f"warning: {_with_path(job, notice)}")
    if outcome.error:
        print_message(f"error: {_with_path(job, outcome.error)}")


def _with_path(job: Job, message: str) -> str:
    """Put the job's path before a message, unless the job has none or the message has it."""
    if not job.path.name or message.startswith(str(job.path)):
        return message
    return f"{job.path}: {message}"


@contextlib.contextmanager
def _progress(
    total: int,
) -> Iterator[tuple[Callable[[], object], Callable[[], contextlib.AbstractContextManager[None]]]]:
    """Yield a function that advances the progress bar, and a context that hides the bar."""
    if total == 1 or not sys.stderr.isatty():
        yield (lambda: None), contextlib.nullcontext
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would not mix with forking
    with tqdm(total=total, unit="file", leave=False) as bar:
        yield bar.update, tqdm.external_write_mode
