"""Compare the fields that are computed from the glyphs with what a font stores."""

from ..findings import FieldDetail
from ..model.face import Face
from ..model.headers import EXTREME_NAMES, Extremes, compute_extremes
from ..tables.head import BOX_FIELDS
from ..tables.vmtx_hmtx import shortest_long_count


def stale_fields(tag: str, stored: Extremes, right: Extremes, tolerance: int) -> list[FieldDetail]:
    """List the extremes of vhea or hhea that differ from the right ones."""
    # The greatest advance does not depend on the bounds, so rounding cannot explain a difference.
    tolerances = (0, tolerance, tolerance, tolerance)
    return [
        FieldDetail(name, stored_value, right_value)
        for name, stored_value, right_value, allowed in zip(
            EXTREME_NAMES[tag], stored, right, tolerances, strict=True
        )
        if abs(stored_value - right_value) > allowed
    ]


def is_too_tight(field: FieldDetail) -> bool:
    """Say whether a stored extreme claims that the glyphs take less room than they do."""
    is_minimum = field.name.startswith("min") or field.name.endswith("Min")
    return (int(field.stored) > int(field.right)) == is_minimum


def stale_horizontal_fields(face: Face) -> list[FieldDetail]:
    """List the fields of hhea and head that differ from what the glyphs give."""
    stored, bounds = face.horizontal, face.glyphs.bounds
    right = compute_extremes(stored.advance, stored.bearing, bounds.width, bounds.inked)
    fields = stale_fields("hhea", stored.hhea.extremes, right, face.bounds_tolerance)
    if stored.hhea.number_of_h_metrics != (shortest := shortest_long_count(stored.advance)):
        fields.append(FieldDetail("numberOfHMetrics", stored.hhea.number_of_h_metrics, shortest))
    return fields + [
        FieldDetail(f"head.{name}", value, edge)
        for name, value, edge in zip(BOX_FIELDS, stored.box, bounds.union, strict=True)
        if abs(value - edge) > face.bounds_tolerance
    ]
