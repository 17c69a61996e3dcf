"""The one path that every command and hook takes: read, resolve, encode."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .binary.container import Container
from .binary.faces import FontFace, read_faces, reread
from .borrowing import find_conflicts
from .checks.case import Case
from .checks.run import run_checks
from .decide import Decision
from .embox import choose_em_box
from .encode import Changes, encode_horizontal, encode_vertical
from .face import Face
from .model import Data, Ints, Tables
from .options import Options
from .report import Report, count_provenance
from .tables.glyf import clear_use_my_metrics
from .tables.metrics import shortest_long_count
from .variable import require_vorg_if_needed

Decider: TypeAlias = Callable[[FontFace], Decision]

_SIGNATURE_DROPPED = "the digital signature no longer held and was dropped; sign the font again"


@dataclass(frozen=True)
class Fixed:
    changes: Changes
    report: Report


def examine(face: Face, em_box: tuple[int, int] | None = None) -> Case:
    return Case(face, choose_em_box(face.lines, face.glyphs, em_box))


def read_container(container: Container, threads: int = 1) -> list[FontFace]:
    return read_faces([font.tables for font in container.fonts], threads)


def fix_container(
    container: Container, decider: Decider, options: Options, threads: int = 1
) -> tuple[Callable[[], list[Data]] | None, list[Report]]:
    """How to pack the new file (None if nothing changed), and a report for each face."""
    fonts = read_container(container, threads)
    results = fix_faces(fonts, decider, options)
    reports = [fixed.report for fixed in results]
    if not any(fixed.changes for fixed in results):
        return None, reports
    if container.is_signed_collection:
        reports[0] = replace(reports[0], notices=(*reports[0].notices, _SIGNATURE_DROPPED))
    faces = [_merge(font.tables, fixed.changes) for font, fixed in zip(fonts, results, strict=True)]
    return lambda: container.pack(faces), reports


def fix_faces(fonts: Sequence[FontFace], decider: Decider, options: Options) -> list[Fixed]:
    distinct = {font.face: font for font in fonts}
    decisions = {face: decider(font) for face, font in distinct.items()}
    cleared = _clear_flags(list(distinct.values()), decisions)
    made: dict[Data, Data] = {}  # so that faces with equal new tables share them
    reports: dict[object, Report] = {}
    results = []
    for font in fonts:
        decision = decisions[font.face]
        changes, notices = _encode(font, decision, options)
        changes = {tag: data and made.setdefault(data, data) for tag, data in changes.items()}
        composites, glyf = cleared.get(id(font.components), (np.zeros(0, np.int64), None))
        if glyf is not None:
            changes["glyf"] = glyf
        # A DSIG with no signatures is a placeholder that old software looks for.
        if changes and any(font.tables.get("DSIG", b"")[4:6]):
            changes["DSIG"] = None
            notices.append(_SIGNATURE_DROPPED)
        if (key := (font.face, *changes)) not in reports:
            after = reread(font.face, _merge(font.tables, changes), composites) if changes else None
            reports[key] = _report(decision, after, changes, notices)
        results.append(Fixed(changes, reports[key]))
    return results


def _encode(font: FontFace, decision: Decision, options: Options) -> tuple[Changes, list[str]]:
    face, tables = font.face, font.tables
    require_vorg_if_needed(face, options)
    encoded, notices = encode_vertical(
        face, tables, decision.metrics, options, keep_rounding=decision.keep_rounding
    )
    if font.variations and "VVAR" not in tables:
        encoded["VVAR"] = font.variations.encode_vvar()
    if options.horizontal:
        encoded |= encode_horizontal(face, tables)
    old = {tag: bytes(tables[tag]) for tag in encoded if tag in tables}
    new = {tag: None if data is None else bytes(data) for tag, data in encoded.items()}
    return {tag: data for tag, data in new.items() if data != old.get(tag)}, notices


def _clear_flags(
    fonts: Sequence[FontFace], decisions: Mapping[Face, Decision]
) -> dict[int, tuple[Ints, Data]]:
    """For each set of outlines, the composites that any face needs cleared and the new glyf."""
    wanted = defaultdict(list)
    for font in fonts:
        metrics = decisions[font.face].metrics
        conflicts = find_conflicts(font.face.borrowing, metrics.advance, metrics.origin)
        wanted[id(font.components)].append(conflicts.clearable)
    cleared = {}
    for key, font in {id(font.components): font for font in fonts}.items():
        composites = np.concatenate(wanted[key])
        if font.components and len(composites):
            glyf = clear_use_my_metrics(font.tables["glyf"], font.components, composites)
            cleared[key] = composites, glyf
    return cleared


def _merge(tables: Tables, changes: Changes) -> Tables:
    return {tag: data for tag, data in {**tables, **changes}.items() if data is not None}


def _report(decision: Decision, after: Face | None, changes: Changes, notices: list[str]) -> Report:
    case, metrics = decision.case, decision.metrics
    found = run_checks(case)
    remaining = run_checks(Case(after, case.em_box)) if after else found
    left = {(finding.code, finding.level) for finding in remaining}
    stored = case.face.stored.values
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
        unmatched=decision.unmatched,
        notices=(*metrics.notices, *notices),
    )
