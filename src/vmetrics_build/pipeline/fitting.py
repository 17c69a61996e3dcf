"""`--fit-cells` for compiled faces: fit each master, and keep the spacing features of GPOS true."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..compiled.faces import CompiledFont
from ..model.arrays import Mask, round_half_up
from ..model.face import Face
from ..model.metrics import ResolvedMetrics
from ..model.variations import Coordinates, Location, VerticalDeltas
from ..options import Options
from ..rules.fitted_cells import (
    NO_LETTERS,
    Fittable,
    cells_follow_ink,
    fit_cells,
    fittable_glyphs,
    is_fitted,
    letter_sizes,
)
from .draft import Draft, SharedTables, merge_tables
from .fitted_spacing import keep_spacing, places_marks_by_distance
from .plan import Fitting, Plan

_OWN_CELLS = (
    "many letters were not fitted, because they have an advance or an origin of their own; "
    "`vmetrics fix --reset --fit-cells` replaces those values too"
)
_MARKS_MAY_MOVE = (
    "the font's `vert` places combining marks for the old cells; add --all to place them again"
)


def fit_faces(drafts: Sequence[Draft], options: Options) -> list[Draft]:
    """Return the faces of one file with their fitted cells.

    Without `--fit-cells`, only the new glyphs of a font that is fitted already are fitted.
    """
    plans: dict[Plan, Plan] = {}  # equal faces have one plan
    shared, results = SharedTables(), []
    for draft in drafts:
        if draft.plan not in plans:
            plans[draft.plan] = _fitted_plan(draft, options)
        plan = plans[draft.plan]
        if changes := shared.share(keep_spacing(draft, plan)):
            font = replace(draft.font, tables=merge_tables(draft.font.tables, changes))
            draft = replace(draft, font=font)
        results.append(replace(draft, plan=plan))
    return results


def _fitted_plan(draft: Draft, options: Options) -> Plan:
    face, plan = draft.font.face, draft.plan
    glyphs, em = face.glyphs, face.line_metrics.units_per_em
    if not glyphs.letters.any():
        return _with_notices(plan, [NO_LETTERS]) if options.fit_cells else plan
    is_new = np.arange(len(glyphs)) >= len(draft.original.face.glyphs)
    if not options.fit_cells and not (is_new.any() and is_fitted(glyphs, plan.metrics, em)):
        return plan
    fittable = fittable_glyphs(glyphs, plan.metrics).only(~_tied_by_flags(face))
    if not options.fit_cells:
        fittable = fittable.only(is_new)
    sizes = letter_sizes(glyphs, em)
    metrics = fit_cells(glyphs, plan.metrics, face.line_metrics, sizes, fittable)
    fitted, deltas = metrics.differs_from(plan.metrics), plan.deltas
    if face.variations:
        fitted, deltas = _fit_masters(face, plan, metrics, fittable)
    if fitted.any():
        plan = replace(plan, metrics=metrics, deltas=deltas, fitting=Fitting(fitted, sizes.gap))
    return _with_notices(plan, _warnings(draft.font, plan, options)) if options.fit_cells else plan


def _warnings(font: CompiledFont, plan: Plan, options: Options) -> Iterator[str]:
    glyphs = font.face.glyphs
    if not cells_follow_ink(glyphs, plan.metrics, font.face.line_metrics.units_per_em):
        yield _OWN_CELLS
    if plan.fitting and not options.all and places_marks_by_distance(font):
        yield _MARKS_MAY_MOVE


def _fit_masters(
    face: Face, plan: Plan, at_default: ResolvedMetrics, fittable: Fittable
) -> tuple[Mask, VerticalDeltas | None]:
    """Fit each master as if it were alone. Return the glyphs that change, and the new deltas."""
    from ..compiled.variations.deltas import deltas_through

    old = plan.final_deltas
    assert face.variations and old
    fitted, rows = at_default.differs_from(plan.metrics), [at_default]
    measured = np.flatnonzero((fittable.glyphs | face.glyphs.letters) & face.glyphs.bounds.inked)
    for master in face.variations.outline_masters:
        glyphs = face.at(Location("", master), measured).glyphs
        cells = _cells_at(plan.metrics, old, master)
        if glyphs.letters.any():
            sizes = letter_sizes(glyphs, face.line_metrics.units_per_em)
            rows.append(fit_cells(glyphs, cells, face.line_metrics, sizes, fittable))
        else:
            rows.append(cells)
        fitted |= rows[-1].differs_from(cells)
    masters = [face.variations.default_location.coordinates, *face.variations.outline_masters]
    advance = deltas_through(masters, np.array([row.advance for row in rows], float))
    origin = deltas_through(masters, np.array([row.origin for row in rows], float))
    new = VerticalDeltas(
        old.advance.replacing(fitted, advance), old.origin.replacing(fitted, origin)
    )
    return fitted, new


def _cells_at(
    metrics: ResolvedMetrics, deltas: VerticalDeltas, master: Coordinates
) -> ResolvedMetrics:
    return replace(
        metrics,
        advance=metrics.advance + round_half_up(deltas.advance.at(master)),
        origin=metrics.origin + round_half_up(deltas.origin.at(master)),
    )


def _tied_by_flags(face: Face) -> Mask:
    """Return the glyphs that must share a cell, because a USE_MY_METRICS flag cannot be cleared."""
    flagged, tied = face.flagged_composites, np.zeros(len(face.glyphs), bool)
    tied[flagged.composite[flagged.needed_for_width]] = True
    tied[flagged.component[flagged.needed_for_width]] = True
    return tied


def _with_notices(plan: Plan, notices: Iterable[str]) -> Plan:
    return replace(plan, metrics=replace(plan.metrics, notices=(*plan.metrics.notices, *notices)))
