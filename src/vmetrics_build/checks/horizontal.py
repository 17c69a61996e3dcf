"""Findings about hhea, hmtx and head."""

import math
from collections.abc import Iterator

from ..face import Face
from ..findings import FieldDetail, Finding
from ..tables.header import computed_fields
from ..tables.metrics import shortest_long_count
from .case import Case, finding
from .stale import stale_fields

_CARET_DEGREES = 1.0


def stale_hhea(case: Case) -> Iterator[Finding]:
    if fields := stale_horizontal_fields(case.face):
        yield finding(
            "stale-hhea",
            "hhea, hmtx or head differ from what the glyphs give.",
            "Software that sizes lines or buffers from them may clip glyphs.",
            fix_options="--horizontal",
            fields=fields,
        )


def stale_horizontal_fields(face: Face) -> list[FieldDetail]:
    stored, bounds = face.horizontal, face.glyphs.bounds
    right = computed_fields(stored.advance, stored.bearing, bounds.width, bounds.inked)
    fields = stale_fields("hhea", stored.header, right, face.rounding)
    if stored.header.long_count != (shortest := shortest_long_count(stored.advance)):
        fields.append(FieldDetail("numberOfHMetrics", stored.header.long_count, shortest))
    edges = zip(("xMin", "yMin", "xMax", "yMax"), stored.box, bounds.union, strict=True)
    return fields + [
        FieldDetail(f"head.{name}", value, edge)
        for name, value, edge in edges
        if abs(value - edge) > face.rounding
    ]


def odd_hhea(case: Case) -> Iterator[Finding]:
    hhea, angle = case.face.horizontal.header, case.face.horizontal.italic_angle
    slant = math.degrees(math.atan2(-hhea.caret_run, hhea.caret_rise))
    disagrees = angle is not None and abs((slant - angle + 90) % 180 - 90) > _CARET_DEGREES
    if disagrees or hhea.caret_rise == hhea.caret_run == 0:
        right = f"1000/{round(1000 * math.tan(math.radians(-angle)))}" if angle else "1/0"
        yield finding(
            "odd-hhea",
            f"hhea's caret does not match post's italic angle of {angle or 0:g}°.",
            "The text cursor leans at another angle than the letters.",
            advice="Set openTypeHheaCaretSlopeRise and Run, or italicAngle, in the source.",
            fix_options=None,
            fields=[FieldDetail("caret", f"{hhea.caret_rise}/{hhea.caret_run}", right)],
        )
