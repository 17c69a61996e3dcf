"""One module for each finding about metrics. To name a module here registers its finding.

The folder is not searched, because a frozen program has no folder to look in.
"""

from ..declaration import checks_of
from . import (  # noqa: F401
    bad_header,
    bad_length,
    bad_vorg,
    bad_vvar,
    base_mismatch,
    color_origin,
    loose_cells,
    misplaced,
    missing_tables,
    missing_vorg,
    missing_vvar,
    odd_header,
    odd_hhea,
    off_em_box,
    outside_cell,
    overlap,
    shaped_advance,
    stale_header,
    stale_hhea,
    stray_advance,
    uncompressed,
    use_my_metrics,
    wide_column,
    zero_advance,
    zero_bearing,
)

METRIC_CHECKS = checks_of(globals().values())
