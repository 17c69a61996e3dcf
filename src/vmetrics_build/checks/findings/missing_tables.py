"""The `missing-tables` finding."""

from collections.abc import Iterator

from ...rules.color_fonts import is_better_without_tables
from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, declare


@declare(
    "missing-tables",
    "error",
    reason="The font has no vhea table, or no vmtx table.",
    remedy="`fix` builds the missing tables, and keeps the values that the other tables hold.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if is_better_without_tables(diagnosis.face):
        return
    if missing := [tag for tag in ("vhea", "vmtx") if tag not in diagnosis.face.stored.sizes]:
        yield Problem(
            f"The font has no {' and no '.join(missing)} table.",
            "Each engine makes up its own vertical spacing, most from the line height.",
        )
