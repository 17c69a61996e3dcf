"""The `odd-header` finding."""

from collections.abc import Iterator

from ...findings import FieldDetail
from ...rules.diagnosis import Diagnosis
from ..column import RESET_HEADER, SET_OR_RESET, column_fields, column_span, is_too_wide
from ..declaration import InDiff, Problem, declare

_LOPSIDED = 0.1  # of the column's width


@declare(
    "odd-header",
    "warning",
    reason="The ascender and descender in vhea are zero, or are not equally far from the centre "
    "of the column, such as 880/-120. Or the caret is upright. No engine that we have measured "
    "shows this fault.",
    remedy="Set the fields in the source, or use `fix --reset-header`.",
    advice=SET_OR_RESET,
    fix_options=RESET_HEADER,
    in_diff=InDiff.NEVER,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    vhea, column = diagnosis.repaired.header, _column_fault(diagnosis)
    faults, fields = ([column], column_fields(diagnosis)) if column else ([], [])
    if vhea["caret_slope_run"] == 0:
        faults.append("caret is upright")
        fields.append(FieldDetail("caret", f"{vhea['caret_slope_rise']}/0", "0/1"))
    if not faults:
        return
    problem = Problem(
        f"vhea's {', and its '.join(faults)}.",
        "No difference in the text that Chromium, Firefox, Pango or LibreOffice draws.",
        fields=fields,
    )
    if diagnosis.face.glyphs.is_for_another_script and column_fields(diagnosis) and not column:
        # `--reset-header` would also replace a column that this script may need.
        advice = "Set openTypeVheaCaretSlopeRise and Run in the source."
        problem = problem._replace(advice=advice, has_command=False)
    yield problem


def _column_fault(diagnosis: Diagnosis) -> str | None:
    vhea, width = diagnosis.repaired.header, diagnosis.em_box.width
    if column_span(diagnosis) <= 0:
        return "column has no width"
    # A script such as Mongolian runs along a baseline that need not be in the centre.
    if diagnosis.face.glyphs.is_for_another_script or is_too_wide(diagnosis):
        return None
    # Many Japanese fonts split the em at the baseline, with both numbers positive.
    em = diagnosis.face.line_metrics.units_per_em
    is_split = vhea["descender"] > 0 and column_span(diagnosis) in (width, em)
    is_lopsided = abs(vhea["ascender"] - abs(vhea["descender"])) > _LOPSIDED * width
    return "column is off centre" if is_lopsided and not is_split else None
