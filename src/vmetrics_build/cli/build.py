"""`vmetrics build`"""

import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..errors import VMetricsError
from ..hooks.compilers import Build
from ..hooks.fontmake_driver import independent_ufos, run_fontmake
from ..hooks.outputs import Outputs
from ..options import Options
from ..pipeline.batch import FAILED, Outcome
from ..pipeline.jobs import Job, distinct
from ..pipeline.request import load_overrides
from ..reporting.text_report import file_text, report_lines
from .batch import run_batch
from .parser import options_from

_WHOLE_COMMAND = Job(Path())


def run(arguments: Namespace) -> int:
    """Compile the sources, and return the exit code."""
    options = options_from(arguments)
    load_overrides(options)  # to fail now rather than after minutes of compiling
    # Shell completion ends a folder with a slash, which hides its extension from fontmake.
    words = [re.sub(r"(\.ufo|\.glyphspackage)/+$", r"\1", w) for w in arguments.fontmake_arguments]
    jobs = distinct([Job(Path(ufo)) for ufo in independent_ufos(words)])
    _refuse_namesakes(jobs)
    work = partial(_build, words, options)
    return 2 if run_batch(work, jobs or [_WHOLE_COMMAND], arguments.jobs)[FAILED] else 0


def _refuse_namesakes(jobs: Sequence[Job]) -> None:
    """fontmake names each font after its UFO, whatever folder that is in."""
    by_name: dict[str, Job] = {}
    for job in jobs:
        if (other := by_name.setdefault(job.path.stem, job)) is not job:
            raise VMetricsError(
                f"{other.path} and {job.path} would be compiled to the same file; "
                "rename one, or build them apart. Nothing was written"
            )


def _build(arguments: Sequence[str], options: Options, job: Job, threads: int) -> Outcome:
    outputs, error = Outputs(threads), None
    try:
        only_ufo = None if job == _WHOLE_COMMAND else str(job.path)
        run_fontmake(arguments, Build(options, outputs), only_ufo)
    except VMetricsError as failure:
        error = str(failure)  # the fonts written before it are still reported

    texts: list[str] = []
    notices: list[str] = []
    for path, report in outputs.reports:
        # What we changed in fontmake's draft of the file is of no interest.
        built = replace(report, repaired=(), changed_tables=())
        texts.append(file_text(f"{path}: built", [report_lines(built)]))
        notices += report.notices
    status = FAILED if error else "built"
    return Outcome(status, "\n".join(texts), notices=tuple(dict.fromkeys(notices)), error=error)
