"""The `odd-header` finding."""

from collections.abc import Iterator
from functools import partial

from ...findings import FieldDetail
from ...rules.diagnosis import Diagnosis
from ..declaration import Problem, declare
from ..feature_code import block

_LOPSIDED = 0.1  # of the column's width


@declare(
    "odd-header",
    "warning",
    reason="The ascender and descender in vhea are zero, or are not equally far from the centre "
    "of the column; or the caret is upright.",
    remedy="Set the fields in the source, or with `fix --overrides`.",
    advice="Set openTypeVhea* in the source, or give a `table vhea` with",
    fix_options="--overrides FILE.fea",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if "caret_offset" not in diagnosis.trusted.header:  # no vhea, or a truncated one
        return
    vhea, width = diagnosis.repaired.header, diagnosis.em_box.width
    right, left, half = vhea["ascender"], abs(vhea["descender"]), width // 2
    # A script such as Mongolian runs along a baseline that need not be in the centre.
    is_lopsided = abs(right - left) > _LOPSIDED * width
    is_lopsided &= not diagnosis.face.glyphs.is_for_another_script
    # Many Japanese fonts split the em at the baseline, with both numbers positive.
    is_lopsided &= not (vhea["descender"] > 0 and right + left == width)
    faults, effects, fields, statements = [], [], [], []
    if is_lopsided or right == left == 0:
        faults.append("column is off centre" if is_lopsided else "column has no width")
        effects.append("set the column off centre" if is_lopsided else "set columns too close")
        fields.append(FieldDetail("vertTypoAscender", vhea["ascender"], half))
        fields.append(FieldDetail("vertTypoDescender", vhea["descender"], -half))
        statements += [f"VertTypoAscender {half};", f"VertTypoDescender {-half};"]
    if vhea["caret_slope_run"] == 0:
        faults.append("caret is upright")
        effects.append("draw the text cursor along the column")
        fields.append(FieldDetail("caret", f"{vhea['caret_slope_rise']}/0", "0/1"))
        statements += ["CaretSlopeRise 0;", "CaretSlopeRun 1;"]
    if fields:
        yield Problem(
            f"vhea's {', and its '.join(faults)}.",
            f"Apps that use these fields {', and '.join(effects)}.",
            fields=fields,
            write_code=partial(block, "table", "vhea", statements),
        )
