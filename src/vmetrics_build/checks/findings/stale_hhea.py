"""The `stale-hhea` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import InDiff, Problem, declare
from ..stale_fields import is_too_tight, stale_horizontal_fields


@declare(
    "stale-hhea",
    "warning",
    reason="The computed fields of hhea, the number of long records in hmtx, or the box in head "
    "differ from the glyphs.",
    remedy="Use `fix --horizontal`.",
    fix_options="--horizontal",
    in_diff=InDiff.NEVER,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if fields := stale_horizontal_fields(diagnosis.face):
        yield Problem(
            "hhea, hmtx or head differ from what the glyphs give.",
            "Software that sizes lines or buffers from them may clip glyphs."
            if any(map(is_too_tight, fields))
            else "No difference. They only take more room than they need.",
            fields=fields,
        )
