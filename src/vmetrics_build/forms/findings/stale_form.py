"""The `stale-form` finding."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...checks.declaration import NO_FIX, InDiff, Problem, affected, declare
from ...findings import SourceAdvice
from ...rules.diagnosis import Diagnosis
from ..rules.vertical_orientation import in_order_of_need


@declare(
    "stale-form",
    "warning",
    reason="In a source, the original of a made form has changed in some master, and the form has "
    "not changed. See [the fingerprint](designing.md#the-fingerprint).",
    remedy="`add-forms --remake CHARS` draws those forms again.",
    fix_options=NO_FIX,
    in_diff=InDiff.NEVER,
    scope="source",
)
def check(diagnosis: Diagnosis, stale: Mapping[int, str]) -> Iterator[Problem]:
    if characters := in_order_of_need("".join(stale.values())):
        yield Problem(
            f"These characters were redrawn after their vertical forms were made: {characters}",
            "A column shows the old drawing, and a line shows the new one.",
            glyphs=affected(diagnosis, np.array(sorted(stale), np.int64)),
            characters=characters,
            in_source=SourceAdvice("", has_command=False, remake=characters),
        )
