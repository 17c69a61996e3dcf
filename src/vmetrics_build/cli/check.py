"""`vmetrics check`"""

from argparse import Namespace
from collections.abc import Collection
from dataclasses import asdict
from functools import partial

from ..binary.container import open_container
from ..checks.run import run_checks
from ..embox import describe_em_box
from ..pipeline import examine, read_container
from ..wording import plural
from .batch import FAILED, Outcome, run_batch
from .inputs import Job, distinct, find_fonts
from .json_report import finding_json
from .text_report import file_text, finding_lines

_ERRORS, _WARNINGS, _SOUND = "with errors", "with warnings only", "sound"


def run(arguments: Namespace) -> int:
    work = partial(_check, arguments.em_box, arguments.ignore, arguments.json)
    jobs = distinct(find_fonts(arguments.fonts))
    tally = run_batch(work, jobs, arguments.jobs, "check" if arguments.json else None)
    if tally[FAILED]:
        return 2
    return 1 if tally[_ERRORS] or (arguments.strict and tally[_WARNINGS]) else 0


def _check(
    em_box: tuple[int, int] | None, ignored: Collection[str], as_json: bool, job: Job, threads: int
) -> Outcome:
    faces = [font.face for font in read_container(open_container(job.path), threads)]
    cases = {face: examine(face, em_box) for face in dict.fromkeys(faces)}
    findings = {
        face: [found for found in run_checks(case) if found.code not in ignored]
        for face, case in cases.items()
    }
    results = [(cases[face], findings[face]) for face in faces]
    levels = [level for _, level in {(f.code, f.level) for _, found in results for f in found}]
    status = _ERRORS if "error" in levels else _WARNINGS if levels else _SOUND

    if as_json:
        entries = [
            {
                "em_box": asdict(case.em_box),
                "glyph_count": len(case.face.glyphs),
                "findings": [finding_json(each, job.path, em_box) for each in found],
            }
            for case, found in results
        ]
        return Outcome(status, json={"faces": entries})

    counts = [
        plural(levels.count(level), level) for level in ("error", "warning") if level in levels
    ]
    lines = [
        [
            f"em-box {describe_em_box(case.em_box)}",
            *(line for each in found for line in finding_lines(each, job.path, em_box)),
        ]
        for case, found in results
    ]
    return Outcome(status, file_text(f"{job.path}: {', '.join(counts) or _SOUND}", lines))
