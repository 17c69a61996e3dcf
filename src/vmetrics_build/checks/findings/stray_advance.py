"""The `stray-advance` finding."""

from collections.abc import Iterator

import numpy as np

from ...findings import OVERRIDES
from ...model.arrays import commonest
from ...rules.diagnosis import Diagnosis
from ..declaration import InDiff, Problem, affected, declare
from ..placement import with_overrides

_STRAY = 2  # units


@declare(
    "stray-advance",
    "warning",
    reason="An advance is one or two units away from the advance that most glyphs have, such as "
    "998 among 1000.",
    remedy="Set the advance with `fix --overrides`, or take ours with `fix --accept`.",
    advice="If that is not intended, set their VertAdvanceY with",
    fix_options=OVERRIDES,
    in_diff=InDiff.BY_CELL,
    rank=8,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if not diagnosis.face.stored.sizes or diagnosis.is_fitted:
        return
    now = diagnosis.repaired
    usual = commonest(now.advance)
    distance = abs(now.advance - usual)
    stray = (distance > 0) & (distance <= _STRAY) & (now.advance != diagnosis.defaults[0])
    # Where no advance is the rule, the font is proportional and near misses mean nothing.
    if stray.any() and 2 * (distance == 0).sum() > (now.advance > 0).sum():
        right = affected(diagnosis, stray, right=(np.full(len(stray), usual), now.origin))
        problem = Problem(
            f"Some advances are one or two units away from the usual {usual}.",
            "Columns with these glyphs do not stay on the grid.",
            glyphs=right,
        )
        yield with_overrides(diagnosis, problem, right)
