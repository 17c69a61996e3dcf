"""Fix the faces of a compiled font: plan their metrics, encode them, and report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..checks.run import Checker
from ..compiled.containers.container import Container
from ..compiled.faces import CompiledFont, read_faces, with_new_tables
from ..findings import Finding
from ..model.arrays import Buffer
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
from .draft import Draft, merge_tables
from .encode import TableChanges, encode_horizontal, encode_variations, encode_vertical
from .plan import Plan, Planner

_SIGNATURE_DROPPED = (
    "the digital signature is no longer valid, so it was removed; sign the font again"
)


@dataclass(frozen=True, eq=False)
class FixedFace:
    """The tables that change in one face, and the report on it."""

    changes: TableChanges
    report: Report


@dataclass(frozen=True, eq=False)
class _Encoded:
    """A face with all its new tables."""

    font: CompiledFont
    diagnosis: Diagnosis
    changes: TableChanges
    notices: list[str]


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
    faces = [
        merge_tables(font.tables, fixed.changes) for font, fixed in zip(fonts, results, strict=True)
    ]
    return lambda: container.pack(faces), reports


def fix_faces(
    fonts: Sequence[CompiledFont], planner: Planner, options: Options, threads: int = 1
) -> list[FixedFace]:
    """Plan and encode the fix of each face. Tables that the faces shared stay shared."""
    plans = {face: planner(font) for face, font in {font.face: font for font in fonts}.items()}
    drafts = [Draft(font, plans[font.face], font, plans[font.face]) for font in fonts]
    if options.makes_forms:
        from .forms import with_forms

        drafts = with_forms(drafts, planner, threads)
    encoded = _encode_faces(drafts, options)
    for draft, done in zip(drafts, encoded, strict=True):
        if draft.forms and draft.edits:
            from ..forms.planning import require_reached

            require_reached(done.font, done.diagnosis.repaired, draft.forms)
    checker = Checker()
    return [_finish(draft, done, checker) for draft, done in zip(drafts, encoded, strict=True)]


def _encode_faces(drafts: Sequence[Draft], options: Options) -> list[_Encoded]:
    distinct = {draft.font.face: draft.font for draft in drafts}
    plans = {draft.font.face: draft.plan for draft in drafts}
    left_alone = {face for face, plan in plans.items() if _is_better_left_alone(plan, options)}
    cleared = {} if left_alone else clear_flags(list(distinct.values()), plans)
    made: dict[Buffer, Buffer] = {}  # so that faces with equal new tables share them
    diagnoses: dict[object, Diagnosis] = {}
    encoded = []
    for draft in drafts:
        font, plan = draft.font, draft.plan
        changes, notices = (
            ({}, [LEFT_WITHOUT_TABLES]) if font.face in left_alone else _encode(font, plan, options)
        )
        changes = {tag: data and made.setdefault(data, data) for tag, data in changes.items()}
        composites, glyf = cleared.get(font.face, (np.zeros(0, np.int64), None))
        if glyf is not None:
            changes["glyf"] = glyf
        tables = merge_tables(font.tables, changes)
        if (key := (font.face, *changes)) not in diagnoses:
            after = with_new_tables(font, tables, composites).face if changes else None
            diagnoses[key] = Diagnosis(after, plan.diagnosis.em_box) if after else plan.diagnosis
        now = replace(font, face=diagnoses[key].face, tables=tables)
        encoded.append(_Encoded(now, diagnoses[key], changes, notices))
    return encoded


def _finish(draft: Draft, done: _Encoded, checker: Checker) -> FixedFace:
    changes, notices = done.changes, done.notices
    changes = changes | {tag: data for tag, data in draft.edits.items() if tag not in changes}
    notices = [*notices, *(draft.forms.notices if draft.forms else ())]
    if changes and has_signature(draft.original.tables.get("DSIG", b"")):
        changes, notices = changes | {"DSIG": None}, [*notices, _SIGNATURE_DROPPED]
    remaining = checker.run(done.diagnosis, done.font)
    found = []
    if changes:
        diagnosis = draft.provisional.diagnosis
        found = checker.run(diagnosis, draft.original, with_forms="GSUB" in changes)
    return FixedFace(changes, _report(draft, found, remaining, changes, notices))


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


def _report(
    draft: Draft,
    found: list[Finding],
    remaining: list[Finding],
    changes: TableChanges,
    notices: list[str],
) -> Report:
    plan, metrics = draft.plan, draft.plan.metrics
    left = {(finding.code, finding.level) for finding in remaining}
    stored = draft.original.face.stored.values
    old = slice(len(stored.advance))
    changed = (metrics.advance[old] != stored.advance) | (metrics.origin[old] != stored.origin)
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
        other_defaults=count_other_defaults(draft.original.face.glyphs, metrics.take(old)),
        linked_forms=draft.forms.linked if draft.forms else "",
        made_forms=draft.forms.made if draft.forms else "",
    )
