"""The `missing-vorg` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, declare


@declare(
    "missing-vorg",
    "warning",
    reason="A CFF font has no VORG, so HarfBuzz ignores its top side bearings and centres the ink.",
    remedy="`fix` adds VORG.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    sizes = diagnosis.face.stored.sizes
    if diagnosis.face.is_cff and "vmtx" in sizes and "VORG" not in sizes:
        yield Problem(
            "The font has CFF outlines and no VORG table.",
            "HarfBuzz ignores the top side bearings and centres each glyph's ink.",
        )
