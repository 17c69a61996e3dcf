"""The one path that every command and hook takes: read, plan, encode."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ..checks.diagnosis import Diagnosis
from ..checks.run import run_checks
from ..compiled.container import Container
from ..compiled.faces import CompiledFont, read_faces, with_new_tables
from ..model.arrays import Buffer, Ints, Tables
from ..model.face import Face
from ..options import Options
from ..report import Report, count_provenance
from ..rules.use_my_metrics import find_flag_conflicts
from ..rules.variable_fonts import require_vorg_if_needed
from ..tables.dsig import has_signature
from ..tables.glyf import Components, clear_use_my_metrics
from ..tables.vmtx_hmtx import shortest_long_count
from .encode import TableChanges, encode_horizontal, encode_vertical
from .plan import Plan

Planner: TypeAlias = Callable[[CompiledFont], Plan]

_SIGNATURE_DROPPED = (
    "the digital signature is no longer valid, so it was removed; sign the font again"
)


@dataclass(frozen=True, eq=False)
class FixedFace:
    """The tables that change in one face, and the report on it."""

    changes: TableChanges
    report: Report


def read_container(container: Container, threads: int = 1) -> list[CompiledFont]:
    """Read every face of a file."""
    return read_faces([font.tables for font in container.fonts], threads)


def fix_container(
    container: Container, planner: Planner, options: Options, threads: int = 1
) -> tuple[Callable[[], list[Buffer]] | None, list[Report]]:
    """Fix every face of a file.

    Returns:
        A function that packs the new file, or None if nothing changed; and each face's report.
    """
    fonts = read_container(container, threads)
    results = fix_faces(fonts, planner, options)
    reports = [fixed.report for fixed in results]
    if not any(fixed.changes for fixed in results):
        return None, reports
    if container.is_signed_collection:
        reports[0] = replace(reports[0], notices=(*reports[0].notices, _SIGNATURE_DROPPED))
    faces = [_merge(font.tables, fixed.changes) for font, fixed in zip(fonts, results, strict=True)]
    return lambda: container.pack(faces), reports


def fix_faces(fonts: Sequence[CompiledFont], planner: Planner, options: Options) -> list[FixedFace]:
    """Plan and encode the fix of each face. Tables that the faces shared stay shared."""
    distinct = {font.face: font for font in fonts}
    plans = {face: planner(font) for face, font in distinct.items()}
    cleared = _clear_flags(list(distinct.values()), plans)
    made: dict[Buffer, Buffer] = {}  # so that faces with equal new tables share them
    reports: dict[object, Report] = {}
    results = []
    for font in fonts:
        plan = plans[font.face]
        changes, notices = _encode(font, plan, options)
        changes = {tag: data and made.setdefault(data, data) for tag, data in changes.items()}
        composites, glyf = cleared.get(font.components, (np.zeros(0, np.int64), None))
        if glyf is not None:
            changes["glyf"] = glyf
        if changes and has_signature(font.tables.get("DSIG", b"")):
            changes["DSIG"] = None
            notices.append(_SIGNATURE_DROPPED)
        if (key := (font.face, *changes)) not in reports:
            after = (
                with_new_tables(font.face, _merge(font.tables, changes), composites)
                if changes
                else None
            )
            reports[key] = _report(plan, after, changes, notices)
        results.append(FixedFace(changes, reports[key]))
    return results


def _encode(font: CompiledFont, plan: Plan, options: Options) -> tuple[TableChanges, list[str]]:
    face, tables = font.face, font.tables
    require_vorg_if_needed(face, options)
    encoded, notices = encode_vertical(
        face, tables, plan.metrics, options, keep_rounding=plan.keep_rounding
    )
    if font.variations and "VVAR" not in tables:
        encoded["VVAR"] = font.variations.encode_vvar()
    if options.horizontal:
        encoded |= encode_horizontal(face, tables)
    old = {tag: bytes(tables[tag]) for tag in encoded if tag in tables}
    new = {tag: None if data is None else bytes(data) for tag, data in encoded.items()}
    return {tag: data for tag, data in new.items() if data != old.get(tag)}, notices


def _clear_flags(
    fonts: Sequence[CompiledFont], plans: Mapping[Face, Plan]
) -> dict[Components | None, tuple[Ints, Buffer]]:
    """For each set of outlines, the composites that any face needs cleared and the new glyf."""
    wanted = defaultdict(list)
    for font in fonts:
        metrics = plans[font.face].metrics
        conflicts = find_flag_conflicts(
            font.face.flagged_composites, metrics.advance, metrics.origin
        )
        wanted[font.components].append(conflicts.clearable)
    cleared = {}
    for key, font in {font.components: font for font in fonts}.items():
        composites = np.concatenate(wanted[key])
        if font.components and len(composites):
            glyf = clear_use_my_metrics(font.tables["glyf"], font.components, composites)
            cleared[key] = composites, glyf
    return cleared


def _merge(tables: Tables, changes: TableChanges) -> Tables:
    return {tag: data for tag, data in {**tables, **changes}.items() if data is not None}


def _report(plan: Plan, after: Face | None, changes: TableChanges, notices: list[str]) -> Report:
    diagnosis, metrics = plan.diagnosis, plan.metrics
    found = run_checks(diagnosis)
    remaining = run_checks(Diagnosis(after, diagnosis.em_box)) if after else found
    left = {(finding.code, finding.level) for finding in remaining}
    stored = diagnosis.face.stored.values
    changed = (metrics.advance != stored.advance) | (metrics.origin != stored.origin)
    return Report(
        em_box=metrics.em_box,
        glyph_count=len(metrics.advance),
        advances_from=count_provenance(metrics.advance_from),
        origins_from=count_provenance(metrics.origin_from),
        rebased_glyphs=metrics.rebased,
        changed_glyphs=int(changed.sum()),
        long_records=shortest_long_count(metrics.advance),
        changed_tables=tuple(changes),
        repaired=tuple(finding for finding in found if (finding.code, finding.level) not in left),
        remaining=tuple(remaining),
        unmatched=plan.unmatched,
        notices=(*metrics.notices, *notices),
    )
