"""`vmetrics check`"""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

from ..checks.ignoring import Ignored
from ..checks.run import Checker, all_checks
from ..checks.source_advice import of_source
from ..compiled.containers.container import open_container
from ..compiled.faces import CompiledFont
from ..findings import Finding
from ..forms.findings import FORM_CHECKS
from ..model.em_box import RequestedEmBox
from ..model.face import Face
from ..options import BUILD_OPTIONS, Options, is_only_for_sources
from ..pipeline.batch.families import Families, pool_families
from ..pipeline.batch.jobs import Job, distinct, find_fonts
from ..pipeline.batch.run import FAILED, Outcome
from ..pipeline.fix import read_container
from ..pipeline.from_source import is_source
from ..reporting.batch_report import finding_labels, finding_topics
from ..reporting.commands import (
    Repair,
    batch_commands,
    remake_command,
    typed_options,
    with_argument,
)
from ..reporting.json_report import em_box_json, finding_json
from ..reporting.terminal import printable
from ..reporting.text_report import file_text, finding_lines
from ..reporting.wording import describe_em_box, fix_command, plural
from ..rules.diagnosis import Diagnosis, diagnose
from .batch import is_grouped, run_batch
from .face_input import refuse_unused_options

_ERRORS, _WARNINGS, _OK = "with errors", "with warnings only", "OK"
_SOURCE_BYTES = 500_000_000  # that a worker needs for a source of 15,000 glyphs
_ReportStyle: TypeAlias = Literal["text", "topics", "json"]


@dataclass(frozen=True, eq=False)
class _Checked(Outcome):
    """A file of a grouped report, with what its `fix` command needs."""

    repair: Repair | None = None
    remake: str | None = None  # the command that draws a source's forms again
    is_refused: bool = False  # `fix` would fail on it


@dataclass(frozen=True)
class _Inspection:
    """How each file is checked."""

    options: Options
    ignored: Ignored
    families: Families
    style: _ReportStyle
    given_to_fix: Sequence[str]  # the options that a printed command must repeat
    given_to_build: Sequence[str]


def run(arguments: Namespace) -> int:
    """Check the fonts and sources, and return the exit code."""
    refuse_unused_options(arguments, arguments.fonts)
    jobs = distinct([job for path in arguments.fonts for job in _jobs_for(path)])
    fonts = [job for job in jobs if not is_source(job.path)]
    grouped = is_grouped(jobs, arguments)
    style: _ReportStyle = "text"
    if arguments.json:
        style = "json"
    elif grouped:
        style = "topics"
    inspection = _Inspection(
        arguments.options,
        Ignored(arguments.ignore, all_checks(FORM_CHECKS)),
        pool_families(fonts, arguments.jobs, with_ink=not arguments.em_box),
        style,
        _given(arguments, for_source=False),
        _given(arguments, for_source=True),
    )
    tally = run_batch(
        partial(_check, inspection),
        jobs,
        arguments.jobs,
        "check" if arguments.json else None,
        settings=arguments.settings,
        grouped=grouped,
        conclude=partial(_command_lines, arguments, inspection.given_to_fix),
    )
    if tally[FAILED]:
        return 2
    return 1 if tally[_ERRORS] or (arguments.strict and tally[_WARNINGS]) else 0


def _jobs_for(path: Path) -> list[Job]:
    return [Job(path, memory=_SOURCE_BYTES)] if is_source(path) else find_fonts([path])


def _given(arguments: Namespace, *, for_source: bool) -> list[str]:
    """Return the options that give a printed command the settings and choices of this one."""
    choices = {
        name: value
        for name, value in arguments.typed.items()
        if name in BUILD_OPTIONS and (for_source or not is_only_for_sources(name, "check"))
    }
    if choices.get("em_box"):  # each command has its own, which may be one that we pinned
        del choices["em_box"]
    cleared = {name: None for name in choices if name in arguments.turned_off and choices[name]}
    config = [with_argument("--config", arguments.config)] if arguments.config else []
    no_config = ["--no-config"] if arguments.no_config else []
    return [*config, *no_config, *typed_options(cleared), *typed_options(choices)]


def _check(inspection: _Inspection, job: Job, threads: int) -> Outcome:
    options, style, given = inspection.options, inspection.style, inspection.given_to_fix
    notices: tuple[str, ...] = ()
    stale: dict[Face, dict[int, str]] = {}
    if from_source := is_source(job.path):
        from ..authoring.stale import StaleForms  # a font should not wait for this module

        forms = StaleForms()
        built = forms.build(job.path, options)
        fonts, options = built.fonts, built.options
        stale = {font.face: forms.find(built, index) for index, font in enumerate(fonts)}
        # Nothing is written, so what a build says of its new forms would be untrue here.
        of_edits = {notice for report in built.reports for notice in report.edit_notices}
        notices = tuple(notice for notice in built.notices if notice not in of_edits)
        outputs = ["-o variable"] if any(font.variations for font in fonts) else []
        given = [*outputs, *inspection.given_to_build]
    else:
        fonts = read_container(open_container(job.path), threads, inspection.families.get(job.path))
    diagnoses = {font.face: diagnose(font.face, options.em_box) for font in fonts}
    checker = Checker(FORM_CHECKS, inspection.ignored.narrow)

    def find(font: CompiledFont, options: Options) -> list[Finding]:
        diagnosis = diagnoses[font.face]
        return checker.run(diagnosis, font, options=options, stale=stale.get(font.face))

    results = []
    for font in fonts:
        diagnosis = diagnoses[font.face]
        findings = inspection.ignored.without_characters(partial(find, font), options)
        results.append((diagnosis, list(map(of_source, findings)) if from_source else findings))
    return replace(_outcome(job, results, style, inspection.options.em_box, given), notices=notices)


def _outcome(
    job: Job,
    results: Sequence[tuple[Diagnosis, list[Finding]]],
    style: _ReportStyle,
    em_box: RequestedEmBox | None,
    given: Sequence[str],
) -> Outcome:
    """Return the report on one file. `results` has the diagnosis and findings of each face."""
    all_findings = [finding for _, findings in results for finding in findings]
    kinds = {(finding.code, finding.level) for finding in all_findings}
    levels = [level for _, level in kinds]
    if "error" in levels:
        status = _ERRORS
    elif levels:
        status = _WARNINGS
    else:
        status = _OK
    distinct_faces = list({id(diagnosis): diagnosis for diagnosis, _ in results}.values())
    em_box = em_box or _pinned(distinct_faces, among_others=style == "topics")
    repair = Repair.of(all_findings, em_box, given)
    remake = remake_command(all_findings, str(job.path), em_box, given)
    if style == "topics":
        can_write = (
            diagnosis.can_write(diagnosis.repaired, Options()) for diagnosis in distinct_faces
        )
        return _Checked(
            status,
            topics=finding_topics(all_findings),
            labels=finding_labels(all_findings),
            repair=repair,
            remake=remake,
            is_refused=not is_source(job.path) and not all(can_write),
        )
    command = repair and repair.command([str(job.path)])
    if style == "json":
        entries = [
            {
                "em_box": em_box_json(diagnosis.em_box),
                "glyph_count": len(diagnosis.face.glyphs),
                "findings": [
                    finding_json(finding, job.path, em_box)
                    | {"command": fix_command(finding, str(job.path), em_box, given)}
                    for finding in findings
                ],
            }
            for diagnosis, findings in results
        ]
        return Outcome(status, json={"faces": entries, "fix_command": remake or command})

    counts = [
        plural(levels.count(level), level) for level in ("error", "warning") if level in levels
    ]
    lines_by_face = []
    for diagnosis, findings in results:
        lines = [f"em-box {describe_em_box(diagnosis.em_box)}"]
        for finding in findings:
            lines += finding_lines(finding)
        lines_by_face.append(lines)
    text = file_text(f"{job.path}: {', '.join(counts) or _OK}", lines_by_face)
    if remake:
        text += f"\n  The add-forms command for this file: {printable(remake)}"
    if command:
        name = "build" if is_source(job.path) else "fix"
        text += f"\n  The {name} command for this file: {printable(command)}"
    return Outcome(status, text, labels=finding_labels(all_findings))


def _command_lines(
    arguments: Namespace, given: Sequence[str], outcomes: Sequence[tuple[Path, Outcome]]
) -> list[str]:
    checked = {
        str(path): outcome.repair
        for path, outcome in outcomes
        if isinstance(outcome, _Checked) and not outcome.is_refused
    }
    takes_all = len(checked) == len(outcomes) and not any(map(is_source, arguments.fonts))
    everything = list(map(str, arguments.fonts)) if takes_all else None
    remakes = (outcome.remake for _, outcome in outcomes if isinstance(outcome, _Checked))
    commands = list(filter(None, remakes))
    commands += batch_commands(checked, everything, arguments.em_box, given)
    if not commands:
        return []
    heading = "The fix commands, in this order:" if len(commands) > 1 else "The fix command:"
    return [heading, *(f"  {printable(command)}" for command in commands)]


def _pinned(diagnoses: Sequence[Diagnosis], *, among_others: bool) -> RequestedEmBox | None:
    """Return the family's em-box, if a command for a part of the family could choose another."""
    face, box = diagnoses[0].face, diagnoses[0].em_box
    if face.family_ink is None or any(other.em_box != box for other in diagnoses):
        return None
    alone = diagnose(replace(face, family_ink=None)).em_box
    is_certain = (alone.top, alone.bottom) == (box.top, box.bottom)
    if is_certain and not (among_others and box.is_guess):
        return None
    return box.top, box.bottom
