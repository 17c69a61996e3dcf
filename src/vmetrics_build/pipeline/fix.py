"""Fix the faces of a compiled font: plan their metrics, encode them, and report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..checks.run import Checker
from ..compiled.containers.container import Container
from ..compiled.faces import CompiledFont, read_faces, with_new_tables
from ..findings import Finding
from ..model.arrays import Buffer, Mask
from ..model.face import Face, FamilyTraits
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
from .draft import Draft, SharedTables, merge_tables
from .encode import TableChanges, encode_horizontal, encode_variations
from .plan import Plan, Planner
from .steps import FurtherSteps
from .vertical_tables import vertical_table_notices, vertical_tables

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
    container: Container, threads: int = 1, families: Mapping[int, FamilyTraits] | None = None
) -> list[CompiledFont]:
    """Read every face of a file. `families` has what some faces share with others, by index."""
    fonts = read_faces([font.tables for font in container.fonts], threads)
    in_family: dict[tuple[Face, FamilyTraits], Face] = {}  # equal faces stay one object
    for index, family in (families or {}).items():
        face = fonts[index].face
        member = replace(face, family_ink=family.ink, family_clues=family.clues)
        fonts[index] = replace(fonts[index], face=in_family.setdefault((face, family), member))
    return fonts


def fix_container(
    container: Container,
    planner: Planner,
    options: Options,
    steps: FurtherSteps,
    threads: int = 1,
    families: Mapping[int, FamilyTraits] | None = None,
) -> tuple[Callable[[], list[Buffer]] | None, list[Report]]:
    """Fix every face of a file.

    Returns:
        A function that packs the new file, or None if nothing changed; and each face's report.
    """
    fonts = read_container(container, threads, families)
    results = fix_faces(fonts, planner, options, steps, threads)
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
    fonts: Sequence[CompiledFont],
    planner: Planner,
    options: Options,
    steps: FurtherSteps,
    threads: int = 1,
) -> list[FixedFace]:
    """Plan and encode the fix of each face. Tables that the faces shared stay shared."""
    distinct = {font.face: font for font in fonts}
    plans = {face: planner(font) for face, font in distinct.items()}
    unedited = [Draft(font, plans[font.face], font, plans[font.face]) for font in fonts]
    drafts = steps.edit_glyphs(unedited, planner, options, threads)
    if options.fit_cells or any(plan.diagnosis.is_fitted for plan in plans.values()):
        from .fitting import fit_faces  # a plain fix should not wait for this module

        drafts = fit_faces(drafts, options)
    drafts = steps.edit_layout(drafts, options)
    if any(draft.plan.positioning for draft in drafts):
        from .positioning import with_source_positioning  # which imports fontTools

        drafts = with_source_positioning(drafts)
    faces = list(zip(drafts, _encode_faces(drafts, options), strict=True))
    for draft, encoded in faces:
        if draft.layout_edit and draft.edited_tables:
            draft.layout_edit.verify(encoded.font)
    checker = Checker(steps.layout_checks)
    return [_finish(draft, encoded, checker, options) for draft, encoded in faces]


def _encode_faces(drafts: Sequence[Draft], options: Options) -> list[_Encoded]:
    distinct = {draft.font.face: draft.font for draft in drafts}
    plans = {draft.font.face: draft.plan for draft in drafts}
    left_alone = {face for face, plan in plans.items() if _is_better_left_alone(plan, options)}
    cleared = {} if left_alone else clear_flags(list(distinct.values()), plans)
    shared = SharedTables()
    diagnoses: dict[object, Diagnosis] = {}  # equal faces share one, and are then checked once
    encoded = []
    for draft in drafts:
        font, plan = draft.font, draft.plan
        if font.face in left_alone:
            changes, notices = TableChanges(), [LEFT_WITHOUT_TABLES]
        else:
            changes, notices = _encode(font, plan, options)
        changes = shared.share(changes)
        composites, glyf = cleared.get(font.face, (np.zeros(0, np.int64), None))
        if glyf is not None:
            changes["glyf"] = glyf
        tables = merge_tables(font.tables, changes)
        if (key := (font.face, *changes)) not in diagnoses:
            diagnoses[key] = plan.diagnosis
            if changes:
                new_face = with_new_tables(font, tables, composites).face
                diagnoses[key] = Diagnosis(new_face, plan.diagnosis.em_box)
        now = replace(font, face=diagnoses[key].face, tables=tables)
        encoded.append(_Encoded(now, diagnoses[key], changes, notices))
    return encoded


def _finish(draft: Draft, encoded: _Encoded, checker: Checker, options: Options) -> FixedFace:
    changes, notices = encoded.changes, encoded.notices
    changes = changes | {
        tag: data for tag, data in draft.edited_tables.items() if tag not in changes
    }
    if draft.layout_edit:
        notices = [*notices, *draft.layout_edit.notices]
    if changes and has_signature(draft.original.tables.get("DSIG", b"")):
        changes, notices = changes | {"DSIG": None}, [*notices, _SIGNATURE_DROPPED]
    remaining = checker.run(encoded.diagnosis, encoded.font, options=options)
    found = _found_before(draft, changes, checker, options) if changes else []
    report = _report(draft, found, remaining, changes, notices)
    return FixedFace(changes, draft.layout_edit.added_to(report) if draft.layout_edit else report)


def _found_before(
    draft: Draft, changes: TableChanges, checker: Checker, options: Options
) -> list[Finding]:
    """Return those findings of the face as it was that the changes may have repaired."""
    diagnosis = draft.original_plan.diagnosis
    keeps_cells = diagnosis.face.stored.is_complete and not _changed_glyphs(draft).any()
    if keeps_cells and changes.keys() <= {"vhea", "vmtx"} and not draft.plan.deltas:
        return checker.run_on_tables(diagnosis)  # as for each slice of a web font
    return checker.run(
        diagnosis, draft.original, with_layout=bool(draft.edited_tables), options=options
    )


def _changed_glyphs(draft: Draft) -> Mask:
    """Return which of the old glyphs get another advance or origin."""
    stored = draft.original.face.stored.values
    new = draft.plan.metrics.take(slice(len(stored.advance)))
    return np.asarray((new.advance != stored.advance) | (new.origin != stored.origin))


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
    encoded = vertical_tables(font, plan, options)
    notices = vertical_table_notices(face, plan, options)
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
    return Report(
        em_box=metrics.em_box,
        glyph_count=len(metrics.advance),
        advances_from=count_provenance(metrics.advance_from),
        origins_from=count_provenance(metrics.origin_from),
        rebased_glyphs=metrics.rebased,
        changed_glyphs=int(_changed_glyphs(draft).sum()) if changes else 0,
        long_records=shortest_long_count(metrics.advance),
        changed_tables=tuple(changes),
        repaired=tuple(finding for finding in found if (finding.code, finding.level) not in left),
        remaining=tuple(remaining),
        unmatched=plan.unmatched,
        notices=(*metrics.notices, *notices),
        other_defaults=_other_defaults(draft),
        fitted_glyphs=int(plan.fitting.glyphs.sum()) if plan.fitting else 0,
        letter_gap=plan.fitting.gap if plan.fitting else None,
        source_features=dict(draft.source_features),
        anchored_vhal=draft.anchored_vhal,
    )


def _other_defaults(draft: Draft) -> dict[str, int]:
    """Count the old glyphs that have an unusual default. A fitted cell is not one."""
    glyphs, plan = draft.original.face.glyphs, draft.plan
    old = slice(len(glyphs))
    counted = ~plan.fitting.glyphs[old] if plan.fitting else np.ones(len(glyphs), bool)
    return count_other_defaults(glyphs, plan.metrics.take(old), counted)
