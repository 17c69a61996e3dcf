"""Compare a header's computed fields with the glyphs, on either axis."""

from collections.abc import Mapping

from ..findings import FieldDetail
from ..tables.header import COMPUTED_FIELDS, SPEC_NAMES, Header


def stale_fields(
    tag: str, stored: Header, right: Mapping[str, int], rounding: int
) -> list[FieldDetail]:
    # The greatest advance owes nothing to the bounds, so no rounding excuses it.
    return [
        FieldDetail(spec_name, getattr(stored, name), right[name])
        for name, spec_name in zip(COMPUTED_FIELDS, SPEC_NAMES[tag], strict=True)
        if abs(getattr(stored, name) - right[name]) > (0 if name == "advance_max" else rounding)
    ]
