"""`vmetrics fix`"""

import os
from argparse import Namespace
from dataclasses import replace
from functools import partial

from ..compiled.containers.container import open_container
from ..compiled.containers.writing import write_whole
from ..errors import VMetricsError
from ..forms.steps import FORM_STEPS
from ..options import Options
from ..pipeline.batch.families import Families, pool_families
from ..pipeline.batch.jobs import Job, distinct, find_fonts, into_folder
from ..pipeline.batch.run import FAILED, Outcome
from ..pipeline.fix import fix_container
from ..pipeline.plan import Planner
from ..pipeline.request import Request
from ..reporting.batch_report import finding_labels, fix_topics
from ..reporting.json_report import report_json
from ..reporting.text_report import file_text, report_lines
from .batch import is_grouped, run_batch


def run(arguments: Namespace) -> int:
    """Fix the fonts, and return the exit code."""
    jobs = find_fonts(arguments.fonts, skip=arguments.output_dir)
    if arguments.output:
        if len(jobs) > 1:
            raise VMetricsError(f"-o takes one font, not {len(jobs)}; use --output-dir")
        jobs = [replace(jobs[0], destination=arguments.output)]
    elif arguments.output_dir:
        jobs = into_folder(jobs, arguments.output_dir)
    elif arguments.in_place:
        jobs = [replace(job, destination=job.path) for job in jobs]
    jobs = distinct(jobs)

    paths = [job.path for job in jobs if not job.problem]
    request = Request.load(arguments.options, arguments.source, paths)
    families: Families = {}
    if not request.has_family_ink or request.options.makes_forms:
        families = pool_families(jobs, arguments.jobs, with_ink=not request.has_family_ink)
    work = partial(_fix, request.plan, request.options, families, arguments.json)
    grouped = is_grouped(jobs, arguments)
    json_for = "fix" if arguments.json else None
    tally = run_batch(
        work, jobs, arguments.jobs, json_for, settings=arguments.settings, grouped=grouped
    )
    return 2 if tally[FAILED] else 0


def _fix(
    planner: Planner, options: Options, families: Families, as_json: bool, job: Job, threads: int
) -> Outcome:
    container = open_container(job.path)
    pack, reports = fix_container(
        container, planner, options, FORM_STEPS, threads, families.get(job.path)
    )
    target = job.destination
    elsewhere = target is not None and os.path.realpath(target) != os.path.realpath(job.path)
    if target and (pack or elsewhere):
        write_whole(target, pack() if pack else [container.data], permissions_of=job.path)

    if not pack:
        status = "unchanged"
    elif target:
        status = "fixed"
    else:
        status = "would change"
    notices = tuple(dict.fromkeys(notice for report in reports for notice in report.notices))
    if as_json:
        faces = [report_json(report, target or job.path, options.em_box) for report in reports]
        entry = {"output": target and str(target), "changed": bool(pack), "faces": faces}
        return Outcome(status, json=entry, notices=notices)
    title = f"{job.path} → {target}: {status}" if elsewhere else f"{job.path}: {status}"
    repaired = [finding for report in reports for finding in report.repaired]
    remaining = [finding for report in reports for finding in report.remaining]
    return Outcome(
        status,
        file_text(title, list(map(report_lines, reports))),
        notices=notices,
        topics=fix_topics(status, reports),
        labels=finding_labels(repaired, "repaired: ") + finding_labels(remaining, "remaining: "),
    )
