"""The `misplaced` finding."""

from collections.abc import Iterator

from ..declaration import Problem, declare
from ..diagnosis import Diagnosis


@declare(
    "misplaced",
    "error",
    reason="The ink of most glyphs is centred outside their own cells, and the default origins "
    "would be better.",
    remedy="`fix` replaces all origins.",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if diagnosis.misplaced.any():
        yield Problem(
            "Most glyphs' ink is centred outside their own cell.",
            "Whole columns sit too high or too low, away from their selection and underline.",
            glyphs=diagnosis.affected(diagnosis.misplaced),
        )
