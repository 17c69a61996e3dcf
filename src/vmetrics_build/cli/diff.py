"""`vmetrics diff`"""

import contextlib
import json
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ..comparison.api import open_release
from ..comparison.changes import Comparison
from ..comparison.folders import Pairing, pair_fonts
from ..comparison.fonts import compare_releases
from ..errors import VMetricsError
from ..pipeline.batch.jobs import Job, find_fonts
from ..pipeline.batch.run import FAILED, Outcome, run_jobs
from ..pipeline.from_source import is_source
from ..reporting.diff_report import UNITS, comparison_json, comparison_lines, has_lengths, summary
from ..reporting.json_report import VERSION
from ..reporting.terminal import print_message, print_warnings, printable
from ..reporting.wording import plural
from .face_input import refuse_unused_options


@dataclass(frozen=True, eq=False)
class _Compared(Outcome):
    """What became of one pair of files."""

    comparison: Comparison = field(default_factory=Comparison)


def run(arguments: Namespace) -> int:
    """Compare the fonts, and return the exit code."""
    refuse_unused_options(arguments, [arguments.old, arguments.new])
    are_folders = _is_folder(arguments.old) or _is_folder(arguments.new)
    if are_folders:
        pairing = _pair_folders(arguments.old, arguments.new)
    else:
        pairing = Pairing([(Job(arguments.old), Job(arguments.new))], [], [])
    if arguments.only_worse:
        pairing = pairing._replace(added=[])

    outcomes = _compare_all(pairing, arguments, location_is_optional=are_folders)
    for outcome in outcomes:
        print_warnings(outcome.notices)
        if outcome.error:
            print_message(f"error: {outcome.error}")
    if arguments.json:
        print(json.dumps(_json(pairing, outcomes, arguments.settings)))
    else:
        for line in _lines(pairing, outcomes, are_folders, in_full=arguments.verbose):
            print(line)
    if any(outcome.error for outcome in outcomes):
        return 2
    has_changes = pairing.lost or pairing.added or any(map(_comparison, outcomes))
    return 1 if has_changes else 0


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not is_source(path)


def _pair_folders(old: Path, new: Path) -> Pairing:
    listed = []
    for path, other in ((old, new), (new, old)):
        if not _is_folder(path):
            problem = "is not a folder" if path.exists() else "does not exist"
            raise VMetricsError(f"{path}: {problem}; {other} can be compared only with a folder")
        jobs = find_fonts([path], skip=other)  # one folder may lie inside the other
        for job in jobs:
            if job.problem:
                raise VMetricsError(f"{job.path}: {job.problem}")
        listed.append(jobs)
    return pair_fonts(*listed)


def _compare_all(
    pairing: Pairing, arguments: Namespace, *, location_is_optional: bool
) -> list[Outcome]:
    if not pairing.pairs:
        return []
    jobs = [
        Job(new.path, memory=old.memory_needed() + new.memory_needed())
        for old, new in pairing.pairs
    ]
    old_paths = {new.path: old.path for old, new in pairing.pairs}
    work = partial(_compare, old_paths, arguments, location_is_optional)
    with contextlib.closing(run_jobs(work, jobs, arguments.jobs)) as ended:
        outcomes = dict(ended)
    return [outcomes[index] for index in range(len(jobs))]


def _compare(
    old_paths: Mapping[Path, Path],
    arguments: Namespace,
    location_is_optional: bool,
    job: Job,
    threads: int,
) -> Outcome:
    paths = old_paths[job.path], job.path
    old, new = (open_release(path, arguments.options, threads) for path in paths)
    is_static = not (old.is_variable or new.is_variable)
    options = arguments.options
    if is_static and location_is_optional:
        options = replace(options, location=None)
    comparison = compare_releases(old, new, options)
    if arguments.only_worse:
        comparison = comparison.worse
    status = summary(comparison, only_worse=arguments.only_worse)
    notices = tuple(dict.fromkeys(old.notices + new.notices))
    return _Compared(status, notices=notices, comparison=comparison)


def _comparison(outcome: Outcome) -> Comparison:
    return outcome.comparison if isinstance(outcome, _Compared) else Comparison()


def _json(pairing: Pairing, outcomes: Sequence[Outcome], settings: str | None) -> dict[str, object]:
    files = [
        {"old": str(old.path), "new": str(new.path), "error": outcome.error}
        | comparison_json(_comparison(outcome))
        for (old, new), outcome in zip(pairing.pairs, outcomes, strict=True)
    ]
    return {
        "version": VERSION,
        "command": "diff",
        "settings": settings,
        "files": files,
        "lost_files": [str(job.path) for job in pairing.lost],
        "added_files": [str(job.path) for job in pairing.added],
    }


def _lines(
    pairing: Pairing, outcomes: Sequence[Outcome], are_folders: bool, *, in_full: bool
) -> Iterator[str]:
    """Yield the report, the worse files first. A folder's unchanged files are only counted."""
    for job in pairing.lost:
        yield printable(f"{job.path}: lost")
    worse, others = [], []
    for pair, outcome in zip(pairing.pairs, outcomes, strict=True):
        if _comparison(outcome).worse:
            worse.append((pair, outcome))
        else:
            others.append((pair, outcome))
    for (old, new), outcome in worse + others:
        comparison = _comparison(outcome)
        if outcome.status != FAILED and (comparison or in_full or not are_folders):
            yield printable(f"{old.path} → {new.path}: {outcome.status}")
            yield from (f"  {line}" for line in comparison_lines(comparison, in_full=in_full))
    for job in pairing.added:
        yield printable(f"{job.path}: added")
    if any(has_lengths(_comparison(outcome)) for outcome in outcomes):
        yield UNITS
    if are_folders:
        tally = Counter(outcome.status for outcome in outcomes)
        tally += Counter(lost=len(pairing.lost), added=len(pairing.added))
        counts = ", ".join(f"{count} {status}" for status, count in sorted(tally.items()))
        yield f"{plural(tally.total(), 'file')}: {counts}"
