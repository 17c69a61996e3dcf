"""`vmetrics check`"""

from argparse import Namespace
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

from ..checks.run import Checker
from ..compiled.containers.container import open_container
from ..model.em_box import RequestedEmBox
from ..options import Options
from ..pipeline.batch.jobs import Job, distinct, find_fonts
from ..pipeline.batch.run import FAILED, Outcome
from ..pipeline.batch.survey import FamilyInk, pool_family_ink
from ..pipeline.fix import read_container
from ..reporting.batch_report import finding_labels, finding_topics
from ..reporting.commands import Repair, batch_commands
from ..reporting.json_report import em_box_json, finding_json
from ..reporting.terminal import printable
from ..reporting.text_report import file_text, finding_lines
from ..reporting.wording import describe_em_box, plural
from ..rules.diagnosis import Diagnosis, diagnose
from .batch import is_grouped, run_batch

_ERRORS, _WARNINGS, _OK = "with errors", "with warnings only", "OK"
_Form: TypeAlias = Literal["text", "topics", "json"]


@dataclass(frozen=True, eq=False)
class _Checked(Outcome):
    """A file of a grouped report, with what its `fix` command needs."""

    repair: Repair | None = None
    is_refused: bool = False  # `fix` would fail on it


def run(arguments: Namespace) -> int:
    """Check the fonts, and return the exit code."""
    jobs = distinct(find_fonts(arguments.fonts))
    family_ink = {} if arguments.em_box else pool_family_ink(jobs, arguments.jobs)
    grouped = is_grouped(jobs, arguments)
    form: _Form = "json" if arguments.json else "topics" if grouped else "text"
    work = partial(_check, arguments.em_box, family_ink, arguments.ignore, form)
    tally = run_batch(
        work,
        jobs,
        arguments.jobs,
        "check" if arguments.json else None,
        grouped=grouped,
        conclude=partial(_command_lines, arguments),
    )
    if tally[FAILED]:
        return 2
    return 1 if tally[_ERRORS] or (arguments.strict and tally[_WARNINGS]) else 0


def _check(
    em_box: RequestedEmBox | None,
    family_ink: FamilyInk,
    ignored: Collection[str],
    form: _Form,
    job: Job,
    threads: int,
) -> Outcome:
    fonts = read_container(open_container(job.path), threads, family_ink.get(job.path))
    diagnoses = {font.face: diagnose(font.face, em_box) for font in fonts}
    checker = Checker()
    results = [
        (diagnosis, [each for each in checker.run(diagnosis, font) if each.code not in ignored])
        for font in fonts
        for diagnosis in [diagnoses[font.face]]
    ]
    every = [each for _, found in results for each in found]
    levels = [level for _, level in {(each.code, each.level) for each in every}]
    status = _ERRORS if "error" in levels else _WARNINGS if levels else _OK

    distinct_faces = list(diagnoses.values())
    em_box = em_box or _pinned(distinct_faces, among_others=form == "topics")
    if form == "topics":
        return _Checked(
            status,
            topics=finding_topics(every),
            labels=finding_labels(every),
            repair=Repair.of(every, em_box),
            is_refused=not all(each.can_write(each.repaired, Options()) for each in distinct_faces),
        )
    repair = Repair.of(every, em_box)
    command = repair and repair.command([str(job.path)])
    if form == "json":
        entries = [
            {
                "em_box": em_box_json(diagnosis.em_box),
                "glyph_count": len(diagnosis.face.glyphs),
                "findings": [finding_json(each, job.path, em_box) for each in found],
            }
            for diagnosis, found in results
        ]
        return Outcome(status, json={"faces": entries, "fix_command": command})

    counts = [
        plural(levels.count(level), level) for level in ("error", "warning") if level in levels
    ]
    lines = [
        [
            f"em-box {describe_em_box(diagnosis.em_box)}",
            *(line for each in found for line in finding_lines(each)),
        ]
        for diagnosis, found in results
    ]
    text = file_text(f"{job.path}: {', '.join(counts) or _OK}", lines)
    if command:
        text += f"\n  The fix command for this file: {printable(command)}"
    return Outcome(status, text, labels=finding_labels(every))


def _command_lines(arguments: Namespace, outcomes: Sequence[tuple[Path, Outcome]]) -> list[str]:
    checked = {
        str(path): each.repair
        for path, each in outcomes
        if isinstance(each, _Checked) and not each.is_refused
    }
    everything = list(map(str, arguments.fonts)) if len(checked) == len(outcomes) else None
    commands = batch_commands(checked, everything, arguments.em_box)
    heading = f"The fix command{'s, in this order' * (len(commands) > 1)}:"
    return [heading, *(f"  {printable(command)}" for command in commands)] if commands else []


def _pinned(diagnoses: Sequence[Diagnosis], *, among_others: bool) -> RequestedEmBox | None:
    """Return the family's em-box, if a command for a part of the family could choose another."""
    face, box = diagnoses[0].face, diagnoses[0].em_box
    if face.family_ink is None or any(each.em_box != box for each in diagnoses):
        return None
    alone = diagnose(replace(face, family_ink=None)).em_box
    is_certain = (alone.top, alone.bottom) == (box.top, box.bottom)
    return None if is_certain and not (among_others and box.is_guess) else (box.top, box.bottom)
