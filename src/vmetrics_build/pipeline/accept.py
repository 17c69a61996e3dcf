"""`fix --accept`: take the values that some warnings offer, without an overrides file."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from ..checks.declaration import Check
from ..checks.findings import outside_cell, stray_advance, use_my_metrics
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.metrics import Provenance, ResolvedMetrics
from ..rules.diagnosis import Diagnosis
from .plan import Plan, Planner

# In this order, because a composite must match what its component has in the end.
_OFFERING = (outside_cell.check, stray_advance.check, use_my_metrics.check)


def accepting(planner: Planner, codes: Collection[str]) -> Planner:
    """Return a planner that also takes what the findings with these codes offer."""
    known = [check.code for check in _OFFERING]
    if others := sorted(set(codes) - set(known)):
        raise VMetricsError(f"{others[0]} offers no values; --accept takes {', '.join(known)}")
    return partial(_plan, planner, frozenset(codes))


def _plan(planner: Planner, codes: Collection[str], font: CompiledFont) -> Plan:
    plan = planner(font)
    for check in _OFFERING:
        if check.code in codes:
            plan = replace(plan, metrics=_with_offer(plan, check))
    return plan


def _with_offer(plan: Plan, check: Check) -> ResolvedMetrics:
    """Judge the planned values, which other options may have changed. Overrides still win."""
    face, metrics = plan.diagnosis.face, plan.metrics
    planned = replace(
        face.stored,
        sizes={"vmtx": 0, **face.stored.sizes},
        values=replace(metrics.values, header=metrics.header),
        top_side_bearing=metrics.values.origin - face.glyphs.bounds.y_max,
    )
    values = metrics.advance.copy(), metrics.origin.copy()
    came_from = metrics.advance_from.copy(), metrics.origin_from.copy()
    for finding in check.run(Diagnosis(replace(face, stored=planned), metrics.em_box)):
        if finding.offered:
            ids = finding.offered.ids
            for now, provenance, right in zip(
                values, came_from, finding.offered.right, strict=True
            ):
                taken = ids[(provenance[ids] != Provenance.OVERRIDES) & (now[ids] != right[ids])]
                now[taken] = np.asarray(right[taken], np.int64)
                provenance[taken] = Provenance.OVERRIDES
    return replace(
        metrics,
        advance=values[0],
        origin=values[1],
        advance_from=came_from[0],
        origin_from=came_from[1],
    )
