"""`vmetrics build`"""

from __future__ import annotations

import contextlib
import io
import json
import logging
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import VMetricsError
from ..hooks.fontmake.compatibility import require_hooks
from ..pipeline.batch.cores import usable_cores
from ..pipeline.batch.jobs import Job
from ..pipeline.batch.run import FAILED, Outcome, run_jobs
from ..pipeline.request import load_overrides
from ..reporting.json_report import Json, report_json
from ..reporting.text_report import file_text, report_lines
from ..sources.patching import replacing
from .batch import json_opening, print_outcome, run_batch

if TYPE_CHECKING:  # they import fontmake, which `require_hooks` looks at first
    from ..hooks.fontmake.driver import FontmakeRun
    from ..hooks.fontmake.project import PendingFont

# A build of 15,091 detailed glyphs takes about 850 MB.
_WORKER_BYTES, _GLYPH_BYTES = 150_000_000, 55_000


def run(arguments: Namespace) -> int:
    """Compile the sources, and return the exit code."""
    options = arguments.options
    load_overrides(options)  # to fail now rather than after minutes of compiling
    require_hooks()
    from ..hooks.fontmake.driver import FontmakeRun

    threads = min(arguments.jobs or usable_cores(), usable_cores())
    fontmake = FontmakeRun(arguments.fontmake_arguments, options, threads)

    pending: list[PendingFont] = []
    first = _outcome(fontmake, arguments.json, lambda: pending.extend(fontmake.start()))
    if arguments.json:
        return _run_for_json(arguments, fontmake, first, pending)
    print_outcome(Job(Path()), first)
    if first.status == FAILED:
        return 2
    if not pending:
        return 0
    jobs = _jobs(pending)
    work = partial(_compile, fontmake, jobs, False)
    return 2 if run_batch(work, list(jobs), arguments.jobs)[FAILED] else 0


def _run_for_json(
    arguments: Namespace, fontmake: FontmakeRun, first: Outcome, pending: Sequence[PendingFont]
) -> int:
    """Compile the fonts that are left, and print one entry for each file and for each failure."""
    results = [(Job(Path()), first)]
    if pending and first.status != FAILED:
        jobs = _jobs(pending)
        work = partial(_compile, fontmake, jobs, True)
        with contextlib.closing(run_jobs(work, list(jobs), arguments.jobs)) as outcomes:
            by_index = dict(outcomes)
        results += [(job, by_index[index]) for index, job in enumerate(jobs)]
    files: list[Json] = []
    for job, outcome in results:
        print_outcome(job, outcome)  # which has no text, but may have warnings
        files += outcome.json["files"] if outcome.json else []
        if outcome.error:
            source = str(job.path) if job.path.name else None
            files.append({"path": source, "error": outcome.error, "faces": []})
    print(json_opening("build", arguments.settings))
    print(",\n".join(map(json.dumps, files)), "]}", sep="\n")
    return 2 if any(outcome.status == FAILED for _, outcome in results) else 0


def _jobs(pending: Sequence[PendingFont]) -> dict[Job, int]:
    """Return a job for each file, with the index of its font."""
    by_name: dict[str, int] = {}
    for index, font in enumerate(pending):
        other = pending[by_name.setdefault(font.output_name, index)]
        if os.path.realpath(other.label) != os.path.realpath(font.label):
            raise VMetricsError(
                f"{other.label} and {font.label} would be compiled to the same file; "
                "rename one, or build them apart. Nothing was written"
            )
        by_name[font.output_name] = index  # as in fontmake, an instance replaces its namesake
    # Compiling a master changes it, so every instance must have been started by then.
    order = sorted(by_name.values(), key=lambda index: (not pending[index].is_instance, index))
    jobs = {}
    for index in order:
        font = pending[index]
        memory = _WORKER_BYTES + _GLYPH_BYTES * font.glyph_count
        jobs[Job(Path(font.label), memory=memory)] = index
    return jobs


def _compile(
    fontmake: FontmakeRun, jobs: Mapping[Job, int], as_json: bool, job: Job, threads: int
) -> Outcome:
    with _held_log() if len(jobs) > 1 else contextlib.nullcontext(io.StringIO()) as log:
        outcome = _outcome(fontmake, as_json, partial(fontmake.compile, jobs[job], threads))
    return replace(outcome, log=log.getvalue())


@contextmanager
def _held_log() -> Iterator[io.StringIO]:
    """Collect what is logged or printed on stderr, so that each font's messages stay together."""
    log = io.StringIO()
    loggers = [logging.root, *map(logging.getLogger, ("fontmake.timer", "ufo2ft.timer"))]
    handlers = [handler for logger in loggers for handler in logger.handlers]
    with contextlib.ExitStack() as stack:
        for handler in handlers:
            if isinstance(handler, logging.StreamHandler) and handler.stream is sys.stderr:
                stack.enter_context(replacing(handler, "stream", log))
        stack.enter_context(contextlib.redirect_stderr(log))
        yield log


def _outcome(fontmake: FontmakeRun, as_json: bool, work: Callable[[], None]) -> Outcome:
    error = None
    try:
        work()
    except VMetricsError as failure:
        error = str(failure)  # the fonts written before it are still reported
    texts: list[str] = []
    files: list[Json] = []
    notices: list[str] = []
    for path, report in fontmake.reports:
        # What we changed in fontmake's draft of the file is of no interest.
        built = replace(
            report,
            repaired=(),
            changed_tables=("BASE",) if "BASE" in report.changed_tables else (),
            changed_glyphs=0,
        )
        if as_json:
            faces = [report_json(built, path, fontmake.options.em_box)]
            files.append({"path": str(path), "error": None, "faces": faces})
        else:
            texts.append(file_text(f"{path}: built", [report_lines(built)]))
        notices += report.notices
    status = FAILED if error else "built"
    return Outcome(status, "\n".join(texts), {"files": files}, tuple(dict.fromkeys(notices)), error)
