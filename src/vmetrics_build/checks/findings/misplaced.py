"""The `misplaced` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "misplaced",
    "error",
    reason="The ink of most glyphs is centred outside their own cells, and the default origins "
    "would be better.",
    remedy="`fix` replaces all origins.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_CELL,
    rank=2,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if diagnosis.misplaced.any():
        yield Problem(
            "Most glyphs' ink is centred outside their own cell.",
            "Whole columns sit too high or too low, away from their selection and underline.",
            glyphs=affected(diagnosis, diagnosis.misplaced),
        )
