"""The `bad-length` finding."""

from collections.abc import Iterator

from ...findings import FieldDetail
from ...model.arrays import is_set
from ...rules.diagnosis import Diagnosis
from ...tables.vmtx_hmtx import metrics_table_size, shortest_long_count
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "bad-length",
    "error",
    reason="The size of vmtx and the number of long records in vhea do not fit the number of "
    "glyphs.",
    remedy="`fix` keeps the values that it can read. If vmtx can be read in two ways, `fix` takes "
    "the way that puts more glyphs on the same origin.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    stored, count = diagnosis.face.stored, len(diagnosis.face.glyphs)
    if stored.vhea is None or "vmtx" not in stored.sizes or stored.is_complete:
        return
    long_count = shortest_long_count(diagnosis.repaired.advance)
    fields = [
        FieldDetail("numOfLongVerMetrics", stored.vhea.num_of_long_ver_metrics, long_count),
        FieldDetail("vmtx length", stored.sizes["vmtx"], metrics_table_size(count, long_count)),
    ]
    stated = stored.vhea.num_of_long_ver_metrics
    if not 1 <= stated <= count or stored.sizes["vmtx"] < metrics_table_size(count, stated):
        effect = "Browsers refuse the font, and other engines may ignore its vertical metrics."
    elif stored.sizes["vmtx"] > metrics_table_size(count, stated):
        effect = "Engines ignore the end of vmtx. If the count is wrong, they read wrong values."
    else:
        effect = "The glyphs that were added have no vertical metrics."
    yield Problem(
        f"vmtx's size and vhea's count of long records do not fit {count:,} glyphs.",
        effect,
        fields=[field for field in fields if field.stored != field.right],
        glyphs=affected(diagnosis, ~is_set(stored.top_side_bearing)),
    )
