"""`vmetrics check`"""

from argparse import Namespace
from collections.abc import Collection
from functools import partial

from ..checks.diagnosis import diagnose
from ..checks.run import run_checks
from ..compiled.container import open_container
from ..model.em_box import RequestedEmBox
from ..pipeline.batch import FAILED, Outcome
from ..pipeline.families import FamilyInk, pool_family_ink
from ..pipeline.fix import read_container
from ..pipeline.jobs import Job, distinct, find_fonts
from ..reporting.json_report import em_box_json, finding_json
from ..reporting.text_report import file_text, finding_lines, fix_hint_lines
from ..reporting.wording import describe_em_box, plural
from .batch import run_batch

_ERRORS, _WARNINGS, _OK = "with errors", "with warnings only", "OK"


def run(arguments: Namespace) -> int:
    """Check the fonts, and return the exit code."""
    jobs = distinct(find_fonts(arguments.fonts))
    family_ink = pool_family_ink(jobs, arguments.jobs)
    work = partial(_check, arguments.em_box, family_ink, arguments.ignore, arguments.json)
    tally = run_batch(work, jobs, arguments.jobs, "check" if arguments.json else None)
    if tally[FAILED]:
        return 2
    return 1 if tally[_ERRORS] or (arguments.strict and tally[_WARNINGS]) else 0


def _check(
    em_box: RequestedEmBox | None,
    family_ink: FamilyInk,
    ignored: Collection[str],
    as_json: bool,
    job: Job,
    threads: int,
) -> Outcome:
    faces = [
        font.face
        for font in read_container(open_container(job.path), threads, family_ink.get(job.path))
    ]
    diagnoses = {face: diagnose(face, em_box) for face in dict.fromkeys(faces)}
    findings = {
        face: [found for found in run_checks(diagnosis) if found.code not in ignored]
        for face, diagnosis in diagnoses.items()
    }
    results = [(diagnoses[face], findings[face]) for face in faces]
    levels = [level for _, level in {(f.code, f.level) for _, found in results for f in found}]
    status = _ERRORS if "error" in levels else _WARNINGS if levels else _OK

    if as_json:
        entries = [
            {
                "em_box": em_box_json(diagnosis.em_box),
                "glyph_count": len(diagnosis.face.glyphs),
                "findings": [finding_json(each, job.path, em_box) for each in found],
            }
            for diagnosis, found in results
        ]
        return Outcome(status, json={"faces": entries})

    counts = [
        plural(levels.count(level), level) for level in ("error", "warning") if level in levels
    ]
    lines = [
        [
            f"em-box {describe_em_box(diagnosis.em_box)}",
            *(line for each in found for line in finding_lines(each)),
            *fix_hint_lines(found, job.path, em_box),
        ]
        for diagnosis, found in results
    ]
    return Outcome(status, file_text(f"{job.path}: {', '.join(counts) or _OK}", lines))
