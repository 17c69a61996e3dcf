"""Run every check on a face."""

from ..findings import Finding
from . import horizontal, placement, structure
from .case import Case

_CHECKS = (
    structure.missing_tables,
    structure.bad_header,
    structure.bad_length,
    structure.stale_header,
    placement.zero_advance,
    placement.misplaced,
    structure.bad_vorg,
    placement.use_my_metrics,
    structure.uncompressed,
    structure.missing_vorg,
    structure.missing_vvar,
    placement.off_em_box,
    placement.outside_cell,
    placement.stray_advance,
    placement.odd_header,
    horizontal.stale_hhea,
    horizontal.odd_hhea,
)


def run_checks(case: Case) -> list[Finding]:
    """Errors first. Warnings about placement describe the font as `fix` would leave it."""
    return [found for check in _CHECKS for found in check(case)]
