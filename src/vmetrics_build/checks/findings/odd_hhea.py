"""The `odd-hhea` finding."""

import math
from collections.abc import Iterator

from ...findings import FieldDetail
from ...rules.diagnosis import Diagnosis
from ..declaration import NO_FIX, InDiff, Problem, declare

_CARET_DEGREES = 1.0


@declare(
    "odd-hhea",
    "warning",
    reason="The caret in hhea is 0/0, or is more than 1° away from the italic angle in post.",
    remedy="Correct the source.",
    advice="Set openTypeHheaCaretSlopeRise and Run, or italicAngle, in the source.",
    fix_options=NO_FIX,
    in_diff=InDiff.NEVER,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    hhea, angle = diagnosis.face.horizontal.hhea, diagnosis.face.horizontal.italic_angle
    slant = math.degrees(math.atan2(-hhea.caret_slope_run, hhea.caret_slope_rise))
    disagrees = angle is not None and abs((slant - angle + 90) % 180 - 90) > _CARET_DEGREES
    if disagrees or hhea.caret_slope_rise == hhea.caret_slope_run == 0:
        right = f"1000/{round(1000 * math.tan(math.radians(-angle)))}" if angle else "1/0"
        yield Problem(
            f"hhea's caret does not match post's italic angle of {angle or 0:g}°.",
            "The text cursor leans at another angle than the letters.",
            fields=[FieldDetail("caret", f"{hhea.caret_slope_rise}/{hhea.caret_slope_run}", right)],
        )
