"""The `stale-header` finding."""

from collections.abc import Iterator

import numpy as np

from ...model.headers import compute_extremes
from ..declaration import Problem, declare
from ..diagnosis import Diagnosis
from ..stale_fields import stale_fields


@declare(
    "stale-header",
    "error",
    reason="The four computed fields of vhea differ from the glyphs.",
    remedy="`fix` computes them again.",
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
    if fields := stale_fields("vhea", stored.vhea.extremes, right, face.bounds_tolerance):
        yield Problem(
            "vhea's computed fields differ from the glyphs.",
            "Software that sizes columns or buffers from them may clip glyphs.",
            fields=fields,
        )
