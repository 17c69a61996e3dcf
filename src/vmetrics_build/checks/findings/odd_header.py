"""The `odd-header` finding."""

from collections.abc import Iterator

from ...findings import FieldDetail
from ..declaration import Problem, declare
from ..diagnosis import Diagnosis


@declare(
    "odd-header",
    "warning",
    reason="The column width in vhea is zero or is copied from hhea, or the caret is upright.",
    remedy="Set the fields in the source, or with `fix --overrides`.",
    advice="Set openTypeVhea* in the source, or give a `table vhea` with",
    fix_options="--overrides FILE.fea",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if "caret_offset" not in diagnosis.trusted.header:  # no vhea, or a truncated one
        return
    vhea, hhea = diagnosis.repaired.header, diagnosis.face.horizontal.hhea
    sides, half = (vhea["ascender"], abs(vhea["descender"])), diagnosis.em_box.width // 2
    copied = sides == (hhea.ascender, abs(hhea.descender)) and sides[0] != sides[1]
    fields = []
    if copied or sides == (0, 0):
        fields.append(FieldDetail("vertTypoAscender", vhea["ascender"], half))
        fields.append(FieldDetail("vertTypoDescender", vhea["descender"], -half))
    if vhea["caret_slope_run"] == 0:
        fields.append(FieldDetail("caret", f"{vhea['caret_slope_rise']}/0", "0/1"))
    if fields:
        yield Problem(
            "vhea's column width or caret is zero, or looks copied from hhea.",
            "Apps that use them set the column off centre, or draw the caret along it.",
            fields=fields,
        )
