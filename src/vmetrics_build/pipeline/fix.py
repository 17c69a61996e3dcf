"""Fix the faces of a compiled font: plan their metrics, encode them, and report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ..checks.run import Checker
from ..compiled.containers.container import Container
from ..compiled.faces import CompiledFont, read_faces, with_new_tables
from ..findings import Finding
from ..model.arrays import Buffer, Tables
from ..model.face import Face
from ..model.letter_ink import LetterInk
from ..model.metrics import Provenance
from ..options import Options
from ..report import Report, count_provenance
from ..rules.color_fonts import LEFT_WITHOUT_TABLES, is_better_without_tables
from ..rules.defaults import count_other_defaults
from ..rules.diagnosis import Diagnosis
from ..rules.variable_fonts import require_vorg_if_needed
from ..tables.dsig import has_signature
from ..tables.vmtx_hmtx import shortest_long_count
from .component_flags import clear_flags
from .encode import TableChanges, encode_horizontal, encode_variations, encode_vertical
from .plan import Plan

if TYPE_CHECKING:
    from ..forms.add import FormsAdded

Planner: TypeAlias = Callable[[CompiledFont], Plan]

_SIGNATURE_DROPPED = (
    "the digital signature is no longer valid, so it was removed; sign the font again"
)


@dataclass(frozen=True, eq=False)
class FixedFace:
    """The tables that change in one face, and the report on it."""

    changes: TableChanges
    report: Report


@dataclass(frozen=True, eq=False)
class _Draft:
    """A face on its way: as it was read, and as it is `now`, with the changes so far."""

    font: CompiledFont
    plan: Plan
    now: CompiledFont
    diagnosis: Diagnosis  # of the face as it is now
    changes: TableChanges
    notices: list[str]
    forms: "FormsAdded | None" = None


def read_container(
    container: Container, threads: int = 1, family_ink: Mapping[int, LetterInk] | None = None
) -> list[CompiledFont]:
    """Read every face of a file. `family_ink` has the pooled ink of some faces, by their index."""
    fonts = read_faces([font.tables for font in container.fonts], threads)
    in_family: dict[tuple[Face, LetterInk], Face] = {}  # equal faces stay one object
    for index, ink in (family_ink or {}).items():
        face = fonts[index].face
        face = in_family.setdefault((face, ink), replace(face, family_ink=ink))
        fonts[index] = replace(fonts[index], face=face)
    return fonts


def fix_container(
    container: Container,
    planner: Planner,
    options: Options,
    threads: int = 1,
    family_ink: Mapping[int, LetterInk] | None = None,
) -> tuple[Callable[[], list[Buffer]] | None, list[Report]]:
    """Fix every face of a file.

    Returns:
        A function that packs the new file, or None if nothing changed; and each face's report.
    """
    fonts = read_container(container, threads, family_ink)
    results = fix_faces(fonts, planner, options, threads)
    reports = [fixed.report for fixed in results]
    if not any(fixed.changes for fixed in results):
        return None, reports
    if container.is_signed_collection:
        reports[0] = replace(reports[0], notices=(*reports[0].notices, _SIGNATURE_DROPPED))
    faces = [_merge(font.tables, fixed.changes) for font, fixed in zip(fonts, results, strict=True)]
    return lambda: container.pack(faces), reports


def fix_faces(
    fonts: Sequence[CompiledFont], planner: Planner, options: Options, threads: int = 1
) -> list[FixedFace]:
    """Plan and encode the fix of each face. Tables that the faces shared stay shared."""
    drafts = _with_metrics(fonts, planner, options)
    if options.vertical_forms:
        from ..forms.add import add_forms, as_linked

        added = add_forms([(each.now, each.plan.metrics) for each in drafts])
        if any(forms.changes_defaults for forms in added):
            drafts = _with_metrics(list(map(as_linked, fonts, added)), planner, options)
            added = add_forms([(each.now, each.plan.metrics) for each in drafts])
        drafts = _with_forms(drafts, added, threads)
    checker = Checker()
    return [_finish(draft, checker) for draft in drafts]


def _with_metrics(
    fonts: Sequence[CompiledFont], planner: Planner, options: Options
) -> list[_Draft]:
    distinct = {font.face: font for font in fonts}
    plans = {face: planner(font) for face, font in distinct.items()}
    left_alone = {face for face, plan in plans.items() if _is_better_left_alone(plan, options)}
    cleared = {} if left_alone else clear_flags(list(distinct.values()), plans)
    made: dict[Buffer, Buffer] = {}  # so that faces with equal new tables share them
    fixed: dict[object, Diagnosis] = {}
    drafts = []
    for font in fonts:
        plan = plans[font.face]
        changes, notices = (
            ({}, [LEFT_WITHOUT_TABLES]) if font.face in left_alone else _encode(font, plan, options)
        )
        changes = {tag: data and made.setdefault(data, data) for tag, data in changes.items()}
        composites, glyf = cleared.get(font.face, (np.zeros(0, np.int64), None))
        if glyf is not None:
            changes["glyf"] = glyf
        tables = _merge(font.tables, changes)
        if (key := (font.face, *changes)) not in fixed:
            after = with_new_tables(font, tables, composites).face if changes else None
            fixed[key] = Diagnosis(after, plan.diagnosis.em_box) if after else plan.diagnosis
        now = replace(font, face=fixed[key].face, tables=tables)
        drafts.append(_Draft(font, plan, now, fixed[key], changes, notices))
    return drafts


def _with_forms(
    drafts: Sequence[_Draft], added: "Sequence[FormsAdded]", threads: int
) -> list[_Draft]:
    """Put the tables with the vertical forms into the faces, and read those faces again."""
    from ..forms.add import require_reached

    made: dict[Buffer, Buffer] = {}
    results = []
    for draft, forms in zip(drafts, added, strict=True):
        new = {
            tag: made.setdefault(data, data)
            for tag, data in forms.tables.items()
            if data is not draft.now.tables.get(tag) and data != draft.now.tables.get(tag)
        }
        notices = [*draft.notices, *forms.notices]
        results.append(replace(draft, changes=draft.changes | new, notices=notices, forms=forms))

    changed = [at for at, forms in enumerate(added) if forms.tables]
    faces = [_merge(results[at].font.tables, results[at].changes) for at in changed]
    diagnoses: dict[Face, Diagnosis] = {}
    for at, now in zip(changed, read_faces(faces, threads), strict=True):
        before = results[at].diagnosis
        face = replace(now.face, family_ink=before.face.family_ink)
        diagnosis = diagnoses.setdefault(now.face, Diagnosis(face, before.em_box))
        now = replace(now, face=diagnosis.face)
        require_reached(now, diagnosis.repaired, added[at])
        results[at] = replace(results[at], now=now, diagnosis=diagnosis)
    return results


def _finish(draft: _Draft, checker: Checker) -> FixedFace:
    font, changes, notices = draft.font, draft.changes, draft.notices
    if changes and has_signature(font.tables.get("DSIG", b"")):
        changes, notices = changes | {"DSIG": None}, [*notices, _SIGNATURE_DROPPED]
    remaining = checker.run(draft.diagnosis, draft.now)
    found = checker.run(draft.plan.diagnosis, font, with_forms="GSUB" in changes) if changes else []
    report = _report(draft.plan, found, remaining, changes, notices)
    if draft.forms:
        report = replace(report, linked_forms=draft.forms.linked, made_forms=draft.forms.made)
    if new := len(draft.now.face.glyphs) - report.glyph_count:
        advances, origins = (
            counts | {"default": counts["default"] + new}
            for counts in (report.advances_from, report.origins_from)
        )
        report = replace(
            report,
            glyph_count=report.glyph_count + new,
            advances_from=advances,
            origins_from=origins,
            long_records=shortest_long_count(draft.diagnosis.repaired.advance),
        )
    return FixedFace(changes, report)


def _is_better_left_alone(plan: Plan, options: Options) -> bool:
    """A colour font stays without tables, unless the user asks for them or supplies values."""
    if options.reset or not is_better_without_tables(plan.diagnosis.face):
        return False
    came_from = np.minimum(plan.metrics.advance_from, plan.metrics.origin_from)
    return bool((came_from == Provenance.DEFAULT).all())


def _encode(font: CompiledFont, plan: Plan, options: Options) -> tuple[TableChanges, list[str]]:
    face, tables = font.face, font.tables
    if face.variations:
        require_vorg_if_needed(face, (plan.deltas or face.variations.vertical).origin, options)
    encoded, notices = encode_vertical(
        face, tables, plan.metrics, options, keep_rounding=plan.keep_rounding
    )
    encoded |= encode_variations(font, plan.deltas)
    if options.base:
        from .baselines import encode_base  # which imports fontTools

        base, base_notices = encode_base(font, plan, options)
        encoded, notices = {**encoded, **base}, notices + base_notices
    if options.horizontal:
        encoded |= encode_horizontal(face, tables)
    old = {tag: bytes(tables[tag]) for tag in encoded if tag in tables}
    new = {tag: None if data is None else bytes(data) for tag, data in encoded.items()}
    return {tag: data for tag, data in new.items() if data != old.get(tag)}, notices


def _merge(tables: Tables, changes: TableChanges) -> Tables:
    return {tag: data for tag, data in {**tables, **changes}.items() if data is not None}


def _report(
    plan: Plan,
    found: list[Finding],
    remaining: list[Finding],
    changes: TableChanges,
    notices: list[str],
) -> Report:
    diagnosis, metrics = plan.diagnosis, plan.metrics
    left = {(finding.code, finding.level) for finding in remaining}
    stored = diagnosis.face.stored.values
    changed = (metrics.advance != stored.advance) | (metrics.origin != stored.origin)
    return Report(
        em_box=metrics.em_box,
        glyph_count=len(metrics.advance),
        advances_from=count_provenance(metrics.advance_from),
        origins_from=count_provenance(metrics.origin_from),
        rebased_glyphs=metrics.rebased,
        changed_glyphs=int(changed.sum()) if changes else 0,
        long_records=shortest_long_count(metrics.advance),
        changed_tables=tuple(changes),
        repaired=tuple(finding for finding in found if (finding.code, finding.level) not in left),
        remaining=tuple(remaining),
        unmatched=plan.unmatched,
        notices=(*metrics.notices, *notices),
        other_defaults=count_other_defaults(diagnosis.face.glyphs, metrics),
    )
