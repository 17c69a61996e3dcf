"""The `bad-header` finding."""

from collections.abc import Iterator

from ...findings import FieldDetail
from ...options import VHEA_VERSIONS
from ...rules.diagnosis import Diagnosis
from ...tables.vhea_hhea import HEADER_SIZE
from ..declaration import PLAIN_FIX, InDiff, Problem, declare


@declare(
    "bad-header",
    "error",
    reason="The length, version, metricDataFormat or a reserved field of vhea is wrong, or its "
    "caret is 0/0. In version 1.0, the line gap is a reserved field.",
    remedy="`fix` resets those fields.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    vhea = diagnosis.face.stored.vhea
    if vhea is None:
        return
    size = diagnosis.face.stored.sizes["vhea"]
    suspects = (
        (size != HEADER_SIZE, "length", size, HEADER_SIZE),
        (vhea.version not in VHEA_VERSIONS.values(), "version", f"{vhea.version:#010x}", "1.1"),
        (vhea.version == VHEA_VERSIONS["1.0"] and vhea.line_gap, "lineGap (1.0)", vhea.line_gap, 0),
        (vhea.caret_slope_rise == vhea.caret_slope_run == 0, "caret", "0/0", "0/1"),
        (any(vhea.reserved), "reserved", f"0x{vhea.reserved.hex()}", 0),
        (vhea.metric_data_format, "metricDataFormat", vhea.metric_data_format, 0),
    )
    if fields := [FieldDetail(name, stored, right) for bad, name, stored, right in suspects if bad]:
        # https://github.com/khaledhosny/ots/blob/main/src/metrics.cc
        names = {field.name for field in fields}
        if size < HEADER_SIZE or names & {"version", "metricDataFormat"}:
            effect = "Browsers refuse the font, and other engines may ignore its vertical metrics."
        elif "caret" in names:
            effect = "An app that draws the text cursor from vhea has no direction for it."
        else:
            effect = "No difference in most engines, but font validators report it."
        yield Problem("vhea breaks the format.", effect, fields=fields)
