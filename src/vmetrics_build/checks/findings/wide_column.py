"""The `wide-column` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..column import RESET_HEADER, SET_OR_RESET, column_fields, column_span, is_too_wide
from ..declaration import InDiff, Problem, declare


@declare(
    "wide-column",
    "warning",
    reason="The ascender and descender in vhea span over 1.25 times the width of the letters and "
    "of the em-box. For example, 1160/-288 spans 1448 beside letters of 1000. The line gap does "
    "not count.",
    remedy="Set the fields in the source, or use `fix --reset-header`.",
    advice=SET_OR_RESET,
    fix_options=RESET_HEADER,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if is_too_wide(diagnosis):
        ems = column_span(diagnosis) / diagnosis.face.line_metrics.units_per_em
        yield Problem(
            f"vhea makes each column {ems:.2f} em wide.",
            "Firefox spreads the columns, and sets sideways Latin off centre.",
            fields=column_fields(diagnosis),
        )
