"""Take the values that some warnings offer: for `--accept`, and the header for `--all`."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..checks.column import RESET_HEADER
from ..checks.declaration import Check
from ..checks.findings import odd_header, outside_cell, stray_advance, use_my_metrics, wide_column
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.metrics import Provenance, ResolvedMetrics
from ..rules.defaults import default_vhea_fields
from ..rules.diagnosis import Diagnosis
from ..rules.precedence import without_column
from .plan import Plan, Planner

# In this order, because a composite must match what its component has in the end.
_OFFERING = (outside_cell.check, stray_advance.check, use_my_metrics.check)
_OF_THE_HEADER = (odd_header.check, wide_column.check)


def accepting(planner: Planner, codes: Collection[str]) -> Planner:
    """Return a planner that also takes what the findings with these codes offer."""
    require_offering(codes)
    return partial(_plan, planner, frozenset(codes))


def require_offering(codes: Collection[str]) -> None:
    """Refuse the code of a finding that offers no values."""
    known = [check.code for check in _OFFERING]
    if others := sorted(set(codes) - set(known)):
        raise VMetricsError(f"{others[0]} offers no values; --accept takes {', '.join(known)}")


def with_advised_header(plan: Plan, overridden: Mapping[str, int]) -> Plan:
    """Return the plan with what `--reset-header` gives, if `check` would advise that."""
    diagnosis, metrics = _as_planned(plan), plan.metrics
    findings = (each for check in _OF_THE_HEADER for each in check.run(diagnosis))
    if not any(each.fix_options == RESET_HEADER for each in findings):
        return plan
    header = {**default_vhea_fields(metrics.em_box), **without_column(metrics.header), **overridden}
    return replace(plan, metrics=replace(metrics, header=header))


def _plan(planner: Planner, codes: Collection[str], font: CompiledFont) -> Plan:
    plan = planner(font)
    for check in _OFFERING:
        if check.code in codes:
            plan = replace(plan, metrics=_with_offer(plan, check))
    return plan


def _as_planned(plan: Plan) -> Diagnosis:
    """Return the diagnosis of the face as if it stored the planned values."""
    face, metrics = plan.diagnosis.face, plan.metrics
    planned = replace(
        face.stored,
        sizes={"vmtx": 0, **face.stored.sizes},
        values=replace(metrics.values, header=metrics.header),
        top_side_bearing=metrics.values.origin - face.glyphs.bounds.y_max,
    )
    return Diagnosis(replace(face, stored=planned), metrics.em_box)


def _with_offer(plan: Plan, check: Check) -> ResolvedMetrics:
    """Judge the planned values, which other options may have changed. Overrides still win."""
    metrics = plan.metrics
    values = metrics.advance.copy(), metrics.origin.copy()
    came_from = metrics.advance_from.copy(), metrics.origin_from.copy()
    for finding in check.run(_as_planned(plan)):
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
