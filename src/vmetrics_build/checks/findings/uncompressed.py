"""The `uncompressed` finding."""

from collections.abc import Iterator

import numpy as np

from ...findings import FieldDetail
from ...rules.diagnosis import Diagnosis
from ...tables.vmtx_hmtx import shortest_long_count
from ..declaration import PLAIN_FIX, InDiff, Problem, declare


@declare(
    "uncompressed",
    "warning",
    reason="The last glyphs of vmtx all have the same advance, and the table repeats that advance.",
    remedy="`fix` stores that advance once.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.NEVER,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    stored = diagnosis.face.stored
    if stored.vhea is None or not stored.is_complete:
        return
    shortest = shortest_long_count(stored.values.advance.astype(np.int64))
    if spare := stored.vhea.num_of_long_ver_metrics - shortest:
        yield Problem(
            "vmtx repeats the advance that its last glyphs share.",
            f"No difference. The file is {2 * spare:,} bytes larger than necessary.",
            fields=[
                FieldDetail("numOfLongVerMetrics", stored.vhea.num_of_long_ver_metrics, shortest)
            ],
        )
