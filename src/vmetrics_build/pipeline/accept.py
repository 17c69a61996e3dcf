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
from ..model.arrays import Ints, OptionalInts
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
    findings = (finding for check in _OF_THE_HEADER for finding in check.run(diagnosis))
    if not any(finding.fix_options == RESET_HEADER for finding in findings):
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
    advance, advance_from = metrics.advance.copy(), metrics.advance_from.copy()
    origin, origin_from = metrics.origin.copy(), metrics.origin_from.copy()
    for finding in check.run(_as_planned(plan)):
        if finding.offered:
            right_advance, right_origin = finding.offered.right
            _take(right_advance, finding.offered.ids, advance, advance_from)
            _take(right_origin, finding.offered.ids, origin, origin_from)
    return replace(
        metrics, advance=advance, origin=origin, advance_from=advance_from, origin_from=origin_from
    )


def _take(offered: OptionalInts | Ints, glyphs: Ints, values: Ints, came_from: Ints) -> None:
    """Put the offered values of some glyphs into `values`, as overrides."""
    is_open = came_from[glyphs] != Provenance.OVERRIDES
    taken = glyphs[is_open & (values[glyphs] != offered[glyphs])]
    values[taken] = np.asarray(offered[taken], np.int64)
    came_from[taken] = Provenance.OVERRIDES
