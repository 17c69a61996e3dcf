"""The `zero-bearing` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "zero-bearing",
    "error",
    reason="Most glyphs share one cell. Some glyphs have the same advance, but a top side bearing "
    "of 0, although their ink would fit that cell. For example, a letter that is 500 tall has "
    "origin 500 and not 880. Merging fonts often causes this fault.",
    remedy="`fix` gives these glyphs the origin of the shared cell.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_CELL,
    rank=5,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if diagnosis.zero_bearing.any():
        yield Problem(
            "Some glyphs have a top side bearing of 0 instead of the usual origin.",
            "Their ink is pushed up against the character above.",
            glyphs=affected(diagnosis, diagnosis.zero_bearing),
        )
