"""The `stale-header` finding."""

from collections.abc import Iterator

import numpy as np

from ...model.headers import compute_extremes
from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, declare
from ..stale_fields import is_too_tight, stale_fields


@declare(
    "stale-header",
    "error",
    reason="The four computed fields of vhea differ from the glyphs. The finding is only a "
    "warning if all wrong fields leave too much room, as after subsetting.",
    remedy="`fix` computes those fields again.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.NEVER,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    face, stored = diagnosis.face, diagnosis.face.stored
    if stored.vhea is None or not stored.is_complete:
        return
    bounds = face.glyphs.bounds
    exact = stored.values.origin - bounds.y_max
    bearing = np.where(
        abs(exact - stored.top_side_bearing) <= face.bounds_tolerance,
        exact,
        stored.top_side_bearing,
    )
    advance = stored.values.advance.astype(np.int64)
    right = compute_extremes(advance, bearing.astype(np.int64), bounds.height, bounds.inked)
    fields = stale_fields("vhea", stored.vhea.extremes, right, face.bounds_tolerance)
    if any(map(is_too_tight, fields)):
        yield Problem(
            "vhea's computed fields leave less room than the glyphs take.",
            "Software that sizes columns or buffers from them may clip glyphs.",
            fields=fields,
        )
    elif fields:
        yield Problem(
            "vhea's computed fields leave more room than the glyphs take.",
            "No difference. Subsetting often leaves them like this.",
            fields=fields,
            level="warning",
        )
